/** Warns of what a route drives past: tags in doubt, roads that are only for access, and turns with no room. */
import type { Cause } from '../../errors.ts';
import { distinctCauses, listCauses, nodeCause, wayCause } from '../../network/causes.ts';
import { whyBarred } from '../../osm/rule.ts';
import type { Metric } from '../../routing/metric.ts';
import type { Itinerary } from '../schedule/itinerary.ts';
import type { Notice } from './document.ts';

const WORDS = {
  doubtful_tag: [
    'passes a limit or a hazard that cannot be read or trusted',
    'Check it, and open or close the road with an override.',
  ],
  local_access: ['uses a road that is only for access', 'The driver needs business there.'],
  tight_turn: [
    'has a turn that a long truck may have no room for',
    'No way round is near. Check it, or move the point.',
  ],
} as const;

const noted = new WeakMap<Metric, { rules: Uint8Array; kinds: Uint8Array }>();

/** Marks the rules and the kinds of turn that may call for a warning, so that a long route passes the others quickly. */
function notedFor(metric: Metric): { rules: Uint8Array; kinds: Uint8Array } {
  let marks = noted.get(metric);
  if (!marks) {
    const rules = Uint8Array.from(metric.passages, ({ doubt, access }) => Number(Boolean(doubt) || access !== 'yes'));
    const kinds = Uint8Array.from(metric.network.turns.kinds, ({ nodeRule, tight }) => (tight ? 1 : rules[nodeRule]));
    marks = { rules, kinds };
    noted.set(metric, marks);
  }
  return marks;
}

export function roadWarnings({ trip: { metric, vehicle }, path }: Itinerary): Notice[] {
  const { roads, turns } = metric.network;
  const { passages, spec } = metric;
  const found: Record<keyof typeof WORDS, Cause[]> = { doubtful_tag: [], local_access: [], tight_turn: [] };
  const { edges, turns: taken } = path;
  const isNoted = notedFor(metric);
  for (let index = 0; index < edges.length && path.lengthM > 0; index++) {
    const edge = edges[index];
    const rule = roads.edgeRule[edge];
    if (!isNoted.rules[rule] && !(index < taken.length && isNoted.kinds[turns.kind[taken[index]]])) continue;
    const { doubt, access, timed } = passages[rule];
    if (doubt) found.doubtful_tag.push(wayCause(roads, edge, doubt));
    // A part-time ban has a warning of its own.
    if (access === 'destination' && !timed) {
      found.local_access.push(wayCause(roads, edge, whyBarred(roads.rules[rule], spec.body) as string));
    }
    if (index === taken.length) break;
    const { nodeRule, tight, otherExits } = turns.kinds[turns.kind[taken[index]]];
    const atNode = otherExits ? undefined : passages[nodeRule].doubt;
    if (atNode) found.doubtful_tag.push(nodeCause(roads, roads.edgeTo[edge], edge, atNode));
    if (tight && metric.isLong) found.tight_turn.push(nodeCause(roads, roads.edgeTo[edge], edge, tight));
  }
  return (Object.keys(WORDS) as (keyof typeof WORDS)[]).flatMap((code) => {
    const [finding, remedy] = WORDS[code];
    const causes = distinctCauses(found[code]);
    if (causes.length === 0) return [];
    const message = `The route of vehicle "${vehicle.id}" ${finding}: ${listCauses(causes)}. ${remedy}`;
    return { code, vehicle: vehicle.id, message, causes };
  });
}
