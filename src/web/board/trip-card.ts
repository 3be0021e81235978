/** The selected trip: its timetable, and its offer, to confirm or decline. The map draws the same plan. */

import { type PlanCollection, readPlan } from '../model/plan.ts';
import { state, update, watch } from '../model/state.ts';
import { timetable } from '../panels/timetable.ts';
import { faultsOf } from '../server/call.ts';
import { BROWSER_ZONE } from '../text/clock.ts';
import { describeRole } from '../text/sentences.ts';
import { byId, choice, element, fill, toast } from '../widgets/dom.ts';
import { answerOffer, cancelTrip, type Trip } from './api.ts';
import { describeTrip, timeOf } from './day.ts';
import { refresh } from './live.ts';

let version: 'offer' | 'plan' = 'offer';

function showPlan({ summary, ...rest }: PlanCollection, vehicle: string): void {
  const start = summary.start && timeOf(summary.start).toISOString();
  const plan = readPlan({ ...rest, summary: { ...summary, start } }, BROWSER_ZONE);
  const journey = plan.journeys.get(vehicle);
  update({ plan, timeS: null });
  fill(
    byId('trip-timetable'),
    ...summary.warnings.map(({ message }) => element('p', { className: 'warning' }, message)),
    journey && element('p', { className: 'aside' }, describeRole(plan, journey)),
    journey && timetable(plan, journey),
  );
}

function showTrip(): void {
  const { trip } = state;
  byId('trip-offer').hidden = !trip?.offer;
  byId('cancel-trip').hidden = !trip || trip.status === 'cancelled' || trip.status === 'completed';
  if (trip) showPlan(version === 'offer' && trip.offer ? trip.offer.plan : trip.plan, trip.vehicle);
  else {
    update({ plan: null });
    fill(byId('trip-timetable'));
  }
}

async function act(change: (trip: Trip) => Promise<unknown>): Promise<void> {
  const buttons = byId<HTMLFieldSetElement>('trip-offer');
  buttons.disabled = true;
  try {
    if (state.trip) await change(state.trip);
  } catch (error) {
    toast(faultsOf(error)[0].message);
  }
  buttons.disabled = false;
  refresh();
}

function startCancelling(): void {
  const cancel = byId('cancel-trip');
  let isAsking = false;
  const ask = (asking: boolean): void => {
    isAsking = asking;
    cancel.textContent = asking ? 'Cancel it for good' : 'Cancel trip';
  };
  cancel.onclick = () => {
    if (isAsking) act(({ id }) => cancelTrip(id));
    ask(!isAsking);
  };
  watch(['tripId'], () => ask(false));
}

export function startTripCard(): void {
  const versions = choice('Timetable', { offer: 'As offered', plan: 'As it stands' }, (chosen) => {
    version = chosen;
    showTrip();
  });
  fill(byId('trip-versions'), versions.element);
  for (const answer of ['confirm', 'decline'] as const) {
    byId(`${answer}-offer`).onclick = () => act(({ id, offer }) => answerOffer(id, answer, offer?.id ?? ''));
  }
  byId('trip-back').onclick = () => update({ tripId: null });
  addEventListener('keydown', ({ key }) => key === 'Escape' && update({ tripId: null }));
  startCancelling();
  watch(['tripId'], () => {
    const hadFocus = byId('board').contains(document.activeElement);
    version = 'offer';
    versions.show(version);
    byId('trip-list').hidden = state.tripId !== null;
    byId('trip-card').hidden = state.tripId === null;
    if (hadFocus) byId(state.tripId === null ? 'find-trip' : 'trip-back').focus({ preventScroll: true });
  });
  watch(['tripId', 'trip', 'platoons'], () => {
    const listed = state.trip ?? state.trips.find(({ id }) => id === state.tripId);
    if (!listed) return;
    byId('trip-title').textContent = listed.vehicle;
    byId('trip-status').textContent = describeTrip(listed);
  });
  watch(['trip'], showTrip);
}
