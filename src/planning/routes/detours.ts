/** Compares a truck's route with a car's, to tell which limits have made it much longer. */
import type { Cause } from '../../errors.ts';
import { distanceM } from '../../network/geometry.ts';
import { Ends, type Option } from '../../routing/ends.ts';
import type { Metric, MetricSpec } from '../../routing/metric.ts';
import { obstructionsAlong } from '../../routing/obstructions.ts';
import type { Terminal } from '../../routing/point-to-point.ts';
import type { Router } from '../../routing/router.ts';
import type { Searcher } from '../../routing/searcher.ts';
import type { Tour } from '../../routing/through-stops.ts';
import { metricSpecs } from '../problem/settings.ts';

export interface Detour {
  carM: number;
  causes: Cause[];
}

/** The car whose index every server has ready. */
export const USUAL_CAR: MetricSpec = {
  ...metricSpecs({ vehicles: [{ from: [0, 0], to: [0, 0] }] })[0],
  outing: undefined,
};

const isLonger = (lengthM: number, thanM: number): boolean => lengthM > Math.max(1.1 * thanM, thanM + 5000);

export class Detours {
  private searcher?: Searcher;
  private knownCar?: Metric;

  /** `trucks` is about how many routes will be compared. */
  constructor(
    private readonly router: Router,
    private readonly trucks: number,
  ) {}

  private get car(): Metric {
    this.knownCar ??= this.router.metric(USUAL_CAR);
    return this.knownCar;
  }

  /** Makes the car's index, if so many trucks repay it. */
  prepare(): Searcher {
    this.searcher ??= this.router.searcher(this.car, this.trucks);
    return this.searcher;
  }

  of(metric: Metric, { path, sites }: Tour, terminals: readonly Terminal[]): Detour | undefined {
    const crowM = sites.slice(1).reduce((sum, { point }, at) => sum + distanceM(...sites[at].point, ...point), 0);
    if (metric.spec.body.profile !== 'truck' || !isLonger(path.lengthM, crowM)) return undefined;
    const { car } = this;
    const choices = sites.map((site, at) => (terminals[at].near.includes(site) ? terminals[at].near : [site]));
    const options = (at: number): Option[] =>
      choices[at].map((site) => ({ site, spots: site.spots.filter(({ edge }) => car.isOpen(edge)), handicap: 0 }));
    const paths = sites
      .slice(1)
      .map((_, at) => new Ends(car, options(at), options(at + 1)).solve(this.prepare())?.path);
    const carM = paths.reduce((sum, each) => sum + (each?.lengthM ?? Infinity), 0);
    if (!isLonger(path.lengthM, carM)) return undefined;
    const routes = paths.map((each) => each?.edges ?? []);
    const { edgeRule, nodeRule, edgeTo } = metric.network.roads;
    const isAvoided = (edge: number): unknown =>
      metric.ruleAvoided[edgeRule[edge]] ?? metric.ruleAvoided[nodeRule[edgeTo[edge]]];
    // A detour that it asked for needs no explaining.
    if (routes.some((edges) => edges.some(isAvoided))) return undefined;
    const own = new Set(path.edges);
    const found = routes.map((edges) => obstructionsAlong(metric, edges, own));
    const causes = [...found.flatMap(({ barring }) => barring), ...found.flatMap(({ hindering }) => hindering)];
    return causes.length > 0 ? { carM, causes } : undefined;
  }
}
