/** Worker tasks that write what clients are sent. They need no map. */

import { writePlan } from '../formats/plan/write-plan.ts';
import { ByteWriter } from '../formats/text/byte-writer.ts';
import type { Feature, Layer } from '../planning/describe/document.ts';
import { Clock } from '../planning/problem/clock.ts';
import type { Written } from '../service/tasks.ts';
import { defineTask } from '../service/workers/task.ts';
import type { ShownTrip } from '../store/trips.ts';
import { listPlatoons, type PlatoonFilter } from '../store/trips-platoons.ts';
import { unpackPlan } from './packed-plan.ts';

/** A platoon has one plan. Each trip sees it in its own time zone, with its own features first. */
function planFor(trip: ShownTrip, packed: Uint8Array, layers: readonly Layer[], platoon: number | null): Uint8Array {
  const plan = unpackPlan(packed, layers);
  const { summary } = plan;
  const clock = summary.settings.timezone === trip.timezone ? null : new Clock(trip.timezone, []);
  const utc = new Clock(null, []);
  const local = (time: string): string => (clock ? clock.format(utc.seconds(time)) : time);
  summary.start &&= local(summary.start);
  summary.settings.timezone = trip.timezone;
  const isOwn = ({ properties }: Feature): number => Number(properties.vehicle === trip.vehicle);
  for (const layer of new Set(layers)) {
    const features: Feature[] = plan[layer] ?? [];
    if (layer !== 'events') features.sort((a, b) => isOwn(b) - isOwn(a));
    for (const properties of features.map((feature): Record<string, unknown> => feature.properties)) {
      if (platoon && properties.platoon) properties.platoon = platoon;
      for (const key of Object.keys(properties)) {
        if (key.endsWith('_at')) properties[key] = local(properties[key] as string);
      }
    }
  }
  return writePlan(plan, 'geojson');
}

export const tripTask = defineTask(
  import.meta.url,
  'tripTask',
  ({ trip, layers }: { trip: ShownTrip; layers: readonly Layer[] }): Written => {
    const { id, status, role, platoon, vehicle, map, offerPlan } = trip;
    const opened = (fields: object): string => `${JSON.stringify(fields).slice(0, -1)},"plan":`;
    const offer = offerPlan
      ? [opened({ id: trip.offer, expires_at: trip.offerExpiresAt }), planFor(trip, offerPlan, layers, null), '}']
      : ['null'];
    const head = opened({ id, status, role, platoon, vehicle, map });
    const parts = [head, planFor(trip, trip.plan, layers, platoon), ',"offer":', ...offer, '}\n'];
    // A copy, since a small Buffer shares its memory with others and so cannot be moved.
    return {
      bytes: new Uint8Array(Buffer.concat(parts.map((part) => (typeof part === 'string' ? Buffer.from(part) : part)))),
    };
  },
);

/** `link` is the next page's address, but for the value of its `after`. */
export const platoonsTask = defineTask(
  import.meta.url,
  'platoonsTask',
  async ({ filter, link }: { filter: PlatoonFilter; link: string }, { db }) => {
    const found = await listPlatoons(db, { ...filter, limit: filter.limit + 1 });
    const page = found.slice(0, filter.limit);
    const next = found.length > page.length ? link + page[page.length - 1].id : null;
    const writer = new ByteWriter();
    writer.text(`{"type":"FeatureCollection","next":${JSON.stringify(next)},"features":[`);
    for (const [index, { id, map, properties, points }] of page.entries()) {
      const all = JSON.stringify({ kind: 'platoon', platoon: id, map, ...properties });
      writer.text(`${index ? ',' : ''}\n{"type":"Feature","id":${id},"properties":${all},`);
      writer.text('"geometry":{"type":"LineString","coordinates":[');
      writer.positions(points);
      writer.text(']}}');
    }
    writer.text('\n]}\n');
    return { bytes: writer.takeBytes(), next };
  },
);
