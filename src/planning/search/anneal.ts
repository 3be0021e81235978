/**
 * Ruin and recreate, with annealing. A large fleet's steps are proposed in batches on all threads, each against the
 * schedule as the batch found it, and committed in order. The number of steps and the size of a batch depend on the
 * fleet alone, so the plan does not depend on the threads, unless the clock has to hurry the search.
 */
import type { Crew } from '../crew/crew.ts';
import type { Context } from '../problem/context.ts';
import type { Schedule } from '../schedule/schedule.ts';
import { restore, type Snapshot, viewOf } from '../schedule/snapshot.ts';
import { type Proposal, Rebuilder, type Tuning } from './rebuild.ts';

export interface Cooling {
  steps: number;
  /** At first a step may lose about this share of a vehicle's mean saving. */
  firstShare: number;
  /** 1 takes each step on the schedule itself. */
  batchSize: number;
}

/** The temperature falls by this factor, and is nothing for the last of the steps. */
const COOLING = 12;
const COLD_SHARE = 0.08;
/** The clock hurries the search only once it is behind by this share of the time, so that a hiccup changes nothing. */
const GRACE_SHARE = 0.1;
const STEPS_BETWEEN_LOOKS = 8;

/** Improves the rebuilder's schedule until the steps or the time are used up. Gives the best that it met. */
export async function anneal(
  context: Context,
  crew: Crew,
  rebuilder: Rebuilder,
  tuning: Tuning,
  { steps, firstShare, batchSize }: Cooling,
  untilMs: number,
): Promise<Rebuilder> {
  const { schedule } = rebuilder;
  const { fleet } = schedule;
  const startMs = Date.now();
  if (steps === 0) return rebuilder;
  context.timeLimited ||= startMs >= untilMs;
  if (startMs >= untilMs) return rebuilder;
  const soloCost = fleet.travellers.reduce((sum, { solo }) => sum + solo.cost, 0);
  const firstTemperature = (firstShare * (soloCost - rebuilder.total)) / tuning.active.length;
  const copy = (of: Schedule): Snapshot => structuredClone(viewOf(of));
  let best = { total: rebuilder.total, snapshot: copy(schedule) };
  if (batchSize > 1)
    await crew.share(
      'copy',
      () => ({ fleet, snapshot: best.snapshot, tuning }),
      0,
      () => {},
    );

  let committed: Proposal[] = [];
  for (let step = 0, size = batchSize > 1 ? batchSize : STEPS_BETWEEN_LOOKS; step < steps; step += size) {
    const timeShare = ((Date.now() - startMs) / (untilMs - startMs) - GRACE_SHARE) / (1 - GRACE_SHARE);
    context.timeLimited ||= timeShare > step / steps;
    const progress = Math.max(step / steps, timeShare);
    if (progress >= 1) break;
    context.tick('Improving platoons', Math.floor(1000 * progress), 1000);
    const warmth = progress / (1 - COLD_SHARE);
    const batch = { firstStep: step, temperature: warmth < 1 ? firstTemperature / COOLING ** warmth : 0 };
    if (batchSize > 1) {
      const input = { committed, batch };
      const proposals = await crew.share(
        'batch',
        () => input,
        size,
        (item) => rebuilder.propose(batch, item),
      );
      committed = proposals.filter((proposal): proposal is Proposal => proposal !== null && rebuilder.commit(proposal));
      continue;
    }
    for (let item = 0; item < size; item++) rebuilder.step(batch, item);
    if (rebuilder.total < best.total * (1 - 1e-12)) best = { total: rebuilder.total, snapshot: copy(schedule) };
  }
  return best.total < rebuilder.total * (1 - 1e-12) ? new Rebuilder(restore(fleet, best.snapshot), tuning) : rebuilder;
}
