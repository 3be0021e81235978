/** Points at the way or node that a warning or a refusal is about, so that a planner can find it and put it right. */
import type { Cause } from '../errors.ts';
import { locate, type Point } from './geometry.ts';
import { type Roads, UNITS_PER_DEGREE } from './roads.ts';

function causeAt(roads: Roads, edge: number, tag: string, [lon, lat]: Point): Cause {
  const segment = roads.edgeSegment[edge];
  return {
    osm_way_id: roads.segmentWayId[segment] || null,
    osm_node_id: null,
    tag,
    road: roads.names[roads.segmentName[segment]] || null,
    at: [lon / UNITS_PER_DEGREE, lat / UNITS_PER_DEGREE],
  };
}

export function wayCause(roads: Roads, edge: number, tag: string): Cause {
  return causeAt(roads, edge, tag, locate(roads, edge, 0.5).point);
}

/** `edge` is a road that meets the node. */
export function nodeCause(roads: Roads, node: number, edge: number, tag: string): Cause {
  const cause = causeAt(roads, edge, tag, [roads.nodePoint[2 * node], roads.nodePoint[2 * node + 1]]);
  return { ...cause, osm_node_id: roads.nodeOsmId[node] || null };
}

/** Such as `way 721646224 (A1) at [10.31224, 44.8454]`. */
export function whereIs({ osm_way_id, osm_node_id, road, at }: Cause): string {
  const object = osm_node_id ? `node ${osm_node_id}` : osm_way_id ? `way ${osm_way_id}` : 'the road';
  return `${object}${road ? ` (${road})` : ''} at [${at.map((degrees) => Number(degrees.toFixed(5))).join(', ')}]`;
}

/** Such as `maxheight=3.8 on way 721646224 (A1) at [10.31224, 44.8454]`. */
function inWords(cause: Cause): string {
  return `${cause.tag} on ${whereIs(cause)}`;
}

const MOST_CAUSES = 50;
const CAUSES_QUOTED = 5;

/** One for each way or node and tag, in order. */
export function distinctCauses(causes: readonly Cause[]): Cause[] {
  const seen = new Map<string, Cause>();
  for (const cause of causes) {
    const key = `${cause.tag} ${cause.osm_node_id ?? cause.osm_way_id ?? cause.road}`;
    if (!seen.has(key) && seen.size < MOST_CAUSES) seen.set(key, cause);
  }
  return [...seen.values()];
}

/** A road is often many ways, so only the first of each tag and road is quoted. */
export function listCauses(causes: readonly Cause[]): string {
  const quoted = causes
    .filter((cause, at) => causes.findIndex(({ tag, road }) => tag === cause.tag && road === cause.road) === at)
    .slice(0, CAUSES_QUOTED);
  const more = causes.length - quoted.length;
  return quoted.map(inWords).join('; ') + (more > 0 ? `; and ${more} more` : '');
}
