import { passage } from '../../osm/rule.ts';
import type { Metric } from '../../routing/metric.ts';
import type { Notice } from '../document.ts';
import type { Journey } from '../journey.ts';

const TAGS_QUOTED = 3;

/** For each rule, the tag that makes it depend on the time of day. */
const tables = new WeakMap<Metric, (string | undefined)[]>();

/** Warns of a route that drives where the rules change with the time of day. */
export function timedTagWarning({ trip, path }: Journey): Notice[] {
  const { metric, vehicle } = trip;
  const { rules, edgeRule, edgeFrom, nodeRule } = metric.network.roads;
  const timed = tables.get(metric) ?? rules.map((rule) => passage(rule, metric.spec.body).timed);
  tables.set(metric, timed);
  const tags = new Set<string>();
  for (let index = 0; index < path.edges.length; index++) {
    const edge = path.edges[index];
    const tag = timed[edgeRule[edge]];
    const nodeTag = index > 0 && timed[nodeRule[edgeFrom[edge]]];
    if (tag) tags.add(tag);
    if (nodeTag) tags.add(nodeTag);
  }
  if (tags.size === 0) return [];
  const quoted = [...tags].slice(0, TAGS_QUOTED).join('; ') + (tags.size > TAGS_QUOTED ? '; and others' : '');
  const message = `The route of vehicle "${vehicle.id}" meets conditional rules that depend on the time (${quoted}). Check them for the hour of the trip.`;
  return [{ code: 'time_conditional', vehicle: vehicle.id, message }];
}
