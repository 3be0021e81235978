/** Roads to rows. `read-roads.ts` is the way back. */
import { TRUCK_LIMITS, truckLimit } from '../../formats/roads/truck-limits.ts';
import { edgePoints } from '../../network/geometry.ts';
import { type Roads, type RoadsWithRestrictions, UNITS_PER_DEGREE } from '../../network/roads.ts';
import type { Rule } from '../../osm/rule.ts';
import { type Column, insertRows } from '../binary-rows.ts';
import type { Database, Session } from '../sessions.ts';
import { storableJson, storableText } from '../values.ts';
import { withoutKey } from './new-partitions.ts';
import { overlap, writesAtOnce } from './overlap.ts';
import { type MapTable, partition } from './partitions.ts';
import { PLACE_COLUMNS, toRow } from './place-rows.ts';

/** Small enough that neither the event loop nor the embedded database's other users wait long. */
const BATCH_ROWS = 10_000;

const utf8 = (text: string): Buffer => Buffer.from(storableText(text));

function nodeColumns({ nodeOsmId, nodePoint, nodeRule }: Roads): Column[] {
  return [
    ['id', 'int4', (out, node) => out.int4(node)],
    ['osm_id', 'int8', (out, node) => (nodeOsmId[node] === 0 ? out.null() : out.int8(nodeOsmId[node]))],
    ['lon', 'float8', (out, node) => out.float8(nodePoint[2 * node] / UNITS_PER_DEGREE)],
    ['lat', 'float8', (out, node) => out.float8(nodePoint[2 * node + 1] / UNITS_PER_DEGREE)],
    ['rule', 'int4', (out, node) => out.int4(nodeRule[node])],
  ];
}

/** What an edge's rule says in the common case, repeated on the edge for those who query it. */
function ruleColumns({ rules, edgeRule }: Roads): Column[] {
  const text = (name: string, of: (rule: Rule) => string): Column => {
    const values = rules.map((rule) => utf8(of(rule)));
    return [name, 'text', (out, edge) => out.bytes(values[edgeRule[edge]])];
  };
  const flag = (name: string, of: (rule: Rule) => boolean | undefined): Column => {
    const values = rules.map((rule) => of(rule) === true);
    return [name, 'bool', (out, edge) => out.bool(values[edgeRule[edge]])];
  };
  return [
    text('highway', (rule) => rule.highway),
    flag('toll', (rule) => rule.toll),
    flag('truck_toll', (rule) => rule.toll ?? rule.truck.toll),
    flag('roundabout', (rule) => rule.roundabout),
    ...(['car', 'truck'] as const).flatMap((profile): Column[] => [
      text(`${profile}_access`, (rule) => rule[profile].access),
      [`${profile}_speed_kmh`, 'float4', (out, edge) => out.float4(rules[edgeRule[edge]][profile].speedKmh)],
    ]),
    ...Object.entries(TRUCK_LIMITS).map(([name, size]): Column => {
      const limits = rules.map((rule) => truckLimit(rule, size));
      return [
        name,
        'float8',
        (out, edge) => (limits[edgeRule[edge]] < Infinity ? out.float8(limits[edgeRule[edge]]) : out.null()),
      ];
    }),
  ];
}

function edgeColumns(roads: Roads): Column[] {
  const { edgeFrom, edgeTo, edgeSegment, edgeReversed, edgeRule, segmentWayId, segmentLengthM, segmentName } = roads;
  const names = roads.names.map(utf8);
  return [
    ['id', 'int4', (out, edge) => out.int4(edge)],
    ['from_node', 'int4', (out, edge) => out.int4(edgeFrom[edge])],
    ['to_node', 'int4', (out, edge) => out.int4(edgeTo[edge])],
    ['segment', 'int4', (out, edge) => out.int4(edgeSegment[edge])],
    ['osm_way_id', 'int8', (out, edge) => out.int8(segmentWayId[edgeSegment[edge]])],
    ['length_m', 'float8', (out, edge) => out.float8(segmentLengthM[edgeSegment[edge]])],
    ['rule', 'int4', (out, edge) => out.int4(edgeRule[edge])],
    ['reversed', 'bool', (out, edge) => out.bool(edgeReversed[edge] === 1)],
    [
      'name',
      'text',
      (out, edge) => {
        const name = segmentName[edgeSegment[edge]];
        if (name === 0) out.null();
        else out.bytes(names[name]);
      },
    ],
    [
      'geometry',
      'path',
      (out, edge) => {
        const { first, last } = edgePoints(roads, edge);
        out.path(roads.points, first, last);
      },
    ],
    ...ruleColumns(roads),
  ];
}

/** Fills an import's tables, one short transaction for each batch. */
export async function writeRoads(
  db: Database,
  id: string,
  roads: RoadsWithRestrictions,
  onRows: (done: number, total: number) => void,
): Promise<void> {
  type Insert = (session: Session, table: string, start: number, end: number) => Promise<unknown>;
  const binary =
    (columns: Column[]): Insert =>
    (session, table, start, end) =>
      insertRows(session, table, columns, start, end);
  const json =
    (columns: string, rows: object[]): Insert =>
    (session, table, start, end) =>
      session.query(
        `INSERT INTO ${table} (${columns}) SELECT ${columns} FROM json_populate_recordset(NULL::${table}, $1)`,
        [storableJson(rows.slice(start, end))],
      );
  const rules = roads.rules.map((definition, id) => ({ id, definition }));
  const restrictions = roads.restrictions.map(({ osmId, ...rest }, id) => ({ id, osm_id: osmId, ...rest }));
  const places = roads.places.map((place, id) => ({ ...toRow(place), id }));
  const tables: [MapTable, number, Insert][] = [
    ['rules', rules.length, json('id, definition', rules)],
    ['restrictions', restrictions.length, json('id, osm_id, kind, edges, terms', restrictions)],
    ['places', places.length, json(`id, keys, ${PLACE_COLUMNS}`, places)],
    ['nodes', roads.nodeRule.length, binary(nodeColumns(roads))],
    ['edges', roads.edgeRule.length, binary(edgeColumns(roads))],
  ];
  const total = tables.reduce((sum, [, count]) => sum + count, 0);
  let done = 0;
  for (const [table, count, insert] of tables) {
    const starts = Array.from({ length: Math.ceil(count / BATCH_ROWS) }, (_, batch) => batch * BATCH_ROWS);
    const fill = (): Promise<void> =>
      overlap(starts, writesAtOnce(db), async (start) => {
        const end = Math.min(count, start + BATCH_ROWS);
        await db.transaction((session) => insert(session, partition(table, id), start, end));
        done += end - start;
        onRows(done, total);
      });
    // The embedded database would keep its other users waiting while it built the key.
    await (starts.length > 1 && !db.embedded ? withoutKey(db, partition(table, id), fill) : fill());
  }
}
