/** A vehicle's stops, in order, each with its time of service and its window. */

import type { Stop } from '../model/request.ts';
import { update } from '../model/state.ts';
import { button, element } from '../widgets/dom.ts';
import { type Control, durationField, type Field, placeField, timeField } from '../widgets/fields.ts';

function stopControl(number: number, change: (edit: (stops: Stop[]) => Stop[]) => void): Control<Stop> {
  const index = number - 1;
  const edit = (part: Partial<Stop>): void => change((stops) => stops.with(index, { ...stops[index], ...part }));
  const at = placeField(`Stop ${number}`, (at, name) => edit({ at, name }));
  const service = durationField(`Time at stop ${number} (min)`, 60, 'passes')((service_s) => edit({ service_s }));
  const earliest = timeField(`Stop ${number} opens`)((earliest) => edit({ earliest }));
  const latest = timeField(`Stop ${number} closes`)((latest) => edit({ latest }));
  const swap = (stops: Stop[]): Stop[] => stops.toSpliced(index - 1, 2, stops[index], stops[index - 1]);
  const name = element('span', { className: 'aside' });
  const buttons = element(
    'div',
    { className: 'buttons wide' },
    name,
    index > 0 && button('Move up', () => change(swap), 'quiet'),
    button(`Drop stop ${number}`, () => change((stops) => stops.toSpliced(index, 1)), 'quiet danger'),
  );
  const parts = [at, service, earliest, latest].map((control) => control.element);
  return {
    element: element('div', { className: 'form stop-form wide' }, ...parts, buttons),
    show(stop: Stop | undefined): void {
      at.show(stop?.at);
      service.show(stop?.service_s);
      earliest.show(stop?.earliest);
      latest.show(stop?.latest);
      name.textContent = stop?.name ?? '';
    },
  };
}

export const stopsField: Field<Stop[]> = (report) => {
  const controls: Control<Stop>[] = [];
  let shown: Stop[] = [];
  const change = (edit: (stops: Stop[]) => Stop[]): void => {
    const stops = edit(shown);
    report(stops.length > 0 ? stops : undefined);
  };
  const adder = placeField('Add a stop', (at, name) => {
    (adder.element.querySelector('input') as HTMLInputElement).value = '';
    change((stops) => [...stops, { at, name }]);
  });
  const pick = button('Pick on the map', () => update({ placing: { stop: true } }));
  return {
    element: element('div', { className: 'form stops wide' }, adder.element, pick),
    show(stops: Stop[] = []): void {
      shown = stops;
      for (const control of controls.splice(stops.length)) control.element.remove();
      for (const [index, stop] of stops.entries()) {
        controls[index] ??= stopControl(index + 1, change);
        if (!controls[index].element.parentElement) adder.element.before(controls[index].element);
        controls[index].show(stop);
      }
    },
  };
};
