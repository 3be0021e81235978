/** How long a vehicle takes along a line of a plan, which tells only when each leg begins and ends. */
import { distanceM, edgePoints } from '../../src/network/geometry.ts';
import { UNITS_PER_DEGREE } from '../../src/network/roads.ts';
import type { Metric } from '../../src/routing/metric.ts';

export type Position = [lon: number, lat: number];

export class Paces {
  /** By the two ends of each straight piece of road. */
  private readonly secondsPerM = new Map<string, number>();

  constructor(metric: Metric) {
    const { roads } = metric.network;
    const { points } = roads;
    for (let edge = 0; edge < roads.edgeTo.length; edge++) {
      const { first, last, step } = edgePoints(roads, edge);
      for (let at = first; at !== last && metric.isOpen(edge); at += step) {
        const ends = [at, at + step].flatMap((each) => [points[2 * each], points[2 * each + 1]]);
        this.secondsPerM.set(ends.join(), metric.ruleSecondsPerM[roads.edgeRule[edge]]);
      }
    }
  }

  /** Gives where the vehicle is after a share of its time on the line. */
  along(line: readonly Position[]): (share: number) => Position {
    const units = line.map((point) => point.map((degrees) => Math.round(degrees * UNITS_PER_DEGREE)) as Position);
    const known = units.slice(1).map((end, index) => this.secondsPerM.get([...units[index], ...end].join()));
    const timesS = [0];
    known.forEach((pace, index) => {
      // The first piece and the last are only parts of one.
      const perM = pace ?? known[index + 1] ?? known[index - 1] ?? 1;
      timesS.push(timesS[index] + perM * distanceM(...units[index], ...units[index + 1]));
    });
    return (share) => {
      const timeS = share * timesS[timesS.length - 1];
      const next = timesS.findIndex((each) => each > timeS);
      if (next < 0) return line[line.length - 1];
      const part = (timeS - timesS[next - 1]) / (timesS[next] - timesS[next - 1]);
      return line[next - 1].map((degrees, axis) => degrees + part * (line[next][axis] - degrees)) as Position;
    };
  }
}
