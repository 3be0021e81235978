/** Posts a vehicle of the planner's fleet as a trip. */

import type { Vehicle } from '../model/request.ts';
import { state } from '../model/state.ts';
import { faultsOf } from '../server/call.ts';
import { BROWSER_ZONE } from '../text/clock.ts';
import { toast } from '../widgets/dom.ts';
import { postTrip } from './api.ts';
import { dayOf, timeOf } from './day.ts';

const hasOffset = (time: string | null | undefined): boolean => /(Z|[+-]\d\d:?\d\d)$/i.test(time ?? '');

export async function sendToDispatch(given: Vehicle): Promise<void> {
  const { strategy, master, algorithm, time_limit_s, skip_unroutable, delays, ...settings } = state.settings;
  const vehicle = { ...given, depart_earliest: given.depart_earliest ?? new Date().toISOString() };
  // Dispatch would take plain clock times as UTC.
  const timezone = settings.timezone ?? (hasOffset(given.depart_earliest) ? undefined : BROWSER_ZONE);
  try {
    const { offer, plan } = await postTrip({ ...settings, timezone, map: state.map?.name, vehicle });
    const day = dayOf(timeOf(plan.summary.start ?? vehicle.depart_earliest));
    const window = given.depart_earliest ? '' : ' It had no window, so it may leave from now.';
    toast(`${vehicle.id} is on the dispatch board for ${day}${offer ? ', with an offer' : ''}.${window}`);
  } catch (error) {
    toast(`${vehicle.id} was not sent. ${faultsOf(error)[0].message}`);
  }
}
