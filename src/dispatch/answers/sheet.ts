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

/** `document` has all the layers of one vehicle. With no `line`, each feature keeps its own positions. */
export function sheetOf(document: Required<PlanDocument>, startS: number, companies: string[][], line?: Line): Sheet {
  const layers = LAYERS.map((layer) => [
    layer,
    document[layer].map((feature): SheetFeature => {
      const drawn = line ? line.draw((feature as PathFeature<Layer>).span) : { outer: [...feature.points] };
      return { properties: feature.properties, extra: feature.extra, ...drawn };
    }),
  ]);
  return { startS, summary: document.summary, companies, ...Object.fromEntries(layers) };
}

/** The same route at the same times, with no company and no saving: for a trip whose roads have left the map. */
export function withoutCompany(sheet: Sheet, savedCost: number): Sheet {
  const [{ properties: was, ...route }] = sheet.routes;
  const cost = Math.round(1000 * (was.cost + savedCost)) / 1000;
  const fuel_l = was.solo_distance_m > 0 ? was.solo_fuel_l * (was.distance_m / was.solo_distance_m) : 0;
  const properties: Properties<'routes'> = {
    ...was,
    ...{ role: 'solo', master: null, platoon: null, case: null, platoon_distance_m: 0, partners: null },
    ...{ cost, settled_cost: cost, saving: Math.round(1000 * (was.solo_cost - cost)) / 1000, fuel_l },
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
