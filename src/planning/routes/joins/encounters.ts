/**
 * Which vehicles could meet a host. Each corridor is reduced to the grid cells that it crosses, by direction of travel,
 * with the times when the vehicle could be there. It can merge only in a cell where it can be when the host is, and
 * gains at most what the host's path is worth in the cells that they share from there on.
 */
import { requiredStandingS } from '../../../cost/driving-rules.ts';
import { aloneRates, dragShare, followSaving } from '../../../cost/edge-cost.ts';
import { METRES_PER_UNIT } from '../../../network/geometry.ts';
import type { Context } from '../../problem/context.ts';
import { paceKmh } from '../pace.ts';
import { areCompatible, type Trip } from '../trip.ts';
import type { Host } from './join.ts';
import type { Reaches } from './reaches.ts';

/** In a fleet up to this size, every pair is looked at. */
export const SMALL_FLEET = 60;
const CELLS_PER_TRIP = 30;
/** Covers the delay at an edge's end, and rounding. */
const MARGIN_S = 60;

interface Presence {
  trip: Trip;
  earliestS: number;
  latestS: number;
}

/** A host's way through one cell. */
interface Crossing {
  cell: number;
  earliestS: number;
  latestS: number;
  shelteredM: number;
  timeS: number;
}

export interface Passing {
  /** The compatible vehicles that could merge somewhere. */
  members(): Trip[];
  /** No join gains the member more. */
  mostGain(member: Trip): number;
}

export class Encounters {
  private readonly looksAtAll: boolean;
  private readonly cellUnits: number;
  /** Each cell's presences are in order of their earliest time. */
  private readonly cells = new Map<number, { presences: Presence[]; longestS: number }>();
  private readonly footprints = new Map<Trip, Map<number, Presence>>();
  private readonly context: Context;

  constructor(
    private readonly reaches: Reaches,
    private readonly trips: readonly Trip[],
  ) {
    this.context = reaches.context;
    this.looksAtAll = trips.length <= SMALL_FLEET || this.context.settings.master !== null;
    const meanM = trips.reduce((sum, { solo }) => sum + solo.lengthM, 0) / trips.length;
    this.cellUnits = Math.max(100, meanM / CELLS_PER_TRIP) / METRES_PER_UNIT;
    if (this.looksAtAll) return;
    trips.forEach((trip, number) => {
      this.context.tick('Corridors', number, trips.length);
      if (trip.mayPlatoon) this.enter(trip);
    });
    for (const { presences } of this.cells.values()) presences.sort((a, b) => a.earliestS - b.earliestS || 0);
  }

  passing(host: Host): Passing {
    const isCompatible = (trip: Trip): boolean => areCompatible(trip, host.trip);
    if (this.looksAtAll) return { members: () => this.trips.filter(isCompatible), mostGain: () => Number.MAX_VALUE };
    const crossings = this.crossingsOf(host);
    return {
      members: () => [...new Set(crossings.flatMap((crossing) => this.presentAt(crossing)))].filter(isCompatible),
      mostGain: (member) => this.mostGain(member, host.trip, crossings),
    };
  }

  private mostGain(member: Trip, host: Trip, crossings: readonly Crossing[]): number {
    const footprint = this.footprints.get(member);
    const { cost, spec } = member.vehicle;
    const slowness = Math.max(1, host.vehicle.spec.speedCapKmh / spec.speedCapKmh);
    const timeShare = member.settings.cost.prices ? slowness - 1 : (1 - cost.tau) * slowness;
    let [gain, hasMet] = [0, false];
    for (const { cell, earliestS, latestS, shelteredM, timeS } of crossings) {
      const presence = footprint?.get(cell);
      hasMet ||= presence !== undefined && presence.earliestS <= latestS && presence.latestS >= earliestS;
      if (presence && hasMet)
        gain += followSaving(cost, shelteredM, 1) + timeShare * aloneRates(cost).perSecond * timeS;
    }
    return gain;
  }

  private presentAt({ cell, earliestS, latestS }: Crossing): Trip[] {
    const { presences, longestS } = this.cells.get(cell) ?? { presences: [], longestS: 0 };
    let [low, high] = [0, presences.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (presences[middle].earliestS < earliestS - longestS) low = middle + 1;
      else high = middle;
    }
    const trips: Trip[] = [];
    for (let at = low; at < presences.length && presences[at].earliestS <= latestS; at++) {
      if (presences[at].latestS >= earliestS) trips.push(presences[at].trip);
    }
    return trips;
  }

  /** Only where there is room. */
  private crossingsOf({ trip, path, legs, soonerS, laterS }: Host): Crossing[] {
    const crossings: Crossing[] = [];
    for (const { from, to, startS, size } of legs) {
      if (size >= (trip.settings.max_platoon_size ?? Infinity)) continue;
      const baseS = startS - path.secondsAt(from);
      for (let index = Math.floor(from); index < to; index++) {
        const edge = path.edges[index];
        const [cell, enterS, leaveS] = [this.cellOf(edge), path.secondsAt(index), path.secondsAt(index + 1)];
        if (crossings.at(-1)?.cell !== cell) {
          crossings.push({ cell, earliestS: baseS + enterS + soonerS, latestS: 0, shelteredM: 0, timeS: 0 });
        }
        const crossing = crossings[crossings.length - 1];
        crossing.latestS = baseS + leaveS + laterS;
        crossing.shelteredM += path.metric.lengthM(edge) * dragShare(trip.vehicle.cost, paceKmh(path.metric, edge));
        crossing.timeS += leaveS - enterS;
      }
    }
    return crossings;
  }

  private cellOf(edge: number): number {
    const { nodePoint, edgeFrom, edgeTo } = this.context.router.network.roads;
    const [from, to] = [2 * edgeFrom[edge], 2 * edgeTo[edge]];
    const direction = Number(nodePoint[to] > nodePoint[from]) + 2 * Number(nodePoint[to + 1] > nodePoint[from + 1]);
    // Cells far apart may share a key, which only lets a few more pairs through. It keeps keys small integers.
    const column = Math.floor(nodePoint[from] / this.cellUnits) & 4095;
    return (column << 14) | ((Math.floor(nodePoint[from + 1] / this.cellUnits) & 4095) << 2) | direction;
  }

  private enter(trip: Trip): void {
    const { vehicle, metric, solo, settings } = trip;
    const footprint = new Map<number, Presence>();
    const add = (edge: number, beforeS: number, afterS: number): void => {
      const onEdgeS = metric.edgeTimeS(edge) + MARGIN_S;
      const standingS = requiredStandingS(vehicle.rules, beforeS + onEdgeS, vehicle.hours, settings.pull_off_s);
      const mayLinger = !trip.mayDetour || settings.obey_bans;
      const latestS = Math.min(
        mayLinger ? Infinity : vehicle.latestS + beforeS + onEdgeS + standingS,
        vehicle.arriveByS - Math.max(0, afterS - onEdgeS) + 1,
      );
      const cell = this.cellOf(edge);
      const presence = footprint.get(cell) ?? { trip, earliestS: Infinity, latestS };
      presence.earliestS = Math.min(presence.earliestS, vehicle.earliestS + beforeS - 1);
      presence.latestS = Math.max(presence.latestS, latestS);
      footprint.set(cell, presence);
    };
    const corridor = trip.mayDetour ? this.reaches.corridor(trip) : null;
    corridor?.states.forEach((state, slot) => {
      add(metric.network.turns.stateEdge[state], corridor.approachSAt(slot), corridor.onwardSAt(slot));
    });
    // Of several paths that cost the same, the solo route may not be the one that the corridor timed.
    const startS = solo.secondsAt(solo.from);
    solo.edges.forEach((edge, index) => {
      add(edge, Math.max(0, solo.secondsAt(index) - startS), solo.drivingS + startS - solo.secondsAt(index));
    });
    this.footprints.set(trip, footprint);
    for (const [key, presence] of footprint) {
      const cell = this.cells.get(key) ?? { presences: [], longestS: 0 };
      cell.presences.push(presence);
      cell.longestS = Math.max(cell.longestS, presence.latestS - presence.earliestS);
      this.cells.set(key, cell);
    }
  }
}
