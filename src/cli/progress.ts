import type { OnProgress } from '../progress.ts';
import { CLEAR_LINE, canRedraw, figure, printable, say } from './terminal.ts';

const REDRAW_MS = 100;
const LOG_EVERY_MS = 10_000;

/**
 * Runs `work` with a line of progress on standard error. A terminal's is redrawn, and gone at the end. A log gets one
 * now and then and, with `logStages`, one for each stage.
 */
export async function showProgress<T>(
  work: (onProgress: OnProgress) => Promise<T>,
  { logStages = false }: { logStages?: boolean } = {},
): Promise<T> {
  const redraw = canRedraw();
  const stages = new Set<string>();
  let shownMs = performance.now();
  try {
    return await work(({ stage, done, total }) => {
      const fresh = logStages && !stages.has(stage);
      if (!fresh && performance.now() - shownMs < (redraw ? REDRAW_MS : LOG_EVERY_MS)) return;
      stages.add(stage);
      shownMs = performance.now();
      const amount = total ? ` ${Math.floor((100 * Math.min(done, total)) / total)}%` : done ? ` ${figure(done)}` : '';
      const line = `${stage.charAt(0).toUpperCase()}${stage.slice(1)}...${amount}`;
      if (redraw) process.stderr.write(CLEAR_LINE + printable(line).slice(0, (process.stderr.columns || 80) - 1));
      else say(line);
    });
  } finally {
    if (redraw) process.stderr.write(CLEAR_LINE);
  }
}
