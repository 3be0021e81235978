/** Warns of a route that drives where the rules change with the time of day, or that such a rule may have turned aside. */
import { MAX_SIDE_EDGES, onward, timedPlaces } from '../../network/timed-places.ts';
import { type ProfileTerms, passage } from '../../osm/rule.ts';
import type { Itinerary } from '../schedule/itinerary.ts';
import type { Notice } from './document.ts';

const TAGS_QUOTED = 3;

/** The tags of the rules that the route drives under, and of those that close a way off it. */
function timedTags({ trip: { metric }, path }: Itinerary): { met: Set<string>; passed: Set<string> } {
  const { network, spec } = metric;
  const { rules, edgeRule, edgeFrom, edgeTo, edgeSegment, nodeRule } = network.roads;
  const { isTimed, turnBans, oneWays, isNear } = timedPlaces(network);
  const [met, passed] = [new Set<string>(), new Set<string>()];

  const meet = (rule: number): void => {
    const timed = isTimed[rule] && passage(rules[rule], spec.body).timed;
    if (timed) met.add(timed);
  };
  const pass = (terms: ProfileTerms | undefined): void => {
    const ban = terms && passage(terms, spec.body);
    if (ban?.timed && ban.access !== 'yes') passed.add(ban.timed);
  };
  const passOneWays = (node: number, arrival: number): void => {
    for (const edge of oneWays.get(node) ?? []) {
      if (edge !== arrival && !path.edges.includes(edge)) pass(rules[edgeRule[edge]].opposite);
    }
  };
  const passSideRoad = (first: number): void => {
    for (let edge = first, count = 0; edge >= 0 && count < MAX_SIDE_EDGES; edge = onward(network, edge), count++) {
      if (isTimed[edgeRule[edge]]) pass(rules[edgeRule[edge]]);
      if (!metric.isOpen(edge)) return;
      if (isTimed[nodeRule[edgeTo[edge]]]) pass(rules[nodeRule[edgeTo[edge]]]);
      passOneWays(edgeTo[edge], edge);
    }
  };

  for (let index = 0; index < path.edges.length; index++) {
    const edge = path.edges[index];
    const node = edgeFrom[edge];
    if (!isNear[node]) continue;
    const arrival = index > 0 ? path.edges[index - 1] : -1;
    meet(edgeRule[edge]);
    if (index > 0) meet(nodeRule[node]);
    else if (path.from > 0) continue;
    turnBans.get(arrival)?.forEach(pass);
    passOneWays(node, arrival);
    let exit = edge;
    while (edgeFrom[exit - 1] === node) exit--;
    for (; edgeFrom[exit] === node; exit++) {
      if (exit !== edge && edgeSegment[exit] !== edgeSegment[arrival]) passSideRoad(exit);
    }
  }
  for (const tag of met) passed.delete(tag);
  return { met, passed };
}

function quote(tags: Set<string>): string {
  return [...tags].slice(0, TAGS_QUOTED).join('; ') + (tags.size > TAGS_QUOTED ? '; and others' : '');
}

export function timedTagWarning(itinerary: Itinerary): Notice[] {
  const { met, passed } = timedTags(itinerary);
  const findings = [];
  if (met.size > 0) findings.push(`meets conditional rules that depend on the time (${quote(met)})`);
  if (passed.size > 0) findings.push(`keeps off roads or turns that are closed only at times (${quote(passed)})`);
  if (findings.length === 0) return [];
  const { id } = itinerary.trip.vehicle;
  const message = `The route of vehicle "${id}" ${findings.join(', and ')}. Check them for the hour of the trip.`;
  return [{ code: 'time_conditional', vehicle: id, message }];
}
