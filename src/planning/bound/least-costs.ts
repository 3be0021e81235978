/** The least that trips can cost where each road costs them less by a share. Plain data in and out, for any thread. */
import { distanceM } from '../../network/geometry.ts';
import type { Site } from '../../network/snap.ts';
import { Ends } from '../../routing/ends.ts';
import type { Metric, MetricSpec } from '../../routing/metric.ts';
import type { Router } from '../../routing/router.ts';
import type { Searcher } from '../../routing/searcher.ts';

/** The most that a vehicle's share comes to: by rule for a metre, and as a share of a turn's delay. */
export interface Discount {
  perM: Float64Array;
  delayShare: number;
}

export interface AlikeTrips extends Discount {
  spec: MetricSpec;
  /** By trip: its origin, its stops and its destination. */
  sites: (readonly Site[])[];
  /** By trip: the penalties of its solo route, which no route that it may take has more of. */
  penalties: number[];
}

/** With its penalties. */
function leastCost(sites: readonly Site[], discounted: Metric, searcher: Searcher): number {
  let cost = 0;
  for (let section = 1; section < sites.length; section++) {
    const [from, to] = [section - 1, section].map((index) => [{ site: sites[index], handicap: 0 }]);
    if (from[0].site.point.join() === to[0].site.point.join()) continue;
    const path = new Ends(discounted, from, to).solve(searcher)?.path;
    if (!path) continue;
    const { edges } = path;
    cost += path.penalty;
    for (let index = 0; index < edges.length; index++) {
      cost += (Math.min(1, path.to - index) - Math.max(0, path.from - index)) * discounted.edgeCost(edges[index]);
      if (index + 1 < edges.length) cost += discounted.spec.perSecond * discounted.turnDelayS(path.turns[index]);
    }
  }
  return cost;
}

export function leastCosts(
  router: Router,
  { spec, perM, delayShare, sites, penalties }: AlikeTrips,
  checkStop?: () => void,
): number[] {
  const discounted = router.metric(spec).discounted(perM, delayShare);
  const searcher = router.passingSearcher(discounted, sites.length);
  return sites.map((ofTrip, trip) => {
    checkStop?.();
    return Math.max(0, leastCost(ofTrip, discounted, searcher) - penalties[trip]);
  });
}

/** Lower than `leastCosts`, but with no search: straight lines, at the price of the cheapest road. */
export function straightCosts(router: Router, { spec, perM, delayShare, sites }: AlikeTrips): number[] {
  const { ruleCostPerM } = router.metric(spec).discounted(perM, delayShare);
  // A little is taken off for the rounding of positions.
  const leastPerM = 0.999 * ruleCostPerM.reduce((least, cost) => Math.min(least, cost));
  return sites.map((ofTrip) =>
    ofTrip.slice(1).reduce((sum, { point }, at) => sum + leastPerM * distanceM(...ofTrip[at].point, ...point), 0),
  );
}
