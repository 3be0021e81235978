/**
 * Turn restrictions as an Aho-Corasick automaton over edges. Each restriction bans some sequences of edges. A state is
 * the longest end of the path so far that begins a banned sequence: the edge itself, or a copy of it that remembers
 * how it was reached. Overlapping restrictions need no special case.
 */
import type { RoadsWithRestrictions } from '../roads.ts';

interface Prefix {
  /** -1 for a whole banned sequence that begins no other, and so needs no copy. */
  state: number;
  edge: number;
  next: Map<number, Prefix>;
  /** The restrictions that ban this sequence, or an end of it. */
  bans: number[];
  /** The longest proper end of this sequence that is a prefix too. */
  fallback?: Prefix;
}

export interface Step {
  state: number;
  bans: readonly number[];
}

function bannedSequences(
  roads: RoadsWithRestrictions,
  firstEdge: Uint32Array,
): { edges: number[]; restriction: number }[] {
  // Two `only` restrictions from one edge would close the junction. They are read as a choice between their exits.
  const choices = new Map<string, Set<number>>();
  const key = (restriction: number, length: number): string => {
    const { edges, terms } = roads.restrictions[restriction];
    return JSON.stringify([terms, edges.slice(0, length)]);
  };
  roads.restrictions.forEach(({ kind, edges }, restriction) => {
    for (let length = 1; kind === 'only' && length < edges.length; length++) {
      const at = key(restriction, length);
      choices.set(at, (choices.get(at) ?? new Set<number>()).add(edges[length]));
    }
  });
  return roads.restrictions.flatMap(({ kind, edges }, restriction) => {
    if (kind === 'no') return [{ edges, restriction }];
    const sequences = [];
    for (let length = 1; length < edges.length; length++) {
      const node = roads.edgeTo[edges[length - 1]];
      const allowed = choices.get(key(restriction, length));
      for (let exit = firstEdge[node]; exit < firstEdge[node + 1]; exit++) {
        if (!allowed?.has(exit)) sequences.push({ edges: [...edges.slice(0, length), exit], restriction });
      }
    }
    return sequences;
  });
}

export class BanAutomaton {
  /** The edge of each copy. Copy `c` is state `edgeCount + c`. */
  readonly copies: number[] = [];
  private readonly byState = new Map<number, Prefix>();
  /** By edge. */
  private readonly isRoot: Uint8Array;

  constructor(roads: RoadsWithRestrictions, firstEdge: Uint32Array) {
    const roots = new Map<number, Prefix>();
    for (const { edges, restriction } of bannedSequences(roads, firstEdge)) {
      let level = roots;
      edges.forEach((edge, depth) => {
        const prefix: Prefix = level.get(edge) ?? { state: depth ? -1 : edge, edge, next: new Map(), bans: [] };
        level.set(edge, prefix);
        if (depth === edges.length - 1) prefix.bans.push(restriction);
        level = prefix.next;
      });
    }
    this.isRoot = new Uint8Array(roads.edgeTo.length);
    for (const edge of roots.keys()) this.isRoot[edge] = 1;
    const queue = [...roots.values()];
    for (const prefix of queue) {
      if (prefix.state < 0 && prefix.next.size > 0) {
        prefix.state = roads.edgeTo.length + this.copies.push(prefix.edge) - 1;
      }
      if (prefix.state >= 0) this.byState.set(prefix.state, prefix);
      for (const [edge, child] of prefix.next) {
        child.fallback = extend(prefix.fallback, edge) ?? roots.get(edge);
        child.bans.push(...(child.fallback?.bans ?? []));
        queue.push(child);
      }
    }
  }

  /** Whether any restriction has a say in where this state leads. */
  watches(state: number): boolean {
    return state >= this.isRoot.length || this.isRoot[state] === 1;
  }

  /** Where `edge` leads from `state`, if a restriction has a say in it. */
  step(state: number, edge: number): Step | undefined {
    const match = extend(this.byState.get(state), edge);
    if (!match) return undefined;
    let live: Prefix | undefined = match;
    while (live && live.state < 0) live = live.fallback;
    return { state: live?.state ?? edge, bans: match.bans };
  }
}

function extend(from: Prefix | undefined, edge: number): Prefix | undefined {
  for (let prefix = from; prefix; prefix = prefix.fallback) {
    const next = prefix.next.get(edge);
    if (next) return next;
  }
  return undefined;
}
