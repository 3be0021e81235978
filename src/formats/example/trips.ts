/**
 * Trips round one long route, the spine, which is the first trip. The next ones start on side roads and have best
 * routes that run along the spine for a while, so following is sure to pay. The last keeps to roads of its own.
 */
import { best, branchTo, type Explorer, type Position, type Tree } from './explorer.ts';

/** Where each member should merge and split, as shares of the spine. */
const MEMBERS = [
  [0.1, 0.72],
  [0.2, 0.9],
  [0.3, 0.62],
  [0.42, 0.82],
];
/** How far from the spine a member should start and end, as a share of the spine's length. */
const SIDE_SHARE = 0.15;
/** Of a search's states, about this many are weighed as the end of a trip. */
const CANDIDATES = 2500;
const SPINE_SAMPLES = 40;

interface Trip {
  from: Position;
  to: Position;
}

function isCandidate({ states }: Tree, index: number): boolean {
  return index % Math.ceil(states.length / CANDIDATES) === 0;
}

export class Trips {
  readonly spineM: number;
  /** The share of the spine that lies before each of its states. */
  private readonly shares = new Map<number, number>();
  private readonly samples: number[];
  private readonly ends: number[];
  private readonly driven: Set<number>;

  constructor(
    private readonly explorer: Explorer,
    private readonly spine: number[],
  ) {
    const lengthsM = spine.map((state) => explorer.metric.lengthM(explorer.edge(state)));
    this.spineM = lengthsM.reduce((sum, lengthM) => sum + lengthM);
    let passedM = 0;
    spine.forEach((state, index) => {
      this.shares.set(state, passedM / this.spineM);
      passedM += lengthsM[index];
    });
    this.samples = Array.from({ length: SPINE_SAMPLES + 1 }, (_, step) => this.stateAt(step / SPINE_SAMPLES));
    this.ends = [spine[0], spine[spine.length - 1]];
    this.driven = new Set(spine);
  }

  find(): Trip[] {
    const inward = this.explorer.grow(this.ends[1], 'backward');
    const members = MEMBERS.map(([merge, split]) => this.member(inward, merge, split));
    return [{ from: this.onSpine(0.01), to: this.onSpine(0.99) }, ...members, ...this.loner(inward)];
  }

  private stateAt(share: number): number {
    return this.spine.findLast((state) => (this.shares.get(state) as number) <= share) as number;
  }

  private onSpine(share: number): Position {
    const { explorer } = this;
    const state = this.stateAt(share);
    const intoM = (share - (this.shares.get(state) as number)) * this.spineM;
    return explorer.position(state, intoM / explorer.metric.lengthM(explorer.edge(state)));
  }

  private nearestM(others: readonly number[], state: number): number {
    return others.reduce((least, other) => Math.min(least, this.explorer.apartM(other, state)), Infinity);
  }

  /** An end for which there is no side road lies on the spine. */
  private member(inward: Tree, merge: number, split: number): Trip {
    const { explorer } = this;
    const origin = this.sideRoad(inward, merge, 0, 0.45);
    const outward = explorer.grow(origin ?? this.stateAt(merge), 'forward');
    const destination = this.sideRoad(outward, split, 0.58, 1);
    return {
      from: origin === undefined ? this.onSpine(merge) : explorer.position(origin),
      to: destination === undefined ? this.onSpine(split) : explorer.position(destination),
    };
  }

  /** A state whose branch of the tree leaves the spine between two shares, near `wanted` and unused if it can. */
  private sideRoad(tree: Tree, wanted: number, least: number, most: number): number | undefined {
    const forks: number[] = [];
    const taken: boolean[] = [];
    const sideM = SIDE_SHARE * this.spineM;
    const found = best(tree.states, (state, index) => {
      const fork = this.shares.has(state) ? state : (forks[tree.parents[index]] ?? -1);
      forks[index] = fork;
      taken[index] = fork !== state && (this.driven.has(state) || taken[tree.parents[index]] === true);
      const share = this.shares.get(fork) ?? -1;
      if (fork === state || share < least || share > most || !isCandidate(tree, index)) return -Infinity;
      // A place beside the spine, such as its other carriageway, would show no merge or split.
      const asideM = Math.min(sideM, this.nearestM(this.samples, state));
      if (asideM < 0.1 * sideM) return -Infinity;
      const clearM = Math.min(sideM, this.nearestM(this.ends, state));
      const tooFarM = Math.max(0, this.explorer.apartM(fork, state) - 1.5 * sideM);
      return (2 * (asideM + clearM) - tooFarM) / sideM - 4 * Math.abs(share - wanted) - (taken[index] ? 1.5 : 0);
    });
    if (found === undefined) return undefined;
    this.ends.push(found);
    for (const state of branchTo(tree, found)) this.driven.add(state);
    return found;
  }

  /** A trip whose best route keeps off the others', if the map has room for one. */
  private loner(inward: Tree): Trip[] {
    const { explorer, spineM } = this;
    const room = (state: number): number => {
      const asideM = this.nearestM(this.samples, state);
      return Math.min(asideM, this.nearestM(this.ends, state)) - 2 * Math.max(0, asideM - 0.25 * spineM);
    };
    const origin = best(inward.states, (state, index) => (isCandidate(inward, index) ? room(state) : -Infinity));
    if (origin === undefined) return [];
    const tree = explorer.grow(origin, 'forward');
    const touches: boolean[] = [];
    const destination = best(tree.states, (state, index) => {
      touches[index] = this.driven.has(state) || touches[tree.parents[index]] === true;
      if (touches[index] || !isCandidate(tree, index)) return -Infinity;
      const apartM = explorer.apartM(origin, state);
      return apartM < 0.1 * spineM ? -Infinity : room(state) - Math.abs(apartM - 0.3 * spineM);
    });
    return destination === undefined ? [] : [{ from: explorer.position(origin), to: explorer.position(destination) }];
  }
}
