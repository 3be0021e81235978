import { greatestSavingShare } from '../../cost/edge-cost.ts';
import { PlatoonError } from '../../errors.ts';
import type { Place } from '../../network/places.ts';
import { inRoadSet } from '../../osm/rule.ts';
import type { OnProgress } from '../../progress.ts';
import type { Metric } from '../../routing/metric.ts';
import type { Router } from '../../routing/router.ts';
import type { Searcher } from '../../routing/searcher.ts';
import type { Layer, Notice } from '../describe/document.ts';
import type { Clock } from './clock.ts';
import type { PlanRequest } from './request.ts';
import { resolveRequest, type Settings, type Vehicle } from './settings.ts';

export interface PlanOptions {
  mapName: string;
  /** By default, routes and events. */
  layers?: readonly Layer[];
  /** From reading the request; they are passed on in the summary. */
  warnings?: Notice[];
  /** The user's stored places, matched to this map, beside its own and the request's. */
  places?: Place[];
  /** Polled. Once it is true, planning throws. */
  shouldStop?: () => boolean;
  onProgress?: OnProgress;
}

/** About what a vehicle in a fleet asks of its searcher: a solo route, two sweeps, and two paths. */
const SEARCHES_IN_A_FLEET = 5;

/** What every part of one plan shares. */
export class Context {
  readonly settings: Settings;
  readonly clock: Clock;
  readonly vehicles: Vehicle[];
  readonly metrics: Metric[];
  readonly warnings: Notice[];
  /** The states that the planner has examined itself, and that the paper's algorithms have expanded. */
  visited = 0;
  timeLimited = false;
  private readonly searchers = new Map<Metric, Searcher>();
  private savingShare?: number;
  private platoonRules?: boolean[];

  constructor(
    readonly router: Router,
    request: PlanRequest,
    readonly options: PlanOptions,
  ) {
    ({ settings: this.settings, clock: this.clock, vehicles: this.vehicles } = resolveRequest(request));
    this.warnings = [...(options.warnings ?? [])];
    const alike = new Map<string, Metric>();
    this.metrics = this.vehicles.map(({ spec }) => {
      const key = JSON.stringify(spec);
      if (!alike.has(key)) alike.set(key, router.metric(spec));
      return alike.get(key) as Metric;
    });
  }

  searcher(metric: Metric): Searcher {
    let searcher = this.searchers.get(metric);
    if (!searcher) {
      const users = this.metrics.filter((other) => other === metric).length;
      searcher = this.router.searcher(metric, this.metrics.length > 1 ? users * SEARCHES_IN_A_FLEET : 1);
      this.searchers.set(metric, searcher);
    }
    return searcher;
  }

  /** A searcher's work depends on whether its index is ready yet. A fleet leaves that out, so that its plan repeats. */
  get nodesVisited(): number {
    if (this.vehicles.length > 1) return this.visited;
    return [...this.searchers.values()].reduce((sum, { visited }) => sum + visited, this.visited);
  }

  /** See `greatestSavingShare`. */
  get greatestSaving(): number {
    this.savingShare ??= Math.max(
      ...['car', 'truck'].map((profile) => {
        const caps = this.vehicles.filter(({ spec }) => spec.body.profile === profile).map((v) => v.spec.speedCapKmh);
        return caps.length > 0 ? greatestSavingShare(this.settings.cost, Math.min(...caps), Math.max(...caps)) : 0;
      }),
    );
    return this.savingShare;
  }

  allowsPlatoonOn(edge: number): boolean {
    const { rules, edgeRule } = this.router.network.roads;
    this.platoonRules ??= rules.map(
      ({ highway }) => highway !== 'ferry' && inRoadSet(highway, this.settings.platoon_roads),
    );
    return this.platoonRules[edgeRule[edge]];
  }

  /** Reports progress, and throws if the caller has gone. */
  tick(stage: string, done: number, total?: number): void {
    this.checkStop();
    this.options.onProgress?.({ stage, done, total });
  }

  checkStop(): void {
    if (this.options.shouldStop?.()) throw new PlatoonError('unavailable', 'Planning was stopped before it finished.');
  }
}
