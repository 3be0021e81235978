/**
 * Times a set of journeys, and says whether they can be driven. Nobody waits for anybody, so each vehicle can be driven
 * on its own clock from its own departure; where vehicles meet, their clocks fix how far apart they must leave. The
 * group is then rigid, and its window is what all the vehicles' windows and deadlines leave.
 */

import { aloneRates, leadSaving } from '../../../cost/edge-cost.ts';
import type { Settings } from '../../problem/settings.ts';
import { shelteredM } from './drag.ts';
import { LIMIT_TOLERANCE_S, requiredStandingS, Tachograph } from './driving-rules.ts';
import type { Group, Journey, Ride, Stretch, Timetable } from './journey.ts';
import { SAME_MOMENT_S } from './trip.ts';

interface Driver extends Timetable {
  tachograph: Tachograph;
  wheelS: number;
  place: number;
  /** The rides that others take behind it. */
  riders: Seat[];
  /** The convoys that it has yet to drive in, with its shift in each. The next is last. */
  ahead: { convoy: Convoy; shift: number }[];
  /** Those it has met, and how much later each leaves. */
  met: { other: Driver; laterS: number }[];
}

interface Seat extends Pick<Ride, 'from' | 'to' | 'shift'> {
  driver: Driver;
}

/** A piece of the master's path with unchanging company. Stops cut it into stretches. The first seat is the master's. */
interface Convoy {
  from: number;
  to: number;
  seats: Pick<Seat, 'driver' | 'shift'>[];
  spell: number;
  waitingFor: number;
}

/** Gives each driver its convoys in order. False if one is too large, or a vehicle is in too many platoons. */
function formConvoys(drivers: readonly Driver[], settings: Settings): boolean {
  let spell = 0;
  for (const master of drivers) {
    const cuts = [...new Set(master.riders.flatMap(({ from, to }) => [from, to]))].sort((a, b) => a - b);
    for (let index = 1; index < cuts.length; index++) {
      const [from, to] = [cuts[index - 1], cuts[index]];
      const riders = master.riders.filter((seat) => seat.from <= from && seat.to >= to);
      if (riders.length === 0) continue;
      if (riders.length >= (settings.max_platoon_size ?? Infinity)) return false;
      if (riders.every((seat) => seat.from === from)) spell++;
      const seats = [{ driver: master, shift: 0 }, ...riders];
      const convoy = { from, to, seats, spell, waitingFor: seats.length };
      for (const { driver, shift } of seats) driver.ahead.push({ convoy, shift });
    }
  }
  for (const { ahead } of drivers) ahead.sort((a, b) => b.convoy.from + b.shift - (a.convoy.from + a.shift));
  const most = settings.max_platoons_per_trip;
  return most === null || drivers.every(({ ahead }) => new Set(ahead.map(({ convoy }) => convoy.spell)).size <= most);
}

/** Drives a convoy, or one vehicle, and stops all of it whenever a driver must. */
function drive({ from, to, seats, spell }: Omit<Convoy, 'waitingFor'>, settings: Settings): void {
  const master = seats[0].driver;
  const { path } = master.journey;
  const members = seats.slice(1).map(({ driver }) => driver.journey);
  const atWheel = settings.cost.followers_rest ? [seats[0]] : seats;
  const endS = path.secondsAt(to);
  for (let place = from, nowS = path.secondsAt(from); ; ) {
    let timeS = Infinity;
    for (const { driver } of atWheel) timeS = Math.min(timeS, driver.tachograph.leftS);
    const arrives = endS - nowS <= timeS + LIMIT_TOLERANCE_S;
    if (arrives || timeS > LIMIT_TOLERANCE_S) {
      if (arrives) timeS = endS - nowS;
      nowS += timeS;
      const next = arrives ? to : Math.max(place, Math.min(to, path.placeAt(nowS)));
      const stretch: Stretch | null =
        members.length > 0 ? { master: master.journey, members, from: place, to: next, spell } : null;
      for (const { driver, shift } of seats) {
        const startS = driver.durationS;
        driver.durationS += timeS;
        driver.place = next + shift;
        driver.legs.push({ from: place + shift, to: driver.place, startS, endS: driver.durationS, stretch });
      }
      for (const { driver } of atWheel) {
        driver.tachograph.drive(timeS);
        driver.wheelS += timeS;
      }
      place = next;
    }
    if (arrives) break;
    const durationS = Math.max(...atWheel.map(({ driver }) => driver.tachograph.dueS));
    const platoon = members.length > 0 ? { master: master.journey, spell } : null;
    for (const { driver, shift } of durationS > 0 ? seats : []) {
      driver.stops.push({ place: place + shift, startS: driver.durationS, durationS, platoon });
      driver.durationS += durationS;
      driver.tachograph.stand(durationS);
    }
  }
  if (members.length > 0) master.cost -= leadSaving(settings.cost, shelteredM(settings.cost, path, from, to), 1);
}

/** Drives everyone as far as they can go before they need the others. False if some wait for each other for ever. */
function driveAll(drivers: readonly Driver[], settings: Settings): boolean {
  const free = [...drivers];
  for (let driver = free.pop(); driver; driver = free.pop()) {
    const next = driver.ahead.pop();
    const to = next ? next.convoy.from + next.shift : driver.journey.path.to;
    if (to > driver.place || (!next && driver.legs.length === 0)) {
      drive({ from: driver.place, to, seats: [{ driver, shift: 0 }], spell: 0 }, settings);
    }
    if (!next || --next.convoy.waitingFor > 0) continue;
    const master = next.convoy.seats[0].driver;
    for (const { driver: other } of next.convoy.seats) {
      free.push(other);
      if (other === master) continue;
      master.met.push({ other, laterS: master.durationS - other.durationS });
      other.met.push({ other: master, laterS: other.durationS - master.durationS });
    }
    drive(next.convoy, settings);
  }
  return drivers.every(({ place, journey }) => place === journey.path.to);
}

/** False if two meetings ask for different departures. */
function fixDepartures(drivers: readonly Driver[]): boolean {
  drivers[0].departS = 0;
  const fixed = [drivers[0]];
  for (const driver of fixed) {
    for (const { other, laterS } of driver.met) {
      if (Number.isNaN(other.departS)) {
        other.departS = driver.departS + laterS;
        fixed.push(other);
      } else if (Math.abs(other.departS - driver.departS - laterS) > SAME_MOMENT_S) return false;
    }
  }
  return true;
}

/** The group that linked journeys make, whether or not its window is open. Null if they cannot be driven at all. */
export function timeJourneys(journeys: readonly Journey[], settings: Settings): Group | null {
  const drivers = new Map<Journey, Driver>();
  for (const journey of journeys) {
    const { trip, path } = journey;
    if (path.lengthM > trip.maxLengthM) return null;
    const driver: Driver = {
      journey,
      departS: Number.NaN,
      durationS: 0,
      legs: [],
      stops: [],
      cost: path.cost - journey.followSaving,
      tachograph: new Tachograph(trip.vehicle.rules),
      wheelS: 0,
      place: path.from,
      riders: [],
      ahead: [],
      met: [],
    };
    drivers.set(journey, driver);
    for (const { master, from, to, shift } of journey.rides)
      drivers.get(master)?.riders.push({ driver, from, to, shift });
  }
  const all = [...drivers.values()];
  if (!formConvoys(all, settings) || !driveAll(all, settings) || !fixDepartures(all)) return null;

  let [earliestS, latestS, saving] = [-Infinity, Infinity, 0];
  const timetables = all.map(({ journey, departS, durationS, legs, stops, cost, wheelS }): Timetable => {
    const { vehicle, solo } = journey.trip;
    const stoodS = stops.reduce((sum, stop) => sum + stop.durationS, 0);
    const idleCost =
      aloneRates(settings.cost).perSecond * Math.max(0, stoodS - requiredStandingS(vehicle.rules, wheelS));
    earliestS = Math.max(earliestS, vehicle.earliestS - departS);
    latestS = Math.min(latestS, vehicle.latestS - departS, vehicle.arriveByS - departS - durationS);
    saving += solo.cost - cost - idleCost;
    return { journey, departS, durationS, legs, stops, cost: cost + idleCost };
  });
  return { timetables, earliestS, latestS, saving };
}

export function isOnTime({ earliestS, latestS }: Group): boolean {
  return earliestS <= latestS + SAME_MOMENT_S;
}

/** The group that linked journeys make, if it keeps every limit. */
export function formGroup(journeys: readonly Journey[], settings: Settings): Group | null {
  const group = timeJourneys(journeys, settings);
  return group && isOnTime(group) ? group : null;
}
