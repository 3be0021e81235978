/** A row for each vehicle: its colour, its part in the plan, and what is wrong with it. The selected one can be edited. */
import { byId, element, fill, tint } from '../dom.ts';
import { type Remark, remarksByVehicle } from '../faults.ts';
import { colourOf, savingPct } from '../plan.ts';
import { state, update, watch } from '../state.ts';
import { describeRole, percent } from '../words.ts';
import { createEditor } from './vehicle-editor.ts';

/** Rows are kept and refilled, so that the keyboard's focus survives a new plan. */
interface Row {
  item: HTMLLIElement;
  button: HTMLButtonElement;
  remarks: HTMLElement;
}

function createRow(index: number): Row {
  const onclick = (): void => update({ selected: state.selected === index ? null : index, placing: null });
  const button = element('button', { type: 'button', className: 'vehicle', onclick });
  const remarks = element('div', { className: 'remarks' });
  return { item: element('li', {}, button, remarks), button, remarks };
}

function fillRow(row: Row, index: number, remarks: Remark[]): void {
  const { id, profile } = state.vehicles[index];
  const route = state.plan?.journeys.get(id)?.route;
  const badge = tint(
    element('span', { className: 'badge', ariaHidden: 'true' }, `${index + 1}`),
    colourOf(state.plan, id),
  );
  const name = element('span', { className: 'name' }, id);
  row.button.title = id;
  name.dataset.icon = profile === 'truck' ? 'truck' : 'car';
  fill(
    row.button,
    badge,
    name,
    route && route.role !== 'solo' && element('span', { className: 'saving' }, `saves ${percent(savingPct(route))}`),
    element('span', { className: 'role' }, route ? describeRole(route) : state.busy ? 'Planning…' : 'Not planned'),
  );
  fill(
    row.remarks,
    ...remarks.map(({ message, isError }) => element('p', { className: isError ? 'fault' : 'warning' }, message)),
  );
}

export function startVehicleList(): void {
  const list = byId('vehicles');
  const editor = createEditor();
  const rows: Row[] = [];
  watch(['vehicles', 'plan', 'faults', 'busy'], () => {
    const remarks = remarksByVehicle();
    for (const { item } of rows.splice(state.vehicles.length)) item.remove();
    for (const index of state.vehicles.keys()) {
      rows[index] ??= createRow(index);
      if (!rows[index].item.isConnected) list.append(rows[index].item);
      fillRow(rows[index], index, remarks.get(index) ?? []);
    }
  });
  watch(['selected', 'vehicles'], () => {
    for (const [index, { button }] of rows.entries()) button.ariaExpanded = `${index === state.selected}`;
    const item = rows[state.selected ?? -1]?.item;
    if (!item) editor.remove();
    else if (editor.parentElement !== item) {
      item.append(editor);
      // Only the list moves: on a narrow screen the page must stay on the map that was just touched.
      const leastTop = item.offsetTop + item.offsetHeight - list.clientHeight;
      list.scrollTop = Math.min(item.offsetTop, Math.max(leastTop, list.scrollTop));
    }
  });
  list.onkeydown = ({ key, target }) => {
    const index = rows.findIndex(({ button }) => button === target);
    if (index >= 0 && (key === 'ArrowDown' || key === 'ArrowUp'))
      rows[index + (key === 'ArrowDown' ? 1 : -1)]?.button.focus();
    if (key === 'Escape') rows[state.selected ?? -1]?.button.focus();
  };
}
