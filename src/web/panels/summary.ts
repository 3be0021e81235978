/** What the plan saves: what it promises, what to expect once trucks run late, and the most that any plan could. */
import type { Summary } from '../../planning/describe/document.ts';
import { cancelPlanning } from '../desk/planner.ts';
import { state, watch } from '../model/state.ts';
import { amount, decimal, isMoney, money } from '../text/words.ts';
import { byId, element, fill } from '../widgets/dom.ts';
import { figureList } from './timetable.ts';

type Outlook = Summary & Partial<Record<`expected_saving${'' | '_p10' | '_p90'}_pct`, number | null>>;

/** Savings are a few percent, and a plan may be within a tenth of its bound. */
const share = (pct: number): string => `${decimal(pct, Math.abs(pct) < 10 ? 2 : 1)}%`;

function worth({ cost_unit, solo_cost }: Summary, pct: number): string {
  return isMoney(cost_unit) ? money((solo_cost * pct) / 100, cost_unit) : share(pct);
}

function headline(): (Node | string)[] {
  const { plan, busy, map, vehicles } = state;
  if (plan) {
    const { cost_unit, solo_cost, cost, saving_pct } = plan.summary;
    if (!isMoney(cost_unit)) return [element('strong', {}, share(saving_pct)), ' lower cost than driving alone'];
    return [element('strong', {}, money(solo_cost - cost, cost_unit)), ` saved, ${share(saving_pct)} of the cost`];
  }
  if (busy || !map) return ['Planning…'];
  return [vehicles.length > 0 ? 'No plan: see the notes on the fleet' : 'Add vehicles to see what they save'];
}

function outlook(summary: Outlook): HTMLElement[] {
  const { expected_saving_pct: mean, expected_saving_p10_pct: low, expected_saving_p90_pct: high } = summary;
  const range =
    typeof low === 'number' && typeof high === 'number' && `${worth(summary, low)} to ${worth(summary, high)}`;
  const line = (title: string, ...words: (Node | string)[]): HTMLElement =>
    element('p', { className: 'outlook', title }, ...words);
  const lines = [];
  if (typeof mean === 'number') {
    const title = 'The plan, driven many times with late departures and uneven traffic. The range holds 8 days in 10';
    lines.push(line(title, 'With delays, expect ', element('b', {}, worth(summary, mean)), range ? ` (${range})` : ''));
  }
  // A plan that an earlier release saved has no bound.
  if (typeof summary.saving_bound_pct === 'number') {
    const cut = summary.time_limited ? '. The search reached its time limit' : '';
    const bound = element('b', {}, share(summary.saving_bound_pct));
    lines.push(line('A ceiling, which the best plan may not reach', 'No plan can save over ', bound, cut));
  }
  return lines;
}

function startProgress(): void {
  const bar = byId<HTMLProgressElement>('job-progress');
  byId('cancel-job').onclick = cancelPlanning;
  watch(['job'], () => {
    const { job } = state;
    byId('job').hidden = !job;
    byId('job-status').textContent = job?.isQueued ? 'Queued' : 'Planning';
    if (job && !job.isQueued && job.share !== null) bar.value = job.share;
    else bar.removeAttribute('value');
  });
}

export function startSummary(): void {
  watch(['plan', 'busy', 'vehicles'], () => {
    const summary = state.plan?.summary;
    fill(
      byId('result'),
      element('p', { className: 'headline' }, ...headline()),
      ...(summary ? outlook(summary) : []),
      figureList([
        ['In a platoon', summary && `${decimal(summary.in_platoon)} of ${decimal(summary.vehicles)}`],
        ['Fuel saved', summary && `${amount(summary.solo_fuel_l - summary.fuel_l)} L`],
        ['CO₂ saved', summary && `${amount(summary.co2_saved_kg)} kg`],
      ]),
    );
    byId('summary').ariaBusy = `${state.busy || !state.map}`;
  });
  startProgress();
}
