/** Adds every cost, litre and share up again from the roads that the legs drive. */
import type { Summary } from '../../src/planning/describe/document.ts';
import type { PlanRequest } from '../../src/planning/problem/request.ts';
import type { Times } from './check-plan-time.ts';
import {
  aloneCost,
  aloneTimeS,
  costTolerance,
  easedS,
  type Faults,
  groupsOf,
  NEAR_S,
  sum,
  type Trip,
} from './check-plan-trip.ts';

const ROUNDING = 0.001;
const CO2_KG_PER_L = { car: 2.31, truck: 2.69 };

function priceLegs(trip: Trip) {
  const { driver, legs, pieces, solo } = trip;
  const { model, perSecond } = driver;
  let [cost, burntM] = [0, 0];
  for (const [at, { edge, metres, delayS, line }] of pieces.entries()) {
    const { mode, front } = legs[line];
    const next = legs[pieces[at + 1]?.line];
    if (mode === 'solo') cost += driver.aloneCost(edge, metres);
    if (mode === 'lead') cost += driver.leadCost(edge, metres);
    if (mode === 'follow') cost += driver.followCost(front.driver, edge, metres);
    cost += perSecond * delayS * (mode === 'follow' && next?.mode === 'follow' ? model.tau : 1);
    const saving = { solo: 0, lead: model.leaderSaving, follow: model.followerSaving }[mode];
    burntM += metres * (1 - front.driver.k(edge) * saving);
  }
  const soloStandingS = solo.duration_s - aloneTimeS(driver, solo.pieces);
  const idleS = Math.max(0, sum(legs, (leg) => leg.stopS) + easedS(trip) - soloStandingS);
  return { cost: cost + perSecond * idleS, burntM };
}

export function checkCosts(faults: Faults, trip: Trip, times: Times, start: string | null) {
  const { id, driver, route, legs, solo } = trip;
  const { prices, followersRest, obeyBans } = driver.model;
  const near = (field: keyof typeof route, expected: number, tolerance: number) =>
    faults.near(Number(route[field]), expected, tolerance, 'costs', `${id}: ${field}`);
  const litres = (metres: number) => (metres * driver.vehicle.fuel_l_per_100km) / 100_000;
  const { cost, burntM } = priceLegs(trip);
  const platoonM = sum(legs, (leg) => (leg.mode === 'solo' ? 0 : leg.distance_m));
  const movingS = sum(legs, (leg) => leg.end_s - leg.start_s);
  const countedS = sum(legs, (leg) => (leg.mode === 'follow' && followersRest ? 0 : leg.end_s - leg.start_s));
  near('fuel_l', litres(burntM), 2 * ROUNDING);
  near('platoon_distance_m', platoonM, ROUNDING * (legs.length + 1));
  near('time_with_rest_s', movingS + countedS / 12, NEAR_S);

  const [soloM, soloS] = [sum(solo.pieces, ({ metres }) => metres), aloneTimeS(driver, solo.pieces)];
  near('solo_cost', solo.cost, 0);
  near('solo_distance_m', soloM, 0.05);
  near('solo_distance_m', solo.distance_m, 0);
  near('solo_fuel_l', litres(soloM), 2 * ROUNDING);
  near('solo_time_with_rest_s', (soloS * 13) / 12, NEAR_S);
  if (!prices) {
    near('cost', cost, costTolerance(driver, legs.length));
    near('solo_cost', aloneCost(driver, solo.pieces), costTolerance(driver, 1));
    return;
  }

  const bill = (metres: number, durationS: number, fuelL: number) =>
    (prices.km * metres) / 1000 + (prices.hour * durationS) / 3600 + prices.fuel_l * fuelL;
  const { earliestS, latestS, deadlineS } = times.limits(driver);
  const perLateS = earliestS === -Infinity ? 0 : prices.late_start_hour / 3600;
  const lateCost = perLateS && perLateS * (times.seconds(String(start)) + route.depart_s - earliestS);
  // The plan's start is written to the nearest second.
  const tolerance = costTolerance(driver, legs.length) + 0.51 * perLateS;
  near('cost', bill(route.distance_m, route.duration_s, litres(burntM)) + lateCost, tolerance);
  // Alone, it has no cause to leave late but a ban or a stop's window.
  const mayLeaveLate = obeyBans || driver.vehicle.stops?.some(({ earliest }) => earliest);
  const mostLate = perLateS && mayLeaveLate ? perLateS * (Math.min(latestS, deadlineS) - earliestS) : 0;
  near(
    'solo_cost',
    bill(soloM, solo.duration_s, litres(soloM)) + mostLate / 2,
    costTolerance(driver, 1) + mostLate / 2,
  );
}

/** `greedy` is for a single vehicle under astar-fatigue, whose route may cost more than the exact solo one. */
export function checkShares(faults: Faults, trips: Trip[], greedy: boolean) {
  for (const group of groupsOf(trips)) {
    const saving = sum(group, ({ route }) => route.solo_cost - route.cost);
    const platoonM = sum(group, ({ route }) => route.platoon_distance_m);
    for (const { id, driver, route } of group) {
      const share = group.length === 1 ? 1 : route.platoon_distance_m / platoonM;
      const tolerance = ROUNDING * (2 * group.length + 1) + 1e-5 * Math.abs(saving);
      faults.near(route.settled_cost, route.solo_cost - share * saving, tolerance, 'costs', `${id}: settled_cost`);
      faults.near(route.saving, route.solo_cost - route.settled_cost, 2 * ROUNDING, 'costs', `${id}: saving`);
      if (greedy) continue;
      const paid = driver.model.oneMaster || group.length === 1 ? route.cost : route.settled_cost;
      faults.unless(paid <= route.solo_cost + ROUNDING, 'costs', `${id} pays ${paid}, more than ${route.solo_cost}`);
    }
  }
}

export function checkSummary(faults: Faults, trips: Trip[], summary: Summary, request: PlanRequest) {
  const near = (field: keyof Summary, expected: number, tolerance: number) =>
    faults.near(Number(summary[field]), expected, tolerance, 'summary', field);
  const tolerance = ROUNDING * (trips.length + 1);
  for (const field of ['cost', 'solo_cost', 'fuel_l', 'solo_fuel_l'] as const) {
    const total = sum(trips, ({ route }) => route[field]);
    near(field, total, tolerance);
  }
  const nearPct = (field: keyof Summary, paid: number, alone: number) =>
    near(field, alone && 100 * (1 - paid / alone), 0.006 + (alone && (200 * ROUNDING) / alone));
  nearPct('saving_pct', summary.cost, summary.solo_cost);
  nearPct('fuel_saving_pct', summary.fuel_l, summary.solo_fuel_l);
  const { saving_pct: savedPct, saving_bound_pct: boundPct } = summary;
  faults.unless(
    boundPct >= savedPct - 1e-5 && boundPct <= 100,
    'summary',
    `${savedPct}% is saved, and the bound is ${boundPct}%`,
  );
  const { preset, prices } = request.cost ?? {};
  const unit = preset === 'money' || prices ? (prices?.currency ?? 'EUR') : 'm';
  faults.same(summary.cost_unit, unit, 'summary', 'cost_unit');
  const { expected_saving_p10_pct: lowPct, expected_saving_pct: meanPct, expected_saving_p90_pct: highPct } = summary;
  for (const pct of [lowPct, meanPct, highPct]) {
    faults.same(Number.isFinite(pct), Boolean(request.delays), 'summary', 'that an expected saving is given');
  }
  faults.unless(!(Number(lowPct) > Number(highPct)), 'summary', 'the expected savings are out of order');
  const co2Kg = sum(trips, ({ route }) => (route.solo_fuel_l - route.fuel_l) * CO2_KG_PER_L[route.profile]);
  near('co2_saved_kg', co2Kg, 3 * tolerance);
  near('vehicles', trips.length, 0);
  near('in_platoon', trips.filter(({ legs }) => legs.some(({ mode }) => mode !== 'solo')).length, 0);
  near('platoons', new Set(trips.flatMap(({ legs }) => legs.flatMap(({ platoon }) => platoon ?? []))).size, 0);
}
