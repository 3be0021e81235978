/** A row of three lines for a vehicle, in the fleet's list and on the dispatch board. */
import { element, fill, tint } from './dom.ts';

export const TRIP_ROW_PX = 66;

export interface TripRow {
  badge: string;
  colour: string;
  name: string;
  icon?: string;
  figure?: string;
  times: string;
  note: string;
  tone?: 'bad' | 'doubtful';
  open(): void;
}

export function fillTripRow(item: HTMLElement, row: TripRow): void {
  const button = item.querySelector('button') ?? item.appendChild(element('button', { type: 'button' }));
  Object.assign(button, { className: 'vehicle', title: `${row.name}\n${row.note}`, onclick: row.open });
  const name = element('span', { className: 'name' }, row.name);
  if (row.icon) name.dataset.icon = row.icon;
  fill(
    button,
    tint(element('span', { className: 'badge', ariaHidden: 'true' }, row.badge), row.colour),
    name,
    element('span', { className: 'saving' }, row.figure),
    element('span', { className: 'times' }, row.times),
    element('span', { className: `role ${row.tone ?? ''}` }, row.note),
  );
}
