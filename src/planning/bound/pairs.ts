/** With pairs only, and one platoon a trip, a plan is a matching. Over bounds on each pair's gain, the best is a bound. */
import { createRequire } from 'node:module';
import type { Highs } from 'highs';
import { mostSavedBehind } from '../routes/joins/bend.ts';
import { SMALL_FLEET } from '../routes/joins/encounters.ts';
import type { Reaches } from '../routes/joins/reaches.ts';
import { areCompatible, type Trip } from '../routes/trip.ts';

export interface Matching {
  saving: number;
  /** Indexes into the trips. */
  pairs: [number, number][];
}

/** A limit on work, which unlike one on time gives the same answer on every run. */
const MAX_NODES = 500;
const GAP = 1e-6;

let solver: Promise<Highs> | undefined;

async function heaviest(edges: readonly { pair: [number, number]; gain: number }[]): Promise<Matching | null> {
  const columnsOf = new Map<number, string[]>();
  edges.forEach(({ pair }, column) => {
    for (const vehicle of pair) columnsOf.set(vehicle, [...(columnsOf.get(vehicle) ?? []), `p${column}`]);
  });
  const greatest = edges.reduce((most, { gain }) => Math.max(most, gain), 0);
  const model = [
    'Maximize',
    edges.map(({ gain }, column) => `${((1000 * gain) / greatest).toFixed(9)} p${column}`).join('\n+ '),
    'Subject To',
    ...[...columnsOf].map(([vehicle, columns]) => `v${vehicle}: ${columns.join('\n+ ')} <= 1`),
    'Binary',
    ...edges.map((_, column) => `p${column}`),
    'End',
  ].join('\n');
  solver ??= (createRequire(import.meta.url)('highs') as () => Promise<Highs>)();
  const result = (await solver).solve(model, { mip_max_nodes: MAX_NODES, mip_rel_gap: GAP });
  if (result.Status !== 'Optimal') return null;
  const columns = result.Columns as Record<string, { Primal?: number }>;
  const chosen = edges.filter((_, column) => (columns[`p${column}`]?.Primal ?? 0) > 0.5);
  return {
    saving: (1 + 2 * GAP) * chosen.reduce((sum, { gain }) => sum + gain, 0),
    pairs: chosen.map(({ pair }) => pair),
  };
}

/** Null where plans are not matchings, or the exact joins do not cover all that a pair could do. */
export async function bestMatching(reaches: Reaches, trips: readonly Trip[]): Promise<Matching | null> {
  const { context } = reaches;
  const { max_platoon_size, max_platoons_per_trip, cost } = context.settings;
  const isMatching = max_platoon_size === 2 && max_platoons_per_trip === 1;
  if (!isMatching || cost.prices || trips.length > SMALL_FLEET || trips.some(({ mayDetour }) => !mayDetour))
    return null;
  const edges = trips.flatMap((a, first) =>
    trips.flatMap((b, second) => {
      if (second <= first || !areCompatible(a, b)) return [];
      context.checkStop();
      const [one, other] = [reaches.corridor(a), reaches.corridor(b)];
      const behindB =
        a.metric === b.metric && a.vehicle.maxSpeedKmh === b.vehicle.maxSpeedKmh
          ? 0
          : mostSavedBehind(context, other, one);
      const gain = Math.max(mostSavedBehind(context, one, other), behindB);
      return gain > 0 ? { pair: [first, second] as [number, number], gain } : [];
    }),
  );
  if (reaches.isNarrowed) return null;
  return edges.length > 1 ? heaviest(edges) : { saving: edges[0]?.gain ?? 0, pairs: edges.map(({ pair }) => pair) };
}
