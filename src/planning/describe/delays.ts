/**
 * What a plan saves once vehicles run late. It is driven many times from a fixed seed, keeping only how far each vehicle
 * is behind its timetable. A late start or a slow road would cost the solo trip just as much, so what changes the saving
 * is the company that is missed, and the time given up to keep it.
 */
import type { Context } from '../problem/context.ts';
import { hasCompany, type Itinerary } from '../schedule/itinerary.ts';
import { driveStretch } from './delays-meeting.ts';
import { type Attendance, meetingsOf, type Runner } from './delays-room.ts';
import type { Summary } from './document.ts';

type Delays = NonNullable<Context['settings']['delays']>;
type Expected = Pick<Summary, 'expected_saving_pct' | 'expected_saving_p10_pct' | 'expected_saving_p90_pct'>;

/** A large fleet's runs differ little, so it gets fewer: as many as drive about this many legs. */
const LEGS_IN_ALL_RUNS = 500_000;
const FEWEST_RUNS = 20;
const MOST_RUNS = 1000;
/** However wide the spread, no leg takes less than a tenth of its time. The cut is even, so that the mean stays. */
const GREATEST_CHANGE = 0.9;

/** Marsaglia's 32-bit xorshift. It is never 0, so its draws lie strictly between 0 and 1. */
function seededDraws(): () => number {
  let state = 0x9e3779b9 | 0;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** What company saves in one run, less what is paid for keeping it. */
function driveOnce(meetings: Attendance[][], runners: Runner[], delays: Delays, draw: () => number): number {
  for (const runner of runners) {
    runner.lateS = -delays.departure_s * Math.log(draw());
    runner.heldS = runner.skippedS = 0;
  }
  let saving = 0;
  for (const present of meetings) {
    const holdsS = present.map(({ runner, soloLegsS, slackS, holdS }) => {
      for (const legS of soloLegsS) {
        const change = (delays.travel_pct / 100) * Math.sqrt(-2 * Math.log(draw())) * Math.cos(2 * Math.PI * draw());
        runner.lateS += legS * Math.max(-GREATEST_CHANGE, Math.min(GREATEST_CHANGE, change));
      }
      const skippedS = Math.max(0, Math.min(slackS, runner.lateS));
      runner.lateS -= skippedS;
      runner.skippedS += skippedS;
      return holdS + skippedS;
    });
    saving += driveStretch(present, holdsS);
  }
  for (const { perSecond, heldS, skippedS, chargedS } of runners)
    saving -= perSecond * (heldS - Math.min(skippedS, chargedS));
  return saving;
}

/** The summary's fields, which it has only if the request has `delays`. */
export function expectedSaving(context: Context, itineraries: readonly Itinerary[]): Expected {
  const { delays } = context.settings;
  if (!delays) return {};
  const meetings = meetingsOf(itineraries.filter(hasCompany), delays.max_wait_s);
  const all = meetings.flat();
  const runners = [...new Set(all.map(({ runner }) => runner))];
  const soloCost = itineraries.reduce((sum, { trip }) => sum + trip.alone.cost, 0);
  const cost = itineraries.reduce((sum, itinerary) => sum + itinerary.cost, 0);
  // Detours and planned waits are paid for whether or not anyone is met.
  const outlay = cost + all.reduce((sum, { saving }) => sum + saving, 0) - soloCost;

  const draw = seededDraws();
  const runs = Math.max(FEWEST_RUNS, Math.min(MOST_RUNS, Math.round(LEGS_IN_ALL_RUNS / all.length)));
  const savings = Float64Array.from({ length: runs }, () => {
    context.checkStop();
    return driveOnce(meetings, runners, delays, draw) - outlay;
  }).sort();
  const pct = (saving: number): number => (soloCost > 0 ? Math.round((1e8 * saving) / soloCost) / 1e6 + 0 : 0);
  return {
    expected_saving_pct: pct(savings.reduce((sum, saving) => sum + saving) / runs),
    expected_saving_p10_pct: pct(savings[Math.round(0.1 * (runs - 1))]),
    expected_saving_p90_pct: pct(savings[Math.round(0.9 * (runs - 1))]),
  };
}
