/**
 * Which vehicles could meet. Each corridor is reduced to the grid cells that it crosses, by direction of travel, with
 * the times when the vehicle could be there. Two vehicles can merge only in a cell that they share at the same time.
 */
import { requiredStandingS } from '../../cost/driving-rules.ts';
import { METRES_PER_UNIT } from '../../network/geometry.ts';
import { TIME } from '../join/reach.ts';
import type { Reaches } from '../join/reaches.ts';
import { areCompatible, mayPlatoon, type Trip } from '../trip.ts';

/** In a fleet up to this size, every pair is looked at. */
export const SMALL_FLEET = 60;
const CELLS_PER_TRIP = 25;

interface Presence {
  trip: number;
  earliestS: number;
  latestS: number;
}

export class Neighbours {
  private readonly numbers: Map<Trip, number>;
  private readonly cells = new Map<number, Presence[]>();
  private readonly footprints: [Presence, Presence[]][][] = [];
  private readonly scores: Uint32Array;
  private readonly looksAtAll: boolean;

  constructor(
    private readonly reaches: Reaches,
    private readonly trips: readonly Trip[],
  ) {
    const { context } = reaches;
    this.numbers = new Map(trips.map((trip, number) => [trip, number]));
    this.scores = new Uint32Array(trips.length);
    this.looksAtAll = trips.length <= SMALL_FLEET || context.settings.master !== null;
    if (this.looksAtAll) return;
    const meanM = trips.reduce((sum, { solo }) => sum + solo.lengthM, 0) / trips.length;
    const cellUnits = Math.max(100, meanM / CELLS_PER_TRIP) / METRES_PER_UNIT;
    trips.forEach((trip, number) => {
      context.tick('Corridors', number, trips.length);
      const footprint = mayPlatoon(trip) ? [...this.footprint(trip, number, cellUnits)] : [];
      this.footprints[number] = footprint.map(([key, presence]) => {
        const cell = this.cells.get(key) ?? [];
        this.cells.set(key, cell);
        cell.push(presence);
        return [presence, cell];
      });
    });
  }

  /** The compatible vehicles that could meet this one, those with the most road in common first. */
  of(trip: Trip, atAnyTime = false): Trip[] {
    const { trips, scores } = this;
    if (this.looksAtAll) return trips.filter((other) => areCompatible(trip, other));
    const found: number[] = [];
    for (const [{ earliestS, latestS }, cell] of this.footprints[this.numbers.get(trip) as number]) {
      for (const other of cell) {
        if (!atAnyTime && (other.earliestS > latestS || other.latestS < earliestS)) continue;
        if (scores[other.trip]++ === 0) found.push(other.trip);
      }
    }
    // One number for each, so that the sort is the typed array's own.
    const ranked = Float64Array.from(found, (number) => number - scores[number] * trips.length).sort();
    for (const number of found) scores[number] = 0;
    const numberOf = (rank: number): number => ((rank % trips.length) + trips.length) % trips.length;
    return Array.from(ranked, (rank) => trips[numberOf(rank)]).filter((other) => areCompatible(trip, other));
  }

  private footprint(trip: Trip, number: number, cellUnits: number): Map<number, Presence> {
    const { vehicle, metric, solo } = trip;
    const { roads, turns } = metric.network;
    const corridor = this.reaches.corridor(trip);
    const footprint = new Map<number, Presence>();
    const add = (edge: number, beforeS: number, afterS: number): void => {
      const [from, to] = [2 * roads.edgeFrom[edge], 2 * roads.edgeTo[edge]];
      const { nodePoint } = roads;
      const direction = Number(nodePoint[to] > nodePoint[from]) + 2 * Number(nodePoint[to + 1] > nodePoint[from + 1]);
      const key =
        4 * (Math.floor(nodePoint[from] / cellUnits) * 2 ** 20 + Math.floor(nodePoint[from + 1] / cellUnits)) +
        direction;
      // A second either way covers rounding, and a minute the delay at the edge's end.
      const leaveS = beforeS + metric.edgeTimeS(edge) + 60;
      const earliestS = vehicle.earliestS + beforeS - 1;
      const latestS = Math.min(
        vehicle.latestS + leaveS + requiredStandingS(vehicle.rules, leaveS),
        vehicle.arriveByS - Math.max(0, afterS - metric.edgeTimeS(edge) - 60) + 1,
      );
      const presence = footprint.get(key);
      if (!presence) footprint.set(key, { trip: number, earliestS, latestS });
      else {
        presence.earliestS = Math.min(presence.earliestS, earliestS);
        presence.latestS = Math.max(presence.latestS, latestS);
      }
    };
    for (const state of corridor.states) {
      const fraction = trip.ends.starts.get(state) ?? 0;
      const afterS = corridor.after(state, fraction, TIME);
      add(turns.stateEdge[state], corridor.before(state, fraction, TIME), afterS === Infinity ? 0 : afterS);
    }
    // Of several paths that cost the same, the solo route may not be the one that the corridor timed.
    for (const [index, edge] of solo.edges.entries()) {
      add(edge, Math.max(0, solo.secondsAt(index) - solo.secondsAt(solo.from)), 0);
    }
    return footprint;
  }
}
