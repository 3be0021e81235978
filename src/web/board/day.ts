/** The day that the board shows, in the browser's zone, and what its trips look like. */

import { derived, state } from '../model/state.ts';
import { BROWSER_ZONE, type Span, spanFrom } from '../text/clock.ts';
import { duration, folded } from '../text/words.ts';
import type { ListedTrip, Platoon } from './api.ts';

const PLATOON_COLOURS = ['#2563eb', '#059669', '#7c3aed', '#0891b2', '#db2777', '#65a30d'];
const OFFERED = '#d97706';
const ALONE = '#64748b';
const OVER = '#b6bec9';
const LATE_S = 60;

export function dayOf(time: Date): string {
  return time.toLocaleDateString('sv');
}

export const dayBounds: () => [from: Date, to: Date] = derived(['day'], () => {
  const [from, to] = [new Date(`${state.day}T00:00`), new Date(`${state.day}T00:00`)];
  to.setDate(to.getDate() + 1);
  return [from, to];
});

/** Dispatch takes a time with no offset as UTC. */
export function timeOf(time: string): Date {
  return new Date(/(Z|[+-]\d\d:\d\d)$/.test(time) ? time : `${time}Z`);
}

export function secondsIntoDay(time: string | Date): number {
  return (+(typeof time === 'string' ? timeOf(time) : time) - +dayBounds()[0]) / 1000;
}

export const daySpan: () => Span = derived(['day'], () =>
  spanFrom(dayBounds()[0].toISOString(), secondsIntoDay(dayBounds()[1]), BROWSER_ZONE),
);

/** With its weekday, if that is another. */
export function clockOf(time: string): string {
  const weekday = dayOf(timeOf(time)) === state.day ? undefined : 'short';
  return timeOf(time).toLocaleString('en-GB', { weekday, hour: '2-digit', minute: '2-digit' });
}

export function platoonColour(platoon: number): string {
  return PLATOON_COLOURS[platoon % PLATOON_COLOURS.length];
}

export function tripColour({ status, offer, platoon }: ListedTrip): string {
  if (status === 'cancelled' || status === 'completed') return OVER;
  return offer ? OFFERED : platoon === null ? ALONE : platoonColour(platoon);
}

export function isLate({ delay_s, status }: ListedTrip): boolean {
  return delay_s >= LATE_S && status !== 'cancelled' && status !== 'completed';
}

export const platoonsByTrip: () => Map<string, Platoon[]> = derived(['platoons'], () => {
  const byTrip = new Map<string, Platoon[]>();
  for (const platoon of state.platoons) {
    for (const trip of platoon.properties.trips) if (trip) byTrip.set(trip, [...(byTrip.get(trip) ?? []), platoon]);
  }
  return byTrip;
});

export function describeTrip(trip: ListedTrip): string {
  const { id, vehicle, status, offer, departure_fixed, delay_s } = trip;
  if (status === 'cancelled') return 'Cancelled';
  const company = new Set((platoonsByTrip().get(id) ?? []).flatMap(({ properties }) => properties.vehicles));
  company.delete(vehicle);
  return [
    status === 'completed' && 'Arrived',
    offer && `Offer open until ${clockOf(offer.expires_at)}`,
    isLate(trip) && `${duration(delay_s)} late`,
    company.size > 0 ? `With ${[...company].join(', ')}` : !offer && 'Alone',
    !departure_fixed && !offer && status !== 'completed' && 'may yet leave later',
  ]
    .filter(Boolean)
    .join(' · ');
}

/** Those with an offer to answer come first, then all by departure. */
export const listedTrips: () => ListedTrip[] = derived(['trips', 'filter'], () => {
  const text = folded(state.filter.text.trim());
  return state.trips
    .filter(({ vehicle }) => folded(vehicle).includes(text))
    .map((trip) => ({ trip, leavesMs: +timeOf(trip.depart_at) }))
    .sort((a, b) => Number(!a.trip.offer) - Number(!b.trip.offer) || a.leavesMs - b.leavesMs)
    .map(({ trip }) => trip);
});
