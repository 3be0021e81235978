/** The dispatch board: one day's trips and platoons, as they change. */

import { cornersOf, newestMap } from '../desk/open.ts';
import { startMap } from '../map/map-view.ts';
import { state, update, watch } from '../model/state.ts';
import { figureList } from '../panels/timetable.ts';
import { startTopBar } from '../panels/top-bar.ts';
import type { Config, MapListing } from '../server/api.ts';
import { amount, count, decimal, isMoney, money } from '../text/words.ts';
import { byId, element, fill, messageList } from '../widgets/dom.ts';
import { type Bar, createTimeline } from '../widgets/timeline.ts';
import { fillTripRow, TRIP_ROW_PX } from '../widgets/trip-row.ts';
import { windowed } from '../widgets/windowed.ts';
import type { ListedTrip } from './api.ts';
import * as day from './day.ts';
import { showDay } from './layers.ts';
import { startLive } from './live.ts';
import { startTripCard } from './trip-card.ts';

const CLOCK_MS = 30_000;

/** In each currency that the day has, or else in litres. */
function savingOf(trips: ListedTrip[]): string {
  const totals = new Map<string, number>();
  for (const { cost_unit, saving } of trips) totals.set(cost_unit, (totals.get(cost_unit) ?? 0) + (saving ?? 0));
  if (totals.size > 0 && [...totals.keys()].every(isMoney)) {
    return [...totals].map(([currency, total]) => money(total, currency)).join(' + ');
  }
  return `${amount(trips.reduce((sum, { fuel_saved_l }) => sum + (fuel_saved_l ?? 0), 0))} L`;
}

function showSummary(): void {
  const trips = state.trips.filter(({ status }) => status !== 'cancelled');
  const howMany = (test: (trip: ListedTrip) => unknown): string => decimal(trips.filter(test).length);
  const saved = element('strong', {}, savingOf(trips));
  fill(
    byId('result'),
    element('p', { className: 'headline' }, saved, ` saved on ${count(trips.length, 'trip')}`),
    figureList([
      ['In a platoon', howMany(({ platoon }) => platoon !== null)],
      ['Open offers', howMany(({ offer }) => offer)],
      ['Late', howMany(day.isLate)],
    ]),
  );
  byId('summary').ariaBusy = `${state.busy}`;
}

function fillRow(item: HTMLElement, trip: ListedTrip): void {
  fillTripRow(item, {
    badge: trip.offer ? '?' : `${trip.platoon ?? '–'}`,
    colour: day.tripColour(trip),
    name: trip.vehicle,
    figure: trip.platoon === null ? undefined : `saves ${savingOf([trip])}`,
    times: `${day.clockOf(trip.depart_at)} – ${day.clockOf(trip.arrive_at)}`,
    note: day.describeTrip(trip),
    tone: day.isLate(trip) ? 'bad' : undefined,
    open: () => update({ tripId: trip.id }),
  });
}

function startList(): void {
  const parts = { scroller: byId('trip-scroller'), list: byId('trips') };
  const rows = windowed({ ...parts, rowPx: TRIP_ROW_PX, tag: 'li', fill: fillRow });
  const [date, find] = [byId<HTMLInputElement>('day'), byId<HTMLInputElement>('find-trip')];
  date.value = state.day;
  date.onchange = () => date.validity.valid && update({ day: date.value });
  find.oninput = () => update({ filter: { ...state.filter, text: find.value } });
  watch(['trips', 'platoons', 'filter'], () => rows.show(day.listedTrips()));
  watch(['trips', 'busy'], () => {
    byId('no-trips').hidden = state.busy || state.trips.length > 0;
  });
  watch(['isLive'], () => {
    byId('live').textContent = state.isLive ? 'Live' : 'Connecting…';
    byId('live').classList.toggle('on', state.isLive);
  });
  watch(['faults'], () => fill(byId('board-faults'), ...messageList(state.faults.map(({ message }) => message))));
}

function barsOf(trip: ListedTrip): Bar[] {
  const bar = (className: string, text: string, from: string, to: string): Bar => ({
    className,
    title: `${day.clockOf(from)} – ${day.clockOf(to)}: ${text}`,
    fromS: day.secondsIntoDay(from),
    toS: day.secondsIntoDay(to),
  });
  const [leaves, arrives] = [trip.depart_at, trip.arrive_at];
  const later = (a: string, b: string): boolean => day.timeOf(a) > day.timeOf(b);
  const platoons = (day.platoonsByTrip().get(trip.id) ?? []).map(({ properties: { platoon, start_at, end_at } }) =>
    bar(
      'follow',
      `Platoon ${platoon}`,
      later(start_at, leaves) ? start_at : leaves,
      later(end_at, arrives) ? arrives : end_at,
    ),
  );
  return [bar('solo', day.describeTrip(trip), leaves, arrives), ...platoons];
}

function startDayTimeline(): void {
  const open = ({ id }: ListedTrip): void => update({ tripId: id });
  const timeline = createTimeline<ListedTrip>(
    byId('timeline'),
    (trip) => ({
      name: trip.vehicle,
      colour: day.tripColour(trip),
      isSelected: trip.id === state.tripId,
      select: () => open(trip),
      bars: trip.status === 'cancelled' ? [] : barsOf(trip),
    }),
    open,
  );
  const showNow = (): void =>
    timeline.showCursor(day.dayOf(new Date()) === state.day ? day.secondsIntoDay(new Date()) : null);
  watch(['trips', 'platoons', 'filter', 'tripId'], () => {
    timeline.show(day.daySpan(), day.listedTrips());
    showNow();
  });
  watch(['tripId'], () => timeline.reveal(day.listedTrips().findIndex(({ id }) => id === state.tripId)));
  setInterval(showNow, CLOCK_MS);
}

/** The address names the map, and may name the day. */
export function startBoard(config: Config, address: URLSearchParams): void {
  const choose = (map: MapListing): void => update({ map, goTo: cornersOf(map) });
  const asked = new Date(`${address.get('day')}T00:00`);
  update({ day: day.dayOf(Number.isNaN(+asked) ? new Date() : asked) });
  choose(state.maps.find(({ name }) => name === address.get('dispatch')) ?? newestMap());
  startTopBar(choose);
  startLive();
  startList();
  startTripCard();
  startDayTimeline();
  watch(['trips', 'busy'], showSummary);
  watch(['map', 'day'], () => {
    // A board that is bookmarked today shows tomorrow's trips tomorrow.
    const date = state.day === day.dayOf(new Date()) ? '' : `&day=${state.day}`;
    history.replaceState(null, '', `?dispatch=${encodeURIComponent(state.map?.name ?? '')}${date}${location.hash}`);
  });
  startMap(config, showDay);
}
