/** Who drives with whom: stretches, the limits on platoons, the labels on routes, and the events. */
import type { Feature } from '../../src/planning/describe/document.ts';
import { allowsShape, shapeOf } from './brute-force-driver.ts';
import { isHalt } from './check-plan-halts.ts';
import { apartM, NEAR_M } from './check-plan-match.ts';
import {
  aloneCost,
  costTolerance,
  type Faults,
  type Leg,
  NEAR_S,
  spellsOf,
  sum,
  type Trip,
} from './check-plan-trip.ts';

const lengthM = (legs: Leg[]) => sum(legs, (leg) => leg.distance_m);
const endOf = ({ points }: { points: number[][] }) => points[points.length - 1];

/** Fills in each leg's `company` and `front`. */
export function checkTogether(faults: Faults, trips: Trip[]) {
  const stretches = new Map<number, Leg[]>();
  for (const leg of trips.flatMap(({ legs }) => legs)) {
    const what = `${leg.vehicle}: leg ${leg.seq}`;
    const blank = [leg.stretch === null, leg.platoon === null, leg.size === 1];
    faults.unless(!blank.includes(leg.mode !== 'solo'), 'together', `${what} is and is not in a platoon`);
    if (leg.stretch === null) continue;
    leg.company = stretches.get(leg.stretch) ?? [];
    leg.company.push(leg);
    stretches.set(leg.stretch, leg.company);
  }
  for (const [stretch, company] of stretches) {
    const leads = company.filter(({ mode }) => mode === 'lead');
    faults.same(leads.length, 1, 'together', `the number of leads on stretch ${stretch}`);
    faults.same(new Set(company.map(({ vehicle }) => vehicle)).size, company.length, 'together', 'a count of vehicles');
    const [lead = company[0]] = leads;
    for (const leg of company) {
      const what = `${leg.vehicle} on stretch ${stretch}`;
      faults.same(leg.size, company.length, 'together', `${what}: size`);
      faults.same(leg.platoon, lead.platoon, 'together', `${what}: platoon`);
      faults.same(leg.start_s, lead.start_s, 'together', `${what}: start_s`);
      faults.same(leg.end_s, lead.end_s, 'together', `${what}: end_s`);
      faults.unless(`${leg.points}` === `${lead.points}`, 'together', `${what} is on another line`);
      const mayFollow =
        leg === lead || leg.pieces.every(({ edge }) => leg.front.driver.mayFollow(lead.front.driver, edge));
      faults.unless(mayFollow, 'legal', `${what} may not follow ${lead.vehicle} there`);
      leg.front = lead.front;
    }
  }
}

/** True if the vehicle's road costs more than its best one. */
const isBent = ({ driver, pieces, solo, legs }: Trip) =>
  aloneCost(driver, pieces) > aloneCost(driver, solo.pieces) + costTolerance(driver, legs.length);

function shapeOfSpell(trip: Trip, spell: Leg[]) {
  const [merge, split] = [spell[0].points[0], endOf(spell[spell.length - 1])];
  return shapeOf(trip.driver.model, apartM(trip.points[0], merge), apartM(endOf(trip), split));
}

export function checkLimits(faults: Faults, trip: Trip, namedMaster: string | null | undefined) {
  const { id, driver, route, legs } = trip;
  const { model } = driver;
  const spells = spellsOf(trip);
  const holds = (condition: boolean, message: string) => faults.unless(condition, 'limits', `${id} ${message}`);
  holds(Math.max(1, ...legs.map(({ size }) => size)) <= model.maxSize, 'is in too large a platoon');
  holds(spells.length <= model.maxPlatoons, `is in ${spells.length} platoons`);
  const longestM = route.solo_distance_m * (1 + (driver.vehicle.max_detour_pct ?? Infinity) / 100);
  holds(!(route.distance_m > longestM + NEAR_M), 'makes too long a detour');
  const follows = spells.filter(([{ mode }]) => mode === 'follow');
  for (const spell of follows) {
    holds(lengthM(spell) >= model.minPlatoonM - NEAR_M, `follows for only ${lengthM(spell)} m`);
    holds(allowsShape(model, shapeOfSpell(trip, spell)), `joins as Case ${shapeOfSpell(trip, spell)}`);
    holds(!namedMaster || spell[0].front.id === namedMaster, 'follows another than the named master');
  }
  if (model.oneMaster) holds(follows.length === 0 || spells.length === 1, 'follows, and is in another platoon too');
  if (follows.length === 0 && spells.length > 0) holds(model.cases.includes('D') || !isBent(trip), 'is a bent master');
}

export function checkLabels(faults: Faults, trips: Trip[]) {
  const masters = new Map<number | null, Leg[]>();
  for (const trip of trips) {
    const { id, driver, route, legs } = trip;
    const same = (field: keyof typeof route, value: unknown) =>
      faults.same(route[field], value, 'labels', `${id}: ${field}`);
    same('profile', driver.vehicle.profile);
    const partners = new Set(legs.flatMap(({ company }) => company.map(({ vehicle }) => vehicle)));
    partners.delete(id);
    const listed = route.partners?.split(', ').sort().join(', ') ?? null;
    faults.same(listed, [...partners].join(', ').split(', ').sort().join(', ') || null, 'labels', `${id}: partners`);
    const spells = spellsOf(trip);
    if (spells.length === 0) {
      same('role', 'solo');
      for (const field of ['master', 'platoon', 'case'] as const) same(field, null);
      if (driver.vehicle.platoon === false) same('reason', 'opted_out');
      else
        faults.unless(trips.length === 1 || (route.reason ?? 'opted_out') !== 'opted_out', 'labels', `${id}: reason`);
      continue;
    }
    for (const spell of spells.filter(([{ mode }]) => mode === 'lead')) {
      const first = masters.get(spell[0].platoon) ?? spell;
      masters.set(spell[0].platoon, first);
      const ownId = driver.model.oneMaster ? first[0].vehicle === id : first === spell;
      const oneId = (driver.model.oneMaster ? spells.flat() : spell).every((leg) => leg.platoon === spell[0].platoon);
      faults.unless(ownId && oneId, 'labels', `${id}: platoon ${spell[0].platoon} is not one platoon`);
    }

    same('reason', null);
    const inPlatoon = (platoon: number | null) => legs.filter((leg) => leg.mode !== 'solo' && leg.platoon === platoon);
    const named = inPlatoon(route.platoon);
    const longestM = Math.max(...spells.map(([{ platoon }]) => lengthM(inPlatoon(platoon))));
    faults.near(lengthM(named), longestM, NEAR_M, 'labels', `${id}: the length of its named platoon`);
    if (named.length === 0) continue;
    const [{ mode, front }] = named;
    same('role', mode === 'lead' ? 'master' : 'member');
    if (mode === 'lead') continue;
    same('master', front.id);
    const shapes = spells.filter(([leg]) => leg.platoon === route.platoon).map((spell) => shapeOfSpell(trip, spell));
    const fits = route.case === 'D' ? isBent(front) : shapes.some((shape) => shape === route.case);
    faults.unless(fits, 'labels', `${id}: case is ${route.case}, but its shape is ${shapes}`);
  }
}

type Expected = { kind: string; timeS: number; point: number[]; leg: Leg };

function expectedEvents(trip: Trip): Expected[] {
  return spellsOf(trip)
    .filter(([{ mode }]) => mode === 'follow')
    .flatMap((spell) => {
      const [first, last] = [spell[0], spell[spell.length - 1]];
      return [
        { kind: 'merge', timeS: first.start_s, point: first.points[0], leg: first },
        { kind: 'split', timeS: last.end_s, point: endOf(last), leg: last },
      ];
    });
}

/** Each merge and split in the legs has one event, and there are no others but the rotations and the halts. */
export function checkEvents(faults: Faults, trip: Trip, events: Feature<'events'>[]) {
  const { id, driver, legs } = trip;
  const expected = new Set(expectedEvents(trip));
  for (const { properties: event, points } of events) {
    const what = `${id}: the ${event.kind} at ${event.time_s} s`;
    if (isHalt(event.kind)) continue;
    faults.unless(!event.duration_s, 'events', `${what} takes time`);
    if (event.kind === 'rotate') {
      const leg = legs.find(
        ({ platoon, start_s, end_s }) =>
          platoon !== null &&
          platoon === event.platoon &&
          start_s - NEAR_S <= event.time_s &&
          event.time_s <= end_s + NEAR_S,
      );
      const onLeg = leg?.points.slice(1).some((to, at) => {
        const from = leg.points[at];
        return apartM(from, [...points]) + apartM([...points], to) <= 1.0001 * apartM(from, to) + NEAR_M;
      });
      faults.unless(onLeg && driver.model.rotateEveryS !== null, 'events', `${what} is not in its platoon`);
      continue;
    }
    const match = [...expected].find(
      ({ kind, timeS }) => kind === event.kind && Math.abs(timeS - event.time_s) <= NEAR_S,
    );
    faults.unless(match && expected.delete(match), 'events', `${what} is not in its legs`);
    if (!match) continue;
    faults.near(apartM(match.point, [...points]), 0, NEAR_M, 'events', `${what}: the distance from its leg`);
    faults.same(event.master, match.leg.front.id, 'events', `${what}: master`);
    faults.same(event.platoon, match.leg.platoon, 'events', `${what}: platoon`);
  }
  for (const { kind, timeS } of expected)
    faults.unless(false, 'events', `${id}: the ${kind} at ${timeS} s has no event`);
}
