/** The counterpart of the paper's Figure 3: one iteration's network, routes and platoon. */
import * as Plot from '@observablehq/plot';
import { bbox, center, degreesToRadians, multiPoint, radiansToLength } from '@turf/turf';
import type { MultiLineString, Position } from 'geojson';
import { type Roads, UNITS_PER_DEGREE } from '../../network/roads.ts';
import type { PlanDocument } from '../../planning/describe/document.ts';
import { COLOURS, INK, MUTED, RED, renderSvg } from './svg.ts';

const WIDTH_PX = 760;
/** Lines are drawn between the points of a grid this fine, which keeps a continent's roads to a small file. */
const GRID = 700;
const MOST_JUNCTIONS_SHOWN = 2000;

type Km = [number, number];

function positionsOf(points: Int32Array): Position[] {
  return Array.from({ length: points.length / 2 }, (_, at) => [
    points[2 * at] / UNITS_PER_DEGREE,
    points[2 * at + 1] / UNITS_PER_DEGREE,
  ]);
}

/** A square that holds what is shown, in kilometres from its south-west corner. */
class View {
  readonly sideKm: number;
  private readonly middle: Position;
  private readonly kmPerDegree: Km;

  constructor(shown: readonly Int32Array[]) {
    const places = multiPoint(shown.flatMap(positionsOf));
    const [west, south, east, north] = bbox(places);
    const km = radiansToLength(degreesToRadians(1));
    this.middle = center(places).geometry.coordinates;
    this.kmPerDegree = [km * Math.cos(degreesToRadians(this.middle[1])), km];
    this.sideKm = 1.08 * Math.max(this.kmPerDegree[0] * (east - west), km * (north - south));
  }

  /** On the grid, and with no point twice in a row. */
  line(points: Int32Array): Km[] {
    const step = this.sideKm / GRID;
    const line: Km[] = [];
    for (const position of positionsOf(points)) {
      const [x, y] = this.kmPerDegree.map(
        (scale, axis) => step * Math.round(GRID / 2 + (scale * (position[axis] - this.middle[axis])) / step),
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
  // Vehicles that end close together share the label of the first of them.
  const firstNear = ends.map(([x, y]) =>
    ends.findIndex((end) => Math.hypot(end[0] - x, end[1] - y) < view.sideKm / 50),
  );
  const label = (_: Km, index: number): string =>
    routes.flatMap(({ properties }, other) => (firstNear[other] === index ? properties.vehicle : [])).join(', ');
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
