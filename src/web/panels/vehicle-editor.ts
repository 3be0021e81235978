/** The form for the selected vehicle. */

import { remarksOf } from '../model/faults.ts';
import { changeVehicle, selectedVehicle } from '../model/fleet.ts';
import type { Vehicle } from '../model/request.ts';
import { state, watch } from '../model/state.ts';
import { element } from '../widgets/dom.ts';
import {
  choiceField,
  durationField,
  type Field,
  flagField,
  nameField,
  numberField,
  placeField,
  setField,
  timeField,
} from '../widgets/fields.ts';
import { stopsField } from './stops-field.ts';

type Editable = Omit<Vehicle, 'properties'>;
type Values = { [Name in keyof Required<Editable>]: NonNullable<Editable[Name]> };

const HOUR_S = 3600;

const driversField: Field<1 | 2> = (change) => {
  const control = choiceField('Drivers', { 1: 'One', 2: 'Two' }, '1')((value) => change(value === '2' ? 2 : 1));
  return { element: control.element, show: (value) => control.show(value && `${value}`) };
};

/** The type makes sure that every field of a vehicle is here. */
const FIELDS: { [Name in keyof Values]: Field<Values[Name]> } = {
  id: nameField('Name'),
  profile: choiceField('Kind', { car: 'Car', truck: 'Truck' }, 'car'),
  from: (change) => placeField('Start', change),
  to: (change) => placeField('Destination', change),
  depart_earliest: timeField('Leaves no earlier than'),
  depart_latest: timeField('Leaves no later than'),
  arrive_by: timeField('Arrives by'),
  platoon: flagField('May platoon', true),
  stops: stopsField,
  drivers: driversField,
  max_driving_s: durationField('Time between breaks (h)', HOUR_S, 'by law'),
  driven_since_break_s: durationField('Driven since a break (h)', HOUR_S, '0'),
  driven_today_s: durationField('Driven today (h)', HOUR_S),
  on_duty_s: durationField('On duty (h)', HOUR_S),
  driven_week_s: durationField('Driven this week (h)', HOUR_S),
  max_speed_kmh: numberField('Top speed (km/h)'),
  average_speed_kmh: numberField('Average speed (km/h)'),
  min_speed_kmh: numberField('May ease off to (km/h)'),
  max_detour_pct: numberField('Longest detour (%)', 'any'),
  fuel_l_per_100km: numberField('Fuel (L/100 km)'),
  heading_deg: numberField('Heading at start (°)', 'any'),
  height_m: numberField('Height (m)'),
  width_m: numberField('Width (m)'),
  length_m: numberField('Length (m)'),
  weight_t: numberField('Weight (t)'),
  axle_load_t: numberField('Axle load (t)'),
  hazmat: flagField('Dangerous goods', false),
  avoid: setField('Avoids', [
    { value: 'toll', label: 'Tolls' },
    { value: 'ferry', label: 'Ferries' },
    { value: 'motorway', label: 'Motorways' },
  ]),
};

/** From each of these fields on, the form is folded away under a heading. */
const FOLDS: Partial<Record<keyof Values, string>> = {
  stops: 'Stops',
  drivers: 'Drivers’ hours',
  max_speed_kmh: 'Speed, size and load',
};

function bind<Name extends keyof Values>(name: Name): HTMLElement {
  const control = FIELDS[name]((value) => state.selected !== null && changeVehicle(state.selected, { [name]: value }));
  watch(['selected', 'vehicles'], () =>
    control.show((selectedVehicle()?.[name] ?? undefined) as Values[Name] | undefined),
  );
  watch(['selected', 'faults', 'plan'], () => {
    const atFault = state.selected !== null && remarksOf(state.selected).some(({ field }) => field === name);
    control.element.classList.toggle('at-fault', atFault);
    const fold = control.element.closest('details');
    if (fold && (atFault || (name === 'stops' && selectedVehicle()?.stops))) fold.open = true;
  });
  return control.element;
}

export function createEditor(): HTMLElement {
  const editor = element('div', { className: 'form' });
  let form = editor;
  for (const name of Object.keys(FIELDS) as (keyof Values)[]) {
    const heading = FOLDS[name];
    if (heading) {
      form = element('div', { className: 'form' });
      editor.append(element('details', { className: 'wide' }, element('summary', {}, heading), form));
    }
    form.append(bind(name));
  }
  return editor;
}
