/** The paper's rule: the longest route is the master's, and members join it in falling order of gain. */

import type { Settings } from '../../../problem/settings.ts';
import { admit, admitUnchanged, findJoin } from '../join/admit.ts';
import type { Join } from '../join/join.ts';
import type { Reaches } from '../join/reaches.ts';
import { gainBound } from '../join/screen.ts';
import type { Pairing } from '../join/steps.ts';
import { alone, type Group } from '../journey.ts';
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

/** A member that waits its turn. Until its join with the master alone is found, `gain` is only a bound. */
interface Applicant {
  member: Trip;
  gain: number;
  join?: Join;
}

function lastFirst(a: Applicant, b: Applicant): number {
  return Math.round(1000 * (a.gain - b.gain)) || b.member.vehicle.order - a.member.vehicle.order;
}

/** With `screens`, no join is worked out for a member that is out of room or time before its turn could come. */
function gather(reaches: Reaches, master: Trip, members: readonly Trip[], screens: boolean): Group {
  const { context } = reaches;
  const masterAlone = soloGroup(master, context.settings);
  const pairing = (member: Trip, group: Group): Pairing => ({
    member,
    group,
    host: group.timetables[0],
    forFleet: false,
  });
  const bound = (member: Trip, group: Group): number =>
    screens ? gainBound(context, pairing(member, group), reaches.corridor(member)) : Number.MAX_VALUE;
  // Bounds are raised a little, so that one comes before an exact gain that equals it.
  const queue = members
    .map((member): Applicant => ({ member, gain: bound(member, masterAlone) + 0.01 }))
    .sort(lastFirst);
  let group = masterAlone;
  for (let next = queue.pop(); next; next = queue.pop()) {
    context.checkStop();
    const { member, join } = next;
    if (join) {
      // The cheapest join with the master alone is still the cheapest, if it still fits.
      const unchanged = admitUnchanged(join, group, context.settings);
      const fitting = !unchanged && (group === masterAlone ? join : findJoin(reaches, pairing(member, group)));
      group = unchanged || (fitting && admit(reaches, fitting)) || group;
    } else if (next.gain > 0.01 && bound(member, group) > 0) {
      const found = findJoin(reaches, pairing(member, masterAlone));
      if (!found) continue;
      const known = { member, gain: found.gain, join: found };
      queue.splice(queue.findLastIndex((other) => lastFirst(other, known) < 0) + 1, 0, known);
    }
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
    const group = gather(reaches, master, members, !neighbours.looksAtAll);
    for (const { journey } of group.timetables) left.delete(journey.trip);
    groups.push(group);
  }
  return [...groups, ...[...left].map((trip) => soloGroup(trip, context.settings))];
}
