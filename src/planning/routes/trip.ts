/** A vehicle with its solo route, which fixes its ends and is the measure of every saving. */
import { distanceM, type Point } from '../../network/geometry.ts';
import type { Site } from '../../network/snap.ts';
import { Ends } from '../../routing/ends.ts';
import type { Metric } from '../../routing/metric.ts';
import { Path } from '../../routing/path.ts';
import type { Settings } from '../problem/settings.ts';
import type { Vehicle } from '../problem/vehicle.ts';
import type { Itinerary } from '../schedule/itinerary.ts';
import type { Routed } from './solo.ts';

export class Trip {
  /** Its origin, its stops and its destination. */
  readonly sites: readonly Site[];
  readonly from: Site;
  readonly to: Site;
  /** Each stop's position on the solo route. */
  readonly stopsAt: readonly number[];
  /** What a search counts for the solo route beyond its cost: the entry fee, which any legal path pays, and `penalty`. */
  readonly fee: number;
  readonly penalty: number;
  solo: Path;
  /** The solo timetable. A trip is routed first, and then timed: see `timeAlone`. */
  alone!: Itinerary;
  private knownEnds?: Ends;

  constructor(
    readonly vehicle: Vehicle,
    readonly settings: Settings,
    readonly metric: Metric,
    routed: Routed,
    /** What the request's names for its ends were taken for. */
    readonly names: { from: string | null; to: string | null } = { from: null, to: null },
  ) {
    const edges: number[] = new Array(routed.edges.length);
    for (let index = 0; index < edges.length; index++) edges[index] = routed.edges[index];
    this.solo = new Path(metric, edges, routed.startFraction, routed.endFraction, routed);
    this.sites = routed.sites;
    this.from = routed.sites[0];
    this.to = routed.sites[routed.sites.length - 1];
    this.stopsAt = routed.stopsAt;
    this.penalty = routed.penalty ?? 0;
    this.fee = routed.fee + this.penalty;
  }

  get ends(): Ends {
    this.knownEnds ??= new Ends(this.metric, [{ site: this.from, handicap: 0 }], [{ site: this.to, handicap: 0 }]);
    return this.knownEnds;
  }

  /** The longest that its route may be. */
  get maxLengthM(): number {
    const detourPct = this.vehicle.request.max_detour_pct ?? Infinity;
    return detourPct < Infinity ? this.solo.lengthM * (1 + detourPct / 100) + 1e-4 : Infinity;
  }

  /** No platoon is worth a road that it shuns alone. So no path that it may take costs less than its solo route. */
  mayTake(path: Path): boolean {
    return path.lengthM <= this.maxLengthM && (path === this.solo || path.penalty <= this.penalty * (1 + 1e-9));
  }

  get mayPlatoon(): boolean {
    return this.vehicle.request.platoon !== false && this.solo.lengthM > 0;
  }

  /** A trip with stops keeps its solo route. */
  get mayDetour(): boolean {
    return this.stopsAt.length === 0;
  }

  /** Whether the time or the length of a path can rule it out, and not only its cost. */
  get isBound(): boolean {
    const { earliestS, latestS, arriveByS } = this.vehicle;
    return earliestS > -Infinity || Math.min(latestS, arriveByS, this.maxLengthM) < Infinity;
  }

  /** Whether a merge or a split here counts as at that end. */
  isNear(end: 'from' | 'to', point: Point): boolean {
    return distanceM(...point, ...this[end].point) <= this.settings.together_radius_m;
  }
}

export function areCompatible(a: Trip, b: Trip): boolean {
  return a !== b && a.mayPlatoon && b.mayPlatoon && a.vehicle.spec.body.profile === b.vehicle.spec.body.profile;
}

/** Longest first, to the millimetre that plans report, then in the request's order. */
export function byLength(a: Trip, b: Trip): number {
  return Math.round(1000 * b.solo.lengthM) - Math.round(1000 * a.solo.lengthM) || a.vehicle.order - b.vehicle.order;
}
