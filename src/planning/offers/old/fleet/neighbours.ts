/**
 * Which vehicles could meet. Each corridor is reduced to the grid cells that it crosses, by direction of travel, with
 * the times when the vehicle could be there. Two vehicles can merge only in a cell that they share at the same time.
 */

import { METRES_PER_UNIT } from '../../../../network/geometry.ts';
import type { Roads } from '../../../../network/roads.ts';
import { requiredStandingS } from '../driving-rules.ts';
import type { Corridor } from '../join/corridor.ts';
import type { Reaches } from '../join/reaches.ts';
import { areCompatible, mayPlatoon, type Trip } from '../trip.ts';

/** In a fleet up to this size, every pair is looked at. */
const SMALL_FLEET = 60;
const CELLS_PER_TRIP = 20;
/** Covers the delay at an edge's end, and rounding. */
const MARGIN_S = 60;

interface Presence {
  trip: number;
  cell: Cell;
  earliestS: number;
  latestS: number;
}

class Cell {
  /** Emptied by `seal`. */
  presences: Presence[] = [];
  /** Earliest time, latest time and trip in turn, sorted by the first. */
  private rows = new Float64Array(0);
  private longestStayS = 0;

  seal(): void {
    this.presences.sort((a, b) => a.earliestS - b.earliestS || a.trip - b.trip);
    this.rows = new Float64Array(3 * this.presences.length);
    this.presences.forEach(({ earliestS, latestS, trip }, row) => {
      this.rows.set([earliestS, latestS, trip], 3 * row);
      this.longestStayS = Math.max(this.longestStayS, latestS - earliestS);
    });
    this.presences = [];
  }

  /** Adds one to the score of each trip that can be here between two times. */
  score(earliestS: number, latestS: number, scores: Uint32Array, found: number[]): void {
    const { rows } = this;
    let [low, high] = [0, rows.length / 3];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (rows[3 * middle] < earliestS - this.longestStayS) low = middle + 1;
      else high = middle;
    }
    for (let at = 3 * low; at < rows.length && rows[at] <= latestS; at += 3) {
      if (rows[at + 1] >= earliestS && scores[rows[at + 2]]++ === 0) found.push(rows[at + 2]);
    }
  }
}

function cellKey({ nodePoint, edgeFrom, edgeTo }: Roads, edge: number, cellUnits: number): number {
  const from = 2 * edgeFrom[edge];
  const to = 2 * edgeTo[edge];
  const direction = Number(nodePoint[to] > nodePoint[from]) + 2 * Number(nodePoint[to + 1] > nodePoint[from + 1]);
  // Cells far apart may share a key, which only lets a few more pairs through. It keeps keys small integers.
  return (
    ((Math.floor(nodePoint[from] / cellUnits) & 4095) << 14) |
    ((Math.floor(nodePoint[from + 1] / cellUnits) & 4095) << 2) |
    direction
  );
}

export class Neighbours {
  /** True where there are so few pairs that none is ruled out beforehand. */
  readonly looksAtAll: boolean;
  private readonly cells = new Map<number, Cell>();
  private readonly footprints = new Map<Trip, Presence[]>();
  private readonly scores: Uint32Array;

  constructor(
    reaches: Reaches,
    private readonly trips: readonly Trip[],
  ) {
    const { context } = reaches;
    this.scores = new Uint32Array(trips.length);
    this.looksAtAll = trips.length <= SMALL_FLEET || context.settings.master !== null;
    if (this.looksAtAll) return;
    const meanM = trips.reduce((sum, { solo }) => sum + solo.lengthM, 0) / trips.length;
    const cellUnits = Math.max(100, meanM / CELLS_PER_TRIP) / METRES_PER_UNIT;
    trips.forEach((trip, number) => {
      context.tick('Corridors', number, trips.length);
      if (mayPlatoon(trip)) this.footprints.set(trip, this.footprint(reaches.corridor(trip), number, cellUnits));
    });
    for (const cell of this.cells.values()) cell.seal();
  }

  /** The compatible vehicles that could meet this one, those with the most road in common first. */
  of(trip: Trip, atAnyTime = false): Trip[] {
    const { trips, scores } = this;
    if (this.looksAtAll) return trips.filter((other) => areCompatible(trip, other));
    const footprint = this.footprints.get(trip) ?? [];
    const found: number[] = [];
    for (const { cell, earliestS, latestS } of footprint) {
      cell.score(atAnyTime ? -Infinity : earliestS, atAnyTime ? Infinity : latestS, scores, found);
    }
    // One number for each, so that the sort is the typed array's own.
    const ranks = new Uint32Array(found.length);
    found.forEach((number, index) => {
      ranks[index] = (footprint.length - scores[number]) * trips.length + number;
      scores[number] = 0;
    });
    const ranked: Trip[] = [];
    for (const rank of ranks.sort())
      if (areCompatible(trip, trips[rank % trips.length])) ranked.push(trips[rank % trips.length]);
    return ranked;
  }

  private footprint(corridor: Corridor, number: number, cellUnits: number): Presence[] {
    const { vehicle, metric, solo } = corridor.trip;
    const { roads, turns } = metric.network;
    const footprint = new Map<number, Presence>();
    const add = (edge: number, beforeS: number, afterS: number): void => {
      const key = cellKey(roads, edge, cellUnits);
      const onEdgeS = metric.edgeTimeS(edge) + MARGIN_S;
      const earliestS = vehicle.earliestS + beforeS - 1;
      const latestS = Math.min(
        vehicle.latestS + beforeS + onEdgeS + requiredStandingS(vehicle.rules, beforeS + onEdgeS),
        vehicle.arriveByS - Math.max(0, afterS - onEdgeS) + 1,
      );
      const presence = footprint.get(key);
      if (presence) {
        presence.earliestS = Math.min(presence.earliestS, earliestS);
        presence.latestS = Math.max(presence.latestS, latestS);
        return;
      }
      const cell = this.cells.get(key) ?? new Cell();
      this.cells.set(key, cell);
      cell.presences.push({ trip: number, cell, earliestS, latestS });
      footprint.set(key, cell.presences[cell.presences.length - 1]);
    };
    for (let slot = 0; slot < corridor.states.length; slot++) {
      add(turns.stateEdge[corridor.states[slot]], corridor.approachSAt(slot), corridor.onwardSAt(slot));
    }
    // Of several paths that cost the same, the solo route may not be the one that the corridor timed.
    const startS = solo.secondsAt(solo.from);
    for (let index = 0; index < solo.edges.length; index++) {
      add(
        solo.edges[index],
        Math.max(0, solo.secondsAt(index) - startS),
        solo.drivingS + startS - solo.secondsAt(index),
      );
    }
    return [...footprint.values()];
  }
}
