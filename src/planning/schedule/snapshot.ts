/** A schedule's timetables as plain arrays: to send to a thread, or to come back to. */
import type { Fleet } from './fleet.ts';
import { Schedule } from './schedule.ts';

export type Snapshot = Pick<Schedule, 'route' | 'departS' | 'enterS' | 'leaveS' | 'front' | 'marks'>;

/** It is the schedule's own arrays, so it must be copied before the schedule changes. */
export function viewOf({ route, departS, enterS, leaveS, front, marks }: Schedule): Snapshot {
  return { route, departS, enterS, leaveS, front, marks };
}

export function restore(fleet: Fleet, { route, departS, enterS, leaveS, front, marks }: Snapshot): Schedule {
  const schedule = new Schedule(fleet);
  for (const following of [false, true]) {
    fleet.travellers.forEach(({ firstEntry, routes }, vehicle) => {
      if (route[vehicle] < 0) return;
      schedule.setRoute(vehicle, route[vehicle], departS[vehicle]);
      const { firstHop, length } = routes[route[vehicle]];
      for (let entry = firstEntry, hop = firstHop; hop < firstHop + length; entry++, hop++) {
        if ((front[entry] !== entry) !== following) continue;
        schedule.add(entry, hop, enterS[entry], leaveS[entry], front[entry], marks[entry]);
      }
      schedule.keep();
    });
  }
  return schedule;
}
