/**
 * Keeps the plan in step with the fleet and the settings. A large fleet is planned by a queued job, which saves its
 * plan. That plan is a draft: unless the user keeps it, it is deleted when it leaves the screen.
 */

import { currentRequest, isEditable } from '../model/fleet.ts';
import { type Plan, type PlanCollection, readPlan } from '../model/plan.ts';
import type { PlanRequest } from '../model/request.ts';
import { type State, state, update, watch } from '../model/state.ts';
import { cancelJob, deletePlan, fetchJob, fetchPlan, fetchSavedPlan, type Job, postJob } from '../server/api.ts';
import { faultsOf, pause, Refusal } from '../server/call.ts';

/** Changes that follow each other this closely, as from a slider, make one request. */
const PAUSE_MS = 150;
const MOST_WITHOUT_JOB = 200;
const POLL_MS = 500;

let running = new AbortController();
let draft: string | undefined;
let saving: { of: Plan; id: Promise<string> } | undefined;

/** Nobody waits for the deletion, and a draft that outlives it is only one more saved plan. */
function discard(id: string | null | undefined): void {
  if (id) deletePlan(id).catch(() => {});
}

function replaceDraft(id?: string): void {
  discard(draft);
  draft = id;
}

export function isDraft(id: string): boolean {
  return id === draft;
}

/** A job outlives a restart of the server, so that is waited out. */
function poll(job: Job): Promise<Job> {
  return fetchJob(job.id).catch((error) => (faultsOf(error)[0].code === 'unavailable' ? job : Promise.reject(error)));
}

async function planByJob(request: PlanRequest, signal: AbortSignal): Promise<PlanCollection> {
  update({ job: { isQueued: true, share: null } });
  let job = await postJob(request);
  const abandon = (): void => {
    if (job.plan) discard(job.plan);
    else
      cancelJob(job.id).then(
        ({ plan }) => discard(plan),
        () => {},
      );
  };
  if (signal.aborted) abandon();
  signal.addEventListener('abort', abandon);
  while (job.status === 'queued' || job.status === 'running') {
    signal.throwIfAborted();
    update({ job: { isQueued: job.status === 'queued', share: job.progress } });
    await pause(POLL_MS);
    job = await poll(job);
  }
  if (!job.plan) throw new Refusal(job.problem ?? { detail: 'The job was cancelled.' });
  const collection = await fetchSavedPlan(job.plan, request.vehicles.length, signal);
  signal.removeEventListener('abort', abandon);
  return collection;
}

function finish(plan: Plan | null, faults: State['faults'] = []): void {
  replaceDraft(plan?.summary.id);
  update({ plan, faults, busy: false, job: null });
}

async function plan(signal: AbortSignal): Promise<void> {
  const request = currentRequest();
  try {
    const collection = await (request.vehicles.length > MOST_WITHOUT_JOB ? planByJob : fetchPlan)(request, signal);
    if (!signal.aborted) finish(readPlan(collection));
  } catch (error) {
    if (!signal.aborted) finish(null, faultsOf(error));
  }
}

export function replan(): void {
  running.abort();
  running = new AbortController();
  const { signal } = running;
  if (!isEditable()) {
    replaceDraft();
    update({ busy: false, job: null });
  } else if (state.vehicles.length === 0) finish(null);
  else {
    update({ busy: true, job: null });
    setTimeout(() => signal.aborted || plan(signal), PAUSE_MS);
  }
}

/** The plan before is of another fleet, so it goes too. */
export function cancelPlanning(): void {
  running.abort();
  finish(null, [{ message: 'Planning was cancelled.' }]);
}

async function save(signal: AbortSignal): Promise<string> {
  update({ busy: true });
  try {
    const saved = readPlan(await fetchPlan({ ...currentRequest(), save: true }, signal));
    signal.throwIfAborted();
    update({ plan: saved });
    return saved.summary.id as string;
  } catch (error) {
    saving = undefined;
    throw signal.aborted ? new Error('The fleet was changed meanwhile.') : error;
  } finally {
    if (!signal.aborted) update({ busy: false });
  }
}

/**
 * Saves the plan on the screen, and gives its id. A small fleet is planned again for that, and a search that the clock
 * cuts may end elsewhere, so the saved plan is then shown: all sheets and files come from that one.
 */
export async function keepPlan(): Promise<string> {
  const { plan } = state;
  if (!plan) throw new Error('There is no plan.');
  const { id } = plan.summary;
  if (id) {
    draft = undefined;
    return id;
  }
  if (saving?.of !== plan) saving = { of: plan, id: save(running.signal) };
  return saving.id;
}

export function startPlanner(): void {
  watch(['map', 'vehicles', 'settings'], replan);
  addEventListener('pagehide', () => {
    running.abort();
    replaceDraft();
  });
  // The browser may bring the page back as it was, but for its job and its draft.
  addEventListener('pageshow', ({ persisted }) => persisted && replan());
}
