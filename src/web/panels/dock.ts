/** What the timeline and the table of savings have in common. */
import { element, tint } from '../dom.ts';
import { selectById, selectedVehicle } from '../fleet.ts';
import type { Route } from '../plan.ts';
import { watch } from '../state.ts';

/** The fleet's list is the keyboard's way to a vehicle, so these add no stops for the Tab key. */
export function vehicleLabel({ vehicle, stroke }: Route): HTMLElement {
  const onclick = (): void => selectById(vehicle);
  const properties = { className: 'vehicle-label', title: vehicle, tabIndex: -1, onclick };
  return tint(element('button', { type: 'button', ...properties }, vehicle), stroke);
}

export function markSelected(pane: HTMLElement): void {
  watch(['plan', 'selected'], () => {
    const id = selectedVehicle()?.id;
    for (const label of pane.querySelectorAll('.vehicle-label')) label.ariaCurrent = `${label.textContent === id}`;
  });
}

export function waitingNote(): HTMLElement {
  return element('p', { className: 'empty' }, 'Each vehicle’s timetable and saving appear here once there is a plan.');
}
