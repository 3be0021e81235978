/** The table of what each vehicle saves. It shares the dock with the timeline. */

import { LISTED_BY, listedJourneys } from '../model/listed.ts';
import { type Journey, type Plan, type Route, savingPct } from '../model/plan.ts';
import { state, watch } from '../model/state.ts';
import { amount, decimal, distance, duration, isMoney, money, percent } from '../text/words.ts';
import { byId, element, fill } from '../widgets/dom.ts';
import { DOCK_HEADING_PX, DOCK_ROW_PX, vehicleLabel } from '../widgets/timeline.ts';
import { windowed } from '../widgets/windowed.ts';
import { labelOf, selectedPosition } from './plan-timeline.ts';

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

function cost(value: number): string {
  const unit = state.plan?.summary.cost_unit ?? 'm';
  return isMoney(unit) ? money(value, unit) : decimal(value);
}

const COLUMNS: [heading: string, help: string, cell: (figures: Figures) => string][] = [
  ['Distance', 'Of the planned route', (f) => distance(f.distance_m)],
  ['Detour', 'Against the solo route', (f) => distance(f.distance_m - f.solo_distance_m)],
  ['In platoon', 'Leading or following', (f) => distance(f.platoon_distance_m)],
  ['Time', 'From leaving to arriving', (f) => duration(f.duration_s)],
  ['Fuel saved', 'Against the solo route', (f) => `${amount(f.solo_fuel_l - f.fuel_l)} L`],
  ['Cost alone', 'Of distance, time and fuel', (f) => cost(f.solo_cost)],
  ['Saving', 'Its share of what its platoons save', (f) => cost(f.solo_cost - f.settled_cost)],
  ['%', 'The saving against the cost alone', (f) => percent(savingPct(f))],
];

function fillRow(row: HTMLElement, heading: Node | string, texts: string[], figures: Figures): void {
  const cells = [...texts, ...COLUMNS.map(([, , cell]) => cell(figures))].map((text) => element('td', {}, text));
  fill(row, element('th', { scope: 'row' }, heading), ...cells);
}

function fillJourney(row: HTMLElement, journey: Journey): void {
  const { route } = journey;
  const role = route.case ? `${route.role}, case ${route.case}` : route.role;
  fillRow(row, vehicleLabel(labelOf(journey)), [role, (state.plan as Plan).moment(route.depart_s)], route);
}

export function startSavings(): void {
  const pane = byId('savings');
  const headings = [['Vehicle', ''], ['Role', ''], ['Leaves', ''], ...COLUMNS].map(([heading, title]) =>
    element('th', { scope: 'col', title }, heading),
  );
  const [list, total] = [element('tbody'), element('tr')];
  const head = element('thead', {}, element('tr', {}, ...headings));
  fill(pane, element('table', { ariaLabel: 'Savings' }, head, list, element('tfoot', {}, total)));
  const sizes = { rowPx: DOCK_ROW_PX, headingPx: 2 * DOCK_HEADING_PX };
  const rows = windowed({ scroller: pane, list, ...sizes, tag: 'tr', fill: fillJourney });
  watch([...LISTED_BY, 'selected'], () => rows.show(listedJourneys()));
  watch(['selected'], () => rows.reveal(selectedPosition()));
  watch(LISTED_BY, () => {
    const journeys = listedJourneys();
    const sums = SUMMED.map((name) => [name, journeys.reduce((sum, { route }) => sum + route[name], 0)]);
    total.hidden = !state.plan;
    fillRow(
      total,
      journeys.length === state.plan?.journeys.size ? 'Fleet' : 'Listed',
      ['', ''],
      Object.fromEntries(sums),
    );
  });
}
