/**
 * Follows the table of events for all of one server's listeners, with one query however many they are. A change made
 * here is a hint to read at once; those of other servers are found by polling, which the embedded database needs anyway.
 */
import { EventEmitter, once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { eventsAfter, lastEventId, type StoredEvent, type TripEvent } from '../store/events.ts';
import type { Queryable } from '../store/sessions.ts';

const POLL_MS = 200;
const BATCH = 500;

export const gapSchema = z.object({
  id: z.int().describe('The stream goes on after this'),
  type: z.literal('events.missed'),
  at: z.string(),
  message: z.string(),
});

export type News = TripEvent | z.infer<typeof gapSchema>;

function gap(id: number, cause: string): News {
  const message = `${cause} GET /v1/trips shows how things stand.`;
  return { id, type: 'events.missed', at: new Date().toISOString(), message };
}

export interface Listening {
  /** By default the last event that there is. */
  after?: number;
  /** Whether to begin with the first event that is kept, and say nothing of those before it. */
  fromFirst?: boolean;
  carrier?: string;
  signal: AbortSignal;
}

export class Feed {
  listeners = 0;
  /** The events last read, and the id that they come after. A listener that is further behind reads for itself. */
  private recent: { after: number; events: StoredEvent[] } | undefined;
  private readonly news = new EventEmitter().setMaxListeners(0);
  private timer: NodeJS.Timeout | undefined;
  private reading = false;

  constructor(private readonly db: Queryable) {}

  lastId(): Promise<number> {
    return lastEventId(this.db);
  }

  /** What a listener may know, in order and in batches, until `signal` aborts. It sits out an outage. */
  async *listen({ after, fromFirst, carrier, signal }: Listening, knownLast?: number): AsyncGenerator<News[]> {
    let last = knownLast;
    while (last === undefined) {
      last = await this.lastId().catch(() => sleep(POLL_MS, undefined, { signal }).catch(() => undefined));
      if (signal.aborted) return;
    }
    if (after !== undefined && after > last) yield [gap(last, `There is no event ${after} in this database.`)];
    let seen = Math.min(after ?? last, last);
    for await (const events of this.follow(seen, signal)) {
      const news: News[] = [];
      for (const { carrier: owner, ...event } of events) {
        if (event.id > seen + 1 && !(fromFirst && seen === 0)) {
          news.push(gap(event.id - 1, `The events ${seen + 1} to ${event.id - 1} have been deleted.`));
        }
        if (carrier === undefined || owner === carrier) news.push(event);
        seen = event.id;
      }
      if (news.length > 0) yield news;
    }
  }

  private async *follow(after: number, signal: AbortSignal): AsyncGenerator<StoredEvent[]> {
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
