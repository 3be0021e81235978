/** Drivers who post their trips one after another, and confirm every offer as soon as the stream tells of it. */
import type { TripSummary } from '../../src/dispatch/answers/trip-answer.ts';
import type { Summary } from '../../src/planning/describe/document.ts';
import type { VehicleRequest } from '../../src/planning/problem/request.ts';
import type { Client } from './client.ts';

export interface Day {
  ids: string[];
  postMs: number[];
  /** The confirmations that followed each post. */
  confirmMs: number[][];
  saved: Pick<Summary, 'in_platoon' | 'saving_pct' | 'fuel_saving_pct'>;
}

async function savedBy(
  client: Client,
  ids: readonly string[],
  soloCost: number,
  soloFuelL: number,
): Promise<Day['saved']> {
  const saved = { in_platoon: 0, saving_pct: 0, fuel_saving_pct: 0 };
  const own = new Set(ids);
  for (let path: string | null = '/v1/trips?limit=1000'; path; ) {
    const page: { trips: TripSummary[]; next: string | null } = await client.read(path);
    for (const { platoon, saving, fuel_saved_l } of page.trips.filter(({ id }) => own.has(id))) {
      saved.in_platoon += Number(platoon !== null);
      saved.saving_pct += (100 * (saving ?? 0)) / soloCost;
      saved.fuel_saving_pct += (100 * (fuel_saved_l ?? 0)) / soloFuelL;
    }
    path = page.next;
  }
  return saved;
}

export async function postDay(client: Client, vehicles: readonly VehicleRequest[], geometry: string): Promise<Day> {
  const day = { ids: [] as string[], postMs: [] as number[], confirmMs: [] as number[][] };
  let [soloCost, soloFuelL] = [0, 0];
  for (const vehicle of vehicles) {
    const posted = await client.send<{ id: string; plan: { summary: Summary } }>(`/v1/trips?geometry=${geometry}`, {
      vehicle,
    });
    const { id, plan } = posted.body() as NonNullable<ReturnType<typeof posted.body>>;
    soloCost += plan.summary.solo_cost;
    soloFuelL += plan.summary.solo_fuel_l;
    // The offers that a trip gives rise to are written, and so arrive, with it.
    await client.hear(() => client.touched.has(id));
    const confirmMs = [];
    for (let made = client.offers.shift(); made; made = client.offers.shift()) {
      confirmMs.push(
        (await client.send(`/v1/trips/${made.trip}/confirm?geometry=${geometry}`, { offer: made.offer })).ms,
      );
    }
    day.ids.push(id);
    day.postMs.push(posted.ms);
    day.confirmMs.push(confirmMs);
  }
  return { ...day, saved: await savedBy(client, day.ids, soloCost, soloFuelL) };
}
