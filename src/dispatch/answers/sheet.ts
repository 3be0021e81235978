/**
 * A trip's description as it is stored: its own features, and nobody else's. It needs no map to be read. Its positions
 * are kept apart, in a line.
 */
import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import {
  type Feature,
  LAYERS,
  type Layer,
  type PlanDocument,
  type Properties,
  type Summary,
} from '../../planning/describe/document.ts';
import type { PathFeature } from '../../planning/describe/features.ts';
import { round } from '../../planning/describe/timeline.ts';
import type { Drawn, Line } from './line.ts';

export type SheetFeature<L extends Layer = Layer> = Pick<Feature<L>, 'properties' | 'extra'> & Drawn;

export type Sheet = { [L in Layer]: SheetFeature<L>[] } & {
  /** What the features' times count from. */
  startS: number;
  summary: Summary;
  /** For each leg, the trips that drive it together. */
  companies: string[][];
};

export function packJson(value: unknown): Uint8Array {
  return brotliCompressSync(JSON.stringify(value), { params: { [constants.BROTLI_PARAM_QUALITY]: 1 } });
}

export function unpackJson<T = Sheet>(packed: Uint8Array): T {
  return JSON.parse(brotliDecompressSync(packed).toString());
}

/** Each time of a feature, in seconds and on the clock. */
export const TIMES: [since: string, at: string][] = ['depart', 'arrive', 'start', 'end', 'time'].map((name) => [
  `${name}_s`,
  `${name}_at`,
]);

/**
 * `document` has all the layers of one vehicle. With no `line`, each feature keeps its own positions. The legs' times are
 * kept unrounded, since partners' must still agree once they are counted from another start.
 */
export function sheetOf(
  document: Required<PlanDocument>,
  legs: readonly { startS: number; endS: number; company: { trips: string[] } | null }[],
  line?: Line,
): Sheet {
  const { startS } = legs[0];
  const exact = new Map(
    legs.flatMap((leg) => [leg.startS - startS, leg.endS - startS]).map((timeS) => [round(timeS), timeS]),
  );
  const layers = LAYERS.map((layer) => [
    layer,
    document[layer].map((feature): SheetFeature => {
      const values: Record<string, unknown> = feature.properties;
      for (const [since, at] of TIMES) {
        if (since in values)
          Object.assign(values, { [since]: exact.get(values[since] as number) ?? values[since], [at]: null });
      }
      const drawn = line ? line.draw((feature as PathFeature<Layer>).span) : { outer: [...feature.points] };
      return { properties: feature.properties, extra: feature.extra, ...drawn };
    }),
  ]);
  const companies = document.legs.map((_, index) => legs[index]?.company?.trips ?? []);
  return { startS, summary: document.summary, companies, ...Object.fromEntries(layers) };
}

/** The same route at the same times, with no company and no saving: for a trip whose roads have left the map. */
export function withoutCompany(sheet: Sheet, savedCost: number): Sheet {
  const [{ properties: was, ...route }] = sheet.routes;
  const cost = round(was.cost + savedCost);
  const fuel_l = was.solo_distance_m > 0 ? was.solo_fuel_l * (was.distance_m / was.solo_distance_m) : 0;
  const properties: Properties<'routes'> = {
    ...was,
    ...{ role: 'solo', master: null, platoon: null, case: null, platoon_distance_m: 0, partners: null },
    ...{ cost, settled_cost: cost, saving: round(was.solo_cost - cost), fuel_l },
  };
  return {
    ...sheet,
    summary: { ...sheet.summary, co2_saved_kg: 0 },
    companies: sheet.companies.map(() => []),
    routes: [{ ...route, properties }],
    legs: sheet.legs.map((leg) => ({
      ...leg,
      properties: { ...leg.properties, mode: 'solo', platoon: null, stretch: null, size: 1 },
    })),
    events: sheet.events
      .filter(({ properties: { kind } }) => kind === 'break' || kind === 'wait' || kind === 'stop')
      .map((event) => ({ ...event, properties: { ...event.properties, master: null, platoon: null } })),
  };
}
