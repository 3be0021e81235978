/** Describes one trip's timetable, apart from its partners', by the code that describes a plan. */
import type { Place } from '../../network/places/place.ts';
import { describePlan } from '../../planning/describe/describe.ts';
import type { Notice, PlanDocument, Reason } from '../../planning/describe/document.ts';
import { type Numbers, Timeline } from '../../planning/describe/timeline.ts';
import { warningsOf } from '../../planning/describe/warnings.ts';
import type { Trip } from '../../planning/routes/trip.ts';
import type { Itinerary, Stretch } from '../../planning/schedule/itinerary.ts';
import { arrivalOf, departureOf } from '../../store/trips/records.ts';
import { type Sheet, sheetOf } from '../answers/sheet.ts';
import type { Draft } from './draft.ts';
import { crossingsOf } from './hours.ts';
import { varied } from './section.ts';

/** A partner stands in it only by its vehicle's id. */
export function itineraryOf(draft: Draft, numbers = new Map<Stretch, Numbers>()): Itinerary {
  const { trip, path, timetable, cost } = draft;
  const trips = new Map<string, Trip>([[draft.id, trip]]);
  for (const [id, { vehicle }] of Object.entries(timetable.partners)) trips.set(id, varied(trip, { id: vehicle }));
  const spells = draft.spells();
  const legs = draft.legs.map(({ company, from, to, startS, endS, lengthM, shelteredM, saving, easedS }, index) => {
    const [leader, ...members] = company?.trips.map((id) => trips.get(id) as Trip) ?? [];
    const stretch = company && { leader, members };
    if (stretch) numbers.set(stretch, { stretch: index + 1, platoon: company.platoon, spell: spells[index] });
    return { from, to, startS, endS, lengthM, stretch, shelteredM, saving, easedS };
  });
  const halts = timetable.halts.map((halt) => ({ ...halt, place: halt.place as Place | null }));
  const [departS, arriveS] = [departureOf(timetable), arrivalOf(timetable)];
  return { trip, path, departS, arriveS, legs, halts, crossings: crossingsOf(draft), cost };
}

function keptTimesWarning(draft: Draft): Notice[] {
  const kept = draft.legs.filter(({ isKept }) => isKept);
  if (kept.length === 0) return [];
  const laterS = kept.reduce((sum, { from, to, startS, endS }) => sum + draft.ownTimeS(from, to) - (endS - startS), 0);
  const arrival = draft.booked.context.clock.format(arrivalOf(draft.timetable) + laterS);
  const message = `The times of vehicle "${draft.vehicleId}" were confirmed for a platoon. At its own pace it would arrive at ${arrival}.`;
  return [{ code: 'platoon_times_kept', vehicle: draft.vehicleId, message }];
}

function lateWarnings({ trip: { vehicle }, timetable, booked }: Draft): Notice[] {
  const times = timetable.halts.flatMap(({ kind, stop, startS }) =>
    kind === 'stop' && stop !== null
      ? { what: `begin stop ${stop + 1}`, byS: vehicle.stops[stop].latestS, atS: startS }
      : [],
  );
  times.push({ what: 'arrive', byS: vehicle.arriveByS, atS: arrivalOf(timetable) });
  const { clock } = booked.context;
  return times
    .filter(({ byS, atS }) => atS > byS + 1)
    .map(({ what, byS, atS }) => ({
      code: 'running_late',
      vehicle: vehicle.id,
      message: `Vehicle "${vehicle.id}" was to ${what} by ${clock.format(byS)}, and cannot before ${clock.format(atS)}. Tell whoever expects it.`,
    }));
}

export function describe(draft: Draft): Sheet {
  const { trip, timetable, booked, booking } = draft;
  const { context } = booked;
  const numbers = new Map<Stretch, Numbers>();
  const itinerary = itineraryOf(draft, numbers);
  timetable.warnings ??= [
    ...warningsOf(context, itinerary, new Timeline(context, [itinerary], numbers)),
    ...lateWarnings(draft),
  ];
  const settledCost = draft.legs.reduce((sum, { surplus, share }) => sum + surplus - share, itinerary.cost);
  const document = describePlan(context, {
    itineraries: [itinerary],
    reasons: new Map<Trip, Reason>(trip.vehicle.request.platoon === false ? [[trip, 'opted_out']] : []),
    unroutable: [],
    mostSaving: trip.mayPlatoon ? context.greatestSaving * booked.alone.cost : 0,
    nodesVisited: 0,
    apart: { numbers, settledCost, warnings: [...booking.warnings, ...timetable.warnings, ...keptTimesWarning(draft)] },
  });
  return sheetOf(document as Required<PlanDocument>, draft.legs, booked.lineOf(draft.path));
}
