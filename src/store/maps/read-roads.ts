/** Rows to roads, for when the cache is missing or is of another format. */
import { PlatoonError } from '../../errors.ts';
import type { Place } from '../../network/places.ts';
import { type Restriction, type Roads, UNITS_PER_DEGREE } from '../../network/roads.ts';
import type { Rule } from '../../osm/rule.ts';
import { sharedArray } from '../../threads.ts';
import type { Queryable } from '../sessions.ts';
import { readPath } from '../values.ts';
import type { MapInfo } from './maps.ts';
import { type MapTable, partition } from './partitions.ts';
import { fromRow, PLACE_COLUMNS, type PlaceRow } from './place-rows.ts';

const PAGE_ROWS = 20_000;

interface EdgeRow {
  from_node: number;
  to_node: number;
  segment: number;
  osm_way_id: string;
  length_m: number;
  rule: number;
  reversed: boolean;
  name: string | null;
  geometry: string;
}

type Segment = { wayId: number; lengthM: number; name: string; points: Int32Array };

async function eachRow<Row>(
  db: Queryable,
  map: MapInfo,
  table: MapTable,
  columns: string,
  take: (row: Row, id: number) => void,
): Promise<number> {
  for (let count = 0; ; ) {
    const rows = await db.query<Row & { id: number }>(
      `SELECT id, ${columns} FROM ${partition(table, map.id)} WHERE id >= $1 AND id < $2 ORDER BY id`,
      [count, count + PAGE_ROWS],
    );
    for (const row of rows) take(row, row.id);
    count += rows.length;
    if (rows.length < PAGE_ROWS) return count;
  }
}

function reversePositions(points: Int32Array): Int32Array {
  return points.map((_, i) => points[points.length - 2 - i + 2 * (i % 2)]);
}

/** A number that no edge has is a segment that nobody may drive: those after it move up. */
function packSegments(
  numbered: Segment[],
  roads: Pick<Roads, 'edgeSegment'>,
): Pick<Roads, Extract<keyof Roads, `segment${string}` | 'points' | 'names'>> {
  const segments: Segment[] = [];
  const places = numbered.map((segment) => segments.push(segment) - 1);
  roads.edgeSegment.set(roads.edgeSegment.map((segment) => places[segment]));
  const names = new Map([['', 0]]);
  const packed = {
    segmentWayId: sharedArray(Float64Array, segments.length),
    segmentLengthM: sharedArray(Float64Array, segments.length),
    segmentName: sharedArray(Uint32Array, segments.length),
    segmentFirstPoint: sharedArray(Uint32Array, segments.length + 1),
    points: sharedArray(
      Int32Array,
      segments.reduce((sum, { points }) => sum + points.length, 0),
    ),
  };
  segments.forEach(({ wayId, lengthM, name, points }, s) => {
    if (!names.has(name)) names.set(name, names.size);
    packed.segmentWayId[s] = wayId;
    packed.segmentLengthM[s] = lengthM;
    packed.segmentName[s] = names.get(name) as number;
    packed.points.set(points, 2 * packed.segmentFirstPoint[s]);
    packed.segmentFirstPoint[s + 1] = packed.segmentFirstPoint[s] + points.length / 2;
  });
  return { ...packed, names: [...names.keys()] };
}

export async function readRoads(db: Queryable, map: MapInfo): Promise<Roads> {
  const roads = {
    nodeOsmId: sharedArray(Float64Array, map.nodes),
    nodePoint: sharedArray(Int32Array, 2 * map.nodes),
    nodeRule: sharedArray(Uint32Array, map.nodes),
    edgeFrom: sharedArray(Uint32Array, map.edges),
    edgeTo: sharedArray(Uint32Array, map.edges),
    edgeSegment: sharedArray(Uint32Array, map.edges),
    edgeReversed: sharedArray(Uint8Array, map.edges),
    edgeRule: sharedArray(Uint32Array, map.edges),
    rules: [] as Rule[],
    restrictions: [] as Restriction[],
    places: [] as Place[],
    bounds: map.bounds,
  };
  const segments: Segment[] = [];

  await eachRow<{ definition: Rule }>(db, map, 'rules', 'definition', (row) => roads.rules.push(row.definition));
  const restrictionColumns = 'osm_id::float8 AS "osmId", kind, edges, terms';
  const restrictions = await eachRow<Restriction>(db, map, 'restrictions', restrictionColumns, (row) =>
    roads.restrictions.push({ osmId: row.osmId, kind: row.kind, edges: row.edges, terms: row.terms }),
  );
  if (map.places !== null)
    await eachRow<PlaceRow>(db, map, 'places', PLACE_COLUMNS, (row) => roads.places.push(fromRow(row)));
  type NodeRow = { osm_id: string | null; lon: number; lat: number; rule: number };
  const nodes = await eachRow<NodeRow>(db, map, 'nodes', 'osm_id, lon, lat, rule', (row, node) => {
    roads.nodeOsmId[node] = Number(row.osm_id);
    roads.nodePoint[2 * node] = Math.round(row.lon * UNITS_PER_DEGREE);
    roads.nodePoint[2 * node + 1] = Math.round(row.lat * UNITS_PER_DEGREE);
    roads.nodeRule[node] = row.rule;
  });
  const edgeColumns = 'from_node, to_node, segment, osm_way_id, length_m, rule, reversed, name, geometry';
  const edges = await eachRow<EdgeRow>(db, map, 'edges', edgeColumns, (row, edge) => {
    roads.edgeFrom[edge] = row.from_node;
    roads.edgeTo[edge] = row.to_node;
    roads.edgeSegment[edge] = row.segment;
    roads.edgeReversed[edge] = Number(row.reversed);
    roads.edgeRule[edge] = row.rule;
    segments[row.segment] ??= {
      wayId: Number(row.osm_way_id),
      lengthM: row.length_m,
      name: row.name ?? '',
      points: row.reversed ? reversePositions(readPath(row.geometry)) : readPath(row.geometry),
    };
  });
  if (nodes !== map.nodes || edges !== map.edges || restrictions !== map.restrictions) {
    throw new PlatoonError('invalid_map', `Rows of map "${map.name}" have been deleted or added. Import it again.`);
  }
  return { ...roads, ...packSegments(segments, roads) };
}
