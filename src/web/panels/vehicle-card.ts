/** The selected vehicle, in place of the list: what is wrong with it, its timetable, and its form. */

import { sendToDispatch } from '../board/send.ts';
import { hasError, remarksOf } from '../model/faults.ts';
import { endOf, isEditable, removeVehicle, selectedVehicle } from '../model/fleet.ts';
import { journeyOf, LISTED_BY, listed } from '../model/listed.ts';
import { nameOf, type Position } from '../model/request.ts';
import { state, update, watch } from '../model/state.ts';
import { describeRole } from '../text/sentences.ts';
import { button, byId, element, fill, tabs } from '../widgets/dom.ts';
import { download, NAVIGATOR_FILE, whenPlanned } from './downloads.ts';
import { remedies } from './remedies.ts';
import { showSheets } from './sheets.ts';
import { timetable } from './timetable.ts';
import { createEditor } from './vehicle-editor.ts';

function zoomTo(): void {
  const vehicle = selectedVehicle();
  if (!vehicle) return;
  const legs = state.plan?.journeys.get(vehicle.id)?.legs ?? [];
  const line = legs.flatMap(({ geometry }) => geometry.coordinates as Position[]);
  const goTo = [endOf(vehicle, 'from'), endOf(vehicle, 'to'), ...line].filter((position) => position !== undefined);
  if (goTo.length > 0) update({ goTo });
}

function startSteps(): void {
  for (const [id, step] of Object.entries({ 'card-before': -1, 'card-after': 1 })) {
    const neighbour = (): number | undefined => listed()[listed().indexOf(state.selected ?? -1) + step];
    byId(id).onclick = () => update({ selected: neighbour() ?? null });
    watch([...LISTED_BY, 'selected'], () => {
      byId<HTMLButtonElement>(id).disabled = state.selected === null || neighbour() === undefined;
    });
  }
}

function startActions(): void {
  const id = (): string | undefined => selectedVehicle()?.id;
  const isRouted = (): boolean => state.plan?.journeys.has(id() ?? '') ?? false;
  const remove = button('Remove', () => state.selected !== null && removeVehicle(state.selected), 'quiet danger');
  const post = async (): Promise<void> => {
    const vehicle = selectedVehicle();
    send.disabled = true;
    if (vehicle) await sendToDispatch(vehicle);
    send.disabled = false;
  };
  const send = button('Dispatch', post, 'quiet');
  send.title = 'Post this trip to live dispatch, where it is offered company';
  fill(
    byId('card-actions'),
    whenPlanned(
      button('Print sheet', () => showSheets(id()), 'quiet'),
      isRouted,
    ),
    whenPlanned(
      button('GPX', () => download(NAVIGATOR_FILE, id()), 'quiet'),
      isRouted,
    ),
    button('Zoom to', zoomTo, 'quiet'),
    send,
    remove,
  );
  watch(['source'], () => {
    remove.hidden = send.hidden = byId('card-tabs').hidden = !isEditable();
  });
}

function showVehicle(index: number): void {
  const { plan, busy } = state;
  const { id, from, to, properties = {} } = state.vehicles[index];
  const journey = journeyOf(index);
  byId('card-title').textContent = id;
  const remarks = remarksOf(index).map((remark) =>
    element('div', { className: remark.isError ? 'fault' : 'warning' }, remark.message, remedies(remark, index)),
  );
  fill(byId('card-remarks'), ...remarks);
  const own = Object.entries(properties).flatMap(([name, value]) =>
    value === null ? [] : [element('dt', {}, name), element('dd', {}, `${value}`)],
  );
  fill(
    byId('card-timetable'),
    element(
      'p',
      { className: 'aside' },
      plan && journey ? describeRole(plan, journey) : busy ? 'Planning…' : 'Not planned',
    ),
    plan && journey && timetable(plan, journey, nameOf(from), nameOf(to)),
    own.length > 0 && element('dl', { className: 'own' }, ...own),
  );
}

export function startVehicleCard(): void {
  const panes = tabs('Vehicle', { 'card-timetable': 'Timetable', 'card-editor': 'Edit' });
  fill(byId('card-tabs'), panes.element);
  fill(byId('card-editor'), createEditor());
  byId('card-back').onclick = () => update({ selected: null, placing: null });
  addEventListener('keydown', ({ key }) => {
    if (key !== 'Escape' || document.querySelector('dialog[open]')) return;
    update(state.placing ? { placing: null } : { selected: null });
  });
  startSteps();
  startActions();
  watch(
    ['selected', 'vehicles', 'plan', 'faults', 'busy'],
    () => state.selected !== null && showVehicle(state.selected),
  );
  watch(['selected', 'source'], () => {
    if (!isEditable()) panes.show('card-timetable');
    else if (state.selected !== null && hasError(state.selected)) panes.show('card-editor');
  });
}
