/** Who joins whom, and what that saves, for a person at a terminal. */
import type { PlanDocument, Properties, Reason, Summary } from '../planning/describe/document.ts';
import { counted, figure, table } from './terminal.ts';

const MOST_ROWS = 50;

const REASONS: Record<Reason, string> = {
  opted_out: 'opted out',
  incompatible: 'nobody compatible',
  not_worth_it: 'not worth it',
  too_short: 'too short a stretch',
  times: 'times do not fit',
  full: 'platoon full',
};

function company({ role, master, platoon, reason, case: shape }: Properties<'routes'>): string {
  if (role === 'master') return `leads platoon ${platoon}`;
  if (role === 'member') return `joins ${master} (case ${shape})`;
  return reason ? `alone: ${REASONS[reason]}` : 'alone';
}

export function savingsLine(summary: Summary): string {
  return (
    `${figure(summary.in_platoon)} of ${counted(summary.vehicles, 'vehicle')} in ${counted(summary.platoons, 'platoon')}. ` +
    `Saved: ${figure(summary.saving_pct, 1)}% of the cost, ${figure(summary.solo_fuel_l - summary.fuel_l, 1)} L of fuel ` +
    `(${figure(summary.fuel_saving_pct, 1)}%), ${figure(summary.co2_saved_kg, 1)} kg of CO2.`
  );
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
      `${figure(route.solo_cost > 0 ? 100 * (1 - route.settled_cost / route.solo_cost) : 0, 1)}%`,
    ]);
  const more = routes.length > rows.length ? `... and ${figure(routes.length - rows.length)} more\n` : '';
  const headings = ['Vehicle', 'Company', '>km', '>Shared km', '>Litres saved', '>Cost saved'];
  return `${table(headings, rows)}${more}\n${savingsLine(summary)}\n`;
}
