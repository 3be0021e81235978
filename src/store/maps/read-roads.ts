/** Rows to roads, for when the cache is missing or is of another format. */
import { PlatoonError } from '../../errors.ts';
import { Column } from '../../network/column.ts';
import type { Place } from '../../network/places/place.ts';
import { type Restriction, type Roads, type RoadsWithRestrictions, UNITS_PER_DEGREE } from '../../network/roads.ts';
import type { Rule } from '../../osm/rule.ts';
import { sharedArray, sharedIndexes } from '../../threads.ts';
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

type SegmentFields = Pick<Roads, Extract<keyof Roads, `segment${string}` | 'points' | 'names'>>;

/** Segments as their first edges bring them. They are kept in columns, since a country's would not fit the heap as objects. */
class SegmentRows {
  /** By stored number: one more than its place in the columns, or 0. */
  private readonly places = new Column(Uint32Array);
  private readonly wayId = new Column(Float64Array);
  private readonly lengthM = new Column(Float64Array);
  private readonly name = new Column(Uint32Array);
  private readonly pointsEnd = new Column(Uint32Array);
  private readonly points = new Column(Int32Array);
  private readonly names = new Map([['', 0]]);

  add(row: EdgeRow): void {
    while (this.places.length <= row.segment) this.places.push(0);
    if (this.places.values[row.segment] > 0) return;
    const [points, name] = [readPath(row.geometry), row.name ?? ''];
    for (let at = 0; at < points.length; at++)
      this.points.push(points[row.reversed ? (points.length - 1 - at) ^ 1 : at]);
    if (!this.names.has(name)) this.names.set(name, this.names.size);
    this.name.push(this.names.get(name) as number);
    this.wayId.push(Number(row.osm_way_id));
    this.lengthM.push(row.length_m);
    this.pointsEnd.push(this.points.length);
    this.places.values[row.segment] = this.wayId.length;
  }

  /** A number that no edge has is a segment that nobody may drive: those after it move up, in `edgeSegment` too. */
  pack(edgeSegment: Uint32Array): SegmentFields {
    const count = this.wayId.length;
    const [segmentWayId, segmentLengthM] = [sharedArray(Float64Array, count), sharedArray(Float64Array, count)];
    const segmentFirstPoint = sharedArray(Uint32Array, count + 1);
    const points = sharedArray(Int32Array, this.points.length);
    const [segmentName, renumbered] = [new Uint32Array(count), new Uint32Array(this.places.length)];
    const [metNames, names, nameNumbers] = [[...this.names.keys()], [''], new Uint32Array(this.names.size)];
    for (let stored = 0, segment = 0; stored < renumbered.length; stored++) {
      const place = this.places.values[stored] - 1;
      if (place < 0) continue;
      const own = this.points.values.subarray(this.pointsEnd.values[place - 1] ?? 0, this.pointsEnd.values[place]);
      const name = this.name.values[place];
      if (name > 0) nameNumbers[name] ||= names.push(metNames[name]) - 1;
      segmentName[segment] = nameNumbers[name];
      segmentWayId[segment] = this.wayId.values[place];
      segmentLengthM[segment] = this.lengthM.values[place];
      points.set(own, 2 * segmentFirstPoint[segment]);
      segmentFirstPoint[segment + 1] = segmentFirstPoint[segment] + own.length / 2;
      renumbered[stored] = segment++;
    }
    for (let edge = 0; edge < edgeSegment.length; edge++) edgeSegment[edge] = renumbered[edgeSegment[edge]];
    return {
      segmentWayId,
      segmentLengthM,
      segmentName: sharedIndexes(segmentName, names),
      segmentFirstPoint,
      points,
      names,
    };
  }
}

export async function readRoads(db: Queryable, map: MapInfo): Promise<RoadsWithRestrictions> {
  const roads = {
    nodeOsmId: sharedArray(Float64Array, map.nodes),
    nodePoint: sharedArray(Int32Array, 2 * map.nodes),
    nodeRule: new Uint32Array(map.nodes),
    edgeFrom: sharedArray(Uint32Array, map.edges),
    edgeTo: sharedArray(Uint32Array, map.edges),
    edgeSegment: sharedArray(Uint32Array, map.edges),
    edgeReversed: sharedArray(Uint8Array, map.edges),
    edgeRule: new Uint32Array(map.edges),
    rules: [] as Rule[],
    restrictions: [] as Restriction[],
    places: [] as Place[],
    bounds: map.bounds,
  };
  const segments = new SegmentRows();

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
    segments.add(row);
  });
  if (nodes !== map.nodes || edges !== map.edges || restrictions !== map.restrictions) {
    throw new PlatoonError('invalid_map', `Rows of map "${map.name}" have been deleted or added. Import it again.`);
  }
  const [nodeRule, edgeRule] = [roads.nodeRule, roads.edgeRule].map((each) => sharedIndexes(each, roads.rules));
  return { ...roads, nodeRule, edgeRule, ...segments.pack(roads.edgeSegment) };
}
