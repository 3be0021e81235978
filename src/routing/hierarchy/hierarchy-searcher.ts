/**
 * Searches on a customized hierarchy. Every least-cost path has a form that climbs to one vertex and then descends, so
 * a route is two climbs that meet, and the costs to many places are one climb and one sweep down to them (RPHAST).
 */
import type { Found, Searcher, Seed, Selection } from '../searcher.ts';
import { Climb, placeOf, searchSpace, withAncestors } from './climb.ts';
import type { Customization } from './customize.ts';
import { findArc, type Hierarchy, middleBelow, type WeightedArcs } from './hierarchy.ts';
import { Potentials } from './potentials.ts';

/** What the searchers of one hierarchy in one thread reuse. */
interface Scratch {
  forward: Climb;
  backward: Climb;
  byDepth: Float64Array;
  /** As long as the map, so a thread that is not planning a fleet lets it go. */
  potentials?: WeakRef<Potentials>;
}

const scratches = new WeakMap<Hierarchy, Scratch>();

export class HierarchySearcher implements Searcher {
  visited = 0;
  private readonly scratch: Scratch;

  /** The metric's weights are `scale` times those of the customization. */
  constructor(
    private readonly hierarchy: Hierarchy,
    private readonly weights: Customization,
    private readonly scale: number,
  ) {
    this.scratch = scratches.get(hierarchy) ?? {
      forward: new Climb(hierarchy),
      backward: new Climb(hierarchy),
      byDepth: new Float64Array(hierarchy.height),
    };
    scratches.set(hierarchy, this.scratch);
  }

  path(sources: readonly Seed[], targets: readonly Seed[]): Found | null {
    const { forward, backward } = this.scratch;
    const { depth } = this.hierarchy;
    const space = searchSpace(this.hierarchy, sources.concat(targets));
    forward.start(space, sources, this.scale);
    backward.start(space, targets, this.scale);
    let best = Infinity;
    let meeting = -1;
    for (let place = 0; place < space.length; place++) {
      const vertex = space[place];
      const there = forward.settle(place, depth[vertex]);
      const onward = backward.settle(place, depth[vertex]);
      if (there + onward < best) {
        best = there + onward;
        meeting = place;
      }
      if (there < best) forward.relax(place, vertex, this.weights.up);
      if (onward < best) backward.relax(place, vertex, this.weights.down);
    }
    this.visited += space.length;
    if (meeting < 0) return null;

    const route = [];
    for (let place = meeting; place >= 0; place = forward.from[place]) route.push(space[place]);
    route.reverse();
    for (let place = backward.from[meeting]; place >= 0; place = backward.from[place]) route.push(space[place]);
    return { cost: best * this.scale, states: this.unpack(route) };
  }

  select(states: Uint32Array): Selection {
    const vertices = states.map((state) => this.hierarchy.stateVertex[state]);
    const selected = withAncestors(this.hierarchy, vertices.toSorted());
    const places = vertices.map((vertex) => placeOf(selected, vertex));
    const swept = new Float64Array(selected.length);
    const costs = (seeds: readonly Seed[], limit: number, climbed: WeightedArcs, descended: WeightedArcs) => {
      this.sweep(this.climb(seeds, limit, climbed), selected, descended, swept);
      const result = new Float64Array(places.length);
      for (let k = 0; k < places.length; k++) result[k] = this.within(swept[places[k]], limit);
      return result;
    };
    const { up, down } = this.weights;
    return {
      costsFrom: (sources, limit) => costs(sources, limit, up, down),
      costsTo: (targets, limit) => costs(targets, limit, down, up),
    };
  }

  costsTo(targets: readonly Seed[], limit: number): (state: number) => number {
    const { forward } = this.scratch;
    const potentials = this.scratch.potentials?.deref() ?? new Potentials(this.hierarchy);
    this.scratch.potentials = new WeakRef(potentials);
    potentials.start(this.climb(targets, limit, this.weights.down), forward.cost);
    return (state) => {
      const before = potentials.worked;
      const cost = potentials.at(this.hierarchy.stateVertex[state], this.weights.up);
      this.visited += potentials.worked - before;
      return this.within(cost, limit);
    };
  }

  /** A climb stops at the limit, so a cost beyond it may be too high. */
  private within(cost: number, limit: number): number {
    return cost * this.scale > limit ? Infinity : cost * this.scale;
  }

  /** The states along the arcs between these vertices, which it uses up. */
  private unpack(route: number[]): number[] {
    const { depth, vertexState } = this.hierarchy;
    const { up, down } = this.weights;
    const states = [vertexState[route[0]]];
    const ahead = route.reverse();
    for (let from = ahead.pop() as number; ahead.length > 0; ) {
      const to = ahead[ahead.length - 1];
      const arcs = from < to ? up : down;
      const lower = Math.min(from, to);
      const below = middleBelow(arcs, findArc(arcs, lower, depth[Math.max(from, to)]));
      if (below > 0) ahead.push(lower - below);
      else {
        states.push(vertexState[to]);
        from = ahead.pop() as number;
      }
    }
    return states;
  }

  /** Gives the search space, and leaves its costs in the forward climb. */
  private climb(seeds: readonly Seed[], limit: number, arcs: WeightedArcs): number[] {
    const { forward } = this.scratch;
    const space = searchSpace(this.hierarchy, seeds);
    forward.start(space, seeds, this.scale);
    for (let place = 0; place < space.length; place++) {
      const cost = forward.settle(place, this.hierarchy.depth[space[place]]);
      if (this.within(cost, limit) < Infinity) forward.relax(place, space[place], arcs);
    }
    this.visited += space.length;
    return space;
  }

  /** From the last climb, over `space`, down through the selected vertices, whose costs it writes to `swept`. */
  private sweep(space: number[], selected: number[], arcs: WeightedArcs, swept: Float64Array): void {
    const { first, depth, weight } = arcs;
    const { byDepth, forward } = this.scratch;
    let climbed = space.length - 1;
    for (let place = selected.length - 1; place >= 0; place--) {
      const vertex = selected[place];
      while (climbed >= 0 && space[climbed] > vertex) climbed--;
      let least = climbed >= 0 && space[climbed] === vertex ? forward.cost[climbed] : Infinity;
      for (let arc = first[vertex], end = first[vertex + 1]; arc < end; arc++) {
        const total = byDepth[depth[arc]] + weight[arc];
        if (total < least) least = total;
      }
      swept[place] = byDepth[this.hierarchy.depth[vertex]] = least;
    }
    this.visited += selected.length;
  }
}
