/** `strategy: "best"`: candidate routes, a greedy pass, and then as much annealing as the fleet and the clock call for. */
import type { Path } from '../../routing/path.ts';
import type { Crew } from '../crew/crew.ts';
import { planLongest } from '../paper/longest.ts';
import type { Context } from '../problem/context.ts';
import { Candidates } from '../routes/joins/candidates.ts';
import { Encounters } from '../routes/joins/encounters.ts';
import type { Reaches } from '../routes/joins/reaches.ts';
import type { Trip } from '../routes/trip.ts';
import { type Itinerary, linkedSets } from '../schedule/itinerary.ts';
import { type Entrant, type Layout, layOut, scheduleOf } from '../schedule/lay.ts';
import { itinerariesOf } from '../schedule/read.ts';
import { Schedule } from '../schedule/schedule.ts';
import { anneal } from './anneal.ts';
import { Dice } from './dice.ts';
import { chooseLeaders, settleDepartures } from './finish.ts';
import { Rebuilder, type Tuning } from './rebuild.ts';
import type { Couple } from './ruin.ts';
import { EXACT_FLEET, finishingMs, searchThreads, sizeUp, spacingFor } from './size-up.ts';

/** The share of the time that may go on the exact joins. */
const JOINING_SHARE = 0.5;

/** A small fleet has the paper's plan to start from, and the routes of all its good pairs. */
function smallFleet(reaches: Reaches, trips: readonly Trip[]): { entrants: Entrant[]; couples: Couple[][] } {
  const { context } = reaches;
  const encounters = new Encounters(reaches, trips);
  const candidates = new Candidates(reaches, trips);
  const longest = planLongest(reaches, encounters, trips).map((each) => ({
    ...each,
    path: candidates.add(each.trip, each.path),
  }));
  const untilMs = Date.now() + JOINING_SHARE * (context.deadlineMs - Date.now());
  let isCut = false;
  candidates.join(encounters, () => {
    context.checkStop();
    isCut ||= Date.now() >= untilMs;
    return !isCut;
  });
  context.timeLimited ||= isCut;

  const numbers = new Map(trips.map((trip, vehicle) => [trip, vehicle]));
  const pathsOf = (trip: Trip): Path[] => candidates.paths.get(trip) as Path[];
  const cuts = new Map<Path, number[]>();
  const couples: Couple[][] = trips.map(() => []);
  for (const { leader, leaderPath, member, route } of candidates.matches) {
    cuts.set(route.path, [...(cuts.get(route.path) ?? []), route.from, route.to]);
    const [first, second] = [numbers.get(leader) as number, numbers.get(member) as number];
    const couple = { leader: first, leaderRoute: pathsOf(leader).indexOf(leaderPath), member: second };
    for (const vehicle of [first, second]) couples[vehicle].push(couple);
  }
  return { entrants: trips.map((trip, k) => ({ trip, paths: pathsOf(trip), cuts, itinerary: longest[k] })), couples };
}

/** Each vehicle in turn, the longest route first, takes its best timetable beside those before it. */
function greedy(context: Context, { fleet }: Layout, tuning: Tuning, pairs: readonly [number, number][]): Rebuilder {
  const rebuilder = new Rebuilder(new Schedule(fleet), tuning);
  const { travellers } = fleet;
  for (const vehicles of pairs) {
    for (const { leader, leaderRoute, member } of tuning.couples[vehicles[0]]) {
      if (vehicles.includes(leader) && vehicles.includes(member)) {
        rebuilder.attempt({ vehicles: [leader, member], firstRoute: leaderRoute });
      }
    }
  }
  const order = tuning.active.toSorted((a, b) => travellers[a].rank - travellers[b].rank);
  order.forEach((vehicle, done) => {
    context.tick('Forming platoons', done, order.length);
    if (rebuilder.schedule.route[vehicle] < 0) rebuilder.insert(vehicle);
  });
  return rebuilder;
}

/** Vehicles that are linked and together lose go alone. */
function withoutLosers(itineraries: readonly Itinerary[]): Itinerary[] {
  const losers = new Set<Itinerary>();
  for (const set of linkedSets(itineraries)) {
    const saving = set.reduce((sum, { trip, cost }) => sum + trip.alone.cost - cost, 0);
    if (set.length === 1 || saving <= 0) for (const itinerary of set) losers.add(itinerary);
  }
  return itineraries.map((itinerary) => (losers.has(itinerary) ? itinerary.trip.alone : itinerary));
}

/** `pairs` are those that a bound found best, which the greedy pass then starts from. */
export async function planBest(
  reaches: Reaches,
  crew: Crew,
  trips: readonly Trip[],
  pairs: readonly [number, number][],
): Promise<{ itineraries: Itinerary[]; layout: Layout }> {
  const { context } = reaches;
  const isSmall = trips.length <= EXACT_FLEET;
  const { entrants, couples } = isSmall
    ? smallFleet(reaches, trips)
    : { entrants: trips.map((trip) => ({ trip, paths: [trip.solo] })), couples: [] };
  const active = new Dice(1).shuffle([...trips.keys()].filter((vehicle) => trips[vehicle].mayPlatoon));
  const layout = layOut(context, entrants, spacingFor(trips.length));
  const { cooling, ...rest } = sizeUp(active.length, layout.fleet);
  const tuning: Tuning = { ...rest, active, couples };

  let rebuilder = greedy(context, layout, tuning, pairs);
  const paper = isSmall ? new Rebuilder(scheduleOf(layout), tuning) : rebuilder;
  if (paper.total <= rebuilder.total * (1 + 1e-12)) rebuilder = paper;
  for (const couple of new Set(couples.flat())) {
    if (Date.now() >= context.deadlineMs) context.timeLimited = true;
    else rebuilder.attempt({ vehicles: [couple.leader, couple.member], firstRoute: couple.leaderRoute });
  }

  const entries = layout.fleet.owner.length;
  crew.cutTo(searchThreads(entries));
  rebuilder = await anneal(
    context,
    crew,
    rebuilder,
    tuning,
    cooling,
    context.deadlineMs - finishingMs(context, entries),
  );
  crew.cutTo(1);
  chooseLeaders(rebuilder);
  settleDepartures(rebuilder.schedule);
  return { itineraries: withoutLosers(itinerariesOf(layout, rebuilder.schedule)), layout };
}
