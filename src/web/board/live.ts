/**
 * Keeps the board in step with the server. An event only says that the day must be read again, and it is read again
 * after each new connection too, so none that was missed can leave the board wrong.
 */

import { state, update, watch } from '../model/state.ts';
import { faultsOf, pause } from '../server/call.ts';
import { eventTypes, fetchPlatoons, fetchTrip, fetchTrips } from './api.ts';
import { dayBounds } from './day.ts';

const RECONNECT_MS = 2000;
/** A truck that reports its position on time raises no event. */
const POSITIONS_MS = 30_000;
/** On a busy day the board rests this many times as long as it took to read. */
const REST = 4;
const LEAVE_PLATOONS = ['trip.created', 'offer.made', 'offer.declined', 'offer.expired', 'offer.withdrawn'];

const stale = { trips: false, platoons: false };
let isReading = false;
let wake = (): void => {};

async function readTrip(): Promise<void> {
  const { tripId } = state;
  const trip = tripId === null ? null : await fetchTrip(tripId);
  if (tripId === state.tripId && JSON.stringify(trip) !== JSON.stringify(state.trip)) update({ trip });
}

async function readDay(withPlatoons: boolean): Promise<void> {
  const { day, map } = state;
  const [from, to] = dayBounds().map((time) => time.toISOString());
  const query = { from, to, map: map?.name };
  const [trips, platoons] = await Promise.all([
    fetchTrips(query),
    withPlatoons ? fetchPlatoons(query) : state.platoons,
    readTrip(),
  ]);
  if (day === state.day && map === state.map) update({ trips, platoons, faults: [], busy: false });
}

async function readWhileStale(): Promise<void> {
  isReading = true;
  while (stale.trips) {
    const { platoons } = stale;
    const startMs = performance.now();
    stale.trips = stale.platoons = false;
    try {
      await readDay(platoons);
    } catch (error) {
      update({ faults: faultsOf(error) });
      stale.trips = stale.platoons = true;
      await pause(RECONNECT_MS);
    }
    await new Promise<void>((resolve) => {
      wake = resolve;
      setTimeout(resolve, REST * (performance.now() - startMs));
    });
  }
  isReading = false;
}

function markStale(platoons: boolean): void {
  stale.trips = true;
  stale.platoons ||= platoons;
  if (!isReading) readWhileStale();
}

/** For what the user has just done, which does not wait. */
export function refresh(): void {
  markStale(true);
  wake();
}

async function listen(): Promise<void> {
  for (;;) {
    try {
      for await (const types of eventTypes()) {
        update({ isLive: true });
        markStale(types.length === 0 || types.some((type) => !LEAVE_PLATOONS.includes(type)));
      }
    } catch {
      // The board says that it is not live, and tries again.
    }
    update({ isLive: false });
    await pause(RECONNECT_MS);
  }
}

export function startLive(): void {
  watch(['day', 'map'], () => {
    update({ trips: [], platoons: [], tripId: null, busy: true });
    refresh();
  });
  watch(['tripId'], () => {
    update({ trip: null });
    readTrip().catch((error) => update({ faults: faultsOf(error) }));
  });
  setInterval(() => markStale(false), POSITIONS_MS);
  listen();
}
