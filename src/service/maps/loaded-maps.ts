/** Keeps in memory the maps that the database lists, or some. One that is replaced or removed stays until its last user is done. */
import type { Logger } from 'pino';
import { PlatoonError } from '../../errors.ts';
import type { Database } from '../../store/database.ts';
import { loadMap } from '../../store/maps/load-map.ts';
import type { MapInfo } from '../../store/maps/maps.ts';
import { namesKnownTask } from '../places/place-tasks.ts';
import type { WorkerPool } from '../workers/pool.ts';
import { dependsOnNames, findMap, type Whereabouts } from './choose-map.ts';
import { MapList } from './map-list.ts';
import { ServedMap } from './served-map.ts';

const POLL_MS = 1000;
const LOAD_ATTEMPTS = 4;
/** After a map has failed to load for some other reason than an outage. */
const RETRY_MS = 30_000;

interface Entry {
  info: MapInfo;
  loading: Promise<ServedMap>;
  loaded?: ServedMap;
  retryAtMs?: number;
  /** Requests that are using it, and the list while it is listed. */
  holders: number;
}

export class LoadedMaps {
  private readonly list: MapList;
  /** By id, the maps that are listed. */
  private readonly entries = new Map<string, Entry>();
  private readonly poll: NodeJS.Timeout;
  /** Maps load one at a time, to bound the memory that loading takes. */
  private lastLoad: Promise<unknown> = Promise.resolve();
  private closed = false;
  private beenReady = false;

  constructor(
    private readonly db: Database,
    private readonly pool: WorkerPool,
    private readonly metricBudgetBytes: number,
    private readonly log: Logger,
    /** The names of the maps to hold. By default, all. */
    private readonly names?: readonly string[],
  ) {
    this.list = new MapList(db, log, (maps) => this.follow(this.held(maps)));
    this.poll = setInterval(() => this.list.refresh(), POLL_MS).unref();
  }

  get databaseReachable(): boolean {
    return this.list.reachable;
  }

  /** Once true it stays so: a map that is replaced must not take every server out of its load balancer at once. */
  get ready(): boolean {
    return this.beenReady;
  }

  get loaded(): ServedMap[] {
    return [...this.entries.values()].flatMap(({ loaded }) => loaded ?? []);
  }

  /** Resolves when each map that is listed now has loaded, or has failed to. */
  async loadAll(): Promise<void> {
    await this.list.refresh().done;
    for (const map of this.names ?? []) {
      if (this.list.maps?.every(({ name }) => name !== map))
        this.log.warn({ map }, 'A map to hold is not imported yet');
    }
    await this.lastLoad;
  }

  /** Those that this process holds. */
  async listed(): Promise<readonly MapInfo[]> {
    return this.held(await this.stored());
  }

  /** All that the database has. */
  async stored(): Promise<readonly MapInfo[]> {
    await this.list.confirm();
    if (this.list.maps) return this.list.maps;
    throw new PlatoonError('unavailable', 'The maps could not be read from the database yet. Try again soon.');
  }

  /** Calls `work` with the map that `findMap` picks, once that has loaded. */
  async use<T>(
    name: string | undefined,
    where: Whereabouts | undefined,
    work: (map: ServedMap) => Promise<T>,
  ): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      const listed = await this.listed();
      this.checkHeld(name, listed);
      const info = await this.choose(listed, name, where);
      const entry = this.entries.get(info.id);
      if (!entry) continue;
      entry.holders++;
      try {
        const map = entry.loaded ?? (await this.awaitLoad(entry, attempt < LOAD_ATTEMPTS));
        await map?.follow(info, this.db);
        if (map) return await work(map);
      } finally {
        this.letGo(entry);
      }
    }
  }

  /** `findMap`, with a worker to say which maps know the request's names. */
  async choose(maps: readonly MapInfo[], name: string | undefined, where: Whereabouts | undefined): Promise<MapInfo> {
    if (!dependsOnNames(maps, name, where)) return findMap(maps, name, where);
    const question = { maps, names: where.names, hasDatabase: this.list.reachable };
    return findMap(maps, name, where, await this.pool.run(namesKnownTask, question, { lane: 'quick', db: this.db }));
  }

  close(): void {
    this.closed = true;
    clearInterval(this.poll);
  }

  private held(maps: readonly MapInfo[]): readonly MapInfo[] {
    return this.names ? maps.filter(({ name }) => this.names?.includes(name)) : maps;
  }

  private checkHeld(name: string | undefined, listed: readonly MapInfo[]): void {
    const others = this.names && this.list.maps?.filter((map) => !listed.some(({ id }) => id === map.id));
    const other = others?.find((map) => (name === undefined ? listed.length === 0 : map.name === name));
    if (!other) return;
    const remedy = 'Ask a server that does, post a job to /v1/jobs, or add it to PLATOON_MAPS.';
    throw new PlatoonError('not_found', `This server does not hold the map "${other.name}". ${remedy}`);
  }

  /** Null if it is worth asking again: the map was replaced or removed meanwhile, or is being loaded anew. */
  private async awaitLoad(entry: Entry, mayRetry: boolean): Promise<ServedMap | null> {
    try {
      return await entry.loading;
    } catch (error) {
      await this.list.refresh().done;
      if (mayRetry && this.entries.get(entry.info.id) !== entry) return null;
      const reason = error instanceof PlatoonError ? error.message : "The server's log has the reason.";
      throw new PlatoonError('unavailable', `The map "${entry.info.name}" could not be loaded. ${reason}`);
    }
  }

  private follow(maps: readonly MapInfo[]): void {
    for (const [id, entry] of this.entries) {
      if (maps.some((map) => map.id === id)) continue;
      this.entries.delete(id);
      this.letGo(entry);
      this.log.info({ map: entry.info.name, map_id: id }, 'Map dropped');
    }
    for (const info of maps) {
      const entry = this.entries.get(info.id);
      if (!entry || performance.now() >= (entry.retryAtMs ?? Infinity)) this.entries.set(info.id, this.begin(info));
      // Ahead of any request, so that they are there in an outage. A request that needs them reports a failure.
      else entry.loaded?.follow(info, this.db).catch(() => {});
    }
    this.noteReady();
  }

  private begin(info: MapInfo): Entry {
    const entry: Entry = { info, holders: 2, loading: this.lastLoad.then(() => this.load(info)) };
    const succeed = (map: ServedMap): void => {
      entry.loaded = map;
    };
    const fail = (error: unknown): void => {
      const outage = error instanceof PlatoonError && error.code === 'unavailable';
      entry.retryAtMs = performance.now() + (outage ? 0 : RETRY_MS);
      this.pool.release(info.id);
      const replaced = error instanceof PlatoonError && error.code === 'not_found';
      if (!this.closed && !replaced) this.log.error({ err: error, map: info.name }, 'A map could not be loaded');
    };
    this.lastLoad = entry.loading.then(succeed, fail).then(() => {
      this.letGo(entry);
      this.noteReady();
    });
    return entry;
  }

  /** One map that cannot load does not keep the others from being served. */
  private noteReady(): void {
    const entries = [...this.entries.values()];
    const settled = entries.every(({ loaded, retryAtMs }) => loaded || retryAtMs !== undefined);
    this.beenReady ||= settled && (entries.length === 0 || this.loaded.length > 0);
  }

  private async load(info: MapInfo): Promise<ServedMap> {
    if (this.closed) throw new PlatoonError('unavailable', 'The server is shutting down.');
    const startedMs = performance.now();
    const map = new ServedMap(info, await loadMap(this.db, info), this.pool, this.metricBudgetBytes);
    await map.follow(info, this.db);
    await map.customizeDefaults();
    this.log.info({ map: info.name, map_id: info.id, ms: Math.round(performance.now() - startedMs) }, 'Map loaded');
    return map;
  }

  private letGo(entry: Entry): void {
    if (--entry.holders === 0 && entry.loaded) this.pool.release(entry.info.id);
  }
}
