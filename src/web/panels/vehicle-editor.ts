/** The form for the selected vehicle. */
import { byId, element } from '../dom.ts';
import { remarksByVehicle } from '../faults.ts';
import { changeVehicle, removeVehicle, selectedVehicle } from '../fleet.ts';
import { state, update, type Vehicle, watch } from '../state.ts';
import {
  choiceField,
  type Field,
  flagField,
  nameField,
  numberField,
  positionField,
  setField,
  timeField,
} from './fields.ts';

type Values = { [Name in keyof Required<Vehicle>]: NonNullable<Vehicle[Name]> };

/** The type makes sure that every field of a vehicle is here. */
const FIELDS: { [Name in keyof Values]: Field<Values[Name]> } = {
  id: nameField('Name'),
  profile: choiceField('Kind', { car: 'Car', truck: 'Truck' }, 'car'),
  from: positionField('Start (lon, lat)'),
  to: positionField('Destination (lon, lat)'),
  platoon: flagField('May platoon', true),
  depart_earliest: timeField('Leaves no earlier than'),
  depart_latest: timeField('Leaves no later than'),
  arrive_by: timeField('Arrives by'),
  max_detour_pct: numberField('Longest detour (%)', 'any'),
  max_driving_s: numberField('Time between breaks (s)'),
  max_speed_kmh: numberField('Top speed (km/h)'),
  average_speed_kmh: numberField('Average speed (km/h)'),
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

/** The others are folded away. */
const FIELDS_IN_SIGHT = 5;

function bind<Name extends keyof Values>(name: Name): HTMLElement {
  const control = FIELDS[name]((value) => state.selected !== null && changeVehicle(state.selected, { [name]: value }));
  watch(['selected', 'vehicles'], () =>
    control.show((selectedVehicle()?.[name] ?? undefined) as Values[Name] | undefined),
  );
  control.element.dataset.field = name;
  return control.element;
}

export function createEditor(): HTMLElement {
  const controls = (Object.keys(FIELDS) as (keyof Values)[]).map(bind);
  const more = element(
    'details',
    { className: 'wide' },
    element('summary', {}, 'Times, speed and size'),
    element('div', { className: 'form' }, ...controls.slice(FIELDS_IN_SIGHT)),
  );
  const find = (): void => {
    const vehicle = selectedVehicle();
    if (vehicle) update({ goTo: [vehicle.from, vehicle.to] });
  };
  const remove = (): void => {
    if (state.selected !== null) removeVehicle(state.selected);
    byId('add-vehicle').focus({ preventScroll: true });
  };
  const buttons = element(
    'div',
    { className: 'buttons' },
    element('button', { type: 'button', className: 'quiet', onclick: find }, 'Zoom to'),
    element('button', { type: 'button', className: 'quiet danger', onclick: remove }, 'Remove'),
  );
  watch(['selected', 'faults', 'plan'], () => {
    const remarks = state.selected === null ? [] : (remarksByVehicle().get(state.selected) ?? []);
    for (const control of controls) {
      const atFault = remarks.some(({ field }) => field === control.dataset.field);
      control.classList.toggle('at-fault', atFault);
      if (atFault && more.contains(control)) more.open = true;
    }
  });
  return element('div', { className: 'editor form' }, ...controls.slice(0, FIELDS_IN_SIGHT), buttons, more);
}
