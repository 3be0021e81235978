/** A path as timetables measure it: at a vehicle's own pace, in ticks. Nothing here needs the path's own sums. */
import { dragShare } from '../../cost/edge-cost.ts';
import { FRACTION_STEP, roundFraction } from '../../network/snap.ts';
import { turnOnto } from '../../network/turns/turns.ts';
import type { Metric } from '../../routing/metric.ts';
import type { Path } from '../../routing/path.ts';
import { inTicks } from '../problem/ticks.ts';
import type { Vehicle } from '../problem/vehicle.ts';

/** The speed of a vehicle alone or in front. */
export function paceKmh(metric: Metric, edge: number): number {
  return 3.6 / metric.ruleSecondsPerM[metric.network.roads.edgeRule[edge]];
}

export function isFerry({ network: { roads } }: Metric, edge: number): boolean {
  return roads.rules[roads.edgeRule[edge]].highway === 'ferry';
}

/** The delay of the turn that a path takes at a position, if it takes one there. */
export function delayAt({ metric, edges }: Path, position: number): number {
  if (!Number.isInteger(position) || position === 0 || position >= edges.length) return 0;
  if (metric.spec.constantSpeedKmh !== null) return 0;
  const { turns } = metric.network;
  return turns.kinds[turns.kind[turnOnto(turns, edges[position - 1], edges[position])]].delayS;
}

export interface Measures {
  lengthM: number;
  /** With the delays of all turns but the one at the end. */
  timeS: number;
  /** The metres, each weighed by the share `k` of the saving in drag that this pace gives. */
  shelteredM: number;
  /** How much longer it would take at the vehicle's least speed. */
  easeS: number;
  topKmh: number;
}

export function measure({ cost, minSpeedKmh }: Vehicle, path: Path, from: number, to: number): Measures {
  const { metric, edges } = path;
  const { edgeRule } = metric.network.roads;
  const slowestPerM = 3.6 / minSpeedKmh;
  let lengthM = 0;
  let timeS = 0;
  let shelteredM = 0;
  let easeS = 0;
  let topKmh = 0;
  for (let index = Math.floor(from); index < to; index++) {
    const wholeM = metric.lengthM(edges[index]);
    const perM = metric.ruleSecondsPerM[edgeRule[edges[index]]];
    const start = Math.max(0, from - index);
    const end = Math.min(1, to - index);
    const partM = (end - start) * wholeM;
    lengthM += partM;
    timeS += inTicks(end * perM * wholeM) - inTicks(start * perM * wholeM);
    if (index + 1 < to) timeS += delayAt(path, index + 1);
    shelteredM += partM * dragShare(cost, 3.6 / perM);
    easeS += partM * Math.max(0, slowestPerM - perM);
    topKmh = Math.max(topKmh, 3.6 / perM);
  }
  return { lengthM, timeS, shelteredM, easeS: inTicks(easeS), topKmh };
}

/** A shorter piece is measured as quickly as it is looked up. */
const KEPT_FROM_EDGES = 16;
/** By path and start: the piece that was last measured from there. */
const kept = new WeakMap<Path, Map<number, { vehicle: Vehicle; to: number; measures: Measures }>>();

/** The same, for a caller that comes back: a platoon is laid out anew for each member, mostly in the same pieces. */
export function measureOnce(vehicle: Vehicle, path: Path, from: number, to: number): Readonly<Measures> {
  if (to - from < KEPT_FROM_EDGES) return measure(vehicle, path, from, to);
  const known = kept.get(path)?.get(from);
  if (known?.vehicle === vehicle && known.to === to) return known.measures;
  const measures = measure(vehicle, path, from, to);
  kept.set(path, (kept.get(path) ?? new Map()).set(from, { vehicle, to, measures }));
  return measures;
}

/** Where a vehicle is, so long after a position. While it waits to turn, that is just short of the node. */
export function advance(path: Path, from: number, timeS: number): number {
  const { metric, edges } = path;
  let index = path.indexAt(from);
  let leftS = timeS + inTicks((from - index) * metric.edgeTimeS(edges[index]));
  for (; index + 1 < edges.length; index++) {
    const wholeS = inTicks(metric.edgeTimeS(edges[index])) + delayAt(path, index + 1);
    if (leftS < wholeS) break;
    leftS -= wholeS;
  }
  const fraction = roundFraction(leftS / metric.edgeTimeS(edges[index]) || 0);
  return Math.max(from, Math.min(path.to, index + Math.min(1 - FRACTION_STEP, fraction)));
}
