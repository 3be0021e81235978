/** Drivers who post their trips one after another, and confirm every offer as soon as the stream tells of it. */
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { createInterface } from 'node:readline';
import { PlatoonError } from '../../src/errors.ts';
import type { Summary } from '../../src/planning/describe/document.ts';
import type { VehicleRequest } from '../../src/planning/problem/request.ts';
import type { TripEvent } from '../../src/store/events.ts';
import type { Outline } from '../../src/store/trips/platoons.ts';

export interface Day {
  postMs: number[];
  /** The confirmations that followed each post. */
  confirmMs: number[][];
  saved: Pick<Summary, 'in_platoon' | 'saving_pct' | 'fuel_saving_pct'>;
}

interface PlatoonsPage {
  next: string | null;
  features: { properties: Outline & Record<'cost' | 'solo_cost' | 'fuel_l' | 'solo_fuel_l', number> }[];
}

/** Timed to the last byte of the answer. The body is null for a conflict. */
async function send<Body>(url: string, json?: object): Promise<{ ms: number; body: Body | null }> {
  const init = json && { method: 'POST', headers: { 'content-type': 'application/json' }, body: JSON.stringify(json) };
  const startedMs = performance.now();
  const response = await fetch(url, init);
  const bytes = await response.arrayBuffer();
  const ms = performance.now() - startedMs;
  const text = Buffer.from(bytes).toString();
  if (response.ok || response.status === 409) return { ms, body: response.ok ? JSON.parse(text) : null };
  throw new PlatoonError('internal', `${url} answered ${response.status}: ${text}`);
}

async function savedBy(url: string, soloCost: number, soloFuelL: number): Promise<Day['saved']> {
  const saved = { in_platoon: 0, saving_pct: 0, fuel_saving_pct: 0 };
  for (let path: string | null = '/v1/platoons'; path; ) {
    const page = (await send(url + path)).body as PlatoonsPage;
    for (const { properties: platoon } of page.features) {
      saved.in_platoon += platoon.vehicles.length;
      saved.saving_pct += (100 * (platoon.solo_cost - platoon.cost)) / soloCost;
      saved.fuel_saving_pct += (100 * (platoon.solo_fuel_l - platoon.fuel_l)) / soloFuelL;
    }
    path = page.next;
  }
  return saved;
}

export async function driveDay(url: string, vehicles: readonly VehicleRequest[]): Promise<Day> {
  const [stream] = (await once(get(`${url}/v1/events`, { agent: false }), 'response')) as [IncomingMessage];
  const offers: TripEvent[] = [];
  const created = new Set<string>();
  const lines = createInterface({ input: stream }).on('line', (line) => {
    if (!line.startsWith('data: ')) return;
    const event: TripEvent = JSON.parse(line.slice('data: '.length));
    if (event.type === 'trip.created') created.add(event.trip);
    if (event.type === 'offer.made') offers.push(event);
  });
  const times = { postMs: [] as number[], confirmMs: [] as number[][] };
  let [soloCost, soloFuelL] = [0, 0];
  try {
    for (const vehicle of vehicles) {
      const { ms, body } = await send(`${url}/v1/trips`, { vehicle });
      const { id, plan } = body as { id: string; plan: { summary: Summary } };
      soloCost += plan.summary.solo_cost;
      soloFuelL += plan.summary.solo_fuel_l;
      // The offers that a trip gives rise to are written, and so arrive, with it.
      while (!created.has(id)) await once(lines, 'line', { signal: AbortSignal.timeout(60_000) });
      const confirmMs = [];
      for (let made = offers.shift(); made; made = offers.shift()) {
        const answer = await send(`${url}/v1/trips/${made.trip}/confirm`, { offer: made.offer });
        if (answer.body) confirmMs.push(answer.ms);
      }
      times.postMs.push(ms);
      times.confirmMs.push(confirmMs);
    }
  } finally {
    lines.close();
    stream.destroy();
  }
  return { ...times, saved: await savedBy(url, soloCost, soloFuelL) };
}
