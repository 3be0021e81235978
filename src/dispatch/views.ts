/** What clients are shown. None of it shows an offer that has expired, or a live trip whose time has passed. */

import type { Clock } from '../planning/problem/clock.ts';
import type { Written } from '../service/tasks.ts';
import type { PlatoonFilter } from '../store/trips/platoons.ts';
import { readDue } from '../store/trips/read.ts';
import { listTrips, readShown, type TripFilter } from '../store/trips/shown.ts';
import { platoonsTask } from './answers/platoon-list.ts';
import { summaryOf, type TripSummary, tripTask, type View } from './answers/trip-answer.ts';
import type { Desk } from './desk.ts';
import { type Asker, noTrip } from './trips.ts';

/** As JSON. */
export async function showTrip(desk: Desk, id: string, view: View, { carrier, signal }: Asker): Promise<Written> {
  const read = (): ReturnType<typeof readShown> => readShown(desk.db, id, carrier, view.geometry !== 'none');
  let trip = await read();
  if (trip?.isOverdue) trip = await desk.catchUp().then(read);
  if (!trip) throw noTrip(id);
  return desk.workshop.run(tripTask, { trip, view: { ...view, carrier } }, { signal });
}

/** `after` is that of the next page, or null on the last. */
export async function showTrips(
  desk: Desk,
  filter: TripFilter,
): Promise<{ trips: TripSummary[]; after: number | null }> {
  if ((await readDue(desk.db, [])).overdue) await desk.catchUp();
  const found = await listTrips(desk.db, { ...filter, limit: filter.limit + 1 });
  const page = found.slice(0, filter.limit);
  const clocks = new Map<string | null, Clock>();
  const after = found.length > page.length ? page[page.length - 1].number : null;
  return { trips: page.map((trip) => summaryOf(trip, clocks)), after };
}

/** As GeoJSON. `link` is the next page's address, but for the value of its `after`. */
export async function showPlatoons(
  { workshop }: Desk,
  filter: PlatoonFilter,
  link: string,
  signal?: AbortSignal,
): Promise<Written & { next: string | null }> {
  if (filter.map) await workshop.checkMap(filter.map);
  return workshop.run(platoonsTask, { filter, link }, { signal, reads: true });
}
