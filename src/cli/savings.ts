/** Who joins whom, and what that saves, for a person at a terminal. */
import { REASON_WORDS } from '../formats/plan/plan-words.ts';
import type { PlanDocument, Properties, Summary } from '../planning/describe/document.ts';
import { counted, figure, printable, table } from './terminal.ts';

const MOST_ROWS = 50;

function company({ role, master, platoon, reason, case: shape }: Properties<'routes'>): string {
  if (role === 'master') return `leads platoon ${platoon}`;
  if (role === 'member') return `joins ${master} (case ${shape})`;
  return reason ? `alone: ${REASON_WORDS[reason]}` : 'alone';
}

const percent = (value: number): string => `${figure(value, 2)}%`;

/** A cost in the model's own metres means nothing to a reader. */
const isMoney = ({ cost_unit }: Summary): boolean => cost_unit !== 'm';

export function savingsLines(summary: Summary): string[] {
  const { expected_saving_pct: mean, expected_saving_p10_pct: low = 0, expected_saving_p90_pct: high = 0 } = summary;
  const money = (value: number): string => `${figure(value, 2)} ${summary.cost_unit}`;
  const saved = isMoney(summary) ? ` (${money(summary.solo_cost - summary.cost)} of ${money(summary.solo_cost)})` : '';
  const leftOut = summary.unroutable.length;
  const stranded = leftOut > 0 ? `, and ${figure(leftOut)} with no route` : '';
  const lines = [
    `${figure(summary.in_platoon)} of ${counted(summary.vehicles + leftOut, 'vehicle')} in ${counted(summary.platoons, 'platoon')}${stranded}. ` +
      `Saved: ${percent(summary.saving_pct)} of the cost${saved}, ${figure(summary.solo_fuel_l - summary.fuel_l, 1)} L of fuel ` +
      `(${figure(summary.fuel_saving_pct, 1)}%), ${figure(summary.co2_saved_kg, 1)} kg of CO2.`,
    // Rounded up, so that it is still a bound.
    `No plan for this fleet can save more than ${percent(Math.ceil(100 * summary.saving_bound_pct - 1e-6) / 100)}.`,
  ];
  if (mean !== undefined) {
    const expected = isMoney(summary) ? ` (${money((summary.solo_cost * mean) / 100)})` : '';
    lines.push(
      `With delays, expect ${percent(mean)}${expected}: from ${percent(low)} to ${percent(high)} on 8 days in 10.`,
    );
  }
  return lines;
}

/** Needs the routes layer. */
export function savingsTable({ routes = [], summary }: PlanDocument): string {
  const rows = routes
    .slice(0, MOST_ROWS)
    .map(({ properties: route }) => [
      route.vehicle,
      company(route),
      figure(route.distance_m / 1000, 1),
      figure(route.platoon_distance_m / 1000, 1),
      figure(route.solo_fuel_l - route.fuel_l, 2),
      ...(isMoney(summary) ? [figure(route.saving, 2)] : []),
      `${figure(route.solo_cost > 0 ? 100 * (1 - route.settled_cost / route.solo_cost) : 0, 1)}%`,
    ]);
  const money = isMoney(summary) ? [`>${printable(summary.cost_unit)} saved`] : [];
  const headings = ['Vehicle', 'Company', '>km', '>Shared km', '>Litres saved', ...money, '>Cost saved'];
  for (const { vehicle, code } of summary.unroutable.slice(0, MOST_ROWS - rows.length)) {
    rows.push([vehicle ?? '', `left out: ${code.replaceAll('_', ' ')}`, ...headings.slice(2).map(() => '')]);
  }
  const unlisted = routes.length + summary.unroutable.length - rows.length;
  const more = unlisted > 0 ? `... and ${figure(unlisted)} more\n` : '';
  return `${table(headings, rows)}${more}\n${savingsLines(summary).map(printable).join('\n')}\n`;
}
