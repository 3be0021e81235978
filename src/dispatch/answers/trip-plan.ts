/**
 * Puts a trip's sheet and its partners' together as one plan, on the trip's own clock. A rival's route is made from
 * the trip's own legs and not from the rival's sheet, so it can tell of nothing but the road that they share.
 */
import type { Feature, Layer, PlanDocument, Properties, Summary } from '../../planning/describe/document.ts';
import { strokeOf } from '../../planning/describe/routes.ts';
import { round, roundFinely } from '../../planning/describe/timeline.ts';
import { Clock } from '../../planning/problem/clock.ts';
import { joinLines, pointsOf } from './line.ts';
import { type Sheet, type SheetFeature, TIMES } from './sheet.ts';

export interface Part {
  id: string;
  number: number;
  carrier: string | null;
  sheet: Sheet;
  /** Null if lines were not asked for. */
  line(): Int32Array | null;
  /** Its carrier is not the one who asks. */
  isRival: boolean;
}

const routeOf = ({ sheet }: Part): Properties<'routes'> => sheet.routes[0].properties;

function summaryOf([own, ...others]: readonly Part[], vehicles: number, start: string): Summary {
  const parts = [own, ...others];
  const total = (field: 'cost' | 'solo_cost' | 'fuel_l' | 'solo_fuel_l'): number =>
    parts.reduce((sum, part) => sum + routeOf(part)[field], 0);
  const savedPct = (now: number, before: number): number => roundFinely(before > 0 ? 100 * (1 - now / before) : 0);
  const warnings = parts.flatMap(({ sheet }) => sheet.summary.warnings);
  return {
    ...own.sheet.summary,
    vehicles,
    platoons: new Set(own.sheet.legs.flatMap(({ properties }) => properties.platoon ?? [])).size,
    in_platoon: vehicles > 1 ? vehicles : 0,
    cost: round(total('cost')),
    solo_cost: round(total('solo_cost')),
    saving_pct: savedPct(total('cost'), total('solo_cost')),
    saving_bound_pct: Math.max(...parts.map(({ sheet }) => sheet.summary.saving_bound_pct ?? 0)),
    fuel_l: roundFinely(total('fuel_l')),
    solo_fuel_l: roundFinely(total('solo_fuel_l')),
    fuel_saving_pct: savedPct(total('fuel_l'), total('solo_fuel_l')),
    co2_saved_kg: roundFinely(parts.reduce((sum, { sheet }) => sum + sheet.summary.co2_saved_kg, 0)),
    start,
    warnings: [...new Map(warnings.map((notice) => [notice.message, notice])).values()],
  };
}

/** Its line is the trip's own route, from where the two first meet to where they last part. */
function rivalRoute({ sheet, line }: Part, rival: Part): Feature<'routes'> {
  const shared = [...sheet.legs.keys()].filter((index) => sheet.companies[index].includes(rival.id));
  const legs = sheet.legs.slice(shared[0], shared[shared.length - 1] + 1);
  const { vehicle, profile } = routeOf(rival);
  const properties = {
    ...{ kind: 'route', vehicle, profile, platoon: legs[0].properties.platoon },
    role: sheet.companies[shared[0]][0] === rival.id ? 'master' : 'member',
    platoon_distance_m: round(shared.reduce((sum, index) => sum + sheet.legs[index].properties.distance_m, 0)),
  };
  return {
    properties: properties as Properties<'routes'>,
    points: joinLines(legs.map((leg) => pointsOf(leg, line()))),
  };
}

/** The advice to hand on the lead is in the leader's sheet. That for the road that the two share concerns both. */
function sharedRotations({ sheet }: Part, rival: Part): Sheet['events'] {
  const isShared = (timeS: number): boolean =>
    sheet.legs.some(
      ({ properties: { start_s, end_s } }, index) =>
        sheet.companies[index][0] === rival.id && start_s <= timeS && timeS <= end_s,
    );
  const laterS = rival.sheet.startS - sheet.startS;
  return rival.sheet.events.filter(
    ({ properties }) => properties.kind === 'rotate' && isShared(properties.time_s + laterS),
  );
}

function numbering(): (key: unknown) => number {
  const numbers = new Map<unknown, number>();
  return (key) => numbers.get(key) ?? (numbers.set(key, numbers.size + 1).size as number);
}

export interface Showing {
  layers: readonly Layer[];
  /** The only one whose features are wanted. */
  vehicle?: string;
  timezone: string | null;
  /** An offer's platoons have no numbers yet, so they count from 1 as a plan's do. */
  isOffer: boolean;
}

/** The trip's own part comes first. */
export function tripPlan(
  [own, ...others]: readonly Part[],
  { layers, vehicle, timezone, isOffer }: Showing,
): PlanDocument {
  const met = new Set(own.sheet.companies.flat());
  const partners = others.filter(({ id, isRival }) => !isRival || met.has(id)).sort((a, b) => a.number - b.number);
  const known = [own, ...partners.filter(({ isRival }) => !isRival)];
  const clock = new Clock(timezone, []);
  const startS = Math.min(...known.map((part) => part.sheet.startS + routeOf(part).depart_s));
  const [platoonNumber, stretchNumber] = [numbering(), numbering()];
  const inOrder = [own, ...partners].sort((a, b) => a.number - b.number);
  const plan: Record<string, Feature[]> = Object.fromEntries(layers.map((layer) => [layer, []]));
  const isWanted = ({ properties }: Pick<Feature, 'properties'>): boolean =>
    (vehicle ?? properties.vehicle) === properties.vehicle;
  for (const part of [own, ...partners]) {
    const { sheet, line, carrier, isRival } = part;
    for (const layer of new Set(layers)) {
      const stored: SheetFeature[] = isRival ? (layer === 'events' ? sharedRotations(own, part) : []) : sheet[layer];
      const features: Feature[] = stored.filter(isWanted).map((each) => ({
        properties: each.properties,
        extra: each.extra,
        points: pointsOf(each, each.inner ? line() : null),
      }));
      if (isRival && layer === 'routes' && isWanted(sheet.routes[0])) features.push(rivalRoute(own, part));
      for (const feature of features) {
        const values: Record<string, unknown> = { ...feature.properties };
        if (values.stretch) {
          values.stretch = stretchNumber(`${values.platoon} ${sheet.startS + Number(values.start_s)}`);
        }
        if (isOffer && values.platoon) values.platoon = platoonNumber(values.platoon);
        for (const [since, at] of TIMES) {
          if (typeof values[since] !== 'number') continue;
          values[at] = clock.format(sheet.startS + values[since]);
          values[since] = round(sheet.startS - startS + values[since]);
        }
        if (layer === 'routes') values.stroke = strokeOf(inOrder.indexOf(part));
        const extra = layer === 'routes' && carrier !== own.carrier ? { ...feature.extra, carrier } : feature.extra;
        plan[layer].push({ properties: values as Properties, extra, points: feature.points });
      }
    }
  }
  (plan.events as Feature<'events'>[] | undefined)?.sort((a, b) => a.properties.time_s - b.properties.time_s);
  return { summary: summaryOf(known, 1 + partners.length, clock.format(startS)), ...plan };
}
