/** The roads that lie in a polygon, or cross it. */
import { booleanPointInPolygon } from '@turf/boolean-point-in-polygon';
import Flatbush from 'flatbush';
import type { Polygon } from 'geojson';
import { UNITS_PER_DEGREE } from '../roads.ts';
import { segmentsAt } from '../segment-index.ts';
import type { Mapped } from '../snap.ts';
import type { Area } from './override.ts';

/** Longitude and latitude of one end, and of the other. */
type Line = [number, number, number, number];

const sideOf = ([ax, ay, bx, by]: Line, x: number, y: number): number =>
  Math.sign((bx - ax) * (y - ay) - (by - ay) * (x - ax));
const straddles = (a: Line, b: Line): boolean => sideOf(a, b[0], b[1]) * sideOf(a, b[2], b[3]) <= 0;
const boxOf = ([ax, ay, bx, by]: Line): Line => [
  Math.min(ax, bx),
  Math.min(ay, by),
  Math.max(ax, bx),
  Math.max(ay, by),
];

export function isInArea(area: Area, lon: number, lat: number): boolean {
  return booleanPointInPolygon([lon / UNITS_PER_DEGREE, lat / UNITS_PER_DEGREE], area);
}

function segmentsInPolygon(map: Mapped, rings: Polygon['coordinates']): number[] {
  const { points, segmentFirstPoint } = map.roads;
  const sides = rings.flatMap((ring) =>
    ring
      .slice(1)
      .map(([lon, lat], at) => [ring[at][0], ring[at][1], lon, lat].map((each) => each * UNITS_PER_DEGREE) as Line),
  );
  const tree = new Flatbush(sides.length);
  for (const side of sides) tree.add(...boxOf(side));
  tree.finish();
  const polygon: Polygon = { type: 'Polygon', coordinates: rings };
  return segmentsAt(map, [tree.minX, tree.minY, tree.maxX, tree.maxY]).filter((segment) => {
    const first = segmentFirstPoint[segment];
    if (isInArea(polygon, points[2 * first], points[2 * first + 1])) return true;
    for (let at = first; at + 1 < segmentFirstPoint[segment + 1]; at++) {
      const span: Line = [points[2 * at], points[2 * at + 1], points[2 * at + 2], points[2 * at + 3]];
      const meets = (side: number): boolean => straddles(span, sides[side]) && straddles(sides[side], span);
      if (tree.search(...boxOf(span), meets).length > 0) return true;
    }
    return false;
  });
}

export function segmentsIn(map: Mapped, area: Area): Set<number> {
  const polygons = area.type === 'Polygon' ? [area.coordinates] : area.coordinates;
  return new Set(polygons.flatMap((rings) => segmentsInPolygon(map, rings)));
}
