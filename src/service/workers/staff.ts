/**
 * A pool's threads, and the maps that they hold. Each thread costs tens of megabytes, so there is one at first, and more
 * when all have been busy for a while. One that ends is replaced.
 */
import type { Logger } from 'pino';
import type { CompiledMap } from '../../routing/compiled-map.ts';
import type { Outcome } from './outcome.ts';
import type { Order } from './task.ts';
import { Thread } from './thread.ts';

const RESTART_AFTER_MS = 1000;
const GROW_AFTER_MS = 500;

export interface StaffEvents {
  ready(): void;
  /** Of the task that the thread had, if any. */
  outcome(thread: Thread, outcome: Outcome): void;
  /** How many tasks could start if there were threads for them. */
  wanting(): number;
}

function deathOf(error: NodeJS.ErrnoException | undefined): Outcome {
  if (error?.code === 'ERR_WORKER_OUT_OF_MEMORY') {
    const message = 'The request needs more memory than a worker has. Split the fleet.';
    return { failure: { code: 'too_large', message, faults: [] } };
  }
  return { failure: { code: 'unavailable', message: 'The worker for this request ended. Try again.', faults: [] } };
}

export class Staff {
  /** Rejects if the first thread cannot start. */
  readonly started: Promise<void>;
  readonly threads = new Set<Thread>();
  restarts = 0;
  private readonly maps = new Map<string, CompiledMap>();
  /** The threads that it keeps, counting those that are starting or are about to be replaced. */
  private size = 1;
  private growing: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly most: number,
    private readonly events: StaffEvents,
    private readonly log: Logger,
  ) {
    this.started = new Promise((resolve, reject) => this.addThread(resolve, reject));
  }

  /** Gives a map to every thread, present and future, once. */
  hold(id: string, map: CompiledMap): void {
    this.maps.set(id, map);
    this.tellAll({ kind: 'hold', id, map });
  }

  /** False if it was not held. */
  release(id: string): boolean {
    if (this.maps.has(id)) this.tellAll({ kind: 'release', id });
    return this.maps.delete(id);
  }

  tellAll(order: Order): void {
    for (const thread of this.threads) thread.send(order);
  }

  /** Hears how many threads are busy, whenever that may have changed. */
  noteBusy(busy: number): void {
    if (busy >= this.size && this.size < this.most && !this.closed) {
      this.growing ??= setTimeout(() => this.grow(1 + this.events.wanting()), GROW_AFTER_MS);
      return;
    }
    clearTimeout(this.growing);
    this.growing = undefined;
  }

  /** Ends an idle thread that has worked on a released map. One at a time, so that the others go on serving. */
  retire(thread: Thread): boolean {
    if ([...thread.mapsUsed].every((id) => this.maps.has(id))) return false;
    if (this.size === 1) this.grow(1);
    if ([...this.threads].filter(({ ready }) => ready).length < this.size) return false;
    thread.retired = true;
    thread.end();
    return true;
  }

  async close(): Promise<void> {
    this.closed = true;
    this.noteBusy(0);
    await Promise.all([...this.threads].map((thread) => thread.end()));
  }

  private grow(more: number): void {
    this.noteBusy(0);
    for (const size = Math.min(this.most, this.size + more); this.size < size; this.size++) this.addThread();
  }

  private addThread(onReady?: () => void, onFailure?: (error: Error) => void): void {
    if (this.closed) return;
    let hasWorked = false;
    const thread: Thread = new Thread({
      ready: () => {
        hasWorked = true;
        onReady?.();
        this.events.ready();
      },
      outcome: (outcome) => this.events.outcome(thread, outcome),
      exit: (error) => {
        this.threads.delete(thread);
        this.events.outcome(thread, deathOf(error));
        if (this.closed) return onReady?.();
        onFailure?.(error ?? new Error('A worker ended as it started.'));
        if (thread.retired) return this.addThread();
        this.restarts++;
        this.log.error({ err: error }, 'A worker ended, and is being replaced');
        setTimeout(() => this.addThread(), hasWorked ? 0 : RESTART_AFTER_MS).unref();
      },
    });
    this.threads.add(thread);
    for (const [id, map] of this.maps) thread.send({ kind: 'hold', id, map });
  }
}
