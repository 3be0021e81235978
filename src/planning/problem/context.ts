import { greatestSavingShare } from '../../cost/edge-cost.ts';
import { PlatoonError } from '../../errors.ts';
import type { Place } from '../../network/places/place.ts';
import { inRoadSet } from '../../osm/rule.ts';
import type { OnProgress } from '../../progress.ts';
import type { Metric, MetricSpec } from '../../routing/metric.ts';
import type { Router } from '../../routing/router.ts';
import type { Searcher } from '../../routing/searcher.ts';
import type { Layer, Notice } from '../describe/document.ts';
import type { Clock } from './clock.ts';
import { clockChanges } from './clock-changes.ts';
import { Parking } from './parking.ts';
import type { PlanRequest } from './request.ts';
import { resolveRequest, type Settings } from './settings.ts';
import type { Vehicle } from './vehicle.ts';

export interface PlanOptions {
  mapName: string;
  /** By default, routes and events. */
  layers?: readonly Layer[];
  /** From reading the request; they are passed on in the summary. */
  warnings?: Notice[];
  /** The user's stored places, matched to this map, beside its own and the request's. */
  places?: Place[];
  /** `Date.now()` when the request was taken up, from which `time_limit_s` counts. By default, now. */
  takenUpAtMs?: number;
  /** The most threads that a large fleet may use, this one included. By default, one for each core. */
  threads?: number;
  /** Polled. Once it is true, planning throws. */
  shouldStop?: () => boolean;
  onProgress?: OnProgress;
}

/** About what a vehicle in a fleet asks of its searcher: a solo route, two sweeps, and two paths. */
const SEARCHES_IN_A_FLEET = 5;

/** A plan with no times starts at 08:00. */
export const DEFAULT_START_S: number = 8 * 3600;

function spanOf(vehicles: readonly Vehicle[]): Context['span'] {
  let [firstS, lastS] = [Infinity, -Infinity];
  const meet = (timeS: number): void => {
    if (Number.isFinite(timeS)) [firstS, lastS] = [Math.min(firstS, timeS), Math.max(lastS, timeS)];
  };
  for (const vehicle of vehicles) {
    meet(vehicle.arriveByS);
    for (const { earliestS, latestS } of [vehicle, ...vehicle.stops]) [earliestS, latestS].forEach(meet);
  }
  return firstS < Infinity ? { firstS, lastS } : null;
}

/** What every part of one plan shares. */
export class Context {
  /** With the request's `avoid_areas` closed. */
  readonly router: Router;
  readonly settings: Settings;
  readonly clock: Clock;
  readonly vehicles: Vehicle[];
  metrics: Metric[] = [];
  readonly warnings: Notice[];
  readonly parking: Parking;
  /** The first and the last of all the vehicles' times, or null if they give none. */
  readonly span: { firstS: number; lastS: number } | null;
  /** By `Date.now()`. */
  readonly deadlineMs: number;
  /** The states that the planner has examined itself, and that the paper's algorithms have expanded. */
  visited = 0;
  timeLimited = false;
  private readonly searchers = new Map<Metric, Searcher>();
  private readonly users = new Map<Metric, number>();
  private savingShare?: number;
  private platoonRules?: boolean[];

  constructor(
    router: Router,
    readonly request: PlanRequest,
    readonly options: PlanOptions,
  ) {
    const takenUpAtMs = options.takenUpAtMs ?? Date.now();
    ({ settings: this.settings, clock: this.clock, vehicles: this.vehicles } = resolveRequest(request));
    this.router = request.avoid_areas ? router.avoiding(request.avoid_areas) : router;
    this.deadlineMs = takenUpAtMs + 1000 * this.settings.time_limit_s;
    this.parking = new Parking(router.network, request.places, options.places);
    this.span = spanOf(this.vehicles);
    this.warnings = [...(options.warnings ?? []), ...this.parking.warnings, ...clockChanges(this.clock, this.vehicles)];
    this.chooseMetrics(this.vehicles.map(({ spec }) => spec));
  }

  /** One spec for each vehicle. Call it again, before any search, once more is known of where they drive. */
  chooseMetrics(specs: readonly MetricSpec[]): void {
    this.metrics = this.router.metricsOf(specs);
    this.users.clear();
    for (const metric of this.metrics) this.users.set(metric, 1 + (this.users.get(metric) ?? 0));
  }

  searcher(metric: Metric): Searcher {
    let searcher = this.searchers.get(metric);
    if (!searcher) {
      const users = this.users.get(metric) ?? 0;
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
        const vehicles = this.vehicles.filter(({ spec }) => spec.body.profile === profile);
        if (vehicles.length === 0) return 0;
        const caps = Float64Array.from(vehicles, ({ spec }) => spec.speedCapKmh).sort();
        const thirstiest = vehicles.reduce((a, b) => (b.cost.weights.fuel > a.cost.weights.fuel ? b : a));
        return greatestSavingShare(thirstiest.cost, caps[0], caps[caps.length - 1]);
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
