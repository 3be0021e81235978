/** A row for each vehicle that the filter lets through: its times, its part in the plan, or what is wrong with it. */

import { hasWarning, remarksOf } from '../model/faults.ts';
import { journeyOf, LISTED_BY, listed } from '../model/listed.ts';
import { colourOf } from '../model/plan.ts';
import { nameOf } from '../model/request.ts';
import { type Filter, state, update, watch } from '../model/state.ts';
import { describeRole, describeSaving } from '../text/sentences.ts';
import { decimal, distance } from '../text/words.ts';
import { byId } from '../widgets/dom.ts';
import { fillTripRow, TRIP_ROW_PX, type TripRow } from '../widgets/trip-row.ts';
import { windowed } from '../widgets/windowed.ts';

function rowOf(index: number): TripRow {
  const { plan, busy } = state;
  const { id, profile, from, to } = state.vehicles[index];
  const journey = journeyOf(index);
  const error = remarksOf(index).find(({ isError }) => isError);
  const names = (nameOf(from) || nameOf(to)) && `${nameOf(from) ?? 'Start'} → ${nameOf(to) ?? 'Destination'}`;
  const row: TripRow = {
    badge: `${index + 1}`,
    colour: colourOf(plan, id),
    name: id,
    icon: journey?.route.profile ?? profile ?? 'car',
    times: names ?? '',
    note: error?.message ?? (busy ? 'Planning…' : 'Not planned'),
    tone: error ? 'bad' : hasWarning(index) ? 'doubtful' : undefined,
    open: () => update({ selected: index, placing: null }),
  };
  if (!plan || !journey) return row;
  const { route } = journey;
  return {
    ...row,
    figure: route.role === 'solo' ? undefined : `saves ${describeSaving(plan, route)}`,
    times: `${plan.moment(route.depart_s)} – ${plan.moment(route.arrive_s)} · ${names ?? distance(route.distance_m)}`,
    note: describeRole(plan, journey),
  };
}

function startFilter(): void {
  for (const part of ['text', 'only', 'order'] satisfies (keyof Filter)[]) {
    const control = byId<HTMLInputElement>(`filter-${part}`);
    control.oninput = () => update({ filter: { ...state.filter, [part]: control.value } });
    watch(['filter'], () => {
      if (control.value !== state.filter[part]) control.value = state.filter[part];
    });
  }
  watch(LISTED_BY, () => {
    const [some, all] = [listed().length, state.vehicles.length];
    byId('filter').hidden = all === 0;
    byId('fleet-count').textContent = some < all ? `${decimal(some)} of ${decimal(all)}` : decimal(all);
    byId('none-found').hidden = some > 0 || all === 0;
  });
}

export function startVehicleList(): void {
  const scroller = byId('vehicle-scroller');
  const fill = (item: HTMLElement, index: number): void => fillTripRow(item, rowOf(index));
  const rows = windowed({ scroller, list: byId('vehicles'), rowPx: TRIP_ROW_PX, tag: 'li', fill });
  watch([...LISTED_BY, 'busy'], () => rows.show(listed()));
  watch(['filter', 'opened'], () => rows.reveal(0));
  let last: number | null = null;
  watch(['selected'], () => {
    const { selected } = state;
    const hadFocus = byId('fleet').contains(document.activeElement);
    byId('fleet-list').hidden = selected !== null;
    byId('card').hidden = selected === null;
    const row = selected === null && last !== null ? rows.reveal(listed().indexOf(last)) : undefined;
    const next = selected === null ? (row?.querySelector('button') ?? byId('open-file')) : byId('card-back');
    if (hadFocus && (selected === null || last === null)) next.focus({ preventScroll: true });
    last = selected;
  });
  startFilter();
}
