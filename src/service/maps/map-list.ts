/**
 * The database's list of maps, without a query for each request. A list is trusted for `MAP_LIST_TRUSTED_MS` from when
 * it was asked for, and whoever imports or removes a map waits that long before returning, so a request sent after
 * that sees the change. While the database does not answer, the last list stands.
 */
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { Database } from '../../store/database.ts';
import { listMaps, MAP_LIST_TRUSTED_MS, type MapInfo } from '../../store/maps/maps.ts';

/** How long requests wait for one query, when the one before it was answered and when it failed. */
const PATIENCE_MS = { reachable: 1500, unreachable: 50 };

/** A query that has had no answer for this long counts as an outage. */
const OVERDUE_MS = 5000;

interface Check {
  startedMs: number;
  done: Promise<void>;
}

export class MapList {
  /** Null until the database has answered once. */
  maps: readonly MapInfo[] | null = null;
  private answered = true;
  private checkedMs = -Infinity;
  private check: Check | undefined;

  constructor(
    private readonly db: Database,
    private readonly log: Logger,
    private readonly onList: (maps: readonly MapInfo[]) => void,
  ) {}

  get reachable(): boolean {
    return this.answered && performance.now() - (this.check?.startedMs ?? Infinity) < OVERDUE_MS;
  }

  /** Makes `maps` current. Steady traffic renews the list ahead of time, and so never waits. */
  async confirm(): Promise<void> {
    const askedMs = performance.now();
    if (askedMs - this.checkedMs > MAP_LIST_TRUSTED_MS / 2) this.refresh();
    while (askedMs - this.checkedMs > MAP_LIST_TRUSTED_MS) {
      const { startedMs, done } = this.refresh();
      const leftMs = startedMs + PATIENCE_MS[this.reachable ? 'reachable' : 'unreachable'] - performance.now();
      if (leftMs <= 0 || (await Promise.race([done, sleep(leftMs, 'late', { ref: false })]))) return;
    }
  }

  /** Starts a query, unless one is under way. */
  refresh(): Check {
    if (!this.check) {
      const startedMs = performance.now();
      const done = this.query().finally(() => {
        this.checkedMs = startedMs;
        this.check = undefined;
      });
      this.check = { startedMs, done };
    }
    return this.check;
  }

  private async query(): Promise<void> {
    try {
      this.maps = await listMaps(this.db);
    } catch (error) {
      if (this.answered) this.log.warn({ err: error }, 'The database does not answer; the loaded maps stay in use');
      this.answered = false;
      return;
    }
    if (!this.answered) this.log.info('The database answers again');
    this.answered = true;
    this.onList(this.maps);
  }
}
