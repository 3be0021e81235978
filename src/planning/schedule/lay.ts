/** Makes a schedule for some trips: cuts their routes into links, and lays on it the itineraries that they have. */
import type { Place } from '../../network/places/place.ts';
import type { Path } from '../../routing/path.ts';
import { sharedArray } from '../../threads.ts';
import type { Context } from '../problem/context.ts';
import { cutRoutes, STOP, type TripCourse } from '../routes/hops.ts';
import { byLength, type Trip } from '../routes/trip.ts';
import { banTimes } from './ban-times.ts';
import { type Fleet, type Traveller, travellerOf } from './fleet.ts';
import type { Halt, Itinerary, Leg, Stretch } from './itinerary.ts';
import { BREAK, DUE, EASED, FOR_AHEAD, FOR_PARTNER, KEPT, Schedule } from './schedule.ts';
import { keepsPace } from './stranded.ts';

export interface Entrant {
  trip: Trip;
  /** Its candidate routes. */
  paths: readonly Path[];
  /** Positions on them where a link must end. */
  cuts?: ReadonlyMap<Path, readonly number[]>;
  /** On one of the paths. Its ends, legs and halts cut the links. */
  itinerary?: Itinerary;
  /** No other vehicle's move may shift it. */
  pinned?: boolean;
}

/** A fleet, with what only this thread knows of it. A vehicle is its index among the entrants. */
export interface Layout {
  fleet: Fleet;
  entrants: readonly Entrant[];
  places: readonly Place[];
}

const DAY_S = 86_400;
/** Bans are looked up for no longer than this. */
const LONGEST_PLAN_S = 400 * DAY_S;
const ROAD_MARKS = { due: DUE, partner: FOR_PARTNER, ahead: FOR_AHEAD };

function coursesOf({ trip, paths, cuts, itinerary }: Entrant): TripCourse[] {
  return paths.map((path) => {
    const legs = itinerary?.path === path ? itinerary.legs : [];
    const stops = trip.stopsAt.filter((_, stop) => trip.vehicle.stops[stop].stands);
    // Where its break falls due on the road, a partner could halt with it.
    const due = path === trip.alone?.path ? trip.alone.halts.filter(({ onRoad }) => onRoad) : [];
    return {
      trip,
      path,
      cuts: [...(cuts?.get(path) ?? []), ...stops, ...legs.flatMap(({ from, to }) => [from, to])],
      wishes: [path.from, path.to, ...due.map(({ at }) => at)],
    };
  });
}

function addBans(context: Context, entrants: readonly Entrant[], travellers: Traveller[], zones: string[][]): void {
  if (!context.span || zones.length === 1) return;
  const fromS = travellers.reduce((least, { earliestS }) => Math.min(least, earliestS), Infinity);
  const lastS = travellers.reduce((most, { latestS }) => Math.max(most, latestS), context.span.lastS);
  const longestS = entrants.reduce((most, { trip }) => Math.max(most, trip.solo.drivingS), 0);
  const toS = Math.min(lastS, fromS + LONGEST_PLAN_S) + 14 * DAY_S + 6 * longestS;
  const span = { fromS, toS, onWallClock: context.clock.name === null };
  const byWeight = new Map<number, number[][]>();
  entrants.forEach(({ trip: { vehicle, settings } }, index) => {
    const { profile, weightT } = vehicle.spec.body;
    if (!settings.obey_bans || profile !== 'truck') return;
    const bans = byWeight.get(weightT) ?? zones.map((countries) => banTimes(countries, weightT, span));
    byWeight.set(weightT, bans);
    travellers[index].bans = bans;
  });
}

/** `spacingM` thins the cuts of a large fleet: see `Cutting`. */
export function layOut(context: Context, entrants: readonly Entrant[], spacingM = 0): Layout {
  const { hops, firstHop, linkCount, places, zones } = cutRoutes(context, entrants.flatMap(coursesOf), spacingM);
  const fastestKmh = { car: 0, truck: 0 };
  for (const { spec } of entrants.map(({ trip }) => trip.vehicle)) {
    fastestKmh[spec.body.profile] = Math.max(fastestKmh[spec.body.profile], spec.speedCapKmh);
  }
  const ranks: number[] = new Array(entrants.length);
  const longestFirst = [...entrants.keys()].sort((a, b) => byLength(entrants[a].trip, entrants[b].trip));
  for (const [rank, vehicle] of longestFirst.entries()) ranks[vehicle] = rank;
  let [course, entries] = [0, 0];
  const travellers = entrants.map(({ trip, paths, pinned = false }, vehicle) => {
    const routes = paths.map((path) => {
      const first = firstHop[course++];
      return { firstHop: first, length: firstHop[course] - first, cost: path.cost, isSolo: path === trip.solo };
    });
    const firstEntry = entries;
    entries += Math.max(...routes.map(({ length }) => length));
    const place = { routes, firstEntry, rank: ranks[vehicle], pinned };
    return travellerOf(context, trip, fastestKmh[trip.vehicle.spec.body.profile], place);
  });
  addBans(context, entrants, travellers, zones);
  const owner = hops.kind.buffer instanceof ArrayBuffer ? new Int32Array(entries) : sharedArray(Int32Array, entries);
  travellers.forEach(({ firstEntry }, vehicle) => {
    owner.fill(vehicle, firstEntry, travellers[vehicle + 1]?.firstEntry);
  });
  const widestS = travellers.reduce((most, { earliestS, latestS }) => Math.max(most, latestS - earliestS), 0);
  const greatestLeadPerM = travellers.reduce((most, { leadPerM }) => Math.max(most, leadPerM), 0);
  return { fleet: { travellers, hops, linkCount, owner, widestS, greatestLeadPerM }, entrants, places };
}

function marksOf(halt: Halt | undefined): number {
  return (halt?.kind === 'break' ? BREAK : 0) | (halt?.onRoad ? ROAD_MARKS[halt.onRoad] : 0);
}

/** Lays one vehicle's legs: those that it leads or drives alone, or else those on which it follows. */
class Layer {
  constructor(
    private readonly schedule: Schedule,
    private readonly firstEntries: Map<Stretch, number>,
  ) {}

  lay(vehicle: number, itinerary: Itinerary, following: boolean): void {
    const { schedule } = this;
    const { hops, travellers } = schedule.fleet;
    const { firstHop, length } = schedule.routeOf(vehicle);
    const toEntry = travellers[vehicle].firstEntry - firstHop;
    const stops = itinerary.halts.filter(({ kind }) => kind === 'stop');
    const before = (timeS: number): number =>
      marksOf(itinerary.halts.find(({ startS, durationS }) => Math.abs(startS + durationS - timeS) < 1e-3));
    const legs = itinerary.legs.filter(({ from, to }) => to > from || itinerary.path.lengthM === 0);
    for (let hop = firstHop, leg = 0; hop < firstHop + length; ) {
      if (hops.kind[hop] === STOP) {
        const { startS } = stops.shift() as Halt;
        if (!following)
          schedule.add(hop + toEntry, hop, startS, startS + hops.timeS[hop], hop + toEntry, before(startS));
        hop++;
        continue;
      }
      const { stretch, to, startS } = legs[leg];
      let end = hop + 1;
      while (hops.to[end - 1] < to) end++;
      const behind = stretch && stretch.leader !== itinerary.trip;
      if (behind && following) this.follow(hop, end, toEntry, this.firstEntries.get(stretch) as number, before(startS));
      if (!behind && !following) this.lead(hop, end, toEntry, legs[leg], before(startS));
      hop = end;
      leg++;
    }
  }

  private lead(firstHop: number, end: number, toEntry: number, leg: Leg, haltMarks: number): void {
    const { schedule } = this;
    const { hops } = schedule.fleet;
    if (leg.stretch) this.firstEntries.set(leg.stretch, firstHop + toEntry);
    // As in the move, it eases off as late as it can. What rounding leaves over goes to the leg's first hop.
    for (let hop = end - 1, leaveS = leg.endS, leftS = leg.easedS; hop >= firstHop; hop--) {
      const easedS = Math.min(leftS, hops.easeS[hop]);
      const enterS = hop === firstHop ? leg.startS : leaveS - hops.timeS[hop] - easedS;
      const [entry, marks] = [hop + toEntry, (hop === firstHop ? haltMarks : 0) | (easedS > 0 ? EASED : 0)];
      schedule.add(entry, hop, enterS, leaveS, entry, marks);
      if (easedS === 0 && !keepsPace(schedule, entry)) {
        schedule.remove(entry);
        schedule.add(entry, hop, enterS, leaveS, entry, marks | KEPT);
      }
      leftS -= easedS;
      leaveS = enterS;
    }
  }

  private follow(firstHop: number, end: number, toEntry: number, firstSlot: number, haltMarks: number): void {
    const { schedule } = this;
    for (let hop = firstHop, slot = firstSlot; hop < end; hop++, slot++) {
      const marks = hop === firstHop ? haltMarks : 0;
      schedule.add(hop + toEntry, hop, schedule.enterS[slot], schedule.leaveS[slot], slot, marks);
    }
  }
}

/** A schedule with the entrants' itineraries on it. Every stretch's leader must have one. */
export function scheduleOf({ fleet, entrants }: Layout): Schedule {
  const schedule = new Schedule(fleet);
  const layer = new Layer(schedule, new Map());
  for (const following of [false, true]) {
    entrants.forEach(({ paths, itinerary }, vehicle) => {
      if (!itinerary) return;
      schedule.setRoute(vehicle, paths.indexOf(itinerary.path), itinerary.departS);
      layer.lay(vehicle, itinerary, following);
    });
  }
  schedule.keep();
  return schedule;
}
