/** A job's progress, in shared memory: the thread that plans is too busy to send messages, and need not. */
import type { OnProgress } from '../../progress.ts';
import { sharedArray } from '../../threads.ts';

const STAGE_BYTES = 64;
/** The last part is for describing the plan and saving it. */
const ALMOST = 0.99;

export interface Gauge {
  share: Float64Array;
  stage: Uint8Array;
}

export const createGauge = (): Gauge => ({
  share: sharedArray(Float64Array, 1),
  stage: sharedArray(Uint8Array, STAGE_BYTES),
});

export function readGauge({ share, stage }: Gauge): { progress: number; stage: string } {
  return { progress: Math.floor(1000 * share[0]) / 1000, stage: Buffer.from(stage).toString().replaceAll('\0', '') };
}

/**
 * The share is of time: of the time limit, or of what the present stage will take at its pace, if that is longer. It
 * never falls, and jumps to the end when a search needs less than its limit.
 */
export function driveGauge(gauge: Gauge, limitS: number, now: () => number = () => performance.now()): OnProgress {
  const startMs = now();
  let [current, stageMs] = ['', startMs];
  return ({ stage, done, total = 0 }) => {
    const nowMs = now();
    if (stage !== current) {
      [current, stageMs] = [stage, nowMs];
      gauge.stage.set(Buffer.concat([Buffer.from(stage)], STAGE_BYTES));
    }
    const leftMs = done > 0 && total > done ? ((nowMs - stageMs) * (total - done)) / done : 0;
    const share = (nowMs - startMs) / Math.max(1, 1000 * limitS, nowMs - startMs + leftMs);
    gauge.share[0] = Math.max(gauge.share[0], Math.min(share, ALMOST));
  };
}
