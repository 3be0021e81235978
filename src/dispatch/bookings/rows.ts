/** What is stored for a timetable: its trip's row, and that of the platoon that it leads. */
import { UNITS_PER_DEGREE } from '../../network/roads.ts';
import { round } from '../../planning/describe/timeline.ts';
import type { PlatoonRow } from '../../store/trips/platoons.ts';
import { isLive } from '../../store/trips/read.ts';
import {
  arrivalOf,
  departureOf,
  type Membership,
  type Position,
  type StoredLeg,
  type Sums,
  type Timetable,
} from '../../store/trips/records.ts';
import type { TripRow } from '../../store/trips/rows.ts';
import { packJson, type Sheet } from '../answers/sheet.ts';
import { isOpen, passagesOf } from '../matching/passages.ts';
import type { Draft } from './draft.ts';
import { lastArrivalS } from './windows.ts';

export const ledLegs = (id: string, { legs }: Timetable): StoredLeg[] =>
  legs.filter(({ company }) => company?.trips[0] === id);

export const inDegrees = ([lon, lat]: readonly number[]): Position => [lon / UNITS_PER_DEGREE, lat / UNITS_PER_DEGREE];

/** In the order that it comes to them. */
export function membershipsOf(draft: Draft): Membership[] {
  const all = new Map(draft.booking.driven?.platoons.map((each) => [each.platoon, { ...each }]));
  for (const leg of draft.legs) {
    if (!leg.company) continue;
    const { platoon } = leg.company;
    all.set(platoon, { platoon, leads: draft.leads(leg), lengthM: leg.lengthM + (all.get(platoon)?.lengthM ?? 0) });
  }
  return [...all.values()];
}

function sumsOf({ routes: [{ properties: route }], summary }: Sheet, before?: Sums): Sums {
  const { cost, solo_cost: soloCost, settled_cost: settledCost, fuel_l: fuelL, solo_fuel_l: soloFuelL } = route;
  const sums = { cost, soloCost, settledCost, fuelL, soloFuelL, co2SavedKg: summary.co2_saved_kg };
  for (const field of Object.keys(before ?? {}) as (keyof Sums)[]) sums[field] += before?.[field] ?? 0;
  return sums;
}

/** Where it could lead one more, as text to compare. */
function openness(id: string, timetable: Timetable): string {
  const ends: number[] = [];
  for (const { from, to } of timetable.legs.filter((leg) => isOpen(id, leg))) {
    if (ends.at(-1) === from) ends[ends.length - 1] = to;
    else ends.push(from, to);
  }
  return `${timetable.isFixed} ${ends}`;
}

/** `needsIndex` is false for a trip that is about to be matched again, which indexes it. */
export function rowOf(draft: Draft, sheet: Sheet, needsIndex: boolean): TripRow {
  const { id, stored, booking, timetable, isRetimed } = draft;
  const memberships = membershipsOf(draft);
  const togetherM = memberships.reduce((sum, { lengthM }) => sum + lengthM, 0);
  const longest = memberships.toSorted((a, b) => b.lengthM - a.lengthM).at(0);
  const line = draft.isLost ? null : draft.booked.lineOf(draft.path);
  const isRedrawn = line && line.mark !== stored.timetable.lineMark;
  if (line) timetable.lineMark = line.mark;
  const hasMoved = isRetimed || openness(id, timetable) !== openness(id, stored.timetable);
  const lastS = lastArrivalS(booking, timetable);
  const { driven, sites, timezone } = booking;
  return {
    ...{ id, number: stored.number, pool: stored.pool, timetable, lastS, isRetimed },
    role: !longest || longest.leads ? 'master' : 'member',
    platoon: longest?.platoon ?? null,
    platoons: memberships.map(({ platoon }) => platoon),
    partners: Object.keys(timetable.partners),
    departsS: timetable.isFixed ? departureOf(timetable) : null,
    endsS: Math.max(lastS, booking.replayUntilS ?? -Infinity),
    figures: {
      from: driven?.from ?? inDegrees(sites[0].point),
      to: inDegrees(sites[sites.length - 1].point),
      timezone,
      departS: driven?.departS ?? departureOf(timetable),
      arriveS: arrivalOf(timetable),
      costUnit: sheet.summary.cost_unit,
      sums: sumsOf(sheet, driven?.sums),
      parts: Object.fromEntries(memberships.map(({ platoon, lengthM }) => [platoon, lengthM / togetherM || 1])),
    },
    sheet: packJson(sheet),
    booking: booking.stamp === stored.booking.stamp ? null : booking,
    line: isRedrawn ? line.pack() : null,
    passages: needsIndex && hasMoved && isLive(stored) ? passagesOf(draft) : null,
  };
}

/** Null if it leads nobody. */
export function platoonRowOf(draft: Draft): PlatoonRow | null {
  const { id, timetable, stored } = draft;
  const led = ledLegs(id, timetable);
  if (led.length === 0) return null;
  const [first, last] = [led[0], led[led.length - 1]];
  const companies = led.map(({ company }) => company?.trips ?? []);
  const met = new Set(companies.flat());
  const members = Object.entries(timetable.partners).filter(([other]) => met.has(other));
  const { clock } = draft.booked.context;
  const was = ledLegs(id, stored.timetable);
  const isSameLine = was[0]?.from === first.from && was[was.length - 1].to === last.to;
  return {
    id: first.company?.platoon as number,
    startS: first.startS,
    endS: last.endS,
    outline: {
      master: draft.vehicleId,
      vehicles: [draft.vehicleId, ...members.map(([, { vehicle }]) => vehicle)],
      size: Math.max(...companies.map(({ length }) => length)),
      profile: draft.trip.vehicle.spec.body.profile,
      start_at: clock.format(first.startS),
      end_at: clock.format(last.endS),
      distance_m: round(led.reduce((sum, { lengthM }) => sum + lengthM, 0)),
      trips: [id, ...members.map(([other]) => other)],
    },
    carriers: [...new Set([stored, ...members.map(([, partner]) => partner)].flatMap(({ carrier }) => carrier ?? []))],
    points: isSameLine ? null : draft.path.points(first.from, last.to),
  };
}
