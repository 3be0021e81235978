/** Warns of a route that drives where the rules change with the time of day, or that such a rule may have turned aside. */
import { MAX_SIDE_EDGES, onward, timedPlaces } from '../../network/timed-places.ts';
import { type Body, type ProfileTerms, passage } from '../../osm/rule.ts';
import { spanBetween } from '../../routing/trip-span.ts';
import type { Context } from '../problem/context.ts';
import type { Itinerary } from '../schedule/itinerary.ts';
import type { Notice } from './document.ts';

const TAGS_QUOTED = 3;

/** The tags of the rules that the route drives under, and of those that close a way off it. */
function timedTags(
  { trip: { metric }, path }: Itinerary,
  actual: () => Body,
): { met: Set<string>; passed: Set<string> } {
  const { network, spec } = metric;
  const { rules, edgeRule, edgeFrom, edgeTo, edgeSegment, nodeRule } = network.roads;
  const { isTimed, turnBans, oneWays, isNear } = timedPlaces(network);
  const [met, passed] = [new Set<string>(), new Set<string>()];

  const meet = (rule: number): void => {
    if (!isTimed[rule]) return;
    const { access, timed, tag } = passage(rules[rule], actual());
    // The trip may have come to lie outside the span for which its roads were chosen.
    const concern = timed ?? (access !== metric.passages[rule].access ? tag : undefined);
    if (concern) met.add(concern);
  };
  const pass = (terms: ProfileTerms | undefined): void => {
    const ban = terms && passage(terms, spec.body);
    if (!ban?.timed || ban.access === 'yes') return;
    const { access, timed } = passage(terms as ProfileTerms, actual());
    if (timed || access === 'yes') passed.add(ban.timed);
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

/** The vehicle at the times that it has been given. */
function actualBody({ span, clock, router }: Context, { trip, departS, arriveS }: Itinerary): Body {
  const { body } = trip.metric.spec;
  if (!span) return body;
  const ends = [trip.from.point, trip.to.point];
  return router.calendar.during(body, spanBetween(departS, arriveS, ends, clock.offsetS(departS)));
}

export function timedTagWarning(context: Context, itinerary: Itinerary): Notice[] {
  let body: Body | undefined;
  const { met, passed } = timedTags(itinerary, () => {
    body ??= actualBody(context, itinerary);
    return body;
  });
  const findings = [];
  if (met.size > 0) findings.push(`meets conditional rules that depend on the time (${quote(met)})`);
  if (passed.size > 0) findings.push(`keeps off roads or turns that are closed only at times (${quote(passed)})`);
  if (findings.length === 0) return [];
  const { id } = itinerary.trip.vehicle;
  const message = `The route of vehicle "${id}" ${findings.join(', and ')}. Check them for the hour of the trip.`;
  return [{ code: 'time_conditional', vehicle: id, message }];
}
