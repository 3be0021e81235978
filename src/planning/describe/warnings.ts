/** What a driver should be told of a plan: halts with nowhere to stand, a week that runs out, and rules of the hour. */
import { WEEKLY_S } from '../../cost/driving-rules.ts';
import type { Context } from '../problem/context.ts';
import { follows, type Itinerary } from '../schedule/itinerary.ts';
import { banWarnings } from './ban-warnings.ts';
import type { Notice } from './document.ts';
import { roadName } from './features.ts';
import { roadWarnings } from './road-warnings.ts';
import { timedTagWarning } from './timed-tags.ts';
import type { Timeline } from './timeline.ts';

function parkingWarning({ trip, path, halts, departS }: Itinerary, timeline: Timeline): Notice[] {
  const onRoad = halts.filter((halt) => halt.onRoad);
  if (!trip.settings.use_places || onRoad.length === 0) return [];
  const listed = onRoad.map(({ at, startS }) => {
    const road = roadName(path, path.indexAt(at));
    const time = timeline.at(startS) ?? `${((startS - departS) / 3600).toFixed(1)} h after leaving`;
    return road ? `${time} on ${road}` : time;
  });
  const { id } = trip.vehicle;
  const message = `Vehicle "${id}" has to halt where no place to park is known, or none lets it keep its times: ${listed.join('; ')}. The driver must find one before then. Add places to the request, or with "platoon places add".`;
  return [{ code: 'no_parking_known', vehicle: id, message }];
}

function weekWarning(itinerary: Itinerary): Notice[] {
  const { trip, legs, halts, crossings } = itinerary;
  const { id, request, spec, cost } = trip.vehicle;
  const rules = spec.body.profile === 'truck' ? trip.settings.driving_rules : 'none';
  const lengthS = (sum: number, { startS, endS }: { startS: number; endS: number }): number => sum + endS - startS;
  const atWheel = cost.followers_rest ? legs.filter((leg) => !follows(itinerary, leg)) : legs;
  const workS =
    rules === 'us' ? halts.reduce((sum, { kind, durationS }) => sum + (kind === 'stop' ? durationS : 0), 0) : 0;
  const tripS = atWheel.reduce(lengthS, workS) - crossings.reduce(lengthS, 0);
  const weekS = (request.driven_week_s ?? 0) + tripS / (request.drivers ?? 1);
  if (weekS <= WEEKLY_S[rules] + 1e-3) return [];
  const hours = (timeS: number): number => Math.ceil(timeS / 360) / 10;
  const message = `This trip brings a driver of vehicle "${id}" to ${hours(weekS)} h ${rules === 'us' ? 'on duty' : 'of driving'} in the week, and the limit is ${hours(WEEKLY_S[rules])} h. The plan has no weekly rest in it: give the trip to another driver.`;
  return [{ code: 'weekly_limit', vehicle: id, message }];
}

export function warningsOf(context: Context, itinerary: Itinerary, timeline: Timeline): Notice[] {
  return [
    ...roadWarnings(itinerary),
    ...timedTagWarning(context, itinerary),
    ...parkingWarning(itinerary, timeline),
    ...weekWarning(itinerary),
    ...banWarnings(context, itinerary),
  ];
}
