/** The settings of the plan. One that the user has not set shows the value that the server used. */
import { byId, element } from '../dom.ts';
import { changeSettings } from '../fleet.ts';
import { type Settings, state, update, watch } from '../state.ts';
import { choiceField, type Field, numberField, setField, shareField } from './fields.ts';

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

function share(name: 'tau' | 'xi', field: Field<number>): HTMLElement {
  return bind(
    field,
    ({ cost }) => cost?.[name],
    (value) => changeCost({ [name]: value }),
  );
}

/** The defaults of these controls are the server's, so they have nothing true to show before the first plan. */
function afterFirstPlan(control: HTMLElement): HTMLElement {
  control.inert = true;
  watch(['plan', 'faults'], () => {
    control.inert &&= !state.plan && state.faults.length === 0;
  });
  return control;
}

export function startSettings(): void {
  const profile = bind(
    choiceField('All vehicles', { car: 'Cars', truck: 'Trucks' }),
    () => {
      const profiles = new Set(state.vehicles.map((vehicle) => vehicle.profile ?? 'car'));
      return profiles.size === 1 ? [...profiles][0] : undefined;
    },
    (value) => update({ vehicles: state.vehicles.map((vehicle) => ({ ...vehicle, profile: value })) }),
  );
  const preset = bind(
    choiceField('Cost preset', { road: 'Road', paper: 'Paper' }, 'road'),
    ({ cost }) => cost?.preset,
    (value) => changeCost({ preset: value, tau: undefined, xi: undefined }),
  );
  const more = element(
    'div',
    { className: 'form' },
    plain('strategy', choiceField('Choice of master', { best: 'Best', longest: 'Longest' }, 'best')),
    plain('time_limit_s', numberField('Search time limit (s)')),
    bind(
      numberField('Largest platoon', 'any'),
      (settings) => settings.max_platoon_size,
      (value) => changeSettings({ max_platoon_size: value ?? null }),
    ),
    plain('min_platoon_m', numberField('Shortest platoon (m)')),
  );
  byId('settings').append(
    element(
      'div',
      { className: 'form' },
      profile,
      preset,
      afterFirstPlan(share('tau', shareField('τ', 'follower’s time'))),
      afterFirstPlan(share('xi', shareField('ξ', 'follower’s fuel'))),
      afterFirstPlan(plain('cases', CASES)),
      element('details', { className: 'wide' }, element('summary', {}, 'Strategy and limits'), more),
    ),
  );
}
