/** The plan in four figures. */
import type { Summary } from '../../planning/describe/document.ts';
import { byId, element, fill } from '../dom.ts';
import { state, watch } from '../state.ts';
import { amount, decimal, percent } from '../words.ts';

function figures(summary: Summary | undefined): [label: string, value: string | undefined][] {
  return [
    ['In a platoon', summary && `${decimal(summary.in_platoon)} of ${decimal(summary.vehicles)}`],
    ['Fuel saved', summary && `${amount(summary.solo_fuel_l - summary.fuel_l)} L`],
    ['CO₂ saved', summary && `${amount(summary.co2_saved_kg)} kg`],
  ];
}

function caption(): string {
  if (state.plan) return 'lower cost than driving alone';
  if (state.busy || !state.map) return 'Planning…';
  return state.vehicles.length > 0 ? 'No plan: see the errors in the fleet' : 'Add vehicles to see what they save';
}

export function startSummary(): void {
  const panel = byId('summary');
  watch(['plan', 'busy', 'vehicles'], () => {
    const summary = state.plan?.summary;
    const cells = figures(summary).map(([label, value]) =>
      element('div', {}, element('dt', {}, label), element('dd', {}, value ?? '–')),
    );
    const saving = summary && element('strong', {}, percent(summary.saving_pct));
    fill(panel, element('p', { className: 'headline' }, saving, ' ', caption()), element('dl', {}, ...cells));
    panel.ariaBusy = `${state.busy || !state.map}`;
  });
}
