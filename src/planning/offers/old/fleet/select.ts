/** Picks, from many groups that overlap, those that share no vehicle and save the most: set packing, solved by HiGHS. */
import { createRequire } from 'node:module';
import type { Highs } from 'highs';
import type { Group } from '../journey.ts';

/** A limit on work, which unlike one on time gives the same answer on every run. */
const MAX_NODES = 200;

let solver: Promise<Highs> | undefined;

export async function selectGroups(
  groups: readonly Group[],
  timeLimitS: number,
): Promise<{ chosen: Group[]; timedOut: boolean }> {
  const columnsOf = new Map<number, string[]>();
  groups.forEach(({ timetables }, column) => {
    for (const { journey } of timetables) {
      const { order } = journey.trip.vehicle;
      columnsOf
        .set(order, columnsOf.get(order) ?? [])
        .get(order)
        ?.push(`g${column}`);
    }
  });
  const greatest = groups.reduce((most, { saving }) => Math.max(most, saving), 0);
  const model = [
    'Maximize',
    groups.map(({ saving }, column) => `${((1000 * saving) / greatest).toFixed(9)} g${column}`).join('\n+ '),
    'Subject To',
    ...[...columnsOf].map(([order, columns]) => `v${order}: ${columns.join('\n+ ')} <= 1`),
    'Binary',
    ...groups.map((_, column) => `g${column}`),
    'End',
  ].join('\n');
  solver ??= (createRequire(import.meta.url)('highs') as () => Promise<Highs>)();
  const result = (await solver).solve(model, { time_limit: timeLimitS, mip_max_nodes: MAX_NODES, mip_rel_gap: 1e-6 });
  const columns = result.Columns as Record<string, { Primal?: number }>;
  const chosen = groups.filter((_, column) => (columns[`g${column}`]?.Primal ?? 0) > 0.999);
  // With no solution in hand, the solver's values mean nothing.
  const trips = chosen.flatMap(({ timetables }) => timetables.map(({ journey }) => journey.trip));
  return {
    chosen: new Set(trips).size === trips.length ? chosen : [],
    timedOut: result.Status === 'Time limit reached',
  };
}
