/**
 * The crews that this thread has read lately. A trip is a candidate for all who ask in the next hour or so, and changes
 * only a few times meanwhile. Any change to a crew raises its master's version, so one that is out of date is never used.
 */
import { LRUCache } from 'lru-cache';
import type { Queryable } from '../store/sessions.ts';
import { readCrews, type StoredTrip } from '../store/trips.ts';

export type Party = Pick<StoredTrip, 'id' | 'version' | 'booking'>;

/** Some 5 kB each on a motorway map. */
const TRIPS_KEPT = 5000;

const known = new LRUCache<string, Party[]>({ maxSize: TRIPS_KEPT, sizeCalculation: (crew) => crew.length });

/** The crews of these masters, in their order, at their versions or later. One that has become a member is left out. */
export async function crewsOf(db: Queryable, masters: readonly Omit<Party, 'booking'>[]): Promise<Party[][]> {
  const kept = masters.map(({ id, version }) => {
    const crew = known.get(id);
    return crew?.[0].version === version ? crew : undefined;
  });
  const missing = masters.filter((_, index) => !kept[index]).map(({ id }) => id);
  const read = await readCrews(db, missing);
  return masters.flatMap(({ id }, index) => {
    const crew = kept[index] ?? read.get(id);
    if (crew?.[0].id !== id) return [];
    known.set(id, crew);
    return [crew];
  });
}
