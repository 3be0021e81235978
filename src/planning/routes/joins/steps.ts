/** Cuts a host's path into the pieces that a member could share. */
import type { Context } from '../../problem/context.ts';
import type { HostLeg, Pairing } from './join.ts';
import type { Reach } from './reach.ts';
import { type SharedRates, sharedRates, turnSaving } from './sharing.ts';

/**
 * A piece of the host's path with no place inside it where merging or splitting could be best: the part of an edge, an
 * edge, or several.
 */
export interface Step {
  /** Of its first edge and of its last, on the host's path. */
  index: number;
  lastIndex: number;
  edge: number;
  lastEdge: number;
  from: number;
  to: number;
  startS: number;
  endS: number;
  lengthM: number;
  followCost: number;
  /** What the host saves by it, if that counts. */
  bonus: number;
}

/** How the steps of a pairing are cut. */
export interface Cutting {
  /** Leaves out the edges that no worthwhile joint route uses. */
  reach?: Reach;
  /**
   * Where the member's own least-cost paths run along the host's, and following gains, it is best to merge before and
   * split after. Such edges may then be one step: `always`, or only `atOwnPace`, which keeps the times of a merge too.
   */
  lumps?: 'always' | 'atOwnPace';
}

class StepCutter {
  readonly steps: Step[] = [];
  private readonly endEdges: number[];

  constructor(
    private readonly context: Context,
    private readonly pairing: Pairing,
    private readonly cutting: Cutting,
  ) {
    const { ends } = pairing.member;
    this.endEdges = [...ends.starts.keys(), ...ends.finishes.keys()];
  }

  cut(leg: HostLeg): void {
    const { context, pairing, steps } = this;
    const { reach, lumps } = this.cutting;
    const { member, host, ignore, forPair } = pairing;
    const { metric } = member;
    const { roads, turns } = metric.network;
    const { path } = host;
    const baseS = leg.startS - path.secondsAt(leg.from);
    let rule = -1;
    let rates: SharedRates | null = null;
    /** The step that the next edge could be added to. */
    let open: Step | undefined;
    for (let index = Math.floor(leg.from); index < leg.to; index++) {
      const edge = path.edges[index];
      if (reach && !reach.touches(edge)) continue;
      if (roads.edgeRule[edge] !== rule) {
        rule = roads.edgeRule[edge];
        rates = sharedRates(context, member, host.trip, edge, ignore?.speed);
      }
      if (!rates) continue;
      const atOwnPace = metric.ruleSecondsPerM[rule] === path.metric.ruleSecondsPerM[rule];
      const lengthM = metric.lengthM(edge);
      const followCost = rates.followCost * lengthM;
      const bonus = forPair && leg.size === 1 ? rates.leadSaving * lengthM : 0;
      const isEnd = this.endEdges.includes(edge);
      const isWhole = index >= leg.from && index + 1 <= leg.to && !isEnd;
      const gains = followCost <= metric.edgeCost(edge) + bonus;
      const mayLump = (lumps === 'always' || (lumps && atOwnPace)) && isWhole && gains && !turns.copies[edge];

      if (mayLump && open?.to === index && reach?.runsAlong(open.lastEdge, path.turns[index - 1])) {
        const turn = path.turns[index - 1];
        open.followCost += metric.turnCost(open.lastEdge, turn) - turnSaving(member, turn) + followCost;
        open.bonus += bonus;
        open.lengthM += lengthM;
        open.lastIndex = index;
        open.lastEdge = edge;
        open.to = index + 1;
        open.endS = baseS + path.secondsAt(index + 1);
        continue;
      }

      const end = Math.min(leg.to, index + 1);
      const start = isEnd ? index + (member.ends.starts.get(edge) ?? 0) : index;
      const finish = isEnd ? index + (member.ends.finishes.get(edge) ?? 0) : index;
      for (let from = Math.max(leg.from, index), to = end; from < end; from = to) {
        to = Math.min(end, start > from ? start : end, finish > from ? finish : end);
        const part = to - from;
        steps.push({
          index,
          lastIndex: index,
          edge,
          lastEdge: edge,
          from,
          to,
          startS: baseS + path.secondsAt(from),
          endS: baseS + path.secondsAt(to),
          lengthM: part * lengthM,
          followCost: part * followCost,
          bonus: part * bonus,
        });
      }
      open = mayLump ? steps[steps.length - 1] : undefined;
    }
  }
}

/** Cut at nodes, at the ends of the host's legs, and at the member's own start and destination. */
export function stepsAlong(context: Context, pairing: Pairing, cutting: Cutting = {}): Step[] {
  const room = pairing.ignore?.room ? Infinity : (context.settings.max_platoon_size ?? Infinity);
  const cutter = new StepCutter(context, pairing, cutting);
  for (const leg of pairing.host.legs) if (leg.size < room) cutter.cut(leg);
  return cutter.steps;
}
