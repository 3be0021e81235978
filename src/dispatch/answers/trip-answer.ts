/** Writes trips as clients are sent them. Nothing here needs a map. */
import type { Geometry } from '../../formats/plan/plan-formats.ts';
import { joinPieces, writePlan } from '../../formats/plan/write-plan.ts';
import type { Feature, Layer, PlanDocument } from '../../planning/describe/document.ts';
import { round, roundFinely } from '../../planning/describe/timeline.ts';
import { Clock } from '../../planning/problem/clock.ts';
import type { Written } from '../../service/tasks.ts';
import { defineTask } from '../../service/workers/task.ts';
import type { Status } from '../../store/trips/read.ts';
import type { Position } from '../../store/trips/records.ts';
import type { ListedTrip, ShownTrip } from '../../store/trips/shown.ts';
import { readLine } from './line.ts';
import { readReleasedPlan } from './released-plan.ts';
import { type Sheet, unpackJson } from './sheet.ts';
import { type Part, tripPlan } from './trip-plan.ts';

/** A trip without its plans. docs/dispatch.md explains each field. */
export interface TripSummary {
  id: string;
  status: Status;
  role: 'master' | 'member';
  platoon: number | null;
  platoons: number[];
  vehicle: string;
  carrier: string | null;
  map: string;
  from: Position;
  to: Position;
  depart_at: string;
  arrive_at: string;
  departure_fixed: boolean;
  delay_s: number;
  position: { at: Position; time: string } | null;
  saving: number | null;
  cost_unit: string;
  fuel_saved_l: number | null;
  offer: { id: string; expires_at: string } | null;
}

export interface View {
  layers: readonly Layer[];
  geometry?: Geometry;
  /** The only one whose features are wanted. */
  vehicle?: string;
  /** The one who asks, unless the key sees all. */
  carrier?: string;
}

/** `clocks` may be shared by the trips of a list, since finding a zone is slow. */
export function summaryOf(trip: ListedTrip, clocks = new Map<string | null, Clock>()): TripSummary {
  const { id, status, role, platoon, platoons, vehicle, carrier, map, report, offer } = trip;
  const { from, to, timezone, departS, arriveS, costUnit, sums } = trip.figures;
  const clock = clocks.get(timezone) ?? new Clock(timezone, []);
  clocks.set(timezone, clock);
  return {
    ...{ id, status, role, platoon, platoons, vehicle, carrier, map, from, to },
    depart_at: clock.format(departS),
    arrive_at: clock.format(arriveS),
    departure_fixed: trip.isFixed,
    delay_s: Math.round(trip.delayS) + 0,
    position: report && { at: report.at, time: clock.format(report.timeS) },
    saving: sums && round(sums.soloCost - sums.settledCost),
    cost_unit: costUnit,
    fuel_saved_l: sums && roundFinely(sums.soloFuelL - sums.fuelL),
    offer,
  };
}

/** Release 1.0.0 had one plan for a platoon. Each trip sees it in its own time zone, with its own features first. */
function releasedPlan({ vehicle, figures }: ShownTrip, packed: Uint8Array, platoon: number | null): PlanDocument {
  const { summary, ...layers } = readReleasedPlan(packed);
  const [clock, utc] = [new Clock(figures.timezone, []), new Clock(null, [])];
  const local = (time: string): string => clock.format(utc.seconds(time));
  summary.start &&= local(summary.start);
  summary.settings.timezone = figures.timezone;
  const isOwn = ({ properties }: Feature): number => Number(properties.vehicle === vehicle);
  for (const features of Object.values<Feature[]>(layers)) {
    if (features !== layers.events) features.sort((a, b) => isOwn(b) - isOwn(a));
    for (const properties of features.map((feature): Record<string, unknown> => feature.properties)) {
      if (platoon && properties.platoon) properties.platoon = platoon;
      for (const key of Object.keys(properties)) {
        if (key.endsWith('_at')) properties[key] = local(properties[key] as string);
      }
    }
  }
  return { summary, ...layers };
}

function readOnce(packed: Uint8Array | null): Part['line'] {
  let line: Int32Array | null | undefined;
  return () => (line ??= packed && readLine(packed));
}

function plansOf(
  trip: ShownTrip,
  { carrier, layers, vehicle }: View,
): [own: PlanDocument, offered: PlanDocument | null] {
  const { described, figures, offerSheets, offerLine, releasedOffer } = trip;
  const showing = { layers, vehicle, timezone: figures.timezone };
  const heads = described.map((each) => ({
    ...each,
    line: readOnce(each.line),
    isRival: carrier !== undefined && each.carrier !== carrier,
  }));
  const confirmed = (): Part[] =>
    heads.flatMap((head) => (head.sheet ? { ...head, sheet: unpackJson(head.sheet) } : []));
  const own = trip.releasedPlan
    ? releasedPlan(trip, trip.releasedPlan, trip.platoon)
    : tripPlan(confirmed(), { ...showing, isOffer: false });
  if (!offerSheets) return [own, releasedOffer && releasedPlan(trip, releasedOffer, null)];
  const sheets = unpackJson<Record<string, Sheet>>(offerSheets);
  const parts = heads.flatMap((head) => {
    const sheet = sheets[head.id] ?? (head.sheet && unpackJson(head.sheet));
    return sheet ? { ...head, sheet } : [];
  });
  if (offerLine) parts[0].line = readOnce(offerLine);
  return [own, tripPlan(parts, { ...showing, isOffer: true })];
}

export const tripTask = defineTask(
  import.meta.url,
  'tripTask',
  ({ trip, view }: { trip: ShownTrip; view: View }): Written => {
    const write = (plan: PlanDocument): Uint8Array => {
      const layers = Object.fromEntries(view.layers.map((layer) => [layer, plan[layer]]));
      return writePlan({ summary: plan.summary, ...layers }, 'geojson', view);
    };
    const opened = (fields: object): string => `${JSON.stringify(fields).slice(0, -1)},"plan":`;
    const [own, offered] = plansOf(trip, view);
    const { offer, ...head } = summaryOf(trip);
    const tail = offer && offered ? [opened(offer), write(offered), '}'] : ['null'];
    const parts = [opened(head), write(own), ',"offer":', ...tail, '}\n'];
    return { bytes: joinPieces(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : part))) };
  },
);
