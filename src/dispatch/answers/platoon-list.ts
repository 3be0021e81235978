/**
 * Writes a page of platoons. A carrier's is made from its own trips' legs alone, and is filtered by those, so that no
 * choice of times or bounds can find out where a rival drives without it.
 */
import { ByteWriter } from '../../formats/text/byte-writer.ts';
import { type Bounds, UNITS_PER_DEGREE } from '../../network/roads.ts';
import { round, roundFinely } from '../../planning/describe/timeline.ts';
import { Clock } from '../../planning/problem/clock.ts';
import { defineTask } from '../../service/workers/task.ts';
import type { Queryable } from '../../store/sessions.ts';
import {
  type ListedPlatoon,
  listPlatoons,
  type OwnTrip,
  type PlatoonFilter,
  readOwnTrips,
} from '../../store/trips/platoons.ts';
import type { Sums } from '../../store/trips/records.ts';
import { joinLines, pointsOf, readLine } from './line.ts';
import { unpackJson } from './sheet.ts';

interface Shown {
  id: number;
  properties: object;
  lines: Int32Array[];
}

/** A trip in several platoons is split between them, so that they add up. Release 1.0.0 stored them with the platoon. */
function totalsOf({ id, figures }: ListedPlatoon): object {
  if (!figures) return {};
  const total = (field: keyof Sums): number =>
    Object.values(figures).reduce((sum, { sums, parts }) => sum + (sums?.[field] ?? 0) * (parts?.[id] ?? 0), 0);
  const [cost, soloCost] = [total('cost'), total('soloCost')];
  return {
    cost: round(cost),
    solo_cost: round(soloCost),
    saving_pct: roundFinely(soloCost > 0 ? 100 * (1 - cost / soloCost) : 0),
    fuel_l: roundFinely(total('fuelL')),
    solo_fuel_l: roundFinely(total('soloFuelL')),
    co2_saved_kg: roundFinely(total('co2SavedKg')),
  };
}

function meetsBox(points: Int32Array, bounds: Bounds): boolean {
  const box = bounds.map((degrees) => degrees * UNITS_PER_DEGREE);
  for (let at = 0; at + 2 < points.length; at += 2) {
    let [enters, leaves] = [0, 1];
    for (const axis of [0, 1]) {
      const [start, step] = [points[at + axis], points[at + 2 + axis] - points[at + axis] || Number.MIN_VALUE];
      const shares = [(box[axis] - start) / step, (box[axis + 2] - start) / step];
      [enters, leaves] = [Math.max(enters, Math.min(...shares)), Math.min(leaves, Math.max(...shares))];
    }
    if (enters <= leaves) return true;
  }
  return false;
}

function asCarrierSees(platoon: ListedPlatoon, own: readonly OwnTrip[], filter: PlatoonFilter): Shown[] {
  const { id, map, properties: outline, figures } = platoon;
  const byStart = new Map<number, { endS: number; lengthM: number; trips: string[]; points: Int32Array }>();
  for (const { timetable, sheet, line } of own) {
    const [drawn, points] = [unpackJson(sheet).legs, readLine(line)];
    timetable.legs.forEach(({ company, startS, endS, lengthM }, index) => {
      if (company?.platoon !== id) return;
      byStart.set(startS, { endS, lengthM, trips: company.trips, points: pointsOf(drawn[index], points) });
    });
  }
  const legs = [...byStart].sort(([a], [b]) => a - b).map(([startS, leg]) => ({ startS, ...leg }));
  if (legs.length === 0) return [];
  const [startS, endS] = [legs[0].startS, legs[legs.length - 1].endS];
  if (endS < (filter.fromS ?? -Infinity) || startS > (filter.toS ?? Infinity)) return [];
  const runs: Int32Array[][] = [];
  for (const { points } of legs) {
    const last = runs.at(-1)?.at(-1);
    if (last?.at(-2) === points[0] && last.at(-1) === points[1]) runs[runs.length - 1].push(points);
    else runs.push([points]);
  }
  const lines = runs.map(joinLines);
  const { bbox } = filter;
  if (bbox && !lines.some((points) => meetsBox(points, bbox))) return [];
  const met = [...outline.trips.keys()].filter((at) =>
    legs.some(({ trips }) => trips.includes(outline.trips[at] ?? '')),
  );
  const clock = new Clock(figures?.[own[0].id].timezone, []);
  const properties = {
    ...{ map, master: outline.master, vehicles: met.map((at) => outline.vehicles[at]) },
    size: Math.max(...legs.map(({ trips }) => trips.length)),
    ...{ profile: outline.profile, start_at: clock.format(startS), end_at: clock.format(endS) },
    distance_m: round(legs.reduce((sum, { lengthM }) => sum + lengthM, 0)),
    trips: met.map((at) => own.find((trip) => trip.id === outline.trips[at])?.id ?? null),
    ...totalsOf(platoon),
  };
  return [{ id, properties, lines }];
}

/** One more than the limit, if there are so many. */
async function findShown(db: Queryable, filter: PlatoonFilter): Promise<Shown[]> {
  const shown: Shown[] = [];
  const limit = filter.limit + 1;
  for (let { after } = filter, more = true; more && shown.length < limit; ) {
    const found = await listPlatoons(db, { ...filter, after, limit });
    const ids = new Set(found.flatMap(({ figures }) => Object.keys(figures ?? {})));
    const own = filter.carrier === undefined ? [] : await readOwnTrips(db, [...ids]);
    for (const platoon of found) {
      const { id, map, properties, points, figures } = platoon;
      if (points) shown.push({ id, properties: { map, ...properties, ...totalsOf(platoon) }, lines: [points] });
      else
        shown.push(
          ...asCarrierSees(
            platoon,
            own.filter((trip) => figures?.[trip.id]),
            filter,
          ),
        );
      after = id;
    }
    more = found.length === limit;
  }
  return shown;
}

/** `link` is the next page's address, but for the value of its `after`. */
export const platoonsTask = defineTask(
  import.meta.url,
  'platoonsTask',
  async ({ filter, link }: { filter: PlatoonFilter; link: string }, { db }) => {
    const found = await findShown(db, filter);
    const page = found.slice(0, filter.limit);
    const next = found.length > page.length ? link + page[page.length - 1].id : null;
    const writer = new ByteWriter();
    writer.text(`{"type":"FeatureCollection","next":${JSON.stringify(next)},"features":[`);
    for (const [index, { id, properties, lines }] of page.entries()) {
      const all = JSON.stringify({ kind: 'platoon', platoon: id, ...properties });
      const [type, opening, closing] = lines.length > 1 ? ['MultiLineString', '[[', ']]'] : ['LineString', '[', ']'];
      writer.text(`${index ? ',' : ''}\n{"type":"Feature","id":${id},"properties":${all},`);
      writer.text(`"geometry":{"type":"${type}","coordinates":${opening}`);
      for (const [at, points] of lines.entries()) {
        if (at > 0) writer.text('],[');
        writer.positions(points);
      }
      writer.text(`${closing}}}`);
    }
    writer.text('\n]}\n');
    return { bytes: writer.takeBytes(), next };
  },
);
