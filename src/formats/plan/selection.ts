/** What every writer takes from a plan. */
import type { Feature, Layer, Notice, PlanDocument } from '../../planning/describe/document.ts';
import type { Selection } from './plan-formats.ts';
import { simplifyLine } from './thin-line.ts';

const SIMPLIFIED_WITHIN_M = 10;

export function featuresOf<L extends Layer>(document: PlanDocument, layer: L, { vehicle }: Selection): Feature<L>[] {
  const features = (document[layer] ?? []) as Feature<L>[];
  return vehicle === undefined ? features : features.filter(({ properties }) => properties.vehicle === vehicle);
}

/** Those of the whole fleet stay when one vehicle is selected. */
export function noticesOf<N extends Notice>(notices: readonly N[], { vehicle }: Selection): N[] {
  return notices.filter((notice) => vehicle === undefined || (notice.vehicle ?? vehicle) === vehicle);
}

export type LeftOut = Notice & Pick<Feature, 'extra'>;

/** The vehicles that have no route, which keep a row in every table. */
export function leftOutOf({ summary }: PlanDocument, selection: Selection = {}): LeftOut[] {
  return noticesOf(summary.unroutable, selection).map(({ properties, ...notice }) => ({
    ...notice,
    extra: properties,
  }));
}

/** Each call may build the line anew. */
export function pointsOf(feature: Pick<Feature, 'points'>, { geometry }: Selection): Int32Array | null {
  if (geometry === 'none') return null;
  return geometry === 'simplified' ? simplifyLine(feature.points, SIMPLIFIED_WITHIN_M) : feature.points;
}
