/** What a plan should cost, found by trying everything. Driving hours are left out, so requests must need no breaks. */
import { expect } from 'vitest';
import type { Network } from '../../src/network/network.ts';
import type { PlanRequest } from '../../src/planning/problem/request.ts';
import { allowsShape, Driver, driversOf, shapeOf } from './brute-force-driver.ts';
import { Journeys, type Move, placesAt } from './brute-force-graph.ts';
import type { FullPlan } from './check-plan.ts';
import { apartM, matchLines, pointsOf } from './check-plan-match.ts';
import { type Times, timesOf } from './check-plan-time.ts';

/** A trip's end is known to a centimetre, which on a slow road costs up to 0.1. Trips cost about 30,000. */
export function expectCost(actual: number, expected: number, what: string) {
  expect(Math.abs(actual - expected), `${what} is ${actual}, and should be ${expected}`).toBeLessThan(0.25);
}

/** The journeys of one vehicle between its ends as asked for, which must lie on roads. */
export function journeysAsAsked(network: Network, request: PlanRequest, index: number) {
  const { from, to } = request.vehicles[index];
  const ends = [from, to].map((position) => position.map((degrees) => Math.round(degrees * 1e7)));
  const [origin, destination] = placesAt(network, ends);
  return new Journeys(new Driver(network, request, index), origin, destination);
}

type Planned = Journeys & { route: ReturnType<Journeys['along']> };

/**
 * The journeys of the vehicles in a plan, between the ends that it snapped them to. A loop may cost the same in both
 * directions, so a master's route is taken to be the plan's solo route, once that is shown to cost the least.
 */
export function journeysOf(network: Network, request: PlanRequest, { solo }: FullPlan): Planned[] {
  const drivers = new Map(driversOf(network, request).map((driver) => [driver.id, driver]));
  const ends = solo.flatMap(({ points }) => [...pointsOf(points.slice(0, 2)), ...pointsOf(points.slice(-2))]);
  const places = placesAt(network, ends);
  return solo.map(({ properties: { vehicle, cost }, points }, at) => {
    const journeys = new Journeys(drivers.get(vehicle) as Driver, places[2 * at], places[2 * at + 1]);
    expectCost(cost, journeys.solo().cost, `the solo cost of ${vehicle}`);
    const edges = matchLines(network, [points], () => true)?.map(({ edge }) => edge);
    return Object.assign(journeys, { route: journeys.along(edges ?? []) });
  });
}

/** Every way for `member` to follow `master` along a part of the master's best route, from arc `first` to arc `last`. */
function* joinsOf(master: Planned, member: Journeys) {
  const { driver } = member;
  const { model } = driver;
  const { route } = master;
  const clockS = [0];
  for (const [at, { arc }] of route.entries()) {
    clockS.push(clockS[at] + master.driver.timeS(arc.edge, arc.metres) + (route[at + 1]?.delayS ?? 0));
  }
  for (const [first, { arc: firstArc }] of route.entries()) {
    const merge = firstArc.from;
    if (!merge.junction && first > 0 && merge !== member.origin) continue;
    for (const entry of member.moves.filter(({ arc }) => arc === firstArc)) {
      let [cost, leadSaving, sharedM] = [entry.before.cost, 0, 0];
      let move: Move | undefined = entry;
      for (let last = first; move && driver.mayFollow(master.driver, move.arc.edge); last++) {
        const { arc, after, turns }: Move = move;
        cost += driver.followCost(master.driver, arc.edge, arc.metres);
        leadSaving += master.driver.aloneCost(arc.edge, arc.metres) - master.driver.leadCost(arc.edge, arc.metres);
        sharedM += arc.metres;
        const shape = shapeOf(
          model,
          apartM(member.origin.point, merge.point),
          apartM(member.destination.point, arc.to.point),
        );
        const maySplit = arc.to.junction || last === route.length - 1 || arc.to === member.destination;
        if (maySplit && allowsShape(model, shape)) {
          yield {
            first,
            last,
            cost: cost + after.cost,
            leadSaving,
            sharedM,
            metres: entry.before.metres + sharedM + after.metres,
            // Both count from the master's departure.
            departS: clockS[first] - entry.before.timeS,
            arriveS: clockS[last + 1] + after.timeS - (after.delayS ?? 0),
          };
        }
        const turn = turns.find((next) => next.move.arc === route[last + 1]?.arc);
        cost += model.tau * driver.perSecond * (turn?.delayS ?? 0);
        move = turn?.move;
      }
    }
  }
}

/** Below this, a gain is rounding. */
const NO_GAIN = 1e-4;

/** Admits members to one master in falling order of gain, and gives the cost of each that joins. */
function admit(master: Planned, others: Planned[], times: Times) {
  const { model } = master.driver;
  const own = times.limits(master.driver);
  const sizes = master.route.map(() => 1);
  let window = [own.earliestS, Math.min(own.latestS, own.deadlineS - master.solo().timeS)];

  const cheapestFit = (member: Planned) => {
    const solo = member.solo();
    const { earliestS, latestS, deadlineS } = times.limits(member.driver);
    const longestM = solo.metres * (1 + (member.driver.vehicle.max_detour_pct ?? Infinity) / 100);
    const [join] = [...joinsOf(master, member)]
      .filter(({ cost, metres }) => cost < solo.cost - NO_GAIN && metres <= longestM + 1e-6)
      .filter(({ first, last }) => sizes.slice(first, last + 1).every((size) => size < model.maxSize))
      .map((found) => ({
        ...found,
        member,
        gain: solo.cost - found.cost,
        window: [
          Math.max(window[0], earliestS - found.departS),
          Math.min(window[1], latestS - found.departS, deadlineS - found.arriveS),
        ],
      }))
      .filter((found) => found.window[0] <= found.window[1] + 1e-6)
      .sort((a, b) => a.cost - b.cost);
    return join?.sharedM >= model.minPlatoonM ? [join] : [];
  };

  const costs = new Map<Planned, number>();
  // Members that share the same roads gain the same, and keep the request's order.
  for (const { member } of others.flatMap(cheapestFit).sort((a, b) => Math.round(1000 * (b.gain - a.gain)))) {
    for (const join of cheapestFit(member)) {
      window = join.window;
      for (let at = join.first; at <= join.last; at++) sizes[at]++;
      costs.set(member, join.cost);
    }
  }
  return costs;
}

/** The paper's rule, or a named master: each member's master and cost, by the member's id. */
export function membersByBruteForce(request: PlanRequest, fleet: Planned[]) {
  const times = timesOf(request);
  const members = new Map<string, { master: string; cost: number }>();
  const longestFirst = fleet.toSorted((a, b) => b.solo().metres - a.solo().metres);
  const left = new Set(fleet);
  for (const master of request.master ? fleet.filter(({ driver }) => driver.id === request.master) : longestFirst) {
    if (!left.delete(master)) continue;
    for (const [member, cost] of admit(master, [...left], times)) {
      left.delete(member);
      members.set(member.driver.id, { master: master.driver.id, cost });
    }
  }
  return members;
}

/** The least total for two vehicles with free times, when `master` keeps its best route. */
function totalOnRoute(master: Planned, member: Journeys) {
  return master.solo().cost + Math.min(...[...joinsOf(master, member)].map((join) => join.cost - join.leadSaving));
}

/** The same, when both may go anywhere: every pair of moves on one arc may start, carry on or end the stretch. */
function totalAnywhere(master: Journeys, member: Journeys) {
  const { driver } = member;
  const least = new Map<string, number>();
  const queue: [Move, Move, number][] = [];
  const reach = (lead: Move, follow: Move, before: number) => {
    const { edge, metres } = lead.arc;
    if (lead.arc !== follow.arc || !driver.mayFollow(master.driver, edge)) return;
    const cost = before + master.driver.leadCost(edge, metres) + driver.followCost(master.driver, edge, metres);
    const key = `${lead.key}/${follow.key}`;
    if (cost >= (least.get(key) ?? Infinity)) return;
    least.set(key, cost);
    queue.push([lead, follow, cost]);
  };
  for (const lead of master.moves) {
    for (const follow of member.moves) reach(lead, follow, lead.before.cost + follow.before.cost);
  }
  let total = Infinity;
  for (const [lead, follow, cost] of queue) {
    total = Math.min(total, cost + lead.after.cost + follow.after.cost);
    for (const { move, delayS } of lead.turns) {
      for (const turn of follow.turns)
        reach(move, turn.move, cost + (1 + driver.model.tau) * driver.perSecond * delayS);
    }
  }
  return total;
}

/** The least total for a pair with free times and at most one stretch of any length, without and with Case D. */
export function pairByBruteForce([a, b]: Planned[]) {
  const alone = a.solo().cost + b.solo().cost;
  return {
    alone,
    withoutD: Math.min(alone, totalOnRoute(a, b), totalOnRoute(b, a)),
    withD: Math.min(alone, totalAnywhere(a, b), totalAnywhere(b, a)),
  };
}
