/** Finds the edges that each turn restriction speaks of. One that fits no path, or several, is skipped and counted. */
import type { Member } from '../../osm/elements.ts';
import { isPublic } from '../../osm/rule.ts';
import { readRestriction, type Sign } from '../../osm/tags/restriction.ts';
import type { Restriction, Roads } from '../roads.ts';
import type { Extract } from './extract/extract.ts';
import { meaningOf } from './extract/meanings.ts';

/** Far more steps than any real chain of via ways takes; it bounds the search on a tangle. */
const MAX_STEPS = 2000;

class Matcher {
  private readonly wayEdges = new Map<number, number[]>();

  constructor(
    private readonly graph: Roads,
    private readonly extract: Extract,
  ) {
    for (const { members } of extract.relations.values()) {
      for (const { type, ref } of members) if (type === 'way') this.wayEdges.set(ref, []);
    }
    graph.edgeSegment.forEach((segment, edge) => {
      this.wayEdges.get(graph.segmentWayId[segment])?.push(edge);
    });
  }

  /** The restrictions that one sign comes to between two ways, or the reason why there are none. */
  match(sign: Sign, from: number, via: Member[], to: number): Pick<Restriction, 'kind' | 'edges'>[] | string {
    const { edgeTo, edgeSegment, edgeRule, nodeOsmId, rules } = this.graph;
    const kind = sign.value.startsWith('only') ? 'only' : 'no';
    const viaWays = via.filter(({ type }) => type === 'way').map(({ ref }) => ref);
    if ([from, ...viaWays].some((way) => this.edgesOf(way).length === 0)) return 'restriction_off_the_roads';
    const approaches =
      viaWays.length > 0
        ? this.through(from, viaWays)
        : this.edgesOf(from).flatMap((edge) => (nodeOsmId[edgeTo[edge]] === via[0].ref ? [[edge]] : []));
    if (kind === 'only' && approaches.length === 1 && this.extract.isFilteredOut(to)) {
      // The one turn allowed leaves the chosen classes of road, so every turn that stays on them is banned.
      return this.exits(approaches[0]).map((exit) => ({ kind: 'no', edges: [...approaches[0], exit] }));
    }
    // An order to take a road that is closed to the public would close the junction.
    const mayBeMeant = (edge: number): boolean => kind === 'no' || isPublic(rules[edgeRule[edge]]);
    if (!this.edgesOf(to).some(mayBeMeant)) return 'restriction_off_the_roads';
    // Only a ban on U-turns can mean the way back. To demand it would close the junction, which is no dead end.
    const back = sign.value === 'no_u_turn' && from === to && viaWays.length === 0;
    const paths = approaches.flatMap((path) =>
      this.exits(path)
        .filter((exit) => this.edgesOf(to).includes(exit))
        .filter((exit) => (edgeSegment[exit] === edgeSegment[path[path.length - 1]]) === back)
        .map((exit) => [...path, exit]),
    );
    if (paths.length === 0) return 'restriction_broken';
    return paths.length === 1 || back ? paths.map((edges) => ({ kind, edges })) : 'restriction_ambiguous';
  }

  private edgesOf(way: number): number[] {
    return this.wayEdges.get(way) ?? [];
  }

  private exits(path: number[]): number[] {
    const { edgeFrom, edgeTo } = this.graph;
    const node = edgeTo[path[path.length - 1]];
    let low = 0;
    for (let high = edgeFrom.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (edgeFrom[middle] < node) low = middle + 1;
      else high = middle;
    }
    const exits = [];
    while (edgeFrom[low] === node) exits.push(low++);
    return exits;
  }

  /** Each path from an edge of `from` along all the via ways, which relations list in any order. */
  private through(from: number, viaWays: number[]): number[][] {
    const { edgeSegment, segmentWayId } = this.graph;
    const wayOf = (edge: number): number => segmentWayId[edgeSegment[edge]];
    const paths = this.edgesOf(from).map((edge) => [edge]);
    for (const path of paths) {
      if (paths.length > MAX_STEPS) return [];
      for (const exit of this.exits(path)) {
        const fresh = path.every((edge) => edgeSegment[edge] !== edgeSegment[exit]);
        if (fresh && viaWays.includes(wayOf(exit))) paths.push([...path, exit]);
      }
    }
    return paths.filter((path) => viaWays.every((way) => path.some((edge, at) => at > 0 && wayOf(edge) === way)));
  }
}

function rolesOf(members: readonly Member[], sign: Sign): { from: number[]; via: Member[]; to: number[] } | undefined {
  const withRole = (name: string): Member[] => [
    ...new Map(
      members.filter(({ role }) => role === name).map((member) => [member.type + member.ref, member]),
    ).values(),
  ];
  const [from, via, to] = ['from', 'via', 'to'].map(withRole);
  const ways = (list: Member[]): boolean => list.length > 0 && list.every(({ type }) => type === 'way');
  const whole =
    ways(from) &&
    ways(to) &&
    (ways(via) || (via.length === 1 && via[0].type === 'node')) &&
    (from.length === 1 || sign.value === 'no_entry') &&
    (to.length === 1 || sign.value === 'no_exit');
  return whole ? { from: from.map(({ ref }) => ref), via, to: to.map(({ ref }) => ref) } : undefined;
}

export function findRestrictions(graph: Roads, extract: Extract): Restriction[] {
  const matcher = new Matcher(graph, extract);
  const restrictions: Restriction[] = [];
  for (const [osmId, { members, tags }] of [...extract.relations].sort(([a], [b]) => a - b)) {
    const { value: signs, unreadable } = meaningOf(tags, readRestriction, 'too_many_conditions');
    if (typeof signs === 'string') {
      extract.tally.skip(signs);
      continue;
    }
    extract.tally.unreadable(unreadable, `relation ${osmId}`);
    const before = restrictions.length;
    let reason = 'restriction_broken';
    for (const sign of signs) {
      const roles = rolesOf(members, sign);
      const matches = roles?.from.flatMap((from) => roles.to.map((to) => matcher.match(sign, from, roles.via, to)));
      for (const match of matches ?? []) {
        if (typeof match === 'string') reason = match;
        else restrictions.push(...match.map((found) => ({ osmId, ...found, terms: sign.terms })));
      }
    }
    if (restrictions.length === before) extract.tally.skip(reason);
  }
  return restrictions;
}
