/**
 * A saving that no plan for the request can exceed. Every vehicle is given, on every metre of any legal route, its
 * share of the platoon that would suit it best, and only the halts that it cannot avoid. Times and the roads of the
 * others are overlooked, so it is near what a dense fleet saves, and far above what a sparse one does.
 */
import { requiredStandingS } from '../../cost/driving-rules.ts';
import { dragShare, followSaving, leadSaving } from '../../cost/edge-cost.ts';
import { inRoadSet, passage } from '../../osm/rule.ts';
import { spareIndexes } from '../../routing/map-size.ts';
import type { Metric } from '../../routing/metric.ts';
import type { Crew } from '../crew/crew.ts';
import type { Context } from '../problem/context.ts';
import type { Trip } from '../routes/trip.ts';
import { type Discount, leastCosts, straightCosts } from './least-costs.ts';

/** A smaller fleet is too far below any ceiling for a closer one to be worth a search of each trip. */
const DENSE_FLEET = 3000;

/** What the vehicles of one profile, that may platoon, have in common. */
class Peers {
  private readonly size: number;
  private readonly metrics: Metric[];
  /** What a platoon's leader saves less than it would behind, for a sheltered metre, at the least. */
  private readonly leadersLoss: number;

  constructor(
    private readonly context: Context,
    trips: readonly Trip[],
  ) {
    this.size = Math.min(trips.length, context.settings.max_platoon_size ?? Infinity);
    this.metrics = [...new Set(trips.map(({ metric }) => metric))];
    const lossOf = ({ vehicle: { cost } }: Trip): number => followSaving(cost, 1, 1) - leadSaving(cost, 1, 1);
    this.leadersLoss = trips.reduce((least, trip) => Math.min(least, lossOf(trip)), Infinity);
  }

  savings({ vehicle: { cost }, metric }: Trip): Discount {
    const { settings, router } = this.context;
    const paysByClock = settings.cost.prices !== undefined;
    // The more share the leader's loss the better, unless it is a gain, which is greatest in a pair.
    const fuelPerM = followSaving(cost, 1, 1) - this.leadersLoss / (this.leadersLoss < 0 ? 2 : this.size);
    const followers = this.metrics.length === 1 ? 1 - 1 / this.size : 1;
    const perM = Float64Array.from(router.network.roads.rules, ({ highway }, rule) => {
      const ownS = metric.ruleSecondsPerM[rule];
      if (ownS === Infinity || highway === 'ferry' || !inRoadSet(highway, settings.platoon_roads)) return 0;
      const leastS = this.metrics.reduce((least, other) => Math.min(least, other.ruleSecondsPerM[rule]), ownS);
      const savedS = paysByClock ? ownS - leastS : (1 - cost.tau) * followers * ownS;
      return fuelPerM * dragShare(cost, 3.6 / leastS) + metric.spec.perSecond * savedS;
    });
    // A follower takes its leader's turn, which may have no delay.
    return { perM, delayShare: paysByClock ? 1 : 1 - cost.tau };
  }
}

/** Under `money`, what a trip must pay for standing, given that its driving costs at least so much. */
function leastStandingCost({ vehicle, metric, settings }: Trip, drivingCost: number): number {
  const { perMetre, perSecond, body } = metric.spec;
  const serviceS = vehicle.stops.reduce(
    (sum, stop) => sum + (stop.stands ? stop.serviceS + settings.pull_off_s : 0),
    0,
  );
  const { rules } = metric.network.roads;
  const maySail = rules.some(({ highway }, rule) => highway === 'ferry' && metric.ruleSecondsPerM[rule] < Infinity);
  if (maySail || vehicle.cost.followers_rest || (vehicle.rules.workIsBreak && serviceS > 0))
    return perSecond * serviceS;
  const topKmh =
    settings.cost.constant_speed_kmh ??
    Math.min(
      vehicle.maxSpeedKmh,
      rules.reduce((most, rule) => Math.max(most, passage(rule, body).speedKmh), 0),
    );
  const drivingS = drivingCost / (perSecond + (perMetre * topKmh) / 3.6);
  return perSecond * (serviceS + requiredStandingS(vehicle.rules, drivingS, vehicle.hours));
}

async function ofAlike(context: Context, crew: Crew, peers: Peers, trips: readonly Trip[]): Promise<number> {
  const [{ metric }] = trips;
  const { router, settings } = context;
  const { perM, delayShare } = peers.savings(trips[0]);
  const soloCost = trips.reduce((sum, { alone }) => sum + alone.cost, 0);
  const maySearch = spareIndexes(router.network) > 0;
  if (!settings.cost.prices && (trips.length < DENSE_FLEET || !maySearch)) {
    // No route costs less than the solo one, and none is worth a greater share than the best kind of road.
    const hasDelays = metric.spec.perSecond > 0 && metric.spec.constantSpeedKmh === null;
    const shares = perM.map((saving, rule) => (saving > 0 ? saving / metric.ruleCostPerM[rule] : 0));
    return soloCost * shares.reduce((most, share) => Math.max(most, share), hasDelays ? delayShare : 0);
  }
  const alike = {
    spec: metric.spec,
    perM,
    delayShare,
    sites: trips.map(({ sites }) => sites),
    penalties: trips.map(({ penalty }) => penalty),
  };
  const costs = maySearch
    ? await crew.aside('leastCosts', { map: router.map, alike }, () =>
        leastCosts(router, alike, () => context.checkStop()),
      )
    : straightCosts(router, alike);
  return costs.reduce(
    (saving, cost, index) => saving - cost - (settings.cost.prices ? leastStandingCost(trips[index], cost) : 0),
    soloCost,
  );
}

function groupedBy<Key>(trips: readonly Trip[], keyOf: (trip: Trip) => Key): Trip[][] {
  const groups = new Map<Key, Trip[]>();
  for (const trip of trips) (groups.get(keyOf(trip)) ?? groups.set(keyOf(trip), []).get(keyOf(trip)))?.push(trip);
  return [...groups.values()];
}

/** With a thread to spare, the caller can go on before it is known. */
export async function savingCeiling(context: Context, crew: Crew, trips: readonly Trip[]): Promise<number> {
  const savings: Promise<number>[] = [];
  const active = trips.filter(({ mayPlatoon }) => mayPlatoon);
  for (const ofProfile of groupedBy(active, ({ vehicle }) => vehicle.spec.body.profile)) {
    if (ofProfile.length < 2 || context.settings.max_platoon_size === 1) continue;
    const peers = new Peers(context, ofProfile);
    for (const alike of groupedBy(ofProfile, ({ metric }) => metric))
      savings.push(ofAlike(context, crew, peers, alike));
  }
  return (await Promise.all(savings)).reduce((sum, saving) => sum + saving, 0);
}
