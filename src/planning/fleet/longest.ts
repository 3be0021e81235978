/** The paper's rule: the longest route is the master's, and members join it in falling order of gain. */
import { admit, admitUnchanged, findJoin } from '../join/admit.ts';
import type { Reaches } from '../join/reaches.ts';
import { alone, type Group } from '../journey.ts';
import type { Settings } from '../settings.ts';
import { timeJourneys } from '../timetable.ts';
import type { Trip } from '../trip.ts';
import type { Neighbours } from './neighbours.ts';

/** Longest first, to the millimetre that plans report, then in the request's order. */
export function byLength(a: Trip, b: Trip): number {
  return Math.round(1000 * b.solo.lengthM) - Math.round(1000 * a.solo.lengthM) || a.vehicle.order - b.vehicle.order;
}

export function soloGroup(trip: Trip, settings: Settings): Group {
  return timeJourneys([alone(trip)], settings) as Group;
}

function gather(reaches: Reaches, master: Trip, members: readonly Trip[]): Group {
  const { context } = reaches;
  let group = soloGroup(master, context.settings);
  const pairing = (member: Trip) => ({ member, group, host: group.timetables[0], forFleet: false });
  const joins = members
    .flatMap((member) => {
      context.checkStop();
      return findJoin(reaches, pairing(member)) ?? [];
    })
    .sort(
      (a, b) => Math.round(1000 * (b.gain - a.gain)) || a.pairing.member.vehicle.order - b.pairing.member.vehicle.order,
    );
  for (const join of joins) {
    context.checkStop();
    // Trying the first join again saves a search, which only the paper's algorithms find dear.
    const reuses = context.settings.algorithm !== 'auto';
    let grown = reuses ? admitUnchanged(join, group, context.settings) : null;
    if (!grown) {
      const fitting = group === join.pairing.group ? join : findJoin(reaches, pairing(join.pairing.member));
      grown = fitting && admit(reaches, fitting);
    }
    group = grown ?? group;
  }
  return group;
}

/** Every trip is in exactly one of the groups. */
export function planLongest(reaches: Reaches, neighbours: Neighbours, trips: readonly Trip[]): Group[] {
  const { context } = reaches;
  const { master: named } = context.settings;
  const left = new Set([...trips].sort(byLength));
  const groups: Group[] = [];
  for (const master of named === null ? left : trips.filter(({ vehicle }) => vehicle.id === named)) {
    context.tick('Longest routes first', trips.length - left.size, trips.length);
    const members = neighbours.of(master).filter((other) => left.has(other));
    const group = gather(reaches, master, members);
    for (const { journey } of group.timetables) left.delete(journey.trip);
    groups.push(group);
  }
  return [...groups, ...[...left].map((trip) => soloGroup(trip, context.settings))];
}
