/**
 * Drives a day whose trucks are ready late. A truck leaves when it is ready and its plan says so, and then keeps to
 * whatever its plan is. What it saves is counted here: a leg in company saves only if a leader and a follower were
 * really within half a minute of each other.
 */
import type { Trip } from '../../src/dispatch/library.ts';
import type { Properties } from '../../src/planning/describe/document.ts';
import type { Client } from './client.ts';
import type { Paces, Position } from './paces.ts';

const REPORT_EVERY_S = 300;
const TOGETHER_S = 30;
/** Of the default truck, under the default costs, where a metre's fuel costs a metre. */
const LITRES_PER_M = 31e-5;
const FUEL_SAVING = { solo: 0, lead: 0.04, follow: 0.1 };
const FULL_SAVING_KMH = 80;
/** Of the reports from the road, which change no plan, so many are sent side by side. */
const AT_ONCE = 16;
const BRIEFLY = 'layer=solo&geometry=none';

export interface Driven {
  costPct: number;
  fuelPct: number;
  reports: number;
  offers: number;
}

interface Leg extends Properties<'legs'> {
  startS: number;
  endS: number;
  line: Position[];
  after?: (share: number) => Position;
}

interface Plan {
  route: Properties<'routes'>;
  legs: Leg[];
}

async function planOf(client: Client, id: string, order: number, geometry: string): Promise<Plan> {
  const { plan } = await client.read<Trip>(
    `/v1/trips/${id}?layer=routes,legs&vehicle=${order + 1}&geometry=${geometry}`,
  );
  const [route, ...legs] = plan.features;
  const zeroS = Date.parse(plan.summary.start as string) / 1000;
  return {
    route: route.properties as Properties<'routes'>,
    legs: legs.map(({ properties, geometry: shape }) => {
      const leg = properties as Properties<'legs'>;
      return {
        ...leg,
        startS: zeroS + leg.start_s,
        endS: zeroS + leg.end_s,
        line: (shape?.coordinates ?? []) as Position[],
      };
    }),
  };
}

/** `behindS` is how far each truck really ran behind its plan. */
function saved(plans: readonly Plan[], behindS: readonly number[]): Pick<Driven, 'costPct' | 'fuelPct'> {
  const byPlatoon = new Map<number | null, { leg: Leg; order: number }[]>();
  plans.forEach(({ legs }, order) => {
    for (const leg of legs)
      byPlatoon.set(leg.platoon, [...(leg.platoon ? (byPlatoon.get(leg.platoon) ?? []) : []), { leg, order }]);
  });
  const sums = { cost: 0, soloCost: 0, fuelL: 0, soloFuelL: 0 };
  plans.forEach(({ route, legs }, order) => {
    const weightOf = ({ mode, distance_m, speed_kmh }: Leg): number =>
      FUEL_SAVING[mode] * distance_m * Math.min(1, speed_kmh / FULL_SAVING_KMH) ** 2;
    const isMet = ({ platoon, mode, startS }: Leg): boolean =>
      (byPlatoon.get(platoon) ?? []).some(
        ({ leg, order: other }) =>
          leg.mode !== mode &&
          Math.abs(leg.startS - startS) < 1.5 &&
          Math.abs(behindS[other] - behindS[order]) <= TOGETHER_S,
      );
    const weight = (some: Leg[]): number => some.reduce((sum, leg) => sum + weightOf(leg), 0);
    const missed = weight(legs.filter((leg) => leg.platoon && !isMet(leg))) / weight(legs) || 0;
    const lostL = missed * (route.distance_m * LITRES_PER_M - route.fuel_l);
    sums.cost += route.cost + lostL / LITRES_PER_M;
    sums.soloCost += route.solo_cost;
    sums.fuelL += route.fuel_l + lostL;
    sums.soloFuelL += route.solo_fuel_l;
  });
  return { costPct: 100 * (1 - sums.cost / sums.soloCost), fuelPct: 100 * (1 - sums.fuelL / sums.soloFuelL) };
}

async function plansOf(client: Client, ids: readonly string[]): Promise<Plan[]> {
  const plans: Plan[] = [];
  for (const [order, id] of ids.entries()) plans.push(await planOf(client, id, order, 'none'));
  return plans;
}

/** Nobody says anything, so each drives its first plan, as late as it left. */
export async function drivenBlindly(client: Client, ids: readonly string[], lateS: readonly number[]): Promise<Driven> {
  return { ...saved(await plansOf(client, ids), lateS), reports: 0, offers: 0 };
}

function positionAt(paces: Paces, { legs }: Plan, timeS: number): Position {
  const leg = legs.findLast(({ startS }) => startS <= timeS) ?? legs[0];
  leg.after ??= paces.along(leg.line);
  return leg.after(Math.max(0, (timeS - leg.startS) / (leg.endS - leg.startS) || 0));
}

interface Truck {
  id: string;
  order: number;
  plan: Plan;
  readyS: number;
  /** When it is next looked at. */
  nextS: number;
  /** Its last report from its origin. */
  seenS?: number;
  leftS?: number;
}

/** Each truck reports every five minutes from when it should have left, when it is ready, and just after it leaves. */
export async function driveLate(
  client: Client,
  paces: Paces,
  ids: readonly string[],
  lateS: readonly number[],
): Promise<Driven> {
  await client.catchUp();
  const trucks: Truck[] = (await plansOf(client, ids)).map((plan, order) => {
    const { startS } = plan.legs[0];
    return {
      id: ids[order],
      order,
      plan,
      readyS: startS + lateS[order],
      nextS: startS + Math.min(REPORT_EVERY_S, lateS[order]),
    };
  });
  for (const id of ids) client.touched.add(id);
  const counts = { reports: 0, offers: 0 };
  async function lookAt(truck: Truck): Promise<void> {
    const { id, order, readyS, nextS: nowS } = truck;
    if (client.touched.delete(id)) truck.plan = await planOf(client, id, order, 'full');
    const { legs } = truck.plan;
    const [departS, arriveS] = [legs[0].startS, legs[legs.length - 1].endS];
    const isWaiting = truck.leftS === undefined;
    if (isWaiting ? departS > nowS + 1 : nowS >= arriveS) {
      truck.nextS = isWaiting ? departS : Infinity;
      return;
    }
    if (isWaiting && (truck.seenS ?? -Infinity) >= readyS) {
      truck.leftS = Math.max(readyS, departS);
      truck.nextS = Math.max(nowS, truck.leftS + TOGETHER_S);
      return;
    }
    const at = isWaiting ? legs[0].line[0] : positionAt(paces, truck.plan, nowS);
    const time = new Date(1000 * nowS).toISOString();
    await client.send(`/v1/trips/${id}/position?${BRIEFLY}&vehicle=${order + 1}`, { at, time });
    counts.reports++;
    if (isWaiting) truck.seenS = nowS;
    truck.nextS = Math.min(nowS + REPORT_EVERY_S, isWaiting ? Math.max(readyS, nowS) : Infinity);
  }

  for (let active = trucks; active.length > 0; active = active.filter(({ nextS }) => nextS < Infinity)) {
    const next = active.toSorted((a, b) => a.nextS - b.nextS).slice(0, AT_ONCE);
    const end = next.findIndex(({ leftS, nextS }) => leftS === undefined || nextS >= next[0].nextS + REPORT_EVERY_S);
    await Promise.all(next.slice(0, end < 0 ? AT_ONCE : Math.max(1, end)).map(lookAt));
    await client.catchUp();
    for (let made = client.offers.shift(); made; made = client.offers.shift()) {
      const { seenS = Infinity, readyS } = trucks[Number(made.vehicle) - 1];
      // One that is overdue and not yet ready promises nothing.
      if (seenS < readyS) continue;
      const answer = await client.send(`/v1/trips/${made.trip}/confirm?${BRIEFLY}`, { offer: made.offer });
      if (answer.body()) counts.offers++;
      if (client.offers.length === 0) await client.catchUp();
    }
  }
  const plans = await plansOf(client, ids);
  const behindS = trucks.map(({ leftS }, order) => (leftS as number) - plans[order].legs[0].startS);
  return { ...saved(plans, behindS), ...counts };
}
