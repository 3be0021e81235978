/** Matches a reported position to a trip's route, and to the moment of its timetable at which it was to be there. */
import { distanceM, edgePoints, METRES_PER_UNIT, type Point, RADIANS_PER_UNIT } from '../../network/geometry.ts';
import { roundFraction } from '../../network/snap.ts';
import type { Path } from '../../routing/path.ts';
import type { Report, Run } from '../../store/trips/records.ts';
import { type Draft, timeAlong } from '../bookings/draft.ts';

/** A vehicle farther than this from its route has left it. It is the reach of a place to park. */
const ON_ROUTE_M = 300;
/** A vehicle this near to one of its ends or halts, along the route, is there. */
const THERE_M = 150;

export interface Sighting {
  position: number;
  /** When its timetable has it there. */
  plannedS: number;
  /** How far behind its timetable it is. */
  lagS: number;
}

/** The nearest position of each time that the path comes by the point, from a position on. */
function passesOf(path: Path, from: number, [lon, lat]: Point): number[] {
  const { roads } = path.metric.network;
  const { points } = roads;
  const eastM = METRES_PER_UNIT * Math.cos(lat * RADIANS_PER_UNIT);
  const passes: { position: number; offM: number }[] = [];
  let isPassing = false;
  for (let index = path.indexAt(from); index < path.to; index++) {
    const { first, last, step } = edgePoints(roads, path.edges[index]);
    const edgeM = path.metric.lengthM(path.edges[index]);
    for (let at = first, beforeM = 0; at !== last; at += step) {
      const [x, y] = [(points[2 * at] - lon) * eastM, (points[2 * at + 1] - lat) * METRES_PER_UNIT];
      const dx = (points[2 * (at + step)] - lon) * eastM - x;
      const dy = (points[2 * (at + step) + 1] - lat) * METRES_PER_UNIT - y;
      const lengthM = Math.sqrt(dx * dx + dy * dy);
      const alongM = Math.max(0, Math.min(lengthM, -(x * dx + y * dy) / lengthM || 0));
      const offM = Math.hypot(x + (dx * alongM) / (lengthM || 1), y + (dy * alongM) / (lengthM || 1));
      const position = index + roundFraction(Math.min(1, (beforeM + alongM) / edgeM || 0));
      beforeM += lengthM;
      const within = Math.max(from, Math.min(path.to, position));
      const isNear =
        offM <= ON_ROUTE_M && (within === position || distanceM(...path.pointAt(within), lon, lat) <= ON_ROUTE_M);
      if (isNear && !isPassing) passes.push({ position: within, offM });
      else if (isNear && offM < passes[passes.length - 1].offM) passes[passes.length - 1] = { position: within, offM };
      isPassing = isNear && Math.hypot(x + dx, y + dy) <= ON_ROUTE_M;
    }
  }
  return passes.map(({ position }) => position);
}

/** From when to when the legs have the vehicle at a position. */
function stayAt(legs: readonly Run[], position: number, timeAt: (index: number) => number): [number, number] {
  const first = legs.findIndex(({ to }) => to >= position);
  const last = legs.findLastIndex(({ from }) => from <= position);
  return [timeAt(first), legs[last].to === position ? legs[last].endS : timeAt(last)];
}

function sightingAt(draft: Draft, position: number, timeS: number, last: Report | null): Sighting {
  const { legs, path } = draft;
  const [comesS, goesS] = stayAt(legs, position, (index) => draft.timeAt(legs[index], position));
  if (position === path.from && timeS <= goesS) return { position, plannedS: comesS, lagS: 0 };
  if (timeS >= comesS && timeS <= goesS) return { position, plannedS: timeS, lagS: 0 };
  // One that is first seen at a halt after its time still has the halt to make.
  const plannedS = timeS > goesS && last?.position === position && last.hasLeft ? goesS : comesS;
  return { position, plannedS, lagS: timeS - plannedS };
}

/** Null if it has left its route. Where that comes by more than once, it is taken to be as near its time as it can. */
export function sight(draft: Draft, point: Point, timeS: number, last: Report | null): Sighting | null {
  const { path, trip, timetable } = draft;
  const from = last?.hasLeft ? last.position : path.from;
  const marks = [path.from, path.to, ...timetable.halts.map(({ at }) => at)].filter((at) => at >= from);
  const positions = passesOf(path, from, point).map(
    (position) => marks.find((at) => Math.abs(path.metresAt(at) - path.metresAt(position)) <= THERE_M) ?? position,
  );
  // A yard may lie well off the road that its trip was snapped to.
  [path.from, ...trip.stopsAt, path.to].forEach((at, index) => {
    const site = trip.sites[index];
    const isNear = at >= from && distanceM(...site.point, ...point) <= site.snapM + ON_ROUTE_M;
    if (isNear && positions.length === 0) positions.push(at);
  });
  const sightings = positions.map((position) => sightingAt(draft, position, timeS, last));
  return sightings.sort((a, b) => Math.abs(a.lagS) - Math.abs(b.lagS))[0] ?? null;
}

/** Against the times that its driver last agreed to. */
export function delayOf({ path, timetable: { promised } }: Draft, { position, lagS }: Sighting, timeS: number): number {
  if (!promised) return lagS;
  const [comesS, goesS] = stayAt(promised, position, (index) => timeAlong(path, promised[index], position));
  if (timeS >= comesS) return Math.max(0, timeS - goesS);
  return position === path.from ? 0 : timeS - comesS;
}
