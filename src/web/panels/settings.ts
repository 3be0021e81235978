/** The settings of the plan. One that the user has not set shows the value that the server used. */

import { recall, remember } from '../desk/memory.ts';
import { changeSettings, isEditable } from '../model/fleet.ts';
import type { Settings } from '../model/request.ts';
import { state, update, watch } from '../model/state.ts';
import { byId, element } from '../widgets/dom.ts';
import {
  choiceField,
  durationField,
  type Field,
  flagField,
  labelField,
  numberField,
  selectField,
  setField,
  shareField,
} from '../widgets/fields.ts';

type Cost = NonNullable<Settings['cost']>;
type Prices = NonNullable<Cost['prices']>;
type Delays = NonNullable<Settings['delays']>;

const CASES = setField<NonNullable<Settings['cases']>[number]>('Cases allowed', [
  { value: 'A', label: 'A Merge', title: 'A member may merge on the way, and stays to the end' },
  { value: 'B', label: 'B Split', title: 'A member that starts in the platoon may split on the way' },
  { value: 'C', label: 'C Both', title: 'A member may merge and split on the way. This includes A and B' },
  { value: 'D', label: 'D Detour', title: 'The master may leave its own best route too' },
]);

function bind<Value>(
  field: Field<Value>,
  read: (settings: Settings) => Value | null | undefined,
  write: (value: Value | undefined) => void,
): HTMLElement {
  const control = field(write);
  let used: Settings = {};
  watch(['settings', 'plan', 'vehicles'], () => {
    used = state.plan?.summary.settings ?? used;
    const own = read(state.settings);
    control.show((own === undefined ? read(used) : own) ?? undefined);
  });
  return control.element;
}

function plain<Name extends keyof Settings>(name: Name, field: Field<NonNullable<Settings[Name]>>): HTMLElement {
  return bind(
    field,
    (settings) => settings[name] ?? undefined,
    (value) => changeSettings({ [name]: value }),
  );
}

function changeCost(change: Settings['cost']): void {
  changeSettings({ cost: { ...state.settings.cost, ...change } });
}

function costPart(
  name: 'tau' | 'xi' | 'follower_fuel_saving' | 'leader_fuel_saving',
  field: Field<number>,
): HTMLElement {
  return bind(
    field,
    ({ cost }) => cost?.[name],
    (value) => changeCost({ [name]: value }),
  );
}

/** A haulier's prices are the same tomorrow, so the browser keeps them. */
function price<Name extends keyof Prices>(name: Name, field: Field<NonNullable<Prices[Name]>>): HTMLElement {
  return bind(
    field,
    ({ cost }) => cost?.prices?.[name] ?? undefined,
    (value) => {
      const prices = { ...state.settings.cost?.prices, [name]: value };
      remember('prices', prices);
      changeCost({ prices });
    },
  );
}

function delay(name: keyof Delays, field: Field<number>): HTMLElement {
  return bind(
    field,
    ({ delays }) => delays?.[name],
    (value) => changeSettings({ delays: { ...state.settings.delays, [name]: value } }),
  );
}

function onlyIf(isShown: (settings: Settings) => unknown, ...controls: HTMLElement[]): HTMLElement[] {
  watch(['settings'], () => {
    for (const control of controls) control.hidden = !isShown(state.settings);
  });
  return controls;
}

function section(heading: string, open: boolean, ...controls: HTMLElement[]): HTMLElement {
  const form = element('div', { className: 'form' }, ...controls);
  return element('details', { open }, element('summary', {}, heading), form);
}

function costs(): HTMLElement {
  const preset = bind(
    choiceField('Cost preset', { money: 'Money', road: 'Road', paper: 'Paper' }),
    ({ cost }) => cost?.preset,
    (value) => {
      const prices = value === 'money' ? recall<Prices>('prices') : undefined;
      changeCost({ preset: value, prices, tau: undefined, xi: undefined });
    },
  );
  preset.classList.add('wide');
  const inMoney = ({ cost }: Settings): boolean => cost?.preset === 'money';
  return section(
    'Costs',
    true,
    preset,
    ...onlyIf(
      inMoney,
      price('currency', labelField('Currency', 'EUR')),
      price('fuel_l', numberField('A litre of fuel')),
      price('hour', numberField('An hour on the way')),
      price('km', numberField('A kilometre')),
      price('late_start_hour', numberField('An hour’s later start')),
    ),
    ...onlyIf(
      (settings) => !inMoney(settings),
      costPart('tau', shareField('τ', 'follower’s time')),
      costPart('xi', shareField('ξ', 'follower’s fuel')),
    ),
  );
}

function drivers(): HTMLElement {
  const profile = bind(
    choiceField('All vehicles', { car: 'Cars', truck: 'Trucks' }),
    () => {
      const profiles = new Set(state.vehicles.map((vehicle) => vehicle.profile ?? 'car'));
      return profiles.size === 1 ? [...profiles][0] : undefined;
    },
    (value) => update({ vehicles: state.vehicles.map((vehicle) => ({ ...vehicle, profile: value })) }),
  );
  const zones = Object.fromEntries(Intl.supportedValuesOf('timeZone').map((zone) => [zone, zone]));
  return section(
    'Drivers and halts',
    true,
    profile,
    plain('driving_rules', choiceField('Driving hours', { eu: 'EU', us: 'US', none: 'None' })),
    plain('meet', choiceField('Trucks meet', { anywhere: 'Anywhere', places: 'At halts' }, 'anywhere')),
    plain('timezone', selectField('Time zone', { '': 'As written', ...zones })),
    plain('use_places', flagField('Breaks at parking places', true)),
    plain('obey_bans', flagField('Plan round driving bans', false)),
    plain('pull_off_s', durationField('Pulling off and on (min)', 60)),
  );
}

function delays(): HTMLElement {
  const isOn = flagField('Allow for delays', false)((on) => changeSettings({ delays: on ? {} : undefined }));
  watch(['settings'], () => isOn.show(Boolean(state.settings.delays)));
  return section(
    'Delays',
    false,
    isOn.element,
    ...onlyIf(
      (settings) => settings.delays,
      delay('departure_s', durationField('Mean late start (min)', 60)),
      delay('travel_pct', numberField('Travel time varies by (%)')),
      delay('max_wait_s', durationField('Longest wait (min)', 60)),
    ),
  );
}

function limits(): HTMLElement {
  const orAny = (name: 'max_platoon_size' | 'max_platoons_per_trip', label: string): HTMLElement =>
    bind(
      numberField(label, 'any'),
      (settings) => settings[name],
      (value) => changeSettings({ [name]: value ?? null }),
    );
  return section(
    'Strategy and limits',
    false,
    plain('cases', CASES),
    plain('strategy', choiceField('Choice of master', { best: 'Best', longest: 'Longest' }, 'best')),
    plain('time_limit_s', numberField('Search time limit (s)')),
    orAny('max_platoon_size', 'Largest platoon'),
    orAny('max_platoons_per_trip', 'Platoons in a trip'),
    plain('min_platoon_m', numberField('Shortest platoon (m)')),
    plain(
      'platoon_roads',
      selectField('Platoons drive on', { all: 'Any road', major: 'Major roads', motorway: 'Motorways' }),
    ),
    costPart('follower_fuel_saving', numberField('Follower’s fuel saving (0–1)')),
    costPart('leader_fuel_saving', numberField('Leader’s fuel saving (0–1)')),
    plain('snap_radius_m', numberField('Farthest from a road (m)')),
  );
}

export function startSettings(): void {
  const all = element('fieldset', {}, costs(), drivers(), delays(), limits());
  byId('settings').append(all);
  watch(['source'], () => {
    all.disabled = !isEditable();
  });
}
