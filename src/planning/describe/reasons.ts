/** Why a vehicle is alone: the limit that stopped the partner that came nearest. */
import { optimisesFleet } from '../problem/settings.ts';
import { SMALL_FLEET } from '../routes/joins/encounters.ts';
import { hostOf, isLongEnough, type Join, type Pairing } from '../routes/joins/join.ts';
import type { Reaches } from '../routes/joins/reaches.ts';
import { sweepJoin } from '../routes/joins/sweep.ts';
import { areCompatible, byLength, type Trip } from '../routes/trip.ts';
import { follows, hasCompany, type Itinerary } from '../schedule/itinerary.ts';
import { type Layout, layOut } from '../schedule/lay.ts';
import { spacingFor } from '../search/size-up.ts';
import type { Reason } from './document.ts';

/** From the farthest miss to the nearest. */
const MISSES: Reason[] = ['not_worth_it', 'incompatible', 'too_short', 'times', 'full'];
/** In a large fleet, a vehicle is compared with others on a link no more often than this. */
const MOST_LOOKS = 20_000;

function nearer(a: Reason, b: Reason): Reason {
  return MISSES.indexOf(a) > MISSES.indexOf(b) ? a : b;
}

/** Asks the exact joins, with one limit after another. */
class ByJoins {
  constructor(
    private readonly reaches: Reaches,
    private readonly planned: ReadonlyMap<Trip, Itinerary>,
  ) {}

  reasonOf(trip: Trip): Reason {
    const { context } = this.reaches;
    const { settings } = context;
    const mayFollow = (member: Trip, host: Trip): boolean =>
      settings.master === null
        ? optimisesFleet(settings) || byLength(host, member) < 0
        : host.vehicle.id === settings.master;
    let reason = MISSES[0];
    for (const partner of this.planned.keys()) {
      if (reason === 'full' || !areCompatible(trip, partner)) continue;
      context.checkStop();
      if (mayFollow(trip, partner)) reason = nearer(reason, this.whyNot(trip, partner));
      if (mayFollow(partner, trip)) reason = nearer(reason, this.whyNot(partner, trip));
    }
    return reason;
  }

  private whyNot(member: Trip, host: Trip): Reason {
    const { reaches, planned } = this;
    const { settings } = reaches.context;
    const forPair = optimisesFleet(settings);
    const join = (itineraries: Itinerary[], ignore?: Pairing['ignore']): Join | null =>
      sweepJoin(
        reaches.context,
        { member, host: hostOf(itineraries), forPair, ignore },
        reaches.along(member, itineraries[0].path),
      );
    const free = join([host.alone], { room: true, times: true });
    if (!free) {
      const mayBeTooFast = host.vehicle.spec.speedCapKmh > member.vehicle.maxSpeedKmh;
      return mayBeTooFast && join([host.alone], { room: true, times: true, speed: true })
        ? 'incompatible'
        : 'not_worth_it';
    }
    if (!isLongEnough(free)) return 'too_short';
    if (settings.max_platoon_size === 1) return 'full';
    const timely = join([host.alone]);
    if (!timely || !isLongEnough(timely)) return 'times';

    // The two would pair, so what is in the way is the company that one of them keeps, or else their halts.
    const hosts = planned.get(host) as Itinerary;
    if (hasCompany(planned.get(member) as Itinerary) || (!forPair && hosts.legs.some((leg) => follows(hosts, leg))))
      return 'full';
    if (!hasCompany(hosts)) return 'times';
    const partners = new Set(
      hosts.legs.flatMap(({ stretch }) => (stretch ? [stretch.leader, ...stretch.members] : [])),
    );
    const company = [hosts, ...[...partners].map((partner) => planned.get(partner) as Itinerary)];
    return member.isBound && !join(company, { room: true }) ? 'times' : 'full';
  }
}

/** Compares solo routes link by link, which overlooks detours. */
class ByLinks {
  /** By link: each vehicle whose solo route uses it, and how long after leaving it gets there. */
  private readonly users = new Map<number, number[]>();
  private readonly numbers: Map<Trip, number>;

  constructor(
    private readonly layout: Layout,
    private readonly planned: ReadonlyMap<Trip, Itinerary>,
    lone: readonly Trip[],
  ) {
    this.numbers = new Map(layout.entrants.map(({ trip }, vehicle) => [trip, vehicle]));
    const isWanted = new Uint8Array(layout.fleet.linkCount);
    for (const trip of lone) {
      this.walk(this.numbers.get(trip) as number, (link) => {
        if (!isWanted[link]) this.users.set(link, []);
        isWanted[link] = 1;
      });
    }
    for (const vehicle of this.numbers.values()) {
      this.walk(vehicle, (link, sinceS) => isWanted[link] && this.users.get(link)?.push(vehicle, sinceS));
    }
  }

  reasonOf(trip: Trip): Reason {
    const { fleet, entrants } = this.layout;
    const vehicle = this.numbers.get(trip) as number;
    const me = fleet.travellers[vehicle];
    const sharedM = new Map<number, number>();
    let [reason, looks] = [MISSES[0], 0];
    this.walk(vehicle, (link, sinceS, lengthM) => {
      const users = this.users.get(link) as number[];
      for (let row = 0; row < users.length && reason !== 'full' && looks++ < MOST_LOOKS; row += 2) {
        const [number, lagS] = [users[row], users[row + 1] - sinceS];
        if (number === vehicle) continue;
        const other = fleet.travellers[number];
        const totalM = lengthM + (sharedM.get(number) ?? 0);
        sharedM.set(number, totalM);
        const isTimely = other.earliestS + lagS <= me.latestS && other.latestS + lagS >= me.earliestS;
        const isTaken =
          isTimely && (me.maxSize === 1 || hasCompany(this.planned.get(entrants[number].trip) as Itinerary));
        reason = nearer(reason, totalM < me.minPlatoonM ? 'too_short' : isTaken ? 'full' : 'times');
      }
    });
    return reason;
  }

  private walk(vehicle: number, visit: (link: number, sinceS: number, lengthM: number) => void): void {
    const { hops, travellers } = this.layout.fleet;
    const [{ firstHop, length }] = travellers[vehicle].routes;
    for (let hop = firstHop, sinceS = 0; hop < firstHop + length; sinceS += hops.timeS[hop++]) {
      if (hops.link[hop] >= 0) visit(hops.link[hop], sinceS, hops.lengthM[hop]);
    }
  }
}

/** `layout` has the same trips, if their routes have been cut into links already. */
export function findReasons(reaches: Reaches, itineraries: readonly Itinerary[], layout?: Layout): Map<Trip, Reason> {
  const { context } = reaches;
  const { master } = context.settings;
  const planned = new Map(itineraries.map((itinerary) => [itinerary.trip, itinerary]));
  const trips = [...planned.keys()];
  const lone = itineraries.filter((itinerary) => !hasCompany(itinerary)).map(({ trip }) => trip);
  const profiles = { car: 0, truck: 0 };
  for (const { vehicle } of trips) if (vehicle.request.platoon !== false) profiles[vehicle.spec.body.profile]++;
  const named = trips.find(({ vehicle }) => vehicle.id === master)?.vehicle;
  const byJoins = new ByJoins(reaches, planned);
  const hasJoins = (trips.length <= SMALL_FLEET || master !== null) && trips.every(({ mayDetour }) => mayDetour);
  let byLinks: ByLinks | undefined;

  const reasonOf = (trip: Trip): Reason => {
    const { request, spec } = trip.vehicle;
    if (request.platoon === false) return 'opted_out';
    if (trips.length > 1 && profiles[spec.body.profile] === 1) return 'incompatible';
    if (named && (named.request.platoon === false || named.spec.body.profile !== spec.body.profile))
      return 'incompatible';
    if (hasJoins || trips.length === 1) return byJoins.reasonOf(trip);
    byLinks ??= new ByLinks(
      layout ??
        layOut(
          context,
          trips.map((each) => ({ trip: each, paths: [each.solo] })),
          spacingFor(trips.length),
        ),
      planned,
      lone,
    );
    return byLinks.reasonOf(trip);
  };
  return new Map(lone.map((trip) => [trip, reasonOf(trip)]));
}
