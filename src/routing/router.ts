import type { Network } from '../network/network.ts';
import type { CompiledMap } from './compiled-map.ts';
import { Metric, type MetricSpec } from './metric.ts';
import { PlainSearcher } from './plain-searcher.ts';
import type { Searcher } from './searcher.ts';

const METRICS_KEPT = 256;

/** One thread's way into one map: it makes metrics, and picks the search for each. */
export class Router {
  readonly network: Network;
  private readonly metrics = new Map<string, Metric>();

  constructor(map: CompiledMap) {
    this.network = map.network;
  }

  metric(spec: MetricSpec): Metric {
    const key = JSON.stringify(spec);
    const metric = this.metrics.get(key) ?? new Metric(this.network, spec);
    this.metrics.delete(key);
    this.metrics.set(key, metric);
    if (this.metrics.size > METRICS_KEPT) this.metrics.delete(this.metrics.keys().next().value as string);
    return metric;
  }

  /** A new searcher, for a caller that expects to run about `_searches` searches with it. */
  searcher(metric: Metric, _searches: number): Searcher {
    return new PlainSearcher(metric);
  }
}
