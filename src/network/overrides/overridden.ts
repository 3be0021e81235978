/**
 * Applies overrides. They give some edges and nodes rules of their own and change nothing else, so the
 * index still fits, and everything that reads rules obeys them.
 */
import { createHash } from 'node:crypto';
import type { Clause, Rule, Terms, Test } from '../../osm/rule.ts';
import { withClauses } from '../../osm/tags/permission.ts';
import { sharedIndexes } from '../../threads.ts';
import type { Network } from '../network.ts';
import type { Roads } from '../roads.ts';
import type { TurnKind, Turns } from '../turns/turns.ts';
import { isInArea, segmentsIn } from './area.ts';
import type { Override } from './override.ts';

/** The id of the override that stands for a request's `avoid_areas`. */
export const AVOIDED_AREAS = 0;

const isTimed = ({ from, until }: Override): boolean => Boolean(from ?? until);

function nameOf({ id, note }: Override): string {
  return id === AVOIDED_AREAS ? 'avoid_areas' : `override ${id}${note ? ` (${note})` : ''}`;
}

function changedTerms(terms: Terms, override: Override): Terms {
  const { id, access, speed_kmh: mostKmh } = override;
  const when: Test[] = isTimed(override) ? [{ override: id }] : [];
  const cases: Clause[] = [{ when: [], ...terms }, ...(terms.clauses ?? [])];
  const clauses: Clause[] = [];
  // Opening a road must send nobody the wrong way along it.
  const mayRunAgainstFlow = cases.some(({ tag, timed }) => (tag ?? timed)?.startsWith('oneway'));
  if (access === 'open' && !mayRunAgainstFlow) clauses.push({ when, access: 'yes' });
  if (access === 'closed') clauses.push({ when, access: 'no', tag: nameOf(override) });
  for (const each of cases) {
    if (mostKmh && each.speedKmh) {
      clauses.push({ when: [...each.when, ...when], speedKmh: Math.min(each.speedKmh, mostKmh) });
    }
  }
  return withClauses(terms, clauses);
}

/** For each id that is asked for, where it is among `ids`. */
function whereAre(ids: Float64Array, wanted: (number | null | undefined)[]): Map<number, number[]> {
  const found = new Map(wanted.flatMap((id) => (id ? [[id, []] as [number, number[]]] : [])));
  for (let at = 0; found.size > 0 && at < ids.length; at++) found.get(ids[at])?.push(at);
  return found;
}

export interface Reach {
  edges: number[];
  nodes: number[];
}

/** What each override bears on. Only opening an area concerns its nodes: the rest is done on its roads. */
export function reachOf(network: Network, overrides: readonly Omit<Override, 'id'>[]): Reach[] {
  const { segmentWayId, nodeOsmId, nodePoint, nodeRule, edgeFrom, edgeTo } = network.roads;
  const ways = whereAre(
    segmentWayId,
    overrides.map(({ osm_way_id }) => osm_way_id),
  );
  const nodes = whereAre(
    nodeOsmId,
    overrides.map(({ osm_node_id }) => osm_node_id),
  );
  return overrides.map(({ osm_way_id, osm_node_id, area, access }) => {
    const segments = area ? [...segmentsIn(network, area)] : (ways.get(osm_way_id ?? 0) ?? []);
    const edges = segments
      .flatMap((segment) => [network.segments.edges[2 * segment], network.segments.edges[2 * segment + 1]])
      .filter((edge) => edge >= 0);
    if (!area || access !== 'open') return { edges, nodes: nodes.get(osm_node_id ?? 0) ?? [] };
    const ends = [...new Set(edges.flatMap((edge) => [edgeFrom[edge], edgeTo[edge]]))];
    const isInside = (node: number): boolean => isInArea(area, nodePoint[2 * node], nodePoint[2 * node + 1]);
    return { edges, nodes: ends.filter((node) => nodeRule[node] > 0 && isInside(node)) };
  });
}

/** The turns through a node carry its rule. */
function turnsThrough(turns: Turns, { edgeTo, nodeRule }: Roads): Turns {
  const [kind, kinds] = [new Uint32Array(turns.kind), [...turns.kinds]];
  const made = new Map<string, number>();
  for (let state = 0; state < turns.stateEdge.length; state++) {
    const rule = nodeRule[edgeTo[turns.stateEdge[state]]];
    for (let turn = turns.first[state]; turn < turns.first[state + 1]; turn++) {
      const old: TurnKind = kinds[kind[turn]];
      if (old.nodeRule === rule) break;
      const key = `${kind[turn]} ${rule}`;
      if (!made.has(key)) made.set(key, kinds.push({ ...old, nodeRule: rule }) - 1);
      kind[turn] = made.get(key) as number;
    }
  }
  return { ...turns, kind: sharedIndexes(kind, kinds), kinds };
}

/** Where several meet, one on a way or a node wins over one on an area, and otherwise the later wins. */
export function withOverrides(network: Network, given: readonly Override[]): Network {
  const overrides = [...given.filter(({ area }) => area), ...given.filter(({ area }) => !area)];
  const reaches = reachOf(network, overrides);
  const [hasEdges, hasNodes] = (['edges', 'nodes'] as const).map((part) => reaches.some((each) => each[part].length));
  if (!hasEdges && !hasNodes) return network;
  const roads = { ...network.roads, rules: [...network.roads.rules] };
  if (hasEdges) roads.edgeRule = new Uint32Array(roads.edgeRule);
  if (hasNodes) roads.nodeRule = new Uint32Array(roads.nodeRule);
  overrides.forEach((override, index) => {
    const made = new Map<number, number>();
    const changed = (number: number): number => {
      if (!made.has(number)) {
        const rule: Rule = roads.rules[number];
        const [car, truck] = [changedTerms(rule.car, override), changedTerms(rule.truck, override)];
        made.set(number, roads.rules.push({ ...rule, car, truck }) - 1);
      }
      return made.get(number) as number;
    };
    for (const edge of reaches[index].edges) roads.edgeRule[edge] = changed(roads.edgeRule[edge]);
    for (const node of reaches[index].nodes) roads.nodeRule[node] = changed(roads.nodeRule[node]);
  });
  if (hasEdges) roads.edgeRule = sharedIndexes(roads.edgeRule, roads.rules);
  if (hasNodes) roads.nodeRule = sharedIndexes(roads.nodeRule, roads.rules);
  const key = createHash('sha256').update(JSON.stringify([network.overridden?.key, overrides]));
  const timed = overrides.filter(isTimed).map((each) => ({ ...each, area: null }));
  return {
    ...network,
    roads,
    turns: hasNodes ? turnsThrough(network.turns, roads) : network.turns,
    overridden: { key: key.digest('base64url'), timed: [...(network.overridden?.timed ?? []), ...timed] },
  };
}
