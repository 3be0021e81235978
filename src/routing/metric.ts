/**
 * A metric turns the network into numbers for one kind of vehicle. It holds one figure for each rule and each kind of
 * turn, so making one takes microseconds on a map of any size.
 */
import type { Network } from '../network/network.ts';
import { TIGHT_TURNS } from '../network/turns/tight-turns.ts';
import { type Body, closedToAll, type Passage, passage } from '../osm/rule.ts';
import type { Outing } from './trip-span.ts';

export const AVOIDABLE = ['toll', 'ferry', 'motorway'] as const;

/** Plain JSON. Driving `d` metres alone in `t` seconds costs `perMetre * d + perSecond * t`. */
export interface MetricSpec {
  body: Body;
  avoid: (typeof AVOIDABLE)[number][];
  speedCapKmh: number;
  constantSpeedKmh: number | null;
  perMetre: number;
  perSecond: number;
  /** When it drives. A router takes this into `body`, so a metric's own spec has none. */
  outing?: Outing;
}

/** How long a way round each of these is worth, in metres of motorway. */
const PENALTY_M = { shunned: 15_000, private: 15_000, yard: 5000 };
/** And so much more for each metre of a road that is shunned. */
const SHUN_PER_M = 4;
/** For `trespassing`. What is closed to all is seldom the road that was meant. */
const TRESPASS_M = { someVehicles: 300_000, all: 3_000_000 };
/** A truck up to this length turns where a car does. */
const NIMBLE_M = 8;
const FEE_M = 1e10;

export class Metric {
  /** By rule. */
  readonly passages: readonly Passage[];
  /** By rule: which of `spec.avoid` keeps it off. */
  readonly ruleAvoided: readonly (string | undefined)[];
  /** Whether tight turns are a trouble to it. */
  readonly isLong: boolean;
  /** By rule: seconds for a metre, Infinity where the road is closed. */
  readonly ruleSecondsPerM: Float64Array;
  /** By rule: the cost of a metre, Infinity where the road is closed. */
  readonly ruleCostPerM: Float64Array;
  /** By rule: 1 where the road serves only the ends of a trip. */
  readonly ruleEndsOnly: Uint8Array;
  /** No path costs less than this for each metre of the straight line between its ends. */
  readonly leastCostPerM: number;
  /** By kind of turn: its delay, Infinity where it is closed. */
  readonly kindDelayS: Float64Array;
  /**
   * Penalties steer a search away from what is lawful but unwise. They are paid on turns, and are no part of a route's
   * cost or time. By rule: for turning onto the road from one with none, and for each metre of the edge turned onto.
   */
  readonly rulePenalty: Float64Array;
  readonly rulePenaltyPerM: Float64Array;
  /** By kind of turn. */
  readonly kindPenalty: Float64Array;
  /** Its delay's cost, and its penalty. */
  readonly kindCost: Float64Array;
  /**
   * Charged for each turn from an ordinary road onto one that serves only the ends of a trip, and greater than any real
   * route's cost. A legal path pays it at most once, for its destination, so searches need know nothing of such roads.
   */
  readonly entryFee: number;
  private trespasser?: Metric;

  constructor(
    readonly network: Network,
    readonly spec: MetricSpec,
  ) {
    const { rules } = network.roads;
    const { body, avoid, constantSpeedKmh, perMetre, perSecond } = spec;
    const passages = rules.map((rule) => passage(rule, body));
    this.passages = passages;
    const closed = passages.map(({ access }) => access === 'no');
    this.ruleAvoided = rules.map(({ highway, toll }, rule) =>
      avoid.find((what) => (what === 'toll' ? toll || passages[rule].toll : highway.startsWith(what))),
    );
    this.ruleSecondsPerM = Float64Array.from(rules, ({ highway }, rule) => {
      if (closed[rule] || highway === '' || this.ruleAvoided[rule]) return Infinity;
      const { speedKmh } = passages[rule];
      return 3.6 / (constantSpeedKmh ?? (highway === 'ferry' ? speedKmh : Math.min(speedKmh, spec.speedCapKmh)));
    });
    this.ruleCostPerM = this.ruleSecondsPerM.map((s) => (s === Infinity ? s : perMetre + perSecond * s));
    // A little is taken off for the rounding of positions.
    this.leastCostPerM = 0.999 * this.ruleCostPerM.reduce((least, perM) => Math.min(least, perM), Infinity);
    this.ruleEndsOnly = Uint8Array.from(passages, ({ access }) => Number(access === 'destination'));
    this.kindDelayS = Float64Array.from(network.turns.kinds, ({ delayS, nodeRule, bans, otherExits }) => {
      const open = otherExits
        ? closed[nodeRule] || otherExits.every((rule) => closed[rule])
        : !closed[nodeRule] && !this.ruleAvoided[nodeRule];
      if (!open || bans.some((ban) => passage(network.turns.bans[ban].terms, body).access === 'no')) return Infinity;
      return constantSpeedKmh === null ? delayS : 0;
    });
    const motorwayPerM = perMetre + perSecond / 30;
    const isTruck = body.profile === 'truck';
    this.rulePenalty = Float64Array.from(passages, ({ shunned, private: isPrivate }, rule) => {
      const yardM = isTruck && rules[rule].yard ? PENALTY_M.yard : 0;
      return motorwayPerM * (yardM + (shunned ? PENALTY_M.shunned : 0) + (isPrivate ? PENALTY_M.private : 0));
    });
    this.rulePenaltyPerM = Float64Array.from(passages, ({ shunned }) => (shunned ? motorwayPerM * SHUN_PER_M : 0));
    this.isLong = isTruck && body.lengthM > NIMBLE_M;
    this.kindPenalty = Float64Array.from(
      network.turns.kinds,
      ({ nodeRule, tight }) =>
        this.rulePenalty[nodeRule] + (tight && this.isLong ? motorwayPerM * TIGHT_TURNS[tight] : 0),
    );
    this.kindCost = this.kindDelayS.map((s, kind) => (s === Infinity ? s : perSecond * s + this.kindPenalty[kind]));
    this.entryFee = FEE_M * motorwayPerM;
  }

  /** The same vehicle if it could pay its way through whatever bars it. Its best route shows what is in the way. */
  get trespassing(): Metric {
    if (this.trespasser) return this.trespasser;
    const { roads, turns } = this.network;
    const metric = new Metric(this.network, this.spec);
    const motorwayPerM = this.entryFee / FEE_M;
    const fine = (rule: number): number =>
      motorwayPerM * TRESPASS_M[closedToAll(roads.rules[rule]) ? 'all' : 'someVehicles'];
    this.ruleCostPerM.forEach((cost, rule) => {
      if (cost < Infinity && !this.ruleEndsOnly[rule]) return;
      metric.ruleCostPerM[rule] = Math.min(cost, 2 * motorwayPerM);
      metric.ruleSecondsPerM[rule] = 0;
      metric.ruleEndsOnly[rule] = 0;
      metric.rulePenalty[rule] = fine(rule);
    });
    turns.kinds.forEach(({ nodeRule, otherExits }, kind) => {
      if (this.kindCost[kind] < Infinity || otherExits) return;
      metric.kindCost[kind] = fine(nodeRule);
      metric.kindDelayS[kind] = 0;
    });
    this.trespasser = metric;
    return metric;
  }

  /** For a bound: the same roads, each cheaper by so much a metre, and with a share off every delay. */
  discounted(savingPerM: Float64Array, delayShare: number): Metric {
    const metric = new Metric(this.network, this.spec);
    metric.ruleCostPerM.set(this.ruleCostPerM.map((cost, rule) => Math.max(0, cost - savingPerM[rule])));
    metric.kindDelayS.set(this.kindDelayS.map((s) => (s === Infinity ? s : s * (1 - delayShare))));
    metric.kindCost.set(
      metric.kindDelayS.map((s, kind) => (s === Infinity ? s : this.spec.perSecond * s + this.kindPenalty[kind])),
    );
    return metric;
  }

  lengthM(edge: number): number {
    const { roads } = this.network;
    return roads.segmentLengthM[roads.edgeSegment[edge]];
  }

  isOpen(edge: number): boolean {
    return this.ruleCostPerM[this.network.roads.edgeRule[edge]] !== Infinity;
  }

  isEndsOnly(edge: number): boolean {
    return this.ruleEndsOnly[this.network.roads.edgeRule[edge]] === 1;
  }

  edgeCost(edge: number): number {
    const perM = this.ruleCostPerM[this.network.roads.edgeRule[edge]];
    return perM === Infinity ? perM : perM * this.lengthM(edge);
  }

  /** Of an open edge. */
  edgeTimeS(edge: number): number {
    return this.ruleSecondsPerM[this.network.roads.edgeRule[edge]] * this.lengthM(edge);
  }

  turnDelayS(turn: number): number {
    return this.kindDelayS[this.network.turns.kind[turn]];
  }

  /** The cost of a turn out of `edge`, with any penalty and entry fee. Infinity if it, or the edge beyond, is closed. */
  turnCost(edge: number, turn: number): number {
    const { roads, turns } = this.network;
    const next = turns.stateEdge[turns.to[turn]];
    const rule = roads.edgeRule[next];
    if (this.ruleCostPerM[rule] === Infinity) return Infinity;
    let cost = this.kindCost[turns.kind[turn]];
    if (this.rulePenalty[rule] + this.rulePenaltyPerM[rule] > 0) cost += this.roadPenalty(edge, next);
    return this.ruleEndsOnly[rule] > this.ruleEndsOnly[roads.edgeRule[edge]] ? cost + this.entryFee : cost;
  }

  /** The part of `turnCost` that is penalties. */
  turnPenalty(edge: number, turn: number): number {
    const { turns } = this.network;
    return this.kindPenalty[turns.kind[turn]] + this.roadPenalty(edge, turns.stateEdge[turns.to[turn]]);
  }

  private roadPenalty(edge: number, next: number): number {
    const { edgeRule } = this.network.roads;
    if (this.rulePenalty[edgeRule[next]] === 0) return 0;
    const entering = Math.max(0, this.rulePenalty[edgeRule[next]] - this.rulePenalty[edgeRule[edge]]);
    return entering + this.rulePenaltyPerM[edgeRule[next]] * this.lengthM(next);
  }

  /** The weight of an arc of the search graph: all of `state`'s edge, then the turn. */
  arcCost(state: number, turn: number): number {
    const edge = this.network.turns.stateEdge[state];
    return this.edgeCost(edge) + this.turnCost(edge, turn);
  }
}
