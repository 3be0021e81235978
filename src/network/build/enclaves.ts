/**
 * Plain streets that only destination roads or private gates lead to. Whoever drives there has business there, so they
 * become destination roads too, and a trip can end on them by the same rule as on any other.
 */
import { closedToAll, DEFAULT_BODIES, type Profile, passage, type Rule, type Verdict } from '../../osm/rule.ts';
import { combine, TooManyCases } from '../../osm/tags/cases.ts';
import { laxer, mapCases, OPEN, type Permission, permissionOf, tightened } from '../../osm/tags/permission.ts';
import type { Roads } from '../roads.ts';
import type { RuleList } from './rule-list.ts';

/** With more road than this it is a district, and not the grounds of an address. */
const LARGEST_M = 20_000;

/** Ends the tag of a road that has it only from the way in. */
export const BEHIND_GATEWAY = ' before it';

type Graph = Pick<Roads, 'edgeFrom' | 'edgeTo' | 'edgeRule' | 'edgeSegment' | 'nodeRule' | 'segmentLengthM'>;

class Sets {
  private readonly parent: Uint32Array;

  constructor(count: number) {
    this.parent = new Uint32Array(count).map((_, item) => item);
  }

  of(item: number): number {
    const { parent } = this;
    let root = item;
    for (; parent[root] !== root; root = parent[root]) parent[root] = parent[parent[root]];
    return root;
  }

  join(a: number, b: number): void {
    this.parent[this.of(a)] = this.of(b);
  }
}

/** For the vehicles that no gateway lets in freely. Undefined if that is too tangled to work out. */
function behind(gateways: readonly Rule[], profile: Profile): Permission | undefined {
  const easier = (a: Verdict, b: Verdict): Verdict => (laxer(b.access, a.access) === a.access ? a : b);
  try {
    const easiest = gateways.map((rule) => permissionOf(rule[profile])).reduce((a, b) => combine(a, b, easier));
    return mapCases(easiest, ({ access, tag, timed }) =>
      access === 'destination' ? { access, ...(timed && { timed }), tag: `${tag ?? timed}${BEHIND_GATEWAY}` } : OPEN,
    );
  } catch (error) {
    if (error instanceof TooManyCases) return undefined;
    throw error;
  }
}

function markFor(profile: Profile, graph: Graph, list: RuleList): void {
  const { edgeFrom, edgeTo, edgeRule, edgeSegment, nodeRule, segmentLengthM } = graph;
  const isGateway = list.rules.map((rule) => passage(rule, DEFAULT_BODIES[profile]).access === 'destination');
  if (!isGateway.includes(true)) return;
  const isShut = list.rules.map((rule) => closedToAll({ car: rule[profile], truck: rule[profile] }));
  const isPlain = (edge: number): boolean => !isGateway[edgeRule[edge]] && !isShut[edgeRule[edge]];
  const [parts, wholes] = [new Sets(nodeRule.length), new Sets(nodeRule.length)];
  for (let edge = 0; edge < edgeRule.length; edge++) {
    const [from, to] = [edgeFrom[edge], edgeTo[edge]];
    if (isShut[edgeRule[edge]] || isShut[nodeRule[from]] || isShut[nodeRule[to]]) continue;
    wholes.join(from, to);
    if (isPlain(edge)) parts.join(from, to);
  }
  const partOf = (edge: number): number => parts.of(isShut[nodeRule[edgeFrom[edge]]] ? edgeTo[edge] : edgeFrom[edge]);
  const [lengthM, largestM] = [new Float64Array(nodeRule.length), new Float64Array(nodeRule.length)];
  const counted = new Uint8Array(segmentLengthM.length);
  for (let edge = 0; edge < edgeRule.length; edge++) {
    if (!isPlain(edge) || counted[edgeSegment[edge]]++) continue;
    const part = partOf(edge);
    lengthM[part] += segmentLengthM[edgeSegment[edge]];
    largestM[wholes.of(part)] = Math.max(largestM[wholes.of(part)], lengthM[part]);
  }
  const gateways = new Map<number, Set<number>>();
  for (let edge = 0; edge < edgeRule.length; edge++) {
    if (!isGateway[edgeRule[edge]]) continue;
    for (const part of [parts.of(edgeFrom[edge]), parts.of(edgeTo[edge])]) {
      const isEnclave = lengthM[part] > 0 && lengthM[part] < Math.min(LARGEST_M, 0.99 * largestM[wholes.of(part)]);
      if (isEnclave) gateways.set(part, (gateways.get(part) ?? new Set<number>()).add(edgeRule[edge]));
    }
  }
  const marked = new Map<string, number>();
  for (let edge = 0; edge < edgeRule.length; edge++) {
    const ways = isPlain(edge) && gateways.get(partOf(edge));
    if (!ways) continue;
    const key = [edgeRule[edge], ...ways].join();
    if (!marked.has(key)) {
      const rule = list.rules[edgeRule[edge]];
      const limit = behind(
        [...ways].map((each) => list.rules[each]),
        profile,
      );
      marked.set(key, limit ? list.indexOf({ ...rule, [profile]: tightened(rule[profile], limit) }) : edgeRule[edge]);
    }
    edgeRule[edge] = marked.get(key) as number;
  }
}

/** Changes `graph.edgeRule`. */
export function markEnclaves(graph: Graph, rules: RuleList): void {
  for (const profile of ['car', 'truck'] as const) markFor(profile, graph, rules);
}
