/**
 * A metric turns the network into numbers for one kind of vehicle. It holds one figure for each rule and each kind of
 * turn, so making one takes microseconds on a map of any size.
 */
import type { Network } from '../network/network.ts';
import { type Body, passage } from '../osm/rule.ts';

export const AVOIDABLE = ['toll', 'ferry', 'motorway'] as const;

/** Plain JSON. Driving `d` metres alone in `t` seconds costs `perMetre * d + perSecond * t`. */
export interface MetricSpec {
  body: Body;
  avoid: (typeof AVOIDABLE)[number][];
  speedCapKmh: number;
  constantSpeedKmh: number | null;
  perMetre: number;
  perSecond: number;
}

export class Metric {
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
  private readonly kindCost: Float64Array;
  /**
   * Charged for each turn from an ordinary road onto one that serves only the ends of a trip, and greater than any real
   * route's cost. A legal path pays it at most once, for its destination, so searches need know nothing of such roads.
   */
  readonly entryFee: number;

  constructor(
    readonly network: Network,
    readonly spec: MetricSpec,
  ) {
    const { rules, restrictions } = network.roads;
    const { body, avoid, constantSpeedKmh, perMetre, perSecond } = spec;
    const passages = rules.map((rule) => passage(rule, body));
    const closed = passages.map(({ access }) => access === 'no');
    this.ruleSecondsPerM = Float64Array.from(rules, ({ highway, toll: tollForAll, [body.profile]: terms }, rule) => {
      const toll = tollForAll || terms.toll;
      const avoided = avoid.some((what) => (what === 'toll' ? toll : highway.startsWith(what)));
      if (closed[rule] || avoided) return Infinity;
      const capKmh = highway === 'ferry' ? Infinity : spec.speedCapKmh;
      return 3.6 / (constantSpeedKmh ?? Math.min(passages[rule].speedKmh, capKmh));
    });
    this.ruleCostPerM = this.ruleSecondsPerM.map((s) => (s === Infinity ? s : perMetre + perSecond * s));
    // A little is taken off for the rounding of positions.
    this.leastCostPerM = 0.999 * this.ruleCostPerM.reduce((least, perM) => Math.min(least, perM), Infinity);
    this.ruleEndsOnly = Uint8Array.from(passages, ({ access }) => Number(access === 'destination'));
    this.kindDelayS = Float64Array.from(network.turns.kinds, ({ delayS, nodeRule, bans, otherExits }) => {
      const open = otherExits ? closed[nodeRule] || otherExits.every((rule) => closed[rule]) : !closed[nodeRule];
      if (!open || bans.some((ban) => passage(restrictions[ban].terms, body).access === 'no')) return Infinity;
      return constantSpeedKmh === null ? delayS : 0;
    });
    this.kindCost = this.kindDelayS.map((s) => (s === Infinity ? s : perSecond * s));
    this.entryFee = 1e10 * (perMetre + perSecond / 30);
  }

  /** For a bound: the same roads, each cheaper by so much a metre, and with a share taken off every delay. */
  discounted(savingPerM: Float64Array, delayShare: number): Metric {
    const metric = new Metric(this.network, this.spec);
    metric.ruleCostPerM.set(this.ruleCostPerM.map((cost, rule) => Math.max(0, cost - savingPerM[rule])));
    for (const table of [metric.kindDelayS, metric.kindCost]) {
      table.set(table.map((value) => (value === Infinity ? value : value * (1 - delayShare))));
    }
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

  /** The cost of a turn out of `edge`, with any entry fee. Infinity if the turn, or the edge beyond it, is closed. */
  turnCost(edge: number, turn: number): number {
    const { roads, turns } = this.network;
    const rule = roads.edgeRule[turns.stateEdge[turns.to[turn]]];
    if (this.ruleCostPerM[rule] === Infinity) return Infinity;
    const cost = this.kindCost[turns.kind[turn]];
    return this.ruleEndsOnly[rule] > this.ruleEndsOnly[roads.edgeRule[edge]] ? cost + this.entryFee : cost;
  }

  /** The weight of an arc of the search graph: all of `state`'s edge, then the turn. */
  arcCost(state: number, turn: number): number {
    const edge = this.network.turns.stateEdge[state];
    return this.edgeCost(edge) + this.turnCost(edge, turn);
  }
}
