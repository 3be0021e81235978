/**
 * The tags that cut motorways and trunk roads for a default truck, and what each costs it. Turns are left out of this
 * reckoning, so its figures rank the cuts and are no promise of a route.
 */
import type { Cause } from '../../errors.ts';
import { DEFAULT_BODIES, passage, whyBarred } from '../../osm/rule.ts';
import { nodeCause, wayCause } from '../causes.ts';
import { MinHeap } from '../min-heap.ts';
import type { Roads } from '../roads.ts';
import { BEHIND_GATEWAY } from './enclaves.ts';

export interface Cut extends Cause {
  /** Of road that it leaves a truck no way into, or no way out of. */
  cut_off_km: number;
  /** How much longer the shortest way round is. Null if none is found. */
  detour_km: number | null;
}

const LISTED = 20;
const LEAST_KM = 1;
/** Bounds the search for one way round. */
const MOST_NODES = 30_000;
const PROBES = 8;

/** The edges at each node, in one direction. */
class Links {
  private readonly first: Uint32Array;
  private readonly edges: Uint32Array;

  constructor(
    nodeCount: number,
    near: Uint32Array,
    readonly far: Uint32Array,
  ) {
    this.first = new Uint32Array(nodeCount + 2);
    for (let edge = 0; edge < near.length; edge++) this.first[near[edge] + 2]++;
    for (let node = 2; node < this.first.length; node++) this.first[node] += this.first[node - 1];
    this.edges = new Uint32Array(near.length);
    for (let edge = 0; edge < near.length; edge++) this.edges[this.first[near[edge] + 1]++] = edge;
  }

  /** Marks all that can be reached from a node by edges that are not barred, and counts it. `queue` is scratch. */
  reach(start: number, isBarred: Uint8Array, marks: Uint8Array, queue: Uint32Array): number {
    const { first, edges, far } = this;
    let size = 1;
    queue[0] = start;
    marks[start] = 1;
    for (let k = 0; k < size; k++) {
      for (let at = first[queue[k]], end = first[queue[k] + 1]; at < end; at++) {
        const next = far[edges[at]];
        if (marks[next] || isBarred[edges[at]]) continue;
        marks[next] = 1;
        queue[size++] = next;
      }
    }
    return size;
  }

  each(node: number, visit: (edge: number, next: number) => void): void {
    for (let at = this.first[node]; at < this.first[node + 1]; at++) visit(this.edges[at], this.far[this.edges[at]]);
  }
}

/** Barred edges that touch. A barred node counts through the edges at it. */
interface Barrier {
  cause: Cause;
  edges: Set<number>;
}

class Survey {
  private readonly ways: [out: Links, back: Links];
  private readonly costsM: Float64Array;

  constructor(
    private readonly roads: Roads,
    private readonly isBarred: Uint8Array,
  ) {
    const count = roads.nodeRule.length;
    this.ways = [new Links(count, roads.edgeFrom, roads.edgeTo), new Links(count, roads.edgeTo, roads.edgeFrom)];
    this.costsM = new Float64Array(count).fill(Infinity);
  }

  private lengthM(edge: number): number {
    return this.roads.segmentLengthM[this.roads.edgeSegment[edge]];
  }

  /** Marks the nodes that can be reached and are not yet marked, and gives them. */
  private flood(links: Links, start: number, marks: Uint8Array, onEdge: (edge: number) => void): number[] {
    const nodes = marks[start] ? [] : [start];
    marks[start] = 1;
    const visit = (edge: number, next: number): void => {
      if (this.isBarred[edge]) return;
      onEdge(edge);
      if (!marks[next]) nodes.push(next);
      marks[next] = 1;
    };
    for (const node of nodes) links.each(node, visit);
    return nodes;
  }

  /** What the best connected of a few nodes reaches, and what reaches it. */
  private mainland(probes: number[]): Uint8Array[] {
    let best = { size: -1, marks: [] as Uint8Array[] };
    const queue = new Uint32Array(this.costsM.length);
    for (const node of probes) {
      if (best.marks[0]?.[node] && best.marks[1][node]) continue;
      const marks = this.ways.map(() => new Uint8Array(this.costsM.length));
      const size = Math.min(...this.ways.map((links, way) => links.reach(node, this.isBarred, marks[way], queue)));
      if (size > best.size) best = { size, marks };
    }
    return best.marks;
  }

  private shortestM(from: number, to: number, through?: ReadonlySet<number>): number {
    const { costsM } = this;
    const [heap, touched] = [new MinHeap(), [from]];
    costsM[from] = 0;
    heap.push(from, 0);
    while (heap.size > 0 && heap.leastCost < costsM[to] && touched.length < MOST_NODES) {
      const doneM = heap.leastCost;
      this.ways[0].each(heap.pop(), (edge, next) => {
        if ((through ? !through.has(edge) : this.isBarred[edge]) || doneM + this.lengthM(edge) >= costsM[next]) return;
        costsM[next] = doneM + this.lengthM(edge);
        heap.push(next, costsM[next]);
        touched.push(next);
      });
    }
    const foundM = costsM[to];
    for (const node of touched) costsM[node] = Infinity;
    return foundM;
  }

  barriers(causeOf: (edge: number) => Cause | undefined): Barrier[] {
    const { edgeFrom, edgeTo } = this.roads;
    const [taken, found] = [new Set<number>(), [] as Barrier[]];
    for (let first = this.isBarred.indexOf(1); first >= 0; first = this.isBarred.indexOf(1, first + 1)) {
      const cause = taken.has(first) ? undefined : causeOf(first);
      if (!cause) continue;
      const edges = new Set([first]);
      const join = (edge: number): unknown =>
        this.isBarred[edge] && causeOf(edge)?.tag === cause.tag && edges.add(edge);
      for (const edge of edges) {
        taken.add(edge);
        this.ways[0].each(edgeTo[edge], join);
        this.ways[1].each(edgeFrom[edge], join);
      }
      found.push({ cause, edges });
    }
    return found;
  }

  weigh(barriers: Barrier[], probes: number[]): Cut[] {
    const { edgeFrom, edgeTo } = this.roads;
    const mainland = this.mainland(probes);
    const isOnOpenRoad = (node: number, links: Links): boolean => {
      let found = false;
      links.each(node, (edge) => {
        found ||= !this.isBarred[edge];
      });
      return found;
    };
    return barriers.map(({ cause, edges }) => {
      const entries = [...new Set([...edges].map((edge) => edgeFrom[edge]))].filter((node) =>
        isOnOpenRoad(node, this.ways[1]),
      );
      const exits = [...new Set([...edges].map((edge) => edgeTo[edge]))].filter((node) =>
        isOnOpenRoad(node, this.ways[0]),
      );
      const lost = new Set<number>();
      [exits, entries].forEach((starts, way) => {
        // What a truck could not reach without the barrier either is not its doing.
        if (![entries, exits][way].some((node) => mainland[way][node])) return;
        const lose = (edge: number): unknown => lost.add(this.roads.edgeSegment[edge]);
        const marked = starts.flatMap((node) => this.flood(this.ways[way], node, mainland[way], lose));
        for (const node of marked) mainland[way][node] = 0;
      });
      const lostM = [...lost].reduce((sum, segment) => sum + this.roads.segmentLengthM[segment], 0);
      const crossings = entries
        .slice(0, PROBES)
        .flatMap((from) => exits.slice(0, PROBES).map((to) => ({ from, to, overM: this.shortestM(from, to, edges) })));
      const [longest] = crossings
        .filter(({ overM }) => overM > 0 && overM < Infinity)
        .sort((a, b) => b.overM - a.overM);
      const detourM = longest ? this.shortestM(longest.from, longest.to) - longest.overM : Infinity;
      const inKm = (metres: number): number => Math.round(Math.max(0, metres) / 100) / 10;
      return { ...cause, cut_off_km: inKm(lostM), detour_km: detourM < Infinity ? inKm(detourM) : null };
    });
  }
}

/** The worst first, by the road that they cut off and the way round together. */
export function findCuts(roads: Roads): Cut[] {
  const { rules, edgeRule, edgeFrom, edgeTo, nodeRule } = roads;
  const { truck } = DEFAULT_BODIES;
  const isMain = rules.map(({ highway }) => /^(motorway|trunk)/.test(highway));
  const bars = rules.map((rule) => passage(rule, truck).access !== 'yes');
  const isBarred = new Uint8Array(edgeRule.length);
  const mainNodes: number[] = [];
  let isCut = false;
  for (let edge = 0; edge < edgeRule.length; edge++) {
    isBarred[edge] = Number(bars[edgeRule[edge]] || bars[nodeRule[edgeFrom[edge]]] || bars[nodeRule[edgeTo[edge]]]);
    if (isMain[edgeRule[edge]] && isBarred[edge]) isCut = true;
    else if (isMain[edgeRule[edge]]) mainNodes.push(edgeFrom[edge]);
  }
  if (!isCut || mainNodes.length === 0) return [];
  const causeOf = (edge: number): Cause | undefined => {
    const node = [edgeFrom[edge], edgeTo[edge]].find((end) => bars[nodeRule[end]]);
    const rule = bars[edgeRule[edge]] || node === undefined ? edgeRule[edge] : nodeRule[node];
    const tag = isMain[edgeRule[edge]] && whyBarred(rules[rule], truck);
    if (!tag || tag.endsWith(BEHIND_GATEWAY)) return undefined;
    return rule === edgeRule[edge] ? wayCause(roads, edge, tag) : nodeCause(roads, node as number, edge, tag);
  };
  const survey = new Survey(roads, isBarred);
  const probes = Array.from(
    { length: PROBES },
    (_, at) => mainNodes[Math.floor(((at + 0.5) * mainNodes.length) / PROBES)],
  );
  const weightKm = ({ cut_off_km, detour_km }: Cut): number => cut_off_km + (detour_km ?? 0);
  return survey
    .weigh(survey.barriers(causeOf), probes)
    .filter((cut) => weightKm(cut) >= LEAST_KM)
    .sort((a, b) => weightKm(b) - weightKm(a))
    .slice(0, LISTED);
}
