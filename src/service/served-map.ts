/** One loaded map. The main thread's router is the one cache of its customized metrics, which every job is lent. */
import { metricSpecs } from '../planning/problem/settings.ts';
import type { CompiledMap } from '../routing/compiled-map.ts';
import type { MetricSpec } from '../routing/metric.ts';
import { Router } from '../routing/router.ts';
import type { MapInfo } from '../store/maps.ts';
import { customizeTask, type MetricNeed, type Written } from './tasks.ts';
import type { JobOptions, WorkerPool } from './workers/pool.ts';
import type { Task } from './workers/task.ts';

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

  /** Runs a task in a worker, with this map as its `router`. */
  run<Input, Output>(task: Task<Input, Output>, input: Input, options: MapJobOptions): Promise<Output> {
    const { specs = [], ...job } = options;
    const customizations = this.router.customizations([...DEFAULT_SPECS, ...specs]);
    return this.pool.run(task, input, { ...job, map: { id: this.info.id, customizations } });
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
