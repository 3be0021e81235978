/** The counterpart of the paper's Figure 3: one iteration's network, routes and platoon. */
import * as Plot from '@observablehq/plot';
import type { MultiLineString } from 'geojson';
import { METRES_PER_UNIT, RADIANS_PER_UNIT } from '../../network/geometry.ts';
import type { Roads } from '../../network/roads.ts';
import type { PlanDocument } from '../../planning/document.ts';
import { COLOURS, INK, MUTED, RED, renderSvg } from './svg.ts';

const WIDTH_PX = 760;
/** Lines are drawn between the points of a grid this fine, which keeps a continent's roads to a small file. */
const GRID = 700;
const MOST_JUNCTIONS_SHOWN = 2000;

type Km = [number, number];

/** A square that holds what is shown, in kilometres from its south-west corner. */
class View {
  readonly sideKm: number;
  private readonly corner: Km;
  private readonly kmPerUnit: Km;

  constructor(shown: readonly Int32Array[]) {
    const low = [Infinity, Infinity];
    const high = [-Infinity, -Infinity];
    for (const points of shown) {
      for (const [index, units] of points.entries()) {
        low[index % 2] = Math.min(low[index % 2], units);
        high[index % 2] = Math.max(high[index % 2], units);
      }
    }
    const km = METRES_PER_UNIT / 1000;
    this.kmPerUnit = [km * Math.cos(((low[1] + high[1]) / 2) * RADIANS_PER_UNIT), km];
    this.sideKm = 1.06 * Math.max(...this.kmPerUnit.map((scale, axis) => scale * (high[axis] - low[axis])));
    this.corner = this.kmPerUnit.map((scale, axis) => (scale * (low[axis] + high[axis]) - this.sideKm) / 2) as Km;
  }

  /** On the grid, and with no point twice in a row. */
  line(points: Int32Array): Km[] {
    const step = this.sideKm / GRID;
    const line: Km[] = [];
    for (let at = 0; at < points.length; at += 2) {
      const [x, y] = [0, 1].map(
        (axis) => step * Math.round((points[at + axis] * this.kmPerUnit[axis] - this.corner[axis]) / step),
      );
      if (line.at(-1)?.[0] !== x || line.at(-1)?.[1] !== y) line.push([x, y]);
    }
    return line;
  }

  holds(point: Km): boolean {
    return point.every((km) => km >= 0 && km <= this.sideKm);
  }
}

/** Each step between two points of the grid is drawn once, however many roads take it. */
function roadLines({ points, segmentFirstPoint }: Roads, view: View): MultiLineString {
  const drawn = new Set<string>();
  const coordinates: Km[][] = [];
  for (let segment = 0; segment + 1 < segmentFirstPoint.length; segment++) {
    const line = view.line(points.subarray(2 * segmentFirstPoint[segment], 2 * segmentFirstPoint[segment + 1]));
    for (let at = 1; at < line.length; at++) {
      const [from, to] = [line[at - 1], line[at]];
      if (!view.holds(from) && !view.holds(to)) continue;
      const key = [String(from), String(to)].sort().join();
      if (drawn.has(key)) continue;
      drawn.add(key);
      if (String(coordinates.at(-1)?.at(-1)) === String(from)) coordinates.at(-1)?.push(to);
      else coordinates.push([from, to]);
    }
  }
  return { type: 'MultiLineString', coordinates };
}

export function networkFigure(roads: Roads, { routes = [], legs = [] }: PlanDocument, subtitle: string): string {
  const small = roads.nodeRule.length <= MOST_JUNCTIONS_SHOWN;
  const view = new View(small ? [roads.points] : routes.map(({ points }) => points));
  const lines = routes.map(({ points }) => view.line(points));
  const platoons = legs.filter(({ properties }) => properties.mode === 'lead');
  const most = Math.max(...platoons.map(({ properties }) => properties.size));
  const colours = routes.map(({ properties }, index) =>
    properties.role === 'master' ? INK : COLOURS[index % COLOURS.length],
  );
  const ends = lines.map((line) => line[line.length - 1]);
  const colour = (_: Km, index: number): string => colours[index];
  const axis = { domain: [0, view.sideKm], labelAnchor: 'center', labelArrow: false, ticks: 10 } as const;
  // Vehicles that end at one place share a label.
  const label = (end: Km): string =>
    routes
      .flatMap(({ properties }, index) => (String(ends[index]) === String(end) ? properties.vehicle : []))
      .join(', ');
  return renderSvg(
    {
      title: 'One network, with its routes and its platoon',
      subtitle,
      key: [
        { label: 'start, and platoon (wider with more vehicles)', colour: RED },
        { label: 'master', colour: INK },
        { label: 'other colours: members, numbered at their ends', colour: COLOURS[0] },
      ],
    },
    {
      width: WIDTH_PX,
      aspectRatio: 1,
      marginTop: 96,
      marginLeft: 64,
      marginBottom: 40,
      x: { ...axis, label: 'Kilometres east' },
      y: { ...axis, label: 'Kilometres north' },
      marks: [
        Plot.frame({ stroke: MUTED }),
        Plot.geo(roadLines(roads, view), { stroke: '#cbd2d9', strokeWidth: 0.6, clip: true }),
        Plot.dot(small ? view.line(roads.nodePoint) : [], { fill: '#9fb3c8', r: 2.5 }),
        ...lines.map((line, index) => Plot.line(line, { stroke: colours[index], strokeWidth: 2 })),
        ...platoons.map(({ points, properties }) =>
          Plot.line(view.line(points), { stroke: RED, strokeWidth: 2 + (6 * properties.size) / most }),
        ),
        Plot.dot(ends, { fill: colour, stroke: 'white', r: 6 }),
        Plot.text(ends, { text: label, fill: colour, stroke: 'white', fontWeight: 'bold', dy: -14 }),
        Plot.dot(
          lines.map(([start]) => start),
          { fill: RED, stroke: 'white', r: 8 },
        ),
      ],
    },
  );
}
