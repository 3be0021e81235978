/** What is kept of a trip between requests, as plain JSON. Times are seconds since 1970. */
import type { Point } from '../../network/geometry.ts';
import type { Site } from '../../network/snap.ts';
import type { Notice } from '../../planning/describe/document.ts';
import type { PlanRequest, VehicleRequest } from '../../planning/problem/request.ts';
import type { Halt } from '../../planning/schedule/itinerary.ts';

/** Times that agree within this have not changed. */
export const UNCHANGED_S = 2e-3;

export type Position = [lon: number, lat: number];

type PlanOnly =
  'vehicles' | 'strategy' | 'master' | 'algorithm' | 'skip_unroutable' | 'time_limit_s' | 'save' | 'delays';
export type TripRequest = Omit<PlanRequest, PlanOnly> & { vehicle: VehicleRequest };

/** A path in a form that outlives its map. */
export interface Course {
  /** Where the first edge begins. */
  start: Point;
  /** In base64, four little-endian bytes for each edge. */
  marks: string;
  startFraction: number;
  endFraction: number;
  drivingS: number;
}

export interface Sums {
  cost: number;
  soloCost: number;
  settledCost: number;
  fuelL: number;
  soloFuelL: number;
  co2SavedKg: number;
}

/** What a trip had behind it when it was routed afresh. */
export interface Driven {
  from: Position;
  departS: number;
  sums: Sums;
  platoons: Membership[];
}

/** A trip's part in one platoon. */
export interface Membership {
  platoon: number;
  leads: boolean;
  lengthM: number;
}

/** What was asked, and the solo route. The optional fields are those that release 1.0.0 did not write. */
export interface Booking {
  /** New whenever anything here changes. */
  stamp?: string;
  /** Its vehicle has an id. */
  request: TripRequest;
  timezone: string | null;
  earliestS: number;
  /** No later than lets it keep its times alone. */
  latestS: number;
  /** Set for a trip that was posted after its time. The clock does not narrow its window. */
  replayUntilS: number | null;
  sites: Pick<Site, 'point' | 'snapM'>[];
  solo: Course;
  soloM: number;
  stopsAt?: readonly number[];
  warnings: Notice[];
  driven?: Driven;
}

/** Between two positions on the trip's route. */
export interface Run {
  from: number;
  to: number;
  startS: number;
  endS: number;
}

/** Who is in a slot. All of them have a leg with the same times and an equal company. */
export interface Company {
  platoon: number;
  /** The leader first. */
  trips: string[];
  /** Whether the strictest of their limits leaves no place. */
  isFull: boolean;
}

export interface StoredLeg extends Run {
  lengthM: number;
  easedS: number;
  /** Whether, but for easing off, these are the times that the vehicle would keep alone. */
  isOwnPace: boolean;
  company: Company | null;
  shelteredM: number;
  /** What company takes off this vehicle's cost. */
  saving: number;
  /** That, less what it refunds of the trip's detours and waits. A stretch's surpluses are pooled. */
  surplus: number;
  /** Its part of that pool. */
  share: number;
  /** Its times are those of a platoon that it is no longer in. */
  isKept?: boolean;
}

export type StoredHalt = Omit<Halt, 'place'> & { place: { id: string; name: string | null } | null };

export interface Partner {
  vehicle: string;
  carrier: string | null;
}

export interface Timetable {
  /** Null for the solo route. */
  course: Course | null;
  /** Until it is, the times are those of the earliest departure, and whoever joins may move them. */
  isFixed: boolean;
  /** At least one. The first starts at the departure and the last ends at the arrival. */
  legs: StoredLeg[];
  halts: StoredHalt[];
  /** By trip, in the order that they came. */
  partners: Record<string, Partner>;
  /** The times that the driver last agreed to, once a delay has changed them. */
  promised?: Run[];
  /** Of its halts, the time by which delays have lengthened them. No plan is charged for that. */
  overrunS?: number;
  /** Those that its route and times call for. Left out until they are worked out. */
  warnings?: Notice[];
  /** A hash of the stored line that its description points into. */
  lineMark?: number;
  /** Its roads had changed before it was given a timetable, so its positions mean nothing. */
  isLost?: boolean;
}

/** Where a vehicle last said that it was. */
export interface Report {
  at: Position;
  timeS: number;
  /** On its route. */
  position: number;
  /** Whether this or an earlier report was from beyond its origin. */
  hasLeft: boolean;
  /** The driver's hours when they were last reported, and the time of that. */
  hours?: { timeS: number; sinceBreakS?: number; todayS?: number };
}

/** A leg of an offer: behind the trip `host`, whose positions are greater by `shift`. */
export interface OfferedLeg extends Run {
  easedS: number;
  ride: { host: string; shift: number } | null;
}

/** They take the place of all between the first leg's start and the last one's end, or of all after, if `isTail`. */
export interface Piece {
  legs: OfferedLeg[];
  halts: StoredHalt[];
  isTail: boolean;
}

/** What confirming an offer would do. */
export interface Terms {
  /** Given if the trip's own route is no longer the one that was booked. */
  booking?: Booking;
  /** Given for a trip that has not left: the one piece is then its whole timetable, on this route or its own. */
  whole?: { course: Course | null };
  pieces: Piece[];
  /** When each host leaves. */
  departures: Record<string, number>;
  /** From then on it could no longer be driven. */
  lapsesS: number;
}

/** What the list of trips shows. */
export interface Figures {
  from: Position;
  to: Position;
  timezone: string | null;
  departS: number;
  arriveS: number;
  costUnit: string;
  /** Null for a trip that ended under release 1.0.0. */
  sums: Sums | null;
  /** By platoon: its part of the trip's distance in company. */
  parts?: Record<number, number>;
}

/** When a trip may be in one cell of the grid. */
export interface Passage {
  place: number;
  fromS: number;
  untilS: number;
  /** Of the trip's own route. None where only a detour would bring it. */
  metres: number;
}

/** Every place is less than this. */
export const PLACES: number = 2 ** 25;

export const departureOf = ({ legs }: Timetable): number => legs[0].startS;
export const arrivalOf = ({ legs }: Timetable): number => legs[legs.length - 1].endS;
