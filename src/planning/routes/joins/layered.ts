/**
 * A joint route by the paper's algorithms: one search over three layers of the map, for before merging, following, and
 * after splitting. It goes by cost alone, and knows nothing of times or detour limits.
 */
import { distanceM } from '../../../network/geometry.ts';
import { turnOnto } from '../../../network/turns/turns.ts';
import { GOAL, type Link, linkTurns, START, searchView, straightM } from '../../../routing/paper-search.ts';
import { seedCosts } from '../../../routing/plain-searcher.ts';
import type { Context } from '../../problem/context.ts';
import { grants, grantsAll } from '../../problem/settings.ts';
import { estimateFor } from './estimate.ts';
import type { Join, Pairing } from './join.ts';
import { costTolerance } from './reach.ts';
import { turnSaving } from './sharing.ts';
import { stepsAlong } from './steps.ts';

export function layeredJoin(context: Context, pairing: Pairing): Join | null {
  const { settings } = context;
  const { member, host } = pairing;
  const { metric, ends } = member;
  const { turns } = metric.network;
  const { path } = host;
  const steps = stepsAlong(context, pairing);
  const stepsOn = new Map<number, number[]>();
  for (const [number, { edge }] of steps.entries()) stepsOn.set(edge, [...(stepsOn.get(edge) ?? []), number]);
  const beyond = seedCosts(ends.targets);
  const soloCost = member.solo.cost + member.fee - costTolerance(member.solo.cost, member.fee);
  const anyShape = grantsAll(settings);

  // A vertex is a state in a layer: 0 before merging, 1 after splitting, and from 2 on two for the end of each step.
  const count = turns.stateEdge.length;
  const following = (state: number, number: number, fromStart: boolean): number =>
    state + count * (2 + 2 * number + Number(fromStart));
  const layerOf = (vertex: number): number => Math.floor(vertex / count);
  const stepOf = (vertex: number): number => (layerOf(vertex) - 2) >> 1;

  const linkMerges = (state: number, fraction: number, link: Link): void => {
    const edge = turns.stateEdge[state];
    for (const number of stepsOn.get(edge) ?? []) {
      const { from, index, followCost } = steps[number];
      if (from - index < fraction) continue;
      const fromStart = !anyShape && member.isNear('from', path.pointAt(from));
      link(following(state, number, fromStart), (from - index - fraction) * metric.edgeCost(edge) + followCost);
    }
  };

  const linkFollowing = (state: number, number: number, fromStart: boolean, link: Link): void => {
    const { edge, to, index } = steps[number];
    const next = steps[number + 1];
    if (next?.from === to && next.index === index) link(following(state, number + 1, fromStart), next.followCost);
    else if (next?.from === to) {
      const turn = turnOnto(turns, state, next.edge);
      const cost = turn < 0 ? Infinity : metric.turnCost(edge, turn);
      if (cost < Infinity) {
        link(following(turns.to[turn], number + 1, fromStart), cost - turnSaving(member, turn) + next.followCost);
      }
    }
    if (!anyShape && !grants(settings, fromStart, member.isNear('to', path.pointAt(to)))) return;
    const drivenCost = (to - index) * metric.edgeCost(edge);
    linkTurns(metric, state, (exit, cost) => link(count + exit, cost - drivenCost));
    if ((ends.finishes.get(edge) ?? -1) >= to - index) link(GOAL, (beyond.get(state) as number) - drivenCost);
  };

  const estimate = estimateFor(context, member.vehicle, metric, host.trip.solo.cost, context.greatestSaving);
  const { vertices, cost, visited } = searchView({
    linksOf(vertex, link) {
      if (vertex === START) {
        for (const seed of ends.sources) link(seed.state, seed.cost);
        for (const [edge, fraction] of ends.starts) linkMerges(edge, fraction, link);
        // Driving alone bounds an exact search. A greedy one would take that link at once.
        if (settings.algorithm !== 'astar-fatigue') link(GOAL, soloCost);
        return;
      }
      const [layer, state] = [layerOf(vertex), vertex % count];
      if (layer > 1) return linkFollowing(state, stepOf(vertex), layer % 2 === 1, link);
      linkTurns(metric, state, (next, turnCost) => link(layer * count + next, turnCost));
      if (layer === 0) linkMerges(state, 0, link);
      else link(GOAL, beyond.get(state) ?? Infinity);
    },
    estimate(vertex) {
      if (vertex === GOAL || settings.algorithm === 'dijkstra') return estimate(0);
      if (layerOf(vertex) < 2) return estimate(straightM(metric, vertex % count, member.to.point));
      return estimate(distanceM(...path.pointAt(steps[stepOf(vertex)].to), ...member.to.point));
    },
  });
  context.visited += visited;
  if (!vertices?.length || cost >= soloCost) return null;

  const before = vertices.filter((vertex) => layerOf(vertex) === 0);
  const run = vertices.filter((vertex) => layerOf(vertex) > 1).map((vertex) => steps[stepOf(vertex)]);
  const after = vertices.filter((vertex) => layerOf(vertex) === 1).map((vertex) => turns.stateEdge[vertex - count]);
  return {
    pairing,
    gain: member.solo.cost + member.fee - cost,
    steps: run,
    approach: () => (before.length > 0 ? ends.edgesFromStart(before) : [run[0].edge]),
    onward: () => [run[run.length - 1].edge, ...after],
  };
}
