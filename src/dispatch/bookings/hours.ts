/** Follows a driver's hours along a timetable. */
import type { Hours } from '../../cost/driving-rules.ts';
import { delayAt, isFerry } from '../../planning/routes/pace.ts';
import { DriverClock } from '../../planning/schedule/driver-clock.ts';
import type { Path } from '../../routing/path.ts';
import type { Report } from '../../store/trips/records.ts';
import type { Draft } from './draft.ts';

/** Driving that passes a limit by less than this is rounding. */
const SLACK_S = 1;

const ferries = new WeakMap<Path, [from: number, to: number][]>();

function ferriesOf(path: Path): [from: number, to: number][] {
  const known = ferries.get(path);
  if (known) return known;
  const spans: [number, number][] = [];
  path.edges.forEach((edge, index) => {
    if (!isFerry(path.metric, edge)) return;
    if (spans.at(-1)?.[1] === index) spans[spans.length - 1][1]++;
    else spans.push([index, index + 1]);
  });
  ferries.set(path, spans);
  return spans;
}

export function crossingsOf(draft: Draft): { startS: number; endS: number }[] {
  return ferriesOf(draft.path).flatMap(([from, to]) => {
    const legs = draft.legs.filter((leg) => leg.from < to && leg.to > from);
    return legs.length > 0
      ? { startS: draft.timeAt(legs[0], from), endS: draft.timeAt(legs[legs.length - 1], to) - delayAt(draft.path, to) }
      : [];
  });
}

interface Spent {
  startS: number;
  endS: number;
  as: 'driving' | 'riding' | 'standing' | 'work';
  pullOffS: number;
}

function spentBy(draft: Draft): Spent[] {
  const { cost, pull_off_s } = draft.trip.settings;
  const crossings = crossingsOf(draft);
  const spent: Spent[] = crossings.map((crossing) => ({ ...crossing, as: 'standing', pullOffS: 0 }));
  for (const { kind, startS, durationS, place } of draft.timetable.halts) {
    const pullOffS = kind === 'stop' || place ? Math.min(pull_off_s, durationS) : 0;
    spent.push({ startS, endS: startS + durationS, as: kind === 'stop' ? 'work' : 'standing', pullOffS });
  }
  for (const leg of draft.legs) {
    const as = cost.followers_rest && leg.company && !draft.leads(leg) ? 'riding' : 'driving';
    let { startS } = leg;
    for (const crossing of crossings.filter((each) => each.startS < leg.endS && each.endS > leg.startS)) {
      spent.push({ startS, endS: crossing.startS, as, pullOffS: 0 });
      startS = crossing.endS;
    }
    spent.push({ startS, endS: leg.endS, as, pullOffS: 0 });
  }
  return spent.filter(({ startS, endS }) => endS > startS).sort((a, b) => a.startS - b.startS);
}

/**
 * The hours at `untilS`, and the first time after `fromS` at which the vehicle is driven past a limit, if any. Hours
 * that were reported take the place of those that the timetable would give.
 */
export function hoursAt(
  draft: Draft,
  reported: Report['hours'],
  untilS: number,
  fromS = Infinity,
): { hours: Hours; overdueS: number | null } {
  const { rules, hours, request } = draft.trip.vehicle;
  const clock = new DriverClock();
  clock.setTo(hours);
  let overdueS: number | null = null;
  let told = reported && reported.timeS <= untilS ? reported : undefined;
  const believe = (): void => {
    if (!told) return;
    const drivers = request.drivers ?? 1;
    const eachS = told.todayS ?? clock.todayS / drivers;
    clock.sinceBreakS = told.sinceBreakS ?? Math.min(clock.sinceBreakS, eachS);
    clock.todayS = drivers * Math.max(eachS, told.sinceBreakS ?? 0);
    clock.dutyS = Math.max(clock.dutyS, clock.todayS / drivers);
    told = undefined;
  };
  const spend = ({ as, pullOffS }: Spent, startS: number, endS: number): void => {
    const timeS = endS - startS;
    if (as === 'standing') clock.stand(rules, Math.max(0, timeS - pullOffS), pullOffS);
    else if (as === 'work') clock.work(rules, Math.max(0, timeS - pullOffS), pullOffS);
    else if (as === 'riding') clock.ride(rules, timeS);
    else {
      const dueS = startS + Math.max(0, clock.leftS(rules));
      if (endS > Math.max(dueS, fromS) + SLACK_S) overdueS ??= Math.max(dueS, fromS);
      clock.drive(rules, timeS);
    }
  };
  for (const each of spentBy(draft)) {
    let { startS } = each;
    const endS = Math.min(each.endS, untilS);
    if (startS >= endS) break;
    if (told && told.timeS < endS) {
      // A break counts whole, whenever during it the hours were read.
      if (told.timeS > startS && each.as === 'driving') {
        spend(each, startS, told.timeS);
        startS = told.timeS;
      }
      believe();
    }
    spend(each, startS, endS);
  }
  believe();
  return { hours: { sinceBreakS: clock.sinceBreakS, todayS: clock.todayS, dutyS: clock.dutyS }, overdueS };
}
