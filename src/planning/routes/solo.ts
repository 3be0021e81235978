/** Finds one vehicle's solo route. What goes in and what comes out is plain data, so that any thread can do it. */
import type { Cause } from '../../errors.ts';
import type { Point } from '../../network/geometry.ts';
import type { Site } from '../../network/snap.ts';
import type { Metric } from '../../routing/metric.ts';
import { whyShort } from '../../routing/obstructions.ts';
import type { Totals } from '../../routing/path.ts';
import { connect, Terminal } from '../../routing/point-to-point.ts';
import type { Searcher } from '../../routing/searcher.ts';
import { type Tour, throughStops } from '../../routing/through-stops.ts';
import type { Detour, Detours } from './detours.ts';

export interface Waypoint {
  point: Point;
  radiusM: number;
}

export interface Errand {
  /** The origin, the stops, and the destination. */
  waypoints: Waypoint[];
  headingDeg: number | null;
}

export interface Routed extends Totals {
  edges: ArrayLike<number>;
  startFraction: number;
  endFraction: number;
  /** One for each waypoint. */
  sites: Site[];
  stopsAt: number[];
  fee: number;
  penalty?: number;
  /** The waypoints whose nearest roads gave no route. */
  moved: number[];
  /** The waypoints that a road reaches and the route does not, with what bars the rest. */
  short?: [waypoint: number, causes: Cause[]][];
  detour?: Detour;
}

/** `offRoad` is the first waypoint with no road near it, or -1 if the roads do not connect. */
export interface Unrouted {
  offRoad: number;
}

/** Threads take errands this many at a time. */
export const BUNDLE = 32;
/** Fleets leave from few depots, and finding the roads near a town's centre takes longer than a route. */
const TERMINALS_KEPT = 2000;

export class SoloRouter {
  private readonly terminals = new Map<string, Terminal>();

  constructor(
    private readonly metric: Metric,
    private readonly searcher: Searcher,
    private readonly detours: Detours,
    private readonly checkStop: () => void = () => {},
  ) {}

  route({ waypoints, headingDeg }: Errand): Routed | Unrouted {
    const terminals = waypoints.map((waypoint, index) => this.terminal(waypoint, index === 0 ? headingDeg : null));
    const offRoad = terminals.findIndex(({ near }) => near.length === 0);
    const tour = offRoad < 0 ? this.connect(terminals) : null;
    if (!tour) return { offRoad };
    const { path, sites, stopsAt, fee } = tour;
    const isMoved = (index: number): boolean => path.lengthM > 0 && !terminals[index].near.includes(sites[index]);
    return {
      edges: path.edges,
      startFraction: path.from,
      endFraction: path.to - (path.edges.length - 1),
      lengthM: path.lengthM,
      drivingS: path.drivingS,
      sites,
      stopsAt,
      fee,
      penalty: path.penalty,
      moved: [...sites.keys()].filter(isMoved),
      short: sites.flatMap((site, at) => {
        const causes = whyShort(this.metric, waypoints[at].point, site, path.edges, at === 0 ? 'start' : 'finish');
        return causes.length > 0 ? [[at, causes] as [number, Cause[]]] : [];
      }),
      detour: this.detours.of(this.metric, tour, terminals),
    };
  }

  private connect(terminals: Terminal[]): (Tour & { fee: number }) | null {
    const { metric, searcher, checkStop } = this;
    if (terminals.length > 2) {
      const tour = throughStops(metric, searcher, terminals, checkStop);
      return tour && { ...tour, fee: 0 };
    }
    const solution = connect(metric, searcher, terminals[0], terminals[1], checkStop);
    if (!solution) return null;
    const { path, from, to, fee } = solution;
    // The fee may have been charged only to compare these ends with others.
    const pays = to.spots.some(({ edge, fraction }) => fraction > 0 && metric.isEndsOnly(edge));
    return { path, sites: [from, to], stopsAt: [], fee: pays ? fee : 0 };
  }

  private terminal({ point, radiusM }: Waypoint, headingDeg: number | null): Terminal {
    const key = `${point[0]} ${point[1]} ${radiusM} ${headingDeg}`;
    const terminal = this.terminals.get(key) ?? new Terminal(this.metric, point, radiusM, headingDeg);
    if (terminal.near.length > 0 && terminal.near[0].snapM < 100) return terminal;
    if (this.terminals.size === TERMINALS_KEPT) this.terminals.clear();
    this.terminals.set(key, terminal);
    return terminal;
  }
}
