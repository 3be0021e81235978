/**
 * The model, restated for the checker and the brute forces: what one vehicle may do, and what that costs. It takes the
 * map's roads, rules and turn delays as data, and shares no code with the metric, the ban automaton or the planners.
 */
import type { Network } from '../../src/network/network.ts';
import type { Restriction, Roads } from '../../src/network/roads.ts';
import { turnOnto } from '../../src/network/turns/turns.ts';
import { type Body, type Passage, passage } from '../../src/osm/rule.ts';
import type { PlanRequest, VehicleRequest } from '../../src/planning/problem/request.ts';

const PAPER_M_PER_S = 110 / 3.6;
const TRUCK = { height_m: 4, width_m: 2.55, length_m: 16.5, weight_t: 40, axle_load_t: 11.5 };
const DEFAULTS = {
  car: { max_speed_kmh: 130, fuel_l_per_100km: 7 },
  truck: { ...TRUCK, max_speed_kmh: 90, min_speed_kmh: 70, average_speed_kmh: 80, fuel_l_per_100km: 31 },
};
const PLATOON_ROADS = { all: /^(?!ferry)/, major: /^(motorway|trunk|primary)/, motorway: /^motorway/ };

export type Model = ReturnType<typeof modelOf>;

const PRICES = { currency: 'EUR', fuel_l: 1.7, hour: 30, km: 0.25, late_start_hour: 0 };

function modelOf(request: PlanRequest, litresPer100Km: number) {
  const { cost = {} } = request;
  const prices = cost.preset === 'money' || cost.prices ? { ...PRICES, ...cost.prices } : null;
  const paper = cost.preset === 'paper';
  const followerSaving = cost.follower_fuel_saving ?? (paper ? 0.18 : 0.1);
  const followersRest = cost.followers_rest ?? paper;
  const oneMaster = request.strategy === 'longest' || Boolean(request.master);
  const { constant_speed_kmh: constantKmh = paper ? 110 : null } = cost;
  const { max_platoon_size: maxSize = paper ? null : 5, rotate_every_s: rotateEveryS = 1800 } = request;
  return {
    prices,
    weights: prices
      ? { distance: prices.km / 1000, time: prices.hour / 110_000, fuel: (prices.fuel_l * litresPer100Km) / 100_000 }
      : { distance: 1, time: 1, fuel: 1, ...cost.weights },
    tau: cost.tau ?? (followersRest && !paper && !prices ? 12 / 13 : 1),
    xi: cost.xi ?? (paper ? 0.18 : 1 - followerSaving),
    constantKmh,
    followerSaving,
    leaderSaving: cost.leader_fuel_saving ?? (paper ? 0 : 0.04),
    fullSavingKmh: cost.full_saving_kmh ?? (paper ? 0 : 80),
    followersRest,
    oneMaster,
    cases: request.cases ?? (oneMaster ? ['C'] : ['D']),
    maxSize: maxSize ?? Infinity,
    maxPlatoons: request.max_platoons_per_trip ?? Infinity,
    minPlatoonM: request.min_platoon_m ?? (paper ? 0 : 1000),
    platoonRoads: PLATOON_ROADS[request.platoon_roads ?? 'all'],
    togetherM: request.together_radius_m ?? 500,
    rules: request.driving_rules ?? (paper ? 'none' : 'eu'),
    rotateEveryS,
    usePlaces: request.use_places ?? true,
    pullOffS: request.pull_off_s ?? 120,
    meet: request.meet ?? 'anywhere',
    obeyBans: request.obey_bans ?? false,
  };
}

/** The case that a join has, from how far its merge is from the member's origin and its split from the destination. */
export function shapeOf({ togetherM }: Model, mergeM: number, splitM: number) {
  if (mergeM > togetherM) return splitM > togetherM ? 'C' : 'A';
  return splitM > togetherM ? 'B' : 'AB';
}

export function allowsShape({ cases }: Model, shape: string) {
  return shape === 'AB' || cases.some((granted) => [shape, 'C', 'D'].includes(granted));
}

const indexes = new WeakMap<Roads, { exits: number[][]; restrictions: Restriction[][] }>();

/** The edges out of each node, and the restrictions that begin on each edge. */
function indexOf(roads: Roads) {
  let index = indexes.get(roads);
  if (!index) {
    index = { exits: Array.from(roads.nodeRule, () => []), restrictions: Array.from(roads.edgeTo, () => []) };
    for (const [edge, node] of roads.edgeFrom.entries()) index.exits[node].push(edge);
    for (const restriction of roads.restrictions) index.restrictions[restriction.edges[0]].push(restriction);
    indexes.set(roads, index);
  }
  return index;
}

export class Driver {
  readonly id: string;
  readonly vehicle: VehicleRequest & { profile: 'car' | 'truck'; max_speed_kmh: number; fuel_l_per_100km: number };
  readonly model: Model;
  readonly roads: Roads;
  readonly perSecond: number;
  private readonly body: Body;
  private readonly passages: Passage[];

  constructor(
    private readonly network: Network,
    request: PlanRequest,
    index: number,
  ) {
    const { profile = 'car', id = `${index + 1}` } = request.vehicles[index];
    const vehicle: Driver['vehicle'] = { ...DEFAULTS[profile], ...request.vehicles[index], profile };
    this.id = id;
    this.vehicle = vehicle;
    this.model = modelOf(request, vehicle.fuel_l_per_100km);
    this.roads = network.roads;
    this.perSecond = this.model.weights.time * PAPER_M_PER_S;
    this.body = {
      profile,
      heightM: vehicle.height_m ?? 0,
      widthM: vehicle.width_m ?? 0,
      lengthM: vehicle.length_m ?? 0,
      weightT: vehicle.weight_t ?? 0,
      axleLoadT: vehicle.axle_load_t ?? 0,
      hazmat: vehicle.hazmat ?? false,
    };
    this.passages = this.roads.rules.map((rule) => passage(rule, this.body));
  }

  private rule(edge: number) {
    return this.roads.rules[this.roads.edgeRule[edge]];
  }

  access(edge: number) {
    return this.passages[this.roads.edgeRule[edge]].access;
  }

  isFerry(edge: number) {
    return this.rule(edge).highway === 'ferry';
  }

  mayUse(edge: number) {
    const { highway, toll } = this.rule(edge);
    const is = { toll, ferry: this.isFerry(edge), motorway: highway === 'motorway' || highway === 'motorway_link' };
    return this.access(edge) !== 'no' && !this.vehicle.avoid?.some((what) => is[what]);
  }

  paceKmh(edge: number) {
    const { speedKmh } = this.passages[this.roads.edgeRule[edge]];
    const capKmh = Math.min(this.vehicle.max_speed_kmh, this.vehicle.average_speed_kmh ?? Infinity);
    return this.model.constantKmh ?? (this.isFerry(edge) ? speedKmh : Math.min(speedKmh, capKmh));
  }

  timeS(edge: number, metres: number) {
    return (3.6 * metres) / this.paceKmh(edge);
  }

  /** The most time that easing off can add. */
  easableS(edge: number, metres: number) {
    const { constantKmh, oneMaster } = this.model;
    if (constantKmh !== null || oneMaster || this.isFerry(edge)) return 0;
    return Math.max(0, (3.6 * metres) / (this.vehicle.min_speed_kmh ?? Infinity) - this.timeS(edge, metres));
  }

  /** The share of the full saving in air drag behind this vehicle. */
  k(edge: number) {
    const { fullSavingKmh } = this.model;
    return fullSavingKmh ? Math.min(1, this.paceKmh(edge) ** 2 / fullSavingKmh ** 2) : 1;
  }

  aloneCost(edge: number, metres: number) {
    const { distance, fuel } = this.model.weights;
    return distance * metres + this.perSecond * this.timeS(edge, metres) + fuel * metres;
  }

  leadCost(edge: number, metres: number) {
    return this.aloneCost(edge, metres) - this.k(edge) * this.model.leaderSaving * this.model.weights.fuel * metres;
  }

  followCost(master: Driver, edge: number, metres: number) {
    const { weights, tau, xi } = this.model;
    const seconds = Math.max(master.timeS(edge, metres), this.timeS(edge, metres));
    const fuelShare = 1 - master.k(edge) * (1 - xi);
    return weights.distance * metres + tau * this.perSecond * seconds + fuelShare * weights.fuel * metres;
  }

  mayFollow(master: Driver, edge: number) {
    return (
      this.vehicle.platoon !== false &&
      master.vehicle.platoon !== false &&
      this.vehicle.profile === master.vehicle.profile &&
      this.mayUse(edge) &&
      this.model.platoonRoads.test(this.rule(edge).highway) &&
      (this.model.constantKmh !== null || master.paceKmh(edge) <= this.vehicle.max_speed_kmh)
    );
  }

  /** NaN for a turn that the map has for nobody. */
  delayS(from: number, to: number) {
    const { turns } = this.network;
    const turn = turnOnto(turns, from, to);
    if (turn < 0) return Number.NaN;
    return this.model.constantKmh === null ? turns.kinds[turns.kind[turn]].delayS : 0;
  }

  /** The restrictions that bind this vehicle, and that `edges` begin without completing. */
  private begun(edges: number[]) {
    return indexOf(this.roads).restrictions[edges[0]].filter(
      (restriction) =>
        restriction.edges.length > edges.length &&
        edges.every((edge, at) => restriction.edges[at] === edge) &&
        passage(restriction.terms, this.body).access === 'no',
    );
  }

  private isBanned(edges: number[], next: number) {
    const begun = this.begun(edges);
    const leadsOn = (restriction: Restriction) => restriction.edges[edges.length] === next;
    return begun.some((restriction) => {
      if (restriction.kind === 'no') return restriction.edges.length === edges.length + 1 && leadsOn(restriction);
      const terms = JSON.stringify(restriction.terms);
      return !begun.some((other) => other.kind === 'only' && JSON.stringify(other.terms) === terms && leadsOn(other));
    });
  }

  /** Turns onto `next` after the edges in `memory`. Gives the last edges that still matter, or null if it is illegal. */
  turn(memory: number[], next: number) {
    const { edgeTo, edgeSegment, nodeRule } = this.roads;
    const last = memory[memory.length - 1];
    const blocked = this.passages[nodeRule[edgeTo[last]]].access === 'no';
    if (edgeSegment[next] === edgeSegment[last]) {
      const exits = indexOf(this.roads).exits[edgeTo[last]];
      if (!blocked && exits.some((exit) => exit !== next && this.access(exit) !== 'no')) return null;
    } else if (blocked) return null;
    const tails = memory.map((_, start) => memory.slice(start));
    if (tails.some((tail) => this.isBanned(tail, next))) return null;
    return tails.map((tail) => [...tail, next]).find((tail) => this.begun(tail).length > 0) ?? [next];
  }
}

export function driversOf(network: Network, request: PlanRequest) {
  return request.vehicles.map((_, index) => new Driver(network, request, index));
}
