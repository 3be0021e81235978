/** The stretch of time that a trip may take up, before its route is known, and what the clocks at the roads say then. */
import { LRUCache } from 'lru-cache';
import { IANAZone } from 'luxon';
import { europeanCountryAt } from '../network/countries.ts';
import { distanceM, type Point } from '../network/geometry.ts';
import { type Bounds, UNITS_PER_DEGREE } from '../network/roads.ts';
import type { WallSpan } from '../osm/hours.ts';

const HOUR_S = 3600;

/** What a request says of when and where a vehicle drives. Times are seconds since 1970, and infinite if not given. */
export interface Outing {
  earliestS: number;
  arriveByS: number;
  /** The first and the last of all its times. The last leaves out `arriveByS`, and is infinite if it may leave any time. */
  firstS: number;
  lastS: number;
  /** Null where some are names. */
  waypoints: Point[] | null;
  standingS: number;
  /** Whether its driver must take breaks and rests. */
  rests: boolean;
  /** Of the request's times from UTC. Null if they are plain clock times. */
  offsetS: number | null;
}

export interface TripSpan {
  real: { fromS: number; toS: number };
  wall: WallSpan;
}

/** More than nearly any trip takes: half as far again as the crow flies, at 25 km/h near its ends and 65 between. */
function longestS({ standingS, rests }: Outing, waypoints: readonly Point[]): number {
  let drivingS = 600;
  for (let at = 1; at < waypoints.length; at++) {
    const km = (1.5 * distanceM(...waypoints[at - 1], ...waypoints[at])) / 1000;
    drivingS += HOUR_S * (Math.min(km, 20) / 25 + Math.max(0, km - 20) / 65);
  }
  const restsH = rests ? Math.floor(drivingS / (4.5 * HOUR_S)) + 11 * Math.floor(drivingS / (9 * HOUR_S)) : 0;
  return drivingS + standingS + HOUR_S * restsH;
}

const countryOffsetsS = new LRUCache<string, number[]>({
  max: 10_000,
  memoMethod(key) {
    const [country, hour] = key.split(' ');
    const locale: { timeZones?: string[]; getTimeZones?(): string[] } = new Intl.Locale(`und-${country}`) as object;
    const zones = locale.getTimeZones?.() ?? locale.timeZones ?? [];
    const mainland = zones.filter((zone) => zone.startsWith('Europe/'));
    return (mainland.length > 0 ? mainland : zones).map(
      (zone) => 60 * IANAZone.create(zone).offset(3.6e6 * Number(hour)),
    );
  },
});

/** Every offset from UTC that the clocks at a point may have. */
function offsetsS(point: Point, timeS: number, requestS: number | null): number[] {
  const country = europeanCountryAt(point);
  const known = country ? countryOffsetsS.memo(`${country} ${Math.floor(timeS / HOUR_S)}`) : [];
  if (known.length > 0) return known;
  if (requestS) return [requestS];
  // Clocks are seldom over an hour behind the sun, or two ahead of it.
  const solarS = (240 * point[0]) / UNITS_PER_DEGREE;
  return [solarS - HOUR_S, solarS + 2 * HOUR_S];
}

function cornersOf([west, south, east, north]: Bounds): Point[] {
  return [
    [west * UNITS_PER_DEGREE, south * UNITS_PER_DEGREE],
    [east * UNITS_PER_DEGREE, north * UNITS_PER_DEGREE],
  ];
}

/** For times on the request's clock. */
export function spanBetween(fromS: number, toS: number, ends: readonly Point[], offsetS: number | null): TripSpan {
  const at = (timeS: number): number[] => ends.flatMap((point) => offsetsS(point, timeS, offsetS));
  const [early, late, isSouthern] = [at(fromS), at(toS), ends[0][1] < 0];
  if (offsetS === null) {
    return {
      wall: { fromS, toS, isSouthern },
      real: { fromS: fromS - Math.max(...early), toS: toS - Math.min(...late) },
    };
  }
  return {
    real: { fromS, toS },
    wall: { fromS: fromS + Math.min(...early), toS: toS + Math.max(...late), isSouthern },
  };
}

export const isDated = (outing: Outing): boolean => Number.isFinite(outing.firstS);

/** A trip with no times is taken to leave now. One between names may cross the whole map. */
export function spanOf(outing: Outing, bounds: Bounds): TripSpan {
  const { earliestS, arriveByS, firstS, lastS, offsetS } = outing;
  const waypoints = outing.waypoints ?? cornersOf(bounds);
  const [ends, takesS] = [[waypoints[0], waypoints[waypoints.length - 1]], longestS(outing, waypoints)];
  if (!isDated(outing)) return spanBetween(Date.now() / 1000, Date.now() / 1000 + takesS, ends, 0);
  const fromS = earliestS > -Infinity ? earliestS : firstS - takesS;
  return spanBetween(fromS, Math.max(fromS, Math.min(arriveByS, lastS + takesS)), ends, offsetS);
}
