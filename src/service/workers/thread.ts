/** One worker thread, as the main thread sees it. */
import type { Worker } from 'node:worker_threads';
import { moduleUrl, sharedArray, startWorker } from '../../threads.ts';
import type { Outcome } from './outcome.ts';
import type { Order } from './task.ts';

export interface ThreadEvents {
  ready(): void;
  outcome(outcome: Outcome): void;
  exit(error: Error | undefined): void;
}

export class Thread {
  ready = false;
  /** It was ended on purpose, with no job. */
  retired = false;
  readonly mapsUsed = new Set<string>();
  private readonly stopFlag = sharedArray(Int32Array, 1);
  private readonly worker: Worker;
  private killTimer: NodeJS.Timeout | undefined;

  constructor(events: ThreadEvents) {
    let error: Error | undefined;
    this.worker = startWorker(moduleUrl('worker', import.meta.url), { workerData: this.stopFlag })
      .on('message', (report: 'ready' | Outcome) => {
        clearTimeout(this.killTimer);
        Atomics.store(this.stopFlag, 0, 0);
        if (report === 'ready') {
          this.ready = true;
          events.ready();
        } else if (this.ready) {
          events.outcome(report);
        }
      })
      .on('error', (thrown) => {
        error = thrown;
      })
      .on('exit', () => {
        clearTimeout(this.killTimer);
        events.exit(error);
      });
  }

  send(order: Order): void {
    this.worker.postMessage(order, order.kind === 'run' && order.database ? [order.database] : []);
  }

  /** Asks the running task to stop, and ends the thread if the task has not done so in time. */
  stopTask(withinMs: number): void {
    if (Atomics.exchange(this.stopFlag, 0, 1) === 0) this.killTimer = setTimeout(() => this.end(), withinMs);
  }

  async end(): Promise<void> {
    this.ready = false;
    await this.worker.terminate();
  }
}
