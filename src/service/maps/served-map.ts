/** One loaded map. The main thread's router is the one cache of its customized metrics, which every job is lent. */
import { deserialize } from 'node:v8';
import type { Place } from '../../network/places.ts';
import { metricSpecs } from '../../planning/problem/settings.ts';
import type { CompiledMap } from '../../routing/compiled-map.ts';
import type { MetricSpec } from '../../routing/metric.ts';
import { Router } from '../../routing/router.ts';
import type { Database } from '../../store/database.ts';
import type { MapInfo } from '../../store/maps/maps.ts';
import { sharedCopy } from '../../threads.ts';
import { matchPlacesTask } from '../places/place-tasks.ts';
import { customizeTask, type MetricNeed, type Written } from '../tasks.ts';
import type { JobOptions, WorkerPool } from '../workers/pool.ts';
import type { PackedPlaces, Task } from '../workers/task.ts';

const DEFAULT_SPECS = metricSpecs({
  vehicles: (['car', 'truck'] as const).map((profile) => ({ profile, from: [0, 0], to: [0, 0] })),
});

export interface MapJobOptions extends Omit<JobOptions, 'map'> {
  /** The metrics that the job will search with, beside the default car's and truck's. */
  specs?: readonly MetricSpec[];
}

export class ServedMap {
  readonly router: Router;
  /** Its example request, once somebody has asked for it. */
  example: Written | undefined;
  /** The user's stored places, matched to its roads. */
  places: Place[] = [];
  private packedPlaces: PackedPlaces | undefined;
  /** The sets that `places` has, or will have once `done`. */
  private following: { sets: string; done: Promise<void> } = { sets: '[]', done: Promise.resolve() };
  private readonly customizing = new Map<string, { done: Promise<void>; startedAtOnce: boolean }>();

  constructor(
    readonly info: MapInfo,
    compiled: CompiledMap,
    private readonly pool: WorkerPool,
    budgetBytes: number,
  ) {
    this.router = new Router(compiled, { shared: true, budgetBytes });
    pool.hold(info.id, compiled);
  }

  async customizeDefaults(): Promise<void> {
    const options = { lane: 'quick', essential: true } as const;
    const made = await Promise.all(DEFAULT_SPECS.map((spec) => this.run(customizeTask, spec, options)));
    for (const customization of made) this.router.adopt(customization, { pinned: true });
  }

  /** Resolves once `places` are those of the sets that `info` lists. After a failure, the next call tries again. */
  followPlaces(info: MapInfo, db: Database): Promise<void> {
    const sets = JSON.stringify(info.place_sets);
    if (sets === this.following.sets) return this.following.done;
    const load = async (): Promise<void> => {
      try {
        const { bytes } = await this.run(matchPlacesTask, info.name, { lane: 'quick', essential: true, db });
        this.packedPlaces = { version: (this.packedPlaces?.version ?? 0) + 1, bytes: sharedCopy(Uint8Array, bytes) };
        this.places = deserialize(bytes);
      } catch (error) {
        if (this.following.sets === sets) this.following.sets = '';
        throw error;
      }
    };
    this.following = { sets, done: this.following.done.then(load, load) };
    return this.following.done;
  }

  /** Runs a task in a worker, with this map as its `router`, and its `places`. */
  run<Input, Output>(task: Task<Input, Output>, input: Input, options: MapJobOptions): Promise<Output> {
    const { specs = [], ...job } = options;
    const customizations = this.router.customizations([...DEFAULT_SPECS, ...specs]);
    return this.pool.run(task, input, { ...job, map: { id: this.info.id, customizations, places: this.packedPlaces } });
  }

  /**
   * Customizes the metrics that are now used enough to repay it. Only a heavy job waits in line for that: any other is
   * better off with the plain search.
   */
  async prepare(needs: readonly MetricNeed[], { lane, signal }: JobOptions): Promise<void> {
    for (const { spec, searches } of needs) {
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
