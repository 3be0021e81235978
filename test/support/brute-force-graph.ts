/**
 * Every legal move of one vehicle, spelt out. Edges are cut into arcs at the trips' ends, so that a trip starts and
 * ends at a place. A move is an arc with all that the vehicle must remember there. Least costs are found by relaxing
 * until nothing changes.
 */
import createGraph from 'ngraph.graph';
import { aStar } from 'ngraph.path';
import type { Network } from '../../src/network/network.ts';
import type { Driver } from './brute-force-driver.ts';
import { edgesThrough, NEAR_M } from './check-plan-match.ts';

export interface Place {
  point: number[];
  junction: boolean;
  exits: Arc[];
}

export interface Arc {
  edge: number;
  from: Place;
  to: Place;
  metres: number;
}

/** The place at each of `points`, which must lie on roads. */
export function placesAt(network: Network, points: number[][]) {
  const { nodePoint, nodeRule, edgeFrom, edgeTo, edgeSegment, segmentLengthM } = network.roads;
  const place = (point: number[], junction: boolean): Place => ({ point, junction, exits: [] });
  const nodes = Array.from(nodeRule, (_, node) => place([nodePoint[2 * node], nodePoint[2 * node + 1]], true));
  const stops = Array.from(edgeTo, (to, edge) => [
    { atM: 0, place: nodes[edgeFrom[edge]] },
    { atM: segmentLengthM[edgeSegment[edge]], place: nodes[to] },
  ]);
  const places = points.map((point) => {
    let found = place(point, false);
    for (const { edge, offsets } of edgesThrough(network, [point])) {
      const known = stops[edge].find(({ atM }) => Math.abs(atM - offsets[0]) <= NEAR_M);
      if (known) found = known.place;
      else stops[edge].push({ atM: offsets[0], place: found });
    }
    return found;
  });
  for (const [edge, unsorted] of stops.entries()) {
    unsorted
      .sort((a, b) => a.atM - b.atM)
      .reduce((from, to) => {
        from.place.exits.push({ edge, from: from.place, to: to.place, metres: to.atM - from.atM });
        return to;
      });
  }
  return places;
}

/** A part of a journey alone. */
export interface Tally {
  cost: number;
  timeS: number;
  metres: number;
}

export interface Move {
  key: string;
  arc: Arc;
  memory: number[];
  /** 0 on destination roads at the start, 1 on ordinary roads, and 2 on destination roads after those. */
  phase: number;
  turns: { move: Move; delayS: number }[];
  /** The cheapest way from the origin to the start of the arc, with the turn into it. */
  before: Tally;
  /** The cheapest way from the end of the arc to the destination, with the turn out of it. */
  after: Tally & { delayS?: number };
}

const NOTHING: Tally = { cost: 0, timeS: 0, metres: 0 };
const NO_WAY: Tally = { cost: Infinity, timeS: Infinity, metres: Infinity };

export class Journeys {
  moves: Move[] = [];
  starts: Move[] = [];

  constructor(
    readonly driver: Driver,
    readonly origin: Place,
    readonly destination: Place,
  ) {
    // A trip that can stay wholly on destination roads does.
    for (const lastPhase of [0, 2]) {
      this.spellOut(lastPhase);
      if (this.moves.some(({ arc }) => arc.to === destination)) break;
    }
    this.relax();
  }

  private spellOut(lastPhase: number) {
    const { driver } = this;
    const known = new Map<string, Move>();
    const onto = (arc: Arc, memory: number[] | null, was: number) => {
      const phase = driver.access(arc.edge) === 'destination' ? was && 2 : 1;
      if (!memory || !driver.mayUse(arc.edge) || phase < was || phase > lastPhase) return [];
      const key = `${arc.from.point} ${memory} ${phase}`;
      if (!known.has(key)) known.set(key, { key, arc, memory, phase, turns: [], before: NO_WAY, after: NO_WAY });
      return [known.get(key) as Move];
    };
    this.starts = this.origin.exits.flatMap((arc) => onto(arc, [arc.edge], 0));
    for (const { arc, memory, phase, turns } of known.values()) {
      const { junction, exits } = arc.to;
      for (const exit of exits.filter(({ edge }) => junction || edge === arc.edge)) {
        for (const move of onto(exit, junction ? driver.turn(memory, exit.edge) : memory, phase)) {
          turns.push({ move, delayS: junction ? driver.delayS(arc.edge, exit.edge) : 0 });
        }
      }
    }
    this.moves = [...known.values()];
  }

  private plus(tally: Tally, { edge, metres }: Arc, delayS: number): Tally {
    return {
      cost: tally.cost + this.driver.aloneCost(edge, metres) + this.driver.perSecond * delayS,
      timeS: tally.timeS + this.driver.timeS(edge, metres) + delayS,
      metres: tally.metres + metres,
    };
  }

  private relax() {
    for (const move of this.starts) move.before = NOTHING;
    for (const move of this.moves) if (move.arc.to === this.destination) move.after = NOTHING;
    for (let changed = true; changed; ) {
      changed = false;
      for (const move of this.moves) {
        for (const turn of move.turns) {
          const before = this.plus(move.before, move.arc, turn.delayS);
          const after = this.plus(turn.move.after, turn.move.arc, turn.delayS);
          changed ||= before.cost < turn.move.before.cost || after.cost < move.after.cost;
          if (before.cost < turn.move.before.cost) turn.move.before = before;
          if (after.cost < move.after.cost) move.after = { ...after, delayS: turn.delayS };
        }
      }
    }
  }

  /** The best route alone. */
  solo() {
    const tallies = this.starts.map(({ arc, after }) => this.plus(after, arc, 0));
    const least = tallies.reduce((best, tally) => (tally.cost < best.cost ? tally : best), NO_WAY);
    return this.origin === this.destination ? NOTHING : least;
  }

  /** The arcs of a route along `edges`, each with the delay of the turn into it. */
  along(edges: number[]) {
    const route: { arc: Arc; delayS: number }[] = [];
    let turns = this.starts.map((move) => ({ move, delayS: 0 }));
    for (let at = 0; at < edges.length; ) {
      const turn = turns.find(({ move }) => move.arc.edge === edges[at]);
      if (!turn) throw new Error(`The solo route of ${this.driver.id} is not one that it may take.`);
      const { arc } = turn.move;
      route.push({ arc, delayS: turn.delayS });
      turns = turn.move.turns;
      if (arc.to.junction || (at === edges.length - 1 && arc.to === this.destination)) at++;
    }
    return route;
  }

  /** The cost of the best route alone, as ngraph.path finds it. */
  ngraphCost() {
    if (this.origin === this.destination) return 0;
    const graph = createGraph<unknown, number>();
    graph.addNode('origin');
    graph.addNode('destination');
    for (const { key } of this.starts) graph.addLink('origin', key, 0);
    for (const { key, arc, turns } of this.moves) {
      if (arc.to === this.destination) graph.addLink(key, 'destination', this.plus(NOTHING, arc, 0).cost);
      for (const { move, delayS } of turns) graph.addLink(key, move.key, this.plus(NOTHING, arc, delayS).cost);
    }
    const finder = aStar(graph, { oriented: true, distance: (_from, _to, link) => link.data });
    const path = finder.find('origin', 'destination').reverse();
    const costs = path.slice(1).map(({ id }, at) => graph.getLink(path[at].id, id)?.data ?? Number.NaN);
    return path.length === 0 ? Infinity : costs.reduce((total, cost) => total + cost);
  }
}
