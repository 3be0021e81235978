/** A vehicle's timetable with no company, by the same move as any other, and what is in the way if it has none. */
import type { Path } from '../../routing/path.ts';
import { bansIn, banTable } from '../problem/bans/bans.ts';
import type { Context } from '../problem/context.ts';
import { ROAD } from '../routes/hops.ts';
import { isFerry, measure } from '../routes/pace.ts';
import { RoadKinds } from '../routes/road-kinds.ts';
import type { Trip } from '../routes/trip.ts';
import { DriverClock } from './driver-clock.ts';
import { put } from './edit.ts';
import { type Traveller, travellerOf } from './fleet.ts';
import { Groups } from './groups.ts';
import type { Itinerary } from './itinerary.ts';
import { type Layout, layOut } from './lay.ts';
import { Move } from './move/move.ts';
import { itinerariesOf } from './read.ts';
import { Schedule } from './schedule.ts';

function search(layout: Layout): Itinerary | null {
  const schedule = new Schedule(layout.fleet);
  const groups = new Groups(schedule, 1);
  const found = new Move(schedule, groups).alone(0);
  return found && put(schedule, groups, found) ? itinerariesOf(layout, schedule)[0] : null;
}

/** Most trips are one leg with nothing to decide, and need no links. Undefined for any other. */
function inOneLeg(context: Context, trip: Trip, path: Path): Itinerary | undefined {
  const { vehicle, settings } = trip;
  const clock = new DriverClock();
  clock.setTo(vehicle.hours);
  if (settings.obey_bans || vehicle.stops.some(({ stands }) => stands)) return undefined;
  if (!clock.mayDrive(vehicle.rules, path.drivingS + 1) || path.edges.some((edge) => isFerry(path.metric, edge)))
    return undefined;
  const { timeS, lengthM } = measure(vehicle, path, path.from, path.to);
  const me = travellerOf(context, trip, 0, { routes: [], firstEntry: 0, rank: 0, pinned: false });
  const lastS = Math.min(me.latestS, me.arriveByS - timeS);
  if (lastS < me.earliestS) return undefined;
  const departS = Math.max(me.earliestS, Math.min(lastS, me.homeS));
  const [{ from, to }, arriveS] = [path, departS + timeS];
  const leg = { from, to, startS: departS, endS: arriveS, lengthM, stretch: null, shelteredM: 0, saving: 0, easedS: 0 };
  return { trip, path, departS, arriveS, legs: [leg], halts: [], crossings: [], cost: path.cost };
}

/** Null if the vehicle cannot keep its times on this path. */
export function timeAlone(context: Context, trip: Trip, path: Path = trip.solo): Itinerary | null {
  const itinerary = inOneLeg(context, trip, path) ?? search(layOut(context, [{ trip, paths: [path] }]));
  // The solo timetable is the yardstick itself, so only money pays for its standing.
  if (itinerary && !trip.alone && !trip.settings.cost.prices) itinerary.cost = path.cost;
  return itinerary;
}

/** The solo timetable as it would be if its first break fell due at a position. Null if it falls due sooner. */
export function timeWithBreakAt(context: Context, trip: Trip, position: number): Itinerary | null {
  const layout = layOut(context, [{ trip, paths: [trip.solo], cuts: new Map([[trip.solo, [position]]]) }]);
  const { travellers, hops } = layout.fleet;
  const [me] = travellers;
  let sinceBreakS = me.rules.intervalS;
  for (let hop = 0; hop < me.routes[0].length && hops.to[hop] <= position; hop++) {
    if (hops.kind[hop] !== ROAD) return null;
    sinceBreakS -= hops.timeS[hop];
  }
  if (!(sinceBreakS > me.hours.sinceBreakS && sinceBreakS < Infinity)) return null;
  me.hours = { ...me.hours, sinceBreakS };
  return search(layout);
}

function inWords(timeS: number): string {
  const minutes = Math.round(timeS / 60);
  if (timeS < 60) return `${Math.ceil(timeS)} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h${minutes % 60 ? ` ${minutes % 60} min` : ''}`;
}

/** The quickest timetable once no time is too late. It halts on the road where that is quicker. */
function unhurried(context: Context, trip: Trip, changes: Partial<Traveller>): Itinerary | null {
  const layout = layOut(context, [{ trip, paths: [trip.solo] }]);
  const [me] = layout.fleet.travellers;
  const stops = me.stops.map(({ earliestS }) => ({ earliestS, latestS: Infinity }));
  // With a price on leaving late as on standing, the cheapest timetable is the one that arrives first.
  const hurry = { usesPlaces: false, perSecond: 1, lateStartPerS: 1, homeS: -Infinity };
  Object.assign(me, { stops, arriveByS: Infinity, ...hurry, ...changes });
  return search(layout);
}

function lateness({ clock }: Context, { trip: { vehicle }, departS, arriveS, halts }: Itinerary): string | null {
  const breaksS = (untilS: number): number =>
    halts.reduce((sum, { kind, startS, durationS }) => sum + (kind === 'break' && startS < untilS ? durationS : 0), 0);
  const says = (subject: string, field: string, verb: string, byS: number, atS: number): string => {
    const leaving = vehicle.earliestS > -Infinity ? `leaving at ${clock.format(departS)} ` : '';
    const breaks = breaksS(atS) > 0 ? `, after ${inWords(breaksS(atS))} of breaks and rests that its driver needs` : '';
    return `must ${subject} by ${clock.format(byS)} (${field}), but ${leaving}it ${verb} alone at ${clock.format(Math.max(atS, byS + 1))}, ${inWords(atS - byS)} late${breaks}.`;
  };
  for (const { kind, stop, startS } of halts) {
    if (kind !== 'stop' || stop === null || startS <= vehicle.stops[stop].latestS + 1e-3) continue;
    const { name, latestS } = vehicle.stops[stop];
    return says(`begin stop ${stop + 1}${name ? ` ("${name}")` : ''}`, 'latest', 'gets there', latestS, startS);
  }
  return arriveS > vehicle.arriveByS ? says('arrive', 'arrive_by', 'arrives', vehicle.arriveByS, arriveS) : null;
}

/** The first ban that a timetable meets. */
function firstBan(context: Context, { trip, path, legs }: Itinerary): string {
  const { clock } = context;
  const kinds = new RoadKinds(path.metric.network.roads, [trip]);
  for (const { from, to, startS } of legs) {
    for (let [index, nowS] = [Math.floor(from), startS]; index < to; index++) {
      const { timeS } = measure(trip.vehicle, path, Math.max(from, index), Math.min(to, index + 1));
      const zone = kinds.zoneOf(path.edges[index]);
      for (const code of kinds.zones[zone]) {
        const [ban] = bansIn(code, trip.vehicle.spec.body.weightT, nowS, nowS + timeS, clock.name === null);
        const name = banTable().countries.find((country) => country.code === code)?.name ?? code;
        if (ban) return `the ban on trucks in ${name} from ${clock.format(ban.startS)} to ${clock.format(ban.endS)}`;
      }
      nowS += timeS;
    }
  }
  return 'a ban on trucks';
}

/** For a trip that has no solo timetable: which window, stop or rule fails, and by how much. */
export function whyNoTimetable(context: Context, trip: Trip): string {
  const { clock } = context;
  const { vehicle } = trip;
  const subject = `Vehicle "${vehicle.id}"`;
  const unbanned = unhurried(context, trip, { bans: null });
  if (!unbanned) {
    const longestS = Math.max(0, ...vehicle.stops.map(({ serviceS }) => serviceS));
    return `${subject} has a stop of ${inWords(longestS)}, and a driver's day ends after ${inWords(vehicle.rules.dutyS)}. Shorten its service_s, or give the stop an earliest time instead.`;
  }
  const late = lateness(context, unbanned);
  if (late || !trip.settings.obey_bans) {
    return `${subject} ${late ?? 'cannot keep its times and its driving hours.'} Let it leave earlier or arrive later.`;
  }
  const ban = firstBan(context, unbanned);
  const waiting = unhurried(context, trip, {});
  const lateAfter = waiting && lateness(context, waiting);
  if (lateAfter) return `${subject} has to wait for ${ban}. It ${lateAfter} Move its times, or leave out obey_bans.`;
  const first = unhurried(context, trip, { latestS: unbanned.departS + 7 * 86_400 });
  const start = first
    ? ` It could leave at ${clock.format(first.departS)}, ${inWords(first.departS - vehicle.latestS)} after its window.`
    : '';
  return `${subject} has a window that allows no start, because of ${ban}.${start} Move its window, or leave out obey_bans.`;
}
