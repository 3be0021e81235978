/** Keeps the plan in step with the fleet and the settings. */
import { faultsOf, fetchPlan } from './api.ts';
import { currentRequest } from './fleet.ts';
import { readPlan } from './plan.ts';
import { state, update, watch } from './state.ts';

/** Changes that follow each other this closely, as from a slider, make one request. */
const PAUSE_MS = 150;

let running = new AbortController();

async function plan(signal: AbortSignal): Promise<void> {
  try {
    const text = await fetchPlan(currentRequest(), signal);
    if (!signal.aborted) update({ plan: readPlan(text), faults: [], busy: false });
  } catch (error) {
    if (!signal.aborted) update({ plan: null, faults: faultsOf(error), busy: false });
  }
}

export function replan(): void {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  if (state.vehicles.length === 0) update({ plan: null, faults: [], busy: false });
  else {
    update({ busy: true });
    setTimeout(() => signal.aborted || plan(signal), PAUSE_MS);
  }
}

export function startPlanner(): void {
  watch(['map', 'vehicles', 'settings'], replan);
}

/** Saves the plan, and gives its id. A search that the clock cuts may end elsewhere, so the saved plan is then shown. */
export async function keepPlan(): Promise<string> {
  const { signal } = running;
  const id = state.plan?.summary.id;
  if (id) return id;
  const saved = readPlan(await fetchPlan({ ...currentRequest(), save: true }, signal));
  update({ plan: saved });
  return saved.summary.id as string;
}
