/**
 * Follows the table of events for all of one server's listeners, with one query however many they are. A change made
 * here is a hint to read at once; those of other servers are found by polling, which the embedded database needs anyway.
 */
import { EventEmitter, once } from 'node:events';
import { eventsAfter, lastEventId, type TripEvent } from '../store/events.ts';
import type { Queryable } from '../store/sessions.ts';

const POLL_MS = 200;
const BATCH = 500;

export class Feed {
  listeners = 0;
  /** The events last read, and the id that they come after. A listener that is further behind reads for itself. */
  private recent: { after: number; events: TripEvent[] } | undefined;
  private readonly news = new EventEmitter().setMaxListeners(0);
  private timer: NodeJS.Timeout | undefined;
  private reading = false;

  constructor(private readonly db: Queryable) {}

  lastId(): Promise<number> {
    return lastEventId(this.db);
  }

  /** Every event after an id, in order and in batches, until `signal` aborts. It sits out an outage. */
  async *follow(after: number, signal: AbortSignal): AsyncGenerator<TripEvent[]> {
    if (this.listeners++ === 0) {
      this.recent = { after, events: [] };
      this.timer = setInterval(() => this.hint(), POLL_MS).unref();
    }
    this.hint();
    try {
      for (let seen = after; !signal.aborted; ) {
        const events =
          this.recent && this.recent.after <= seen
            ? this.recent.events.filter(({ id }) => id > seen)
            : await eventsAfter(this.db, seen, BATCH).catch(() => []);
        if (events.length === 0) await once(this.news, 'read', { signal }).catch(() => {});
        else {
          seen = events[events.length - 1].id;
          yield events;
        }
      }
    } finally {
      if (--this.listeners === 0) {
        clearInterval(this.timer);
        this.recent = undefined;
      }
    }
  }

  async hint(): Promise<void> {
    if (this.reading) return;
    this.reading = true;
    for (let more = true; more && this.recent; ) {
      const { recent } = this;
      const after = recent.events.at(-1)?.id ?? recent.after;
      const events = await eventsAfter(this.db, after, BATCH).catch(() => []);
      if (events.length > 0) Object.assign(recent, { after, events });
      more = events.length === BATCH;
      this.news.emit('read');
    }
    this.reading = false;
  }
}
