/** Says what lies between the ends of a trip that has no route. */
import type { Cause } from '../../errors.ts';
import { distinctCauses, listCauses, whereIs } from '../../network/causes.ts';
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import { sitesNear } from '../../network/snap.ts';
import type { Metric } from '../../routing/metric.ts';
import { gapBetween, obstructionsAlong } from '../../routing/obstructions.ts';
import { connect, Terminal } from '../../routing/point-to-point.ts';
import type { Searcher } from '../../routing/searcher.ts';
import type { Context } from '../problem/context.ts';
import type { Errand, Waypoint } from './solo.ts';

export interface Explanation {
  /** A sentence or two, with the remedy. */
  words: string;
  causes: Cause[];
}

export const OPEN_IT = 'If the map is wrong there, open the road with an override.';

export class Explainer {
  private readonly searchers = new Map<Metric, Searcher>();

  private readonly checkStop = (): void => this.context.checkStop();

  /** `unrouted` has the metric of each vehicle that will be explained. */
  constructor(
    private readonly context: Context,
    private readonly unrouted: readonly Metric[],
  ) {}

  /** The route that breaks the fewest rules shows which are in the way. If there is none, the map has a gap. */
  noRoute(metric: Metric, { waypoints, headingDeg }: Errand): Explanation {
    const lons = waypoints.map(({ point }) => point[0] / UNITS_PER_DEGREE);
    if (Math.max(...lons) - Math.min(...lons) > 180) {
      return { words: 'No route crosses longitude 180. Plan each side of it as a trip of its own.', causes: [] };
    }
    const terminals = waypoints.map(
      ({ point, radiusM }, at) => new Terminal(metric, point, radiusM, at ? null : headingDeg),
    );
    const barred: Cause[] = [];
    for (let at = 1; at < terminals.length; at++) {
      const [from, to] = [terminals[at - 1], terminals[at]];
      const found = connect(metric.trespassing, this.searcher(metric), from, to, this.checkStop);
      if (!found) {
        const causes = gapBetween(metric, from.near, to.near, this.checkStop);
        const words = `No roads join them in that direction: ${causes[0].tag} comes no nearer than ${whereIs(causes[0])}. Import a map that has the roads between, or move the point.`;
        return { words, causes };
      }
      barred.push(...obstructionsAlong(metric, found.path.edges).barring);
    }
    if (barred.length === 0) {
      return {
        words: 'One-way roads or banned turns lead nowhere from one of its points. Move that point.',
        causes: [],
      };
    }
    const causes = distinctCauses(barred);
    return { words: `The way is barred by ${listCauses(causes)}. ${OPEN_IT}`, causes };
  }

  /** For a point with no open road near it: what closes the nearest, if there is one. */
  noRoad(metric: Metric, { point, radiusM }: Waypoint): Cause[] {
    const [site] = sitesNear(metric.network, point, radiusM, (edge) => !metric.isOpen(edge));
    return site ? obstructionsAlong(metric, [site.spots[0].edge]).barring : [];
  }

  private searcher(metric: Metric): Searcher {
    let searcher = this.searchers.get(metric);
    if (!searcher) {
      // A search that fails is tried again with its ends moved.
      const searches = 3 * this.unrouted.filter((each) => each === metric).length;
      searcher = this.context.router.passingSearcher(metric.trespassing, searches, this.checkStop);
      this.searchers.set(metric, searcher);
    }
    return searcher;
  }
}
