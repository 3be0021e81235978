/** Other routes for a trip that has not left: the exact joins of Cases A to C with each host's route. */
import { greatestSavingShare } from '../../cost/edge-cost.ts';
import type { Context } from '../../planning/problem/context.ts';
import { Corridor } from '../../planning/routes/joins/corridor.ts';
import { isLongEnough, hostOf as joinHostOf, routeOf } from '../../planning/routes/joins/join.ts';
import { costLimit } from '../../planning/routes/joins/reach.ts';
import { sweepJoin } from '../../planning/routes/joins/sweep.ts';
import type { Trip } from '../../planning/routes/trip.ts';
import type { Host } from './hosts.ts';
import type { Detours } from './search.ts';

/** About 60 MB. */
const MOST_STATES = 1_000_000;
/** Of the hosts with the most road in common. */
const HOSTS_TRIED = 12;

/** Wide enough for any host, since it allows for the fastest that the vehicle could follow. */
export function corridorOf(context: Context, trip: Trip): Corridor {
  const { cost, spec, maxSpeedKmh } = trip.vehicle;
  const limit = costLimit(trip, greatestSavingShare(cost, spec.speedCapKmh, Math.max(spec.speedCapKmh, maxSpeedKmh)));
  return new Corridor(trip, context.searcher(trip.metric), limit, MOST_STATES);
}

export function detoursTo(context: Context, corridor: Corridor, hosts: readonly Host[]): Detours {
  const member = corridor.trip;
  const detours: Detours = new Map();
  for (const { itinerary, isWaiting, pinned, open, offset } of hosts.slice(0, HOSTS_TRIED)) {
    context.checkStop();
    const { trip, path, legs } = itinerary;
    const sizes = new Map([...open].map(({ from, company }) => [from - offset, company?.trips.length ?? 1]));
    const host = {
      ...(isWaiting && !pinned ? joinHostOf([{ ...itinerary, halts: [] }]) : { trip, path, soonerS: 0, laterS: 0 }),
      legs: legs.flatMap((leg) =>
        leg.to > leg.from && sizes.has(leg.from) ? { ...leg, size: sizes.get(leg.from) ?? 1 } : [],
      ),
    };
    const join = sweepJoin(context, { member, host, forPair: true }, corridor);
    const route = join && isLongEnough(join) && routeOf(join);
    if (!route || route.path === member.solo || !member.mayTake(route.path)) continue;
    const known = [...detours.keys()].find((other) => other.isSame(route.path)) ?? route.path;
    detours.set(known, [...(detours.get(known) ?? []), route.from, route.to]);
  }
  return detours;
}
