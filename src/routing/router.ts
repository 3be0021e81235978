import { createHash } from 'node:crypto';
import type { Network } from '../network/network.ts';
import { AVOIDED_AREAS, withOverrides } from '../network/overrides/overridden.ts';
import type { Area, Override } from '../network/overrides/override.ts';
import { Calendar } from './calendar.ts';
import type { CompiledMap } from './compiled-map.ts';
import { type Customization, customize } from './hierarchy/customize.ts';
import type { Hierarchy } from './hierarchy/hierarchy.ts';
import { HierarchySearcher } from './hierarchy/hierarchy-searcher.ts';
import { Metric, type MetricSpec } from './metric.ts';
import { PlainSearcher } from './plain-searcher.ts';
import type { Searcher } from './searcher.ts';

const METRICS_KEPT = 256;
const AVOIDERS_KEPT = 2;
/** Customizing costs as much as four or five plain searches across the whole map, and many searches are shorter. */
const SEARCHES_TO_REPAY = 8;
const BUDGET_BYTES = 512 * 2 ** 20;
/**
 * Each customization that the budget pushed out lately raises the searches that the next must repay by this factor. A
 * fleet of many kinds of vehicle would otherwise customize them all, and its searchers would keep them all in memory.
 */
const CROWDING_FACTOR = 4;
const CROWDING_MS = 300_000;

export interface RouterOptions {
  /** In a server, where threads share customizations: the router makes none unasked, and uses those it is given. */
  shared?: boolean;
  /** For the customizations that are not pinned. The newest is kept whatever its size. */
  budgetBytes?: number;
}

/** Sets an entry as the newest of a map, and forgets the oldest beyond `most`. */
function touch<Value>(map: Map<string, Value>, key: string, value: Value, most = Infinity): void {
  map.delete(key);
  map.set(key, value);
  if (map.size > most) map.delete(map.keys().next().value as string);
}

/** Equal for metrics whose arc weights are in proportion. The entry fee grows with them, so it serves as their unit. */
function weightsKey(metric: Metric): string {
  const unit = metric.entryFee || 1;
  const inUnits = (cost: number): string => (cost === 0 ? '' : (cost / unit).toPrecision(13));
  const costs = [metric.ruleCostPerM, metric.rulePenalty, metric.rulePenaltyPerM, metric.kindCost];
  const tables = [
    ...costs.map((table) => Array.from(table, inUnits)),
    metric.ruleEndsOnly,
    metric.network.overridden?.key,
  ];
  return createHash('sha256').update(tables.join(';')).digest('base64url');
}

/** One thread's way into one map: it makes metrics, keeps their customizations, and picks the search for each. */
export class Router {
  readonly network: Network;
  private readonly hierarchy: Hierarchy;
  private readonly metrics = new Map<string, Metric>();
  private readonly keys = new WeakMap<Metric, string>();
  /** By key, the least recently used first. */
  private readonly held = new Map<string, Customization>();
  private readonly pinned = new Set<string>();
  /** By key: the searches asked of a metric while it has had no customization. */
  private readonly demands = new Map<string, number>();
  private readonly avoiders = new Map<string, Router>();
  private knownCalendar?: Calendar;
  private evictedAtMs: number[] = [];

  constructor(
    readonly map: CompiledMap,
    private readonly options: RouterOptions = {},
  ) {
    this.network = map.network;
    this.hierarchy = map.hierarchy;
  }

  get calendar(): Calendar {
    this.knownCalendar ??= new Calendar(this.network);
    return this.knownCalendar;
  }

  metric(spec: MetricSpec): Metric {
    return this.metricsOf([spec])[0];
  }

  /** For a fleet. Vehicles that are alike, and for which the same roads are open at their times, get the same one. */
  metricsOf(specs: readonly MetricSpec[]): Metric[] {
    const alike = new Map<string, Metric>();
    return this.calendar.settle(specs).map((spec) => {
      const text = JSON.stringify(spec);
      if (!alike.has(text)) {
        alike.set(text, this.metrics.get(text) ?? new Metric(this.network, spec));
        touch(this.metrics, text, alike.get(text) as Metric, METRICS_KEPT);
      }
      return alike.get(text) as Metric;
    });
  }

  /** A router of the same index under these overrides, with no customization yet. This one, if they change nothing. */
  overridden(overrides: readonly Override[], options: RouterOptions = this.options): Router {
    const network = withOverrides(this.network, overrides);
    return network === this.network ? this : new Router({ ...this.map, network }, options);
  }

  /** The same for one request's areas. No other thread knows of them, so it customizes for itself. */
  avoiding(area: Area): Router {
    const text = JSON.stringify(area);
    const router =
      this.avoiders.get(text) ?? this.overridden([{ id: AVOIDED_AREAS, area, access: 'closed' }], { budgetBytes: 0 });
    touch(this.avoiders, text, router, AVOIDERS_KEPT);
    return router;
  }

  /** A new searcher, for a caller that expects to run about `searches` searches with it. */
  searcher(metric: Metric, searches: number): Searcher {
    const key = this.keyOf(metric);
    if (!this.options.shared && this.tally(key, searches)) this.adopt(customize(this.hierarchy, metric, key));
    const weights = this.use(key);
    if (!weights) return new PlainSearcher(metric);
    return new HierarchySearcher(this.hierarchy, weights, metric.entryFee / weights.entryFee || 1);
  }

  /** The same for a metric that nobody will ask for again, so that no customization is kept or waited for. */
  passingSearcher(metric: Metric, searches: number, checkStop?: () => void): Searcher {
    if (searches < SEARCHES_TO_REPAY) return new PlainSearcher(metric, checkStop);
    return new HierarchySearcher(this.hierarchy, customize(this.hierarchy, metric, ''), 1);
  }

  /** Equal for the specs that share one customization: one size class on this map, and weights in proportion. */
  key(spec: MetricSpec): string {
    return this.keyOf(this.metric(spec));
  }

  isReady(spec: MetricSpec): boolean {
    return this.held.has(this.key(spec));
  }

  /** Counts searches to come. True if the metric is not ready, and those counted so far would repay customizing it. */
  demand(spec: MetricSpec, searches: number): boolean {
    return this.tally(this.key(spec), searches);
  }

  /** Those that have a pinned customization, and the first so many of the others as the budget holds together. */
  fitting<Need extends { spec: MetricSpec }>(needs: readonly Need[]): Need[] {
    const [sample] = this.held.values();
    let room = sample ? Math.max(1, Math.floor((this.options.budgetBytes ?? BUDGET_BYTES) / sample.bytes)) : Infinity;
    return needs.filter(({ spec }) => this.pinned.has(this.key(spec)) || room-- > 0);
  }

  /** Takes seconds on a large map, and changes nothing: `adopt` the result, in any thread. */
  customize(spec: MetricSpec): Customization {
    return customize(this.hierarchy, this.metric(spec), this.key(spec));
  }

  /** Keeps a customization, and drops the least recently used that are beyond the budget and not pinned. */
  adopt(customization: Customization, { pinned = false }: { pinned?: boolean } = {}): void {
    touch(this.held, customization.key, customization);
    this.demands.delete(customization.key);
    if (pinned) this.pinned.add(customization.key);
    const loose = [...this.held.values()].filter(({ key }) => !this.pinned.has(key));
    let bytes = loose.reduce((sum, held) => sum + held.bytes, 0);
    for (const oldest of loose.slice(0, -1)) {
      if (bytes <= (this.options.budgetBytes ?? BUDGET_BYTES)) break;
      this.held.delete(oldest.key);
      bytes -= oldest.bytes;
      this.evictedAtMs.push(performance.now());
    }
  }

  /** The customizations that are ready, to send with a task: those of some specs, or else all. */
  customizations(specs?: readonly MetricSpec[]): Customization[] {
    if (!specs) return [...this.held.values()];
    return [...new Set(specs.map((spec) => this.key(spec)))].flatMap((key) => this.use(key) ?? []);
  }

  /** In a worker: holds the customizations that came with a task, and no others. */
  holdOnly(customizations: readonly Customization[]): void {
    this.held.clear();
    for (const customization of customizations) this.held.set(customization.key, customization);
  }

  keyOf(metric: Metric): string {
    const key = this.keys.get(metric) ?? weightsKey(metric);
    this.keys.set(metric, key);
    return key;
  }

  private use(key: string): Customization | undefined {
    const customization = this.held.get(key);
    if (customization) touch(this.held, key, customization);
    return customization;
  }

  private tally(key: string, searches: number): boolean {
    if (this.use(key)) return false;
    const total = (this.demands.get(key) ?? 0) + searches;
    touch(this.demands, key, total, METRICS_KEPT);
    this.evictedAtMs = this.evictedAtMs.filter((atMs) => performance.now() - atMs < CROWDING_MS);
    return total >= SEARCHES_TO_REPAY * CROWDING_FACTOR ** this.evictedAtMs.length;
  }
}
