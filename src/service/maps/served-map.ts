/** One loaded map. The main thread's router is the one cache of its customized metrics, which every job is lent. */
import { deserialize, serialize } from 'node:v8';
import type { Place } from '../../network/places/place.ts';
import { metricSpecs } from '../../planning/problem/settings.ts';
import { USUAL_CAR } from '../../planning/routes/detours.ts';
import type { CompiledMap } from '../../routing/compiled-map.ts';
import type { MetricSpec } from '../../routing/metric.ts';
import { Router } from '../../routing/router.ts';
import type { Database } from '../../store/database.ts';
import type { MapInfo } from '../../store/maps/maps.ts';
import { readOverrides } from '../../store/maps/overrides.ts';
import { sharedCopy } from '../../threads.ts';
import { matchPlacesTask } from '../places/place-tasks.ts';
import { customizeTask, type MetricNeed, type Written } from '../tasks.ts';
import type { JobOptions, WorkerPool } from '../workers/pool.ts';
import type { Packed, Task } from '../workers/task.ts';

const DEFAULT_SPECS = [
  ...metricSpecs({ vehicles: (['car', 'truck'] as const).map((profile) => ({ profile, from: [0, 0], to: [0, 0] })) }),
  USUAL_CAR,
];

/** Keeps something in step with a list in the database. After a failure, the next call tries again. */
class Follower {
  private wanted = '[]';
  private done: Promise<void> = Promise.resolve();

  /** Resolves once `load` has run for this list. */
  follow(list: readonly unknown[], load: () => Promise<void>): Promise<void> {
    const wanted = JSON.stringify(list);
    if (wanted === this.wanted) return this.done;
    const attempt = (): Promise<void> =>
      load().catch((error) => {
        if (this.wanted === wanted) this.wanted = '';
        throw error;
      });
    this.wanted = wanted;
    this.done = this.done.then(attempt, attempt);
    return this.done;
  }
}

export interface MapJobOptions extends Omit<JobOptions, 'map'> {
  /** The metrics that the job will search with, beside the default car's and truck's. */
  specs?: readonly MetricSpec[];
}

export class ServedMap {
  /** Under its overrides. It is replaced when they change. */
  router: Router;
  /** Its example request, once somebody has asked for it. */
  example: Written | undefined;
  /** The user's stored places, matched to its roads. */
  places: Place[] = [];
  private packedPlaces: Packed | undefined;
  private packedOverrides: Packed | undefined;
  private readonly followers = { places: new Follower(), overrides: new Follower() };
  private readonly customizing = new Map<string, { done: Promise<void>; startedAtOnce: boolean }>();

  constructor(
    readonly info: MapInfo,
    private readonly compiled: CompiledMap,
    private readonly pool: WorkerPool,
    private readonly budgetBytes: number,
  ) {
    this.router = new Router(compiled, { shared: true, budgetBytes });
    pool.hold(info.id, compiled);
  }

  async customizeDefaults(): Promise<void> {
    const { router } = this;
    const options = { lane: 'quick', essential: true } as const;
    const wanted = new Map(router.metricsOf(DEFAULT_SPECS).map((metric) => [router.keyOf(metric), metric.spec]));
    const missing = [...wanted.values()].filter((spec) => !router.isReady(spec));
    const made = await Promise.all(missing.map((spec) => this.run(customizeTask, spec, options)));
    for (const customization of made) router.adopt(customization, { pinned: true });
  }

  /** Resolves once the places and the overrides are those that `info` lists. */
  async follow(info: MapInfo, db: Database): Promise<void> {
    await Promise.all([
      this.followers.places.follow(info.place_sets, () => this.loadPlaces(db)),
      this.followers.overrides.follow(info.override_ids, () => this.loadOverrides(db)),
    ]);
  }

  private async loadPlaces(db: Database): Promise<void> {
    const { bytes } = await this.run(matchPlacesTask, this.info.name, { lane: 'quick', essential: true, db });
    this.packedPlaces = { version: (this.packedPlaces?.version ?? 0) + 1, bytes: sharedCopy(Uint8Array, bytes) };
    this.places = deserialize(bytes);
  }

  private async loadOverrides(db: Database): Promise<void> {
    const overrides = await readOverrides(db, this.info.name);
    const version = (this.packedOverrides?.version ?? 0) + 1;
    this.router = new Router(this.compiled, { shared: true, budgetBytes: this.budgetBytes }).overridden(overrides);
    this.packedOverrides = { version, bytes: sharedCopy(Uint8Array, serialize(overrides)) };
    this.example = undefined;
    await this.customizeDefaults();
    this.pool.freeMemory();
  }

  /** Runs a task in a worker, with this map as its `router`, and its `places`. */
  run<Input, Output>(task: Task<Input, Output>, input: Input, options: MapJobOptions): Promise<Output> {
    const { specs = [], ...job } = options;
    const customizations = this.router.customizations([...DEFAULT_SPECS, ...specs]);
    return this.pool.run(task, input, {
      ...job,
      map: { id: this.info.id, customizations, places: this.packedPlaces, overrides: this.packedOverrides },
    });
  }

  /**
   * Customizes the metrics that are now used enough to repay it. Only a heavy job waits in line for that: any other is
   * better off with the plain search.
   */
  async prepare(needs: readonly MetricNeed[], { lane, signal }: JobOptions): Promise<void> {
    // A plan's rarer metrics must not push its commoner ones out of the cache.
    for (const { spec, searches } of this.router.fitting(needs)) {
      if (signal?.aborted || !this.router.demand(spec, searches)) continue;
      const key = this.router.key(spec);
      const canStartNow = this.customizing.size === 0 && this.pool.hasHeavyRoom();
      if (!this.customizing.has(key) && (canStartNow || lane === 'heavy')) {
        this.customizing.set(key, { done: this.customize(key, spec), startedAtOnce: canStartNow });
      }
      const work = this.customizing.get(key);
      if (work?.startedAtOnce || lane === 'heavy') await work?.done;
    }
  }

  private async customize(key: string, spec: MetricSpec): Promise<void> {
    // The plain search gives the same answers, so a full queue or a lost worker need not fail the request.
    const customization = await this.run(customizeTask, spec, { lane: 'heavy' }).catch(() => null);
    this.customizing.delete(key);
    if (!customization) return;
    const held = this.router.customizations().length;
    this.router.adopt(customization);
    if (this.router.customizations().length <= held) this.pool.freeMemory();
  }
}
