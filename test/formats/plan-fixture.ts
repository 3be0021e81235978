/** A plan whose real values are all whole, which is what tempts a GIS to take them for integers. */
import { z } from 'zod';
import { fillWanted, type Wanted } from '../../src/formats/plan/plan-formats.ts';
import { planPieces } from '../../src/formats/plan/write-plan.ts';
import { LAYERS, type PlanDocument, propertySchemas, summarySchema } from '../../src/planning/describe/document.ts';

function sampleOf(schema, name: string) {
  if (schema instanceof z.ZodOptional && name !== 'id') return undefined;
  if (schema instanceof z.ZodNullable) return sampleOf(schema.unwrap(), name);
  if (schema instanceof z.ZodNumber) return 12;
  if (schema instanceof z.ZodLiteral) return schema.value;
  if (schema instanceof z.ZodEnum) return schema.options[0];
  if (schema instanceof z.ZodBoolean) return true;
  if (schema instanceof z.ZodArray) return [];
  if (schema instanceof z.ZodRecord) return {};
  return name.endsWith('_at') ? '2027-03-01T06:00:00+01:00' : 'text';
}

const sampleObject = ({ shape }) => Object.fromEntries(Object.keys(shape).map((k) => [k, sampleOf(shape[k], k)]));

export function samplePlan(ids = ['0012', '7'], line = [119000000, 577000000, 120000001, 577100000]) {
  const layers = LAYERS.map((layer) => [
    layer,
    ids.map((vehicle) => ({
      properties: { ...sampleObject(propertySchemas[layer]), vehicle },
      points: Int32Array.from(layer === 'events' ? line.slice(0, 2) : line),
    })),
  ]);
  return { summary: sampleObject(summarySchema), ...Object.fromEntries(layers) } as Required<PlanDocument>;
}

/** Kilometres east along the equator. */
const east = (...kms: number[]) => Int32Array.from(kms.flatMap((km) => [Math.round(km * 89_932), 0]));

/**
 * On 1 March 2027, in minutes after 22:00, at a kilometre a minute:
 *
 *     minute   0     30        90    135     165     195
 *     0012     |-----|==lead===|break|=======|-------|
 *     B        |-----|=follow==|break|=======|              takes the lead at 60
 *     C              no route
 */
export function storyPlan({ timed = true, first = '0012' } = {}) {
  const sample = samplePlan(['']);
  const at = (minute: number) =>
    timed ? `${new Date(Date.UTC(2027, 2, 1, 22, minute)).toISOString().slice(0, 19)}+01:00` : null;
  const feature = (layer, properties, points, more = {}) => ({
    properties: { ...sample[layer][0].properties, ...properties },
    points,
    ...more,
  });
  const route = (vehicle, role, partners, km, minutes, more) => {
    const times = {
      depart_s: 0,
      depart_at: at(0),
      arrive_s: 60 * minutes,
      arrive_at: at(minutes),
      duration_s: 60 * minutes,
    };
    const figures = {
      distance_m: 1000 * km,
      platoon_distance_m: 90_000,
      fuel_l: 40.25,
      solo_fuel_l: 43.5,
      saving: 1234.56,
    };
    return feature(
      'routes',
      { vehicle, role, partners, reason: null, ...times, ...figures },
      east(0, 30, 90, km),
      more,
    );
  };
  const leg = (vehicle, mode, stretch, fromKm, toKm, start) => {
    const end = start + toKm - fromKm;
    const times = { start_s: 60 * start, start_at: at(start), end_s: 60 * end, end_at: at(end) };
    const company = { mode, stretch, platoon: stretch && 1, size: stretch ? 2 : 1 };
    return feature('legs', { vehicle, distance_m: 1000 * (toKm - fromKm), ...company, ...times }, east(fromKm, toKm));
  };
  const event = (vehicle, kind, km, minute, more = {}) => {
    const rest = { master: first, platoon: 1, duration_s: 0, road: 'Coast Road (A1)', place: null, place_name: null };
    return feature('events', { vehicle, kind, time_s: 60 * minute, time_at: at(minute), ...rest, ...more }, east(km));
  };
  const halt = { duration_s: 2700, place: 'p1', place_name: 'Süd & Ost' };
  const roads = [
    ['Dock Street', 2, 0],
    [null, 1, 2],
    ['Coast Road (A1)', 100, 3],
    ['Long Bridge (A1;E5)', 7, 148],
    ['B7', 40, 155],
  ].map(([name, km, minute]) => ({ name, distance_m: 1000 * +km, start_s: 60 * +minute }));
  const extra = { customer: '=1+1', pallets: 33, cooled: true, Saving: 'theirs', note: null };
  return {
    summary: {
      ...sample.summary,
      ...{ vehicles: 2, platoons: 1, cost: 7530.88, solo_cost: 10_000, cost_unit: 'EUR', start: at(0) },
      settings: { timezone: timed ? 'Europe/Rome' : null },
      warnings: [{ code: 'doubtful_tag', vehicle: 'B', message: 'B passes a low bridge.' }],
      unroutable: [{ code: 'no_route', vehicle: 'C', message: 'No road leads to C.', properties: { pallets: 7 } }],
    },
    routes: [
      route(first, 'master', 'B', 150, 195, { roads, extra, ends: { from: 'Genova', to: 'Parma' } }),
      route('B', 'member', first, 120, 165, {}),
    ],
    legs: [
      ...[leg(first, 'solo', null, 0, 30, 0), leg(first, 'lead', 1, 30, 90, 30)],
      ...[leg(first, 'lead', 2, 90, 120, 135), leg(first, 'solo', null, 120, 150, 165)],
      ...[leg('B', 'solo', null, 0, 30, 0), leg('B', 'follow', 1, 30, 90, 30), leg('B', 'follow', 2, 90, 120, 135)],
    ],
    events: [
      ...[event('B', 'merge', 30, 30), event('B', 'rotate', 60, 60)],
      ...[event(first, 'break', 90, 90, halt), event('B', 'break', 90, 90, halt), event('B', 'split', 120, 165)],
    ],
    solo: [feature('solo', { vehicle: first }, east(0, 150)), feature('solo', { vehicle: 'B' }, east(0, 120))],
  } as Required<PlanDocument>;
}

export async function written(plan: PlanDocument, wanted: Partial<Wanted>) {
  return Buffer.concat([...(await planPieces(plan, fillWanted(wanted)))]);
}
