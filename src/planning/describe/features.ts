/** Features whose geometry is made when it is read, so that a large plan never holds all of it. */
import type { Path } from '../../routing/path.ts';
import { measure } from '../routes/pace.ts';
import type { Itinerary } from '../schedule/itinerary.ts';
import type { Feature, Layer, Properties, RoadRun } from './document.ts';
import { round, type Timeline } from './timeline.ts';

/** A line between two positions on a path, or with no `to` a point. */
export class PathFeature<L extends Layer> implements Feature<L> {
  readonly #path: Path;
  readonly #from: number;
  readonly #to: number | undefined;

  constructor(
    readonly properties: Properties<L>,
    path: Path,
    from: number,
    to?: number,
  ) {
    this.#path = path;
    this.#from = from;
    this.#to = to;
  }

  get span(): { path: Path; from: number; to: number | undefined } {
    return { path: this.#path, from: this.#from, to: this.#to };
  }

  get points(): Int32Array {
    if (this.#to === undefined) return Int32Array.from(this.#path.pointAt(this.#from));
    return this.#path.points(this.#from, this.#to);
  }
}

export function roadName({ metric, edges }: Path, index: number): string | null {
  const { names, segmentName, edgeSegment } = metric.network.roads;
  return names[segmentName[edgeSegment[edges[index]]]] || null;
}

export class RouteFeature extends PathFeature<'routes'> {
  declare readonly extra?: Feature['extra'];
  declare readonly ends?: Feature['ends'];
  readonly #itinerary: Itinerary;
  readonly #timeline: Timeline;

  constructor(properties: Properties<'routes'>, itinerary: Itinerary, timeline: Timeline) {
    const { path, trip } = itinerary;
    super(properties, path, path.from, path.to);
    this.#itinerary = itinerary;
    this.#timeline = timeline;
    if (trip.vehicle.request.properties) this.extra = trip.vehicle.request.properties;
    if (trip.names.from ?? trip.names.to) this.ends = trip.names;
  }

  /** Within a leg, times are in proportion to the vehicle's own pace. */
  get roads(): RoadRun[] {
    const { trip, path, legs } = this.#itinerary;
    const runs: RoadRun[] = [];
    for (const { from, to, startS, endS } of legs) {
      const stretchBy = (endS - startS) / measure(trip.vehicle, path, from, to).timeS || 0;
      for (let start = from, index = Math.floor(from) + 1; start < to; index++) {
        const name = roadName(path, index - 1);
        if (index < to && roadName(path, index) === name) continue;
        const end = Math.min(index, to);
        if (runs.length === 0 || runs[runs.length - 1].name !== name) {
          const sinceS = stretchBy * measure(trip.vehicle, path, from, start).timeS;
          runs.push({ name, distance_m: 0, start_s: this.#timeline.since(startS + sinceS) });
        }
        runs[runs.length - 1].distance_m += measure(trip.vehicle, path, start, end).lengthM;
        start = end;
      }
    }
    return runs.map((run) => ({ ...run, distance_m: round(run.distance_m) }));
  }
}
