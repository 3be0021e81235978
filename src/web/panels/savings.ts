/** The table of what each vehicle saves. It shares the dock with the timeline. */
import { byId, choice, element, fill } from '../dom.ts';
import { type Plan, type Route, savingPct } from '../plan.ts';
import { state, watch } from '../state.ts';
import { amount, decimal, distance, duration, percent } from '../words.ts';
import { markSelected, vehicleLabel, waitingNote } from './dock.ts';

/** The figures that add up over a fleet. */
const SUMMED = [
  'distance_m',
  'solo_distance_m',
  'platoon_distance_m',
  'duration_s',
  'fuel_l',
  'solo_fuel_l',
  'solo_cost',
  'settled_cost',
] as const;
type Figures = Pick<Route, (typeof SUMMED)[number]>;

const COLUMNS: [heading: string, help: string, cell: (figures: Figures) => string][] = [
  ['Distance', 'Of the planned route', (f) => distance(f.distance_m)],
  ['Detour', 'Against the solo route', (f) => distance(f.distance_m - f.solo_distance_m)],
  ['In platoon', 'Leading or following', (f) => distance(f.platoon_distance_m)],
  ['Time', 'From leaving to arriving', (f) => duration(f.duration_s)],
  ['Fuel saved', 'Against the solo route', (f) => `${amount(f.solo_fuel_l - f.fuel_l)} L`],
  ['Solo cost', 'Distance, time and fuel, each scaled to metres', (f) => decimal(f.solo_cost)],
  ['Settled cost', 'After the platoon has shared out its saving', (f) => decimal(f.settled_cost)],
  ['Saving', 'Settled cost against solo cost', (f) => percent(savingPct(f))],
];

function row(heading: Node | string, role: string, figures: Figures): HTMLElement {
  const cells = COLUMNS.map(([, , cell]) => element('td', {}, cell(figures)));
  return element('tr', {}, element('th', { scope: 'row' }, heading), element('td', {}, role), ...cells);
}

function table(plan: Plan): HTMLElement {
  const routes = [...plan.journeys.values()].map(({ route }) => route);
  const total = Object.fromEntries(SUMMED.map((name) => [name, routes.reduce((sum, route) => sum + route[name], 0)]));
  const headings = [['Vehicle', ''], ['Role', ''], ...COLUMNS].map(([heading, title]) =>
    element('th', { scope: 'col', title }, heading),
  );
  const rows = routes.map((route) =>
    row(vehicleLabel(route), route.case ? `${route.role}, case ${route.case}` : route.role, route),
  );
  return element(
    'table',
    { ariaLabel: 'Savings' },
    element('thead', {}, element('tr', {}, ...headings)),
    element('tbody', {}, ...rows),
    element('tfoot', {}, row('Fleet', '', total as Figures)),
  );
}

export function startSavings(): void {
  const pane = byId('savings');
  const tabs = choice('View', { timeline: 'Timeline', savings: 'Savings' }, (tab) => {
    pane.hidden = tab !== 'savings';
    byId('timeline').hidden = tab !== 'timeline';
  });
  tabs.show('timeline');
  fill(byId('dock-tabs'), tabs.element);
  watch(['plan'], () => fill(pane, state.plan ? table(state.plan) : waitingNote()));
  markSelected(pane);
}
