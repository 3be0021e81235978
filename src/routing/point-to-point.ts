/**
 * A route between two positions. Each goes to the roads near it, and the cheapest route picks among them. Extracts are
 * full of stubs that lead nowhere, so failing that the search widens, and prefers the least move of the ends.
 */
import { angleDeg, distanceM, type Point } from '../network/geometry.ts';
import { SAME_PLACE_M, type Site, sitesNear } from '../network/snap.ts';
import { Ends, type Option, type Solution } from './ends.ts';
import type { Metric } from './metric.ts';
import { Path } from './path.ts';
import type { Searcher } from './searcher.ts';

/** A road at most twice as far as the nearest, and at most this much farther, is as good a candidate. */
const NEAR_M = 60;
const FIRST_LOOK_M = 30;
/** How much farther than the nearest road each try looks. */
export const WIDENINGS_M: readonly number[] = [0, 250, 1200, 5000, Infinity];
/** A road that is further off the heading than this counts as `NEAR_M` more distant. Past a right angle it is out. */
const ON_HEADING_DEG = 60;
const STREET_M = { least: 40, overTunnel: 100, most: 200 };
const ON_THE_LINE_M = 1;

/** A position, and the places on roads that can stand for it. */
export class Terminal {
  /** Empty if no road is within the radius. */
  readonly near: Site[] = [];

  constructor(
    private readonly metric: Metric,
    readonly point: Point,
    private readonly radiusM: number,
    private readonly headingDeg: number | null = null,
  ) {
    const measure = (site: Site): number => site.snapM + (this.offHeadingDeg(site) > ON_HEADING_DEG ? NEAR_M : 0);
    for (let lookM = FIRST_LOOK_M; ; lookM *= 3) {
      const all = this.within(lookM).sort((a, b) => measure(a) - measure(b));
      const streetM = all.length > 0 ? all[0].snapM + this.unfitM(all[0]) : Infinity;
      const street = all.find((site) => site.snapM <= streetM && this.unfitM(site) === 0);
      const sites = street ? all.filter((site) => this.unfitM(site) === 0) : all;
      const leastM = sites.length > 0 ? measure(sites[0]) : Infinity;
      const reachM = headingDeg === null ? leastM + Math.min(leastM, NEAR_M) + SAME_PLACE_M : leastM;
      if (Math.max(reachM, street ? 0 : streetM) > lookM && lookM < radiusM) continue;
      this.near = sites.filter((site, rank) => rank === 0 || (site.isNearestOfRoad && measure(site) <= reachM));
      return;
    }
  }

  /** The near sites, and with a handicap those up to `extraM` farther. */
  options(extraM: number): Option[] {
    const options: Option[] = this.near.map((site) => ({ site, handicap: 0 }));
    if (extraM === 0) return options;
    const { metric } = this;
    // A metre of moving an end outweighs ten kilometres of driving, and all of it stays below the entry fee.
    const perM = metric.entryFee / 1e6;
    for (const site of this.within(this.near[0].snapM + extraM)) {
      // Two ends in one destination zone pay no entry fee, which would outweigh any handicap.
      const spots = site.spots.filter(({ edge }) => !metric.isEndsOnly(edge));
      options.push({ site, spots, handicap: perM * (1 + this.movedM(site) + this.unfitM(site)) });
    }
    return options;
  }

  /** How much farther a site is than the nearest. */
  movedM(site: Site): number {
    return Math.max(0, site.snapM - this.near[0].snapM);
  }

  hasLookedEverywhere(extraM: number): boolean {
    return this.near[0].snapM + extraM >= this.radiusM;
  }

  /**
   * How much farther a street may be and still be meant, where a site is in a tunnel, on a ferry or on a motorway. A
   * vehicle with a heading is already driving, and a point right on a motorway was taken from it.
   */
  private unfitM({ spots, snapM }: Site): number {
    if (this.headingDeg !== null) return 0;
    const { rules, edgeRule } = this.metric.network.roads;
    let leastM = Infinity;
    for (const { edge } of spots) {
      const { highway, tunnel } = rules[edgeRule[edge]];
      const isUnfit = tunnel || highway === 'ferry' || (highway.startsWith('motorway') && snapM > ON_THE_LINE_M);
      if (!isUnfit) return 0;
      leastM = Math.min(leastM, Math.min(snapM, STREET_M.most) + (tunnel ? STREET_M.overTunnel : STREET_M.least));
    }
    return leastM;
  }

  private offHeadingDeg({ spots }: Site): number {
    return this.headingDeg === null ? 0 : angleDeg(spots[0].bearingDeg, this.headingDeg);
  }

  /** With a heading, each site keeps only the way out that is nearest to it. */
  private within(radiusM: number): Site[] {
    const { metric, headingDeg } = this;
    const sites = sitesNear(metric.network, this.point, Math.min(radiusM, this.radiusM), (edge) => metric.isOpen(edge));
    if (headingDeg === null) return sites;
    return sites.flatMap((site) => {
      const [spot] = site.spots
        .filter(({ fraction, bearingDeg }) => fraction < 1 && angleDeg(bearingDeg, headingDeg) <= 90)
        .sort((a, b) => angleDeg(a.bearingDeg, headingDeg) - angleDeg(b.bearingDeg, headingDeg));
      return spot ? [{ ...site, spots: [spot] }] : [];
    });
  }
}

/** Both terminals must have a road near them. */
export function connect(
  metric: Metric,
  searcher: Pick<Searcher, 'path'>,
  from: Terminal,
  to: Terminal,
  beforeWidening: () => void,
): Solution | null {
  const [start] = from.near;
  const same = to.near.find(({ point }) => distanceM(...point, ...start.point) <= SAME_PLACE_M);
  const apartM = distanceM(...from.point, ...to.point);
  if (same || apartM === 0) {
    const [{ edge, fraction }] = start.spots;
    return { path: new Path(metric, [edge], fraction, fraction), from: start, to: same ?? start, fee: 0 };
  }
  for (const extraM of WIDENINGS_M) {
    if (extraM > 0) beforeWidening();
    const solution = new Ends(metric, from.options(extraM), to.options(extraM)).solve(searcher);
    if (solution && extraM === 0) return solution;
    // Ends that have been moved the whole way to each other are no route.
    if (solution && solution.path.lengthM > 0 && from.movedM(solution.from) + to.movedM(solution.to) < 0.99 * apartM) {
      return new Ends(metric, [{ site: solution.from, handicap: 0 }], [{ site: solution.to, handicap: 0 }]).solve(
        searcher,
      );
    }
    if (extraM >= apartM || (extraM > 0 && from.hasLookedEverywhere(extraM) && to.hasLookedEverywhere(extraM))) break;
  }
  return null;
}
