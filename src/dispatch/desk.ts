/** What requests and the clock share: writing a change, planning in a worker, and matching freed trips again. */
import type { Logger } from 'pino';
import { PlatoonError } from '../errors.ts';
import { type TripRequest, tripAsPlan } from '../planning/offers/request.ts';
import { metricSpecs } from '../planning/problem/settings.ts';
import type { ServedMap } from '../service/maps/served-map.ts';
import type { Service } from '../service/service.ts';
import type { Task } from '../service/workers/task.ts';
import type { Database } from '../store/database.ts';
import type { Change } from '../store/events.ts';
import { readCrews, readDue, type StoredTrip } from '../store/trips.ts';
import { Ledger } from '../store/trips-ledger.ts';
import { withDeadline } from './deadline.ts';
import { Feed } from './feed.ts';
import { rematchTask } from './matching.ts';

const TICK_MS = 1000;
/** A request matches this many of the trips that it frees before it answers, and leaves the rest to the clock. */
const REMATCHES_AT_ONCE = 16;
/** A solo route, a corridor, and those of a few other trips. */
const SEARCHES = 4;

export class Desk {
  readonly db: Database;
  readonly feed: Feed;
  /** The changes that this server has written. */
  readonly written = new Map<Change['type'], number>();
  private readonly closing = new AbortController();
  private readonly timer: NodeJS.Timeout;
  private ticking: Promise<void> | undefined;

  constructor(
    readonly service: Service,
    readonly offerS: number,
    private readonly log: Logger,
  ) {
    this.db = withDeadline(service.db);
    this.feed = new Feed(this.db);
    this.timer = setInterval(() => {
      this.ticking ??= this.tick().finally(() => {
        this.ticking = undefined;
      });
    }, TICK_MS).unref();
  }

  /** Work under way is given up. The database still marks it as due, for whichever server runs next. */
  close(): void {
    clearInterval(this.timer);
    this.closing.abort();
  }

  /** Once this has committed it does not fail, whatever becomes of matching the trips that it freed. */
  async write<T>(work: (ledger: Ledger) => Promise<T>): Promise<T> {
    const { result, ledger } = await Ledger.write(this.db, work);
    for (const { type } of ledger.changes) this.written.set(type, (this.written.get(type) ?? 0) + 1);
    if (ledger.changes.length > 0) this.feed.hint();
    for (const id of [...ledger.freed].slice(0, REMATCHES_AT_ONCE)) {
      await this.rematch(id).catch((error) => this.report(error));
    }
    return result;
  }

  async plan<I, O>(map: ServedMap, request: TripRequest, task: Task<I, O>, input: I, signal?: AbortSignal): Promise<O> {
    const specs = metricSpecs(tripAsPlan(request));
    const job = { lane: 'small', signal, specs } as const;
    await map.prepare([{ spec: specs[0], searches: SEARCHES }], job);
    return map.run(task, input, { ...job, db: this.db });
  }

  planFor<I, O>(trip: StoredTrip, task: Task<I, O>, input: I, signal?: AbortSignal): Promise<O> {
    return this.service.maps.use(trip.map, undefined, (map) =>
      this.plan(map, trip.booking.request, task, input, signal),
    );
  }

  /** Completes the trips and expires the offers whose time has passed. */
  async catchUp(): Promise<void> {
    while ((await this.write((ledger) => ledger.catchUp())) && !this.closing.signal.aborted);
  }

  private async rematch(id: string): Promise<void> {
    const { signal } = this.closing;
    if (signal.aborted) return;
    const trip = (await readCrews(this.db, [id])).get(id)?.find((each) => each.id === id);
    if (!trip?.rematch) return;
    const { passages, offers } = await this.planFor(trip, rematchTask, trip, signal);
    await this.write(async (ledger) => {
      // Whoever changed it has either found it a platoon or freed it anew.
      if (!(await ledger.areUnchanged([trip]))) return;
      await ledger.index(trip, passages);
      for (const offer of offers) await ledger.offer(offer, this.offerS);
    });
  }

  private async tick(): Promise<void> {
    try {
      for (let more = true; more && !this.closing.signal.aborted; ) {
        const { overdue, unmatched } = await readDue(this.db);
        if (overdue) await this.catchUp();
        if (unmatched) await this.write((ledger) => ledger.claimFreed(REMATCHES_AT_ONCE));
        more = unmatched;
      }
    } catch (error) {
      this.report(error);
    }
  }

  /** An outage is logged where the maps are listed, and the work is tried again. */
  private report(error: unknown): void {
    if (this.closing.signal.aborted || (error instanceof PlatoonError && error.code === 'unavailable')) return;
    this.log.error({ err: error }, 'Trips could not be brought up to date');
  }
}
