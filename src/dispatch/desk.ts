/** What requests and the clock share: writing a change, planning in a worker, and matching freed trips again. */
import { PlatoonError } from '../errors.ts';
import type { Task } from '../service/workers/task.ts';
import type { Database } from '../store/database.ts';
import type { Change } from '../store/events.ts';
import { Ledger } from '../store/trips/ledger.ts';
import { isLive, readDue, readTrip, type StoredTrip } from '../store/trips/read.ts';
import type { TripRequest } from '../store/trips/records.ts';
import { updateTrips } from '../store/trips/rows.ts';
import { withDeadline } from './deadline.ts';
import { Feed } from './feed.ts';
import { adoptTask, rematchTask } from './tasks.ts';
import type { Run, Workshop } from './workshop.ts';

const TICK_MS = 1000;
/** A request matches this many of the trips that it frees before it answers, and leaves the rest to the clock. */
const REMATCHES_AT_ONCE = 16;

export class Desk {
  readonly db: Database;
  readonly feed: Feed;
  readonly workshop: Workshop;
  /** The changes that this server has written. */
  readonly written = new Map<Change['type'], number>();
  readonly closing = new AbortController();
  private readonly timer: NodeJS.Timeout;
  /** The maps on which no trip of release 1.0.0 still lacks a timetable. */
  private readonly adopted = new Set<string>();
  private ticking: Promise<void> | undefined;

  constructor(
    db: Database,
    workshopOn: (db: Database) => Workshop,
    readonly offerS: number,
    private readonly onError: (error: unknown) => void,
  ) {
    this.db = withDeadline(db);
    this.workshop = workshopOn(this.db);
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

  onMap<T>(
    name: string | undefined,
    request: TripRequest,
    work: (map: string, run: Run) => Promise<T>,
    signal?: AbortSignal,
  ): Promise<T> {
    const adopting = async (map: string, run: Run): Promise<T> => {
      while (!this.adopted.has(map)) {
        const { read, rows } = await run(adoptTask, map);
        if (rows.length === 0) this.adopted.add(map);
        else
          await this.write(
            async (ledger) => (await ledger.areUnchanged(read)) && updateTrips(ledger.session, rows, false),
          );
      }
      return work(map, run);
    };
    return this.workshop.onMap(name, request, adopting, signal);
  }

  planFor<I, O>({ map, booking }: StoredTrip, task: Task<I, O>, input: I, signal?: AbortSignal): Promise<O> {
    return this.onMap(map, booking.request, (_map, run) => run(task, input), signal);
  }

  /** A live trip always comes with a timetable. A carrier finds only its own. */
  async read(id: string, carrier?: string): ReturnType<typeof readTrip> {
    const found = await readTrip(this.db, id, carrier);
    if (!found || found.trip.timetable || !isLive(found.trip)) return found;
    await this.onMap(found.trip.map, found.trip.booking.request, async () => {});
    return readTrip(this.db, id, carrier);
  }

  /** Completes the trips and expires the offers whose time has passed. */
  async catchUp(): Promise<void> {
    while ((await this.write((ledger) => ledger.catchUp())) && !this.closing.signal.aborted);
  }

  private async rematch(id: string): Promise<void> {
    const { signal } = this.closing;
    if (signal.aborted) return;
    const { trip, offer: offered } = (await this.read(id)) ?? {};
    if (!trip?.rematch) return;
    const input = offered ? { ...trip, rematch: 'lead' as const } : trip;
    const { passages, offers } = await this.planFor(trip, rematchTask, input, signal);
    await this.write(async (ledger) => {
      // Whoever changed it has either found it a platoon or freed it anew.
      if (!(await ledger.areUnchanged([trip]))) return;
      await ledger.index(trip, passages);
      for (const offer of offers) {
        // Another change has overtaken the offer, so the trip looks again shortly.
        if (!(await ledger.offer(offer, this.offerS)) && offer.trip === id) await ledger.postpone(id);
      }
    });
  }

  private async tick(): Promise<void> {
    try {
      for (let more = true; more && !this.closing.signal.aborted; ) {
        const maps = await this.workshop.maps();
        const { overdue, unmatched } = await readDue(this.db, maps);
        if (overdue) await this.catchUp();
        if (unmatched) await this.write((ledger) => ledger.claimFreed(maps, REMATCHES_AT_ONCE));
        more = unmatched;
      }
    } catch (error) {
      this.report(error);
    }
  }

  /** An outage is logged where the maps are listed, and the work is tried again. */
  private report(error: unknown): void {
    if (this.closing.signal.aborted || (error instanceof PlatoonError && error.code === 'unavailable')) return;
    this.onError(error);
  }
}
