/** What the parts of the checker share: a vehicle's trip as read back from a plan, and the list of faults. */
import type { Network } from '../../src/network/network.ts';
import type { Feature, Properties } from '../../src/planning/describe/document.ts';
import type { StopRequest } from '../../src/planning/problem/request.ts';
import type { Driver } from './brute-force-driver.ts';
import { matchLines, type Piece, pointsOf } from './check-plan-match.ts';

/** Times are rounded to a millisecond, and a position's rounding is worth a few more. */
export const NEAR_S = 0.02;

export type Property =
  | 'continuous'
  | 'legal'
  | 'pace'
  | 'on time'
  | 'together'
  | 'limits'
  | 'hours'
  | 'halts'
  | 'stops'
  | 'bans'
  | 'warnings'
  | 'costs'
  | 'fatigue'
  | 'labels'
  | 'events'
  | 'summary';

export class Faults {
  readonly found: { property: Property; message: string }[] = [];

  unless(holds: unknown, property: Property, message: string) {
    if (!holds) this.found.push({ property, message });
  }

  near(actual: number, expected: number, tolerance: number, property: Property, what: string) {
    this.unless(Math.abs(actual - expected) <= tolerance, property, `${what} is ${actual}, not ${expected}`);
  }

  same(actual: unknown, expected: unknown, property: Property, what: string) {
    this.unless(actual === expected, property, `${what} is ${actual}, not ${expected}`);
  }
}

/** A piece with its length, and the delay of any turn after it. */
export type Driven = Piece & { metres: number; delayS: number };

/** A break, a wait or a stop. Its `duration_s` is `pullOffS` and then `standsS`. */
export interface Halt extends Properties<'events'> {
  point: number[];
  site: 'road' | 'place' | 'stop';
  pullOffS: number;
  standsS: number;
  /** Of a `stop` event. */
  stop?: StopRequest;
}

export interface Leg extends Properties<'legs'> {
  points: number[][];
  pieces: Driven[];
  /** How long the vehicle stands after this leg. */
  stopS: number;
  halts: Halt[];
  /** The legs of this stretch, this one too. */
  company: Leg[];
  /** The trip of whoever is in front: the vehicle's own, unless it follows. */
  front: Trip;
}

export interface Trip {
  id: string;
  driver: Driver;
  route: Properties<'routes'>;
  points: number[][];
  legs: Leg[];
  /** Of all the legs, and of the route's own line. */
  pieces: Driven[];
  routePieces: Driven[];
  solo: Properties<'solo'> & { points: number[][]; pieces: Driven[] };
}

export const sum = <T>(items: readonly T[], of: (item: T) => number) =>
  items.reduce((total, item) => total + of(item), 0);

export const aloneCost = (driver: Driver, pieces: Driven[]) =>
  sum(pieces, ({ edge, metres, delayS }) => driver.aloneCost(edge, metres) + driver.perSecond * delayS);

export const aloneTimeS = (driver: Driver, pieces: Driven[]) =>
  sum(pieces, ({ edge, metres, delayS }) => driver.timeS(edge, metres) + delayS);

export const easableS = (driver: Driver, pieces: Driven[]) =>
  sum(pieces, ({ edge, metres }) => driver.easableS(edge, metres));

/** The time that a vehicle says it eased off for. */
export const easedS = ({ route, legs }: Trip) =>
  route.wait_s -
  sum(legs, ({ halts }) => sum(halts, ({ kind, duration_s }) => (kind === 'wait' ? Number(duration_s) : 0)));

/** What rounding the ends of `lines` lines to a centimetre can do to a cost, on a slow road. */
export function costTolerance({ model: { weights } }: Driver, lines: number) {
  return 0.002 + 0.02 * (lines + 1) * (weights.distance + weights.fuel + 6 * weights.time);
}

/** The runs of legs in which the vehicle follows one master, or leads until all who follow have left at once. */
export function spellsOf({ legs }: Trip) {
  const spells: Leg[][] = [];
  for (const [at, leg] of legs.entries()) {
    if (leg.mode === 'solo') continue;
    const stays = ({ vehicle, mode, front }: Leg) =>
      mode === 'follow' && legs[at - 1]?.company.some((was) => was.vehicle === vehicle && was.front === front);
    if (legs[at - 1]?.front !== leg.front || !leg.company.some(stays)) spells.push([]);
    spells[spells.length - 1].push(leg);
  }
  return spells;
}

/** The sets of vehicles that shared stretches link. A vehicle alone is a set of one. */
export function groupsOf(trips: Trip[]) {
  const byId = new Map(trips.map((trip) => [trip.id, trip]));
  const left = new Set(trips);
  return trips.flatMap((first) => {
    if (!left.delete(first)) return [];
    const group = [first];
    for (const trip of group) {
      const others = trip.legs.flatMap(({ company }) => company.flatMap(({ vehicle }) => byId.get(vehicle) ?? []));
      group.push(...others.filter((other) => left.delete(other)));
    }
    return [group];
  });
}

function drive(network: Network, driver: Driver, lines: Feature[]) {
  const pieces = matchLines(
    network,
    lines.map(({ points }) => points),
    (edge) => (driver.mayUse(edge) ? 1 / driver.timeS(edge, 1) : 0),
  );
  return pieces?.map((piece, at) => ({
    ...piece,
    metres: piece.toM - piece.fromM,
    delayS: piece.turns ? driver.delayS(piece.edge, pieces[at + 1].edge) : 0,
  }));
}

/** Null if a line is not one drive along the map's edges. */
export function readTrip(
  network: Network,
  driver: Driver,
  features: { route: Feature<'routes'>; legs: Feature<'legs'>[]; solo: Feature<'solo'> },
) {
  const { route, legs, solo } = features;
  const [pieces, routePieces, soloPieces] = [legs, [route], [solo]].map((lines) => drive(network, driver, lines));
  if (!pieces || !routePieces || !soloPieces) return null;
  const trip: Trip = {
    id: driver.id,
    driver,
    route: route.properties,
    points: pointsOf(route.points),
    legs: [],
    pieces,
    routePieces,
    solo: { ...solo.properties, points: pointsOf(solo.points), pieces: soloPieces },
  };
  trip.legs = legs.map(({ properties, points }, at) => ({
    ...properties,
    points: pointsOf(points),
    pieces: pieces.filter(({ line }) => line === at),
    stopS: (legs[at + 1]?.properties.start_s ?? properties.end_s) - properties.end_s,
    halts: [],
    company: [],
    front: trip,
  }));
  return trip;
}
