/**
 * The solo timetable, of which a plan gives only totals. With no places, stops or bans it is worked out here. Otherwise
 * it is the vehicle's own if that drives alone, or is read from a checked plan in which all do.
 */
import { type Places, standingStops } from './check-plan-halts.ts';
import { type Activity, activitiesOf, activitiesOnRoad } from './check-plan-hours.ts';
import { aloneTimeS, type Faults, NEAR_S, sum, type Trip } from './check-plan-trip.ts';

export const roadHalts = ({ legs }: Trip) =>
  legs.filter(({ halts }) => halts.some(({ site }) => site === 'road')).length;

/** What the vehicle would do alone, from time 0, or null if that cannot be known. `alone` is its trip in the other plan. */
export function checkSolo(faults: Faults, trip: Trip, places: Places, alone: Trip | undefined): Activity[] | null {
  const { id, driver, route, solo } = trip;
  const { usePlaces, obeyBans, pullOffS } = driver.model;
  const stops = standingStops(trip);
  const leastS = aloneTimeS(driver, solo.pieces) + sum(stops, ({ service_s }) => (service_s ?? 0) + pullOffS);
  faults.unless(solo.duration_s >= leastS - NEAR_S, 'costs', `${id}: the solo duration_s is under ${leastS}`);

  const isPlain = stops.length === 0 && !obeyBans && !(usePlaces && places.mayLieOn(solo));
  const keepsToItself = route.role === 'solo' && `${trip.points}` === `${solo.points}`;
  const twin = alone ?? (keepsToItself ? trip : undefined);
  if (alone) {
    faults.same(route.solo_cost, alone.route.cost, 'costs', `${id}: solo_cost`);
    const passesPlace = places.mayLieOn({ ...solo, points: trip.points, pieces: trip.pieces });
    const isSpared = !usePlaces || !passesPlace || roadHalts(trip) <= roadHalts(alone);
    faults.unless(isSpared, 'halts', `${id} halts on the road more often than it would alone`);
  }
  const activities = isPlain
    ? activitiesOnRoad(trip)
    : twin && activitiesOf(twin).map((each) => ({ ...each, startS: each.startS - twin.route.depart_s }));
  if (!activities) return null;
  faults.near(
    solo.duration_s,
    sum(activities, ({ durationS }) => durationS),
    NEAR_S,
    'costs',
    `${id}: the solo duration_s`,
  );
  return activities;
}
