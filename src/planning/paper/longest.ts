/** The paper's rule: the longest route is the master's, and members join it in falling order of gain. */
import type { Encounters } from '../routes/joins/encounters.ts';
import type { Reaches } from '../routes/joins/reaches.ts';
import { byLength, type Trip } from '../routes/trip.ts';
import type { Itinerary } from '../schedule/itinerary.ts';
import { type Application, Gathering } from './gathering.ts';

/** A member that waits its turn. Until it has applied to the master alone, `gain` is only a bound. */
interface Applicant {
  member: Trip;
  gain: number;
  application?: Application;
}

function lastFirst(a: Applicant, b: Applicant): number {
  return Math.round(1000 * (a.gain - b.gain)) || b.member.vehicle.order - a.member.vehicle.order;
}

/** No join is worked out for a member that is out of room or time before its turn could come. */
function gather(reaches: Reaches, encounters: Encounters, master: Trip, left: ReadonlySet<Trip>): Itinerary[] {
  const gathering = new Gathering(reaches, master);
  let passing = encounters.passing(gathering.host);
  // Bounds are raised a little, so that one comes before an exact gain that equals it.
  const queue = passing
    .members()
    .filter((member) => left.has(member))
    .map((member): Applicant => ({ member, gain: passing.mostGain(member) + 0.01 }))
    .sort(lastFirst);
  for (let next = queue.pop(); next; next = queue.pop()) {
    reaches.context.checkStop();
    const { member, application } = next;
    if (passing.mostGain(member) === 0) continue;
    if (application) {
      if (gathering.admit(application)) passing = encounters.passing(gathering.host);
      continue;
    }
    const found = gathering.apply(member);
    if (!found) continue;
    const known = { member, gain: found.gain, application: found };
    queue.splice(queue.findLastIndex((other) => lastFirst(other, known) < 0) + 1, 0, known);
  }
  return gathering.itineraries;
}

/** One itinerary for each trip, in their order. */
export function planLongest(reaches: Reaches, encounters: Encounters, trips: readonly Trip[]): Itinerary[] {
  const { context } = reaches;
  const { master: named } = context.settings;
  const left = new Set(trips.toSorted(byLength));
  const planned = new Map<Trip, Itinerary>();
  for (const master of named === null ? left : trips.filter(({ vehicle }) => vehicle.id === named)) {
    context.tick('Longest routes first', trips.length - left.size, trips.length);
    for (const itinerary of gather(reaches, encounters, master, left)) {
      left.delete(itinerary.trip);
      planned.set(itinerary.trip, itinerary);
    }
  }
  return trips.map((trip) => planned.get(trip) ?? trip.alone);
}
