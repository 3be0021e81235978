/** Says how the times were read that a change of the clocks repeats or skips. */
import type { Notice } from '../describe/document.ts';
import type { Clock } from './clock.ts';
import { timesOf, type Vehicle } from './vehicle.ts';

export function clockChanges(clock: Clock, vehicles: readonly Vehicle[]): Notice[] {
  return vehicles.flatMap(({ id, request }) => {
    const findings = timesOf(request).flatMap((time) => {
      const doubt = clock.doubt(time);
      if (!doubt) return [];
      const taken = clock.format(clock.seconds(time));
      return doubt === 'repeated'
        ? `show ${time} twice, and the first is taken (${taken})`
        : `skip ${time}, which is taken as ${taken}`;
    });
    if (findings.length === 0) return [];
    const message = `For vehicle "${id}", the clocks of ${clock.name} ${[...new Set(findings)].join('; they ')}. Write the time with its offset to choose another.`;
    return { code: 'clock_change', vehicle: id, message };
  });
}
