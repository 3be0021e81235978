/** Why a vehicle is alone: the limit that stopped the partner that came nearest. */
import type { Reason } from '../../../describe/document.ts';
import { optimisesFleet } from '../../../problem/settings.ts';
import { admit, exactJoin, isLongEnough } from '../join/admit.ts';
import { joinLengthM } from '../join/join.ts';
import { isBound, type Reaches } from '../join/reaches.ts';
import type { Pairing } from '../join/steps.ts';
import type { Group } from '../journey.ts';
import type { Trip } from '../trip.ts';
import { byLength, soloGroup } from './longest.ts';
import type { Neighbours } from './neighbours.ts';

/** From the farthest miss to the nearest. */
const MISSES: Reason[] = ['not_worth_it', 'incompatible', 'too_short', 'times', 'full'];
/** In a large fleet, this many of those with the most road in common are asked. */
const PARTNERS = 8;

function whyNot(reaches: Reaches, member: Trip, host: Trip, groupOf: ReadonlyMap<Trip, Group>): Reason {
  const { settings } = reaches.context;
  const forFleet = optimisesFleet(settings);
  const pairing = (group: Group, ignore?: Pairing['ignore']): Pairing => {
    const timetable = group.timetables.find(({ journey }) => journey.trip === host) as Group['timetables'][0];
    return { member, group, host: timetable, forFleet, ignore };
  };
  const hostAlone = soloGroup(host, settings);
  const free = exactJoin(reaches, pairing(hostAlone, { room: true, times: true }));
  if (!free) {
    const mayBeTooFast = host.vehicle.spec.speedCapKmh > member.vehicle.maxSpeedKmh;
    const atAnySpeed = mayBeTooFast && exactJoin(reaches, pairing(hostAlone, { room: true, times: true, speed: true }));
    return atAnySpeed ? 'incompatible' : 'not_worth_it';
  }
  if (!isLongEnough(joinLengthM(free), settings)) return 'too_short';
  if (settings.max_platoon_size === 1) return 'full';
  const timely = exactJoin(reaches, pairing(hostAlone));
  if (!timely || !admit(reaches, timely)) return 'times';

  // The two would pair, so what is in the way is the company that one of them keeps.
  const group = groupOf.get(host) as Group;
  const isTaken = (groupOf.get(member) as Group).timetables.length > 1;
  if (isTaken || (!forFleet && group.timetables[0].journey.trip !== host)) return 'full';
  if (isBound(member) && !exactJoin(reaches, pairing(group, { room: true }))) return 'times';
  const asItIs = exactJoin(reaches, pairing(group));
  return asItIs && admit(reaches, asItIs) ? 'not_worth_it' : 'full';
}

export function findReasons(reaches: Reaches, neighbours: Neighbours, groups: readonly Group[]): Map<Trip, Reason> {
  const { context } = reaches;
  const { settings } = context;
  const groupOf = new Map(
    groups.flatMap((group) => group.timetables.map(({ journey }) => [journey.trip, group] as const)),
  );
  const mayFollow = (member: Trip, host: Trip): boolean =>
    settings.master === null
      ? optimisesFleet(settings) || byLength(host, member) < 0
      : host.vehicle.id === settings.master;
  const profiles = { car: 0, truck: 0 };
  for (const { vehicle } of groupOf.keys())
    if (vehicle.request.platoon !== false) profiles[vehicle.spec.body.profile]++;
  const named = [...groupOf.keys()].find(({ vehicle }) => vehicle.id === settings.master);

  const reasonOf = (trip: Trip): Reason => {
    const { request, spec } = trip.vehicle;
    if (request.platoon === false) return 'opted_out';
    if (groupOf.size > 1 && profiles[spec.body.profile] === 1) return 'incompatible';
    if (named && (named.vehicle.request.platoon === false || named.vehicle.spec.body.profile !== spec.body.profile)) {
      return 'incompatible';
    }
    let nearest = 0;
    /** Stops at `enough`, the nearest miss that these partners could give. */
    const ask = (partners: Trip[], enough: Reason): void => {
      for (const partner of neighbours.looksAtAll ? partners : partners.slice(0, PARTNERS)) {
        for (const [member, host] of [
          [trip, partner],
          [partner, trip],
        ]) {
          if (nearest >= MISSES.indexOf(enough) || !mayFollow(member, host)) continue;
          context.checkStop();
          nearest = Math.max(nearest, MISSES.indexOf(whyNot(reaches, member, host, groupOf)));
        }
      }
    };
    ask(neighbours.of(trip), 'full');
    if (!neighbours.looksAtAll && nearest < MISSES.indexOf('times')) ask(neighbours.of(trip, true), 'times');
    return MISSES[nearest];
  };
  const lone = groups
    .filter(({ timetables }) => timetables.length === 1)
    .map(({ timetables }) => timetables[0].journey.trip);
  return new Map(lone.map((trip) => [trip, reasonOf(trip)]));
}
