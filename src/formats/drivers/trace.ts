/** Where an itinerary's steps are on the ground. */
import type { Point } from '../../network/geometry.ts';
import type { Step } from './itinerary.ts';

export interface Trace {
  /** One for each leg, in order. */
  lines: { points: Int32Array; inPlatoon: boolean }[];
  /** One for each step. */
  positions: (Point | undefined)[];
}

export function traceSteps(steps: readonly Step[]): Trace {
  const lines: Trace['lines'] = [];
  const firstLines = steps.map(({ drive }) => {
    const first = lines.length;
    for (const leg of drive?.legs ?? []) lines.push({ points: leg.points, inPlatoon: leg.properties.size > 1 });
    return first;
  });
  const positions = steps.map(({ halt }, index): Point | undefined => {
    const points = halt?.points ?? lines[firstLines[index]]?.points ?? lines.at(-1)?.points.subarray(-2);
    return points && [points[0], points[1]];
  });
  return { lines, positions };
}
