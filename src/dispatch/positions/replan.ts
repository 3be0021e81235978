/** Rewrites a timetable for a vehicle that is off its times: what it must have driven, and what now lies ahead. */
import { PlatoonError } from '../../errors.ts';
import { inTicks } from '../../planning/problem/ticks.ts';
import { timeAlone, whyNoTimetable } from '../../planning/schedule/alone.ts';
import { departureOf, type Report, type StoredHalt, type StoredLeg } from '../../store/trips/records.ts';
import { cutAnywhere, leave, leaveAfter, leaveShortRides } from '../bookings/company.ts';
import type { Draft } from '../bookings/draft.ts';
import type { Drafts } from '../bookings/drafts.ts';
import { hoursAt } from '../bookings/hours.ts';
import { onWhole, withoutDeadlines } from '../bookings/section.ts';
import { tailOf } from '../matching/openings.ts';
import { catchUp } from './catch-up.ts';
import type { Sighting } from './locate.ts';

/** A driver who would pass a limit is planned anew from this long before, so that there is a place to be found. */
const LOOK_BACK_S = 2700;

interface Steps {
  legs: StoredLeg[];
  halts: StoredHalt[];
}

/**
 * The last time at which it is taken to have kept its timetable: its last report, or the end of the company before that
 * which it is now in. Null if there is neither, and it is then taken to have left late.
 */
function lastKeptS(draft: Draft, last: Report | null, { plannedS, lagS }: Sighting): number | null {
  const { legs } = draft;
  let index = legs.findLastIndex(({ startS }) => startS < plannedS);
  while (legs[index]?.company) index--;
  const partedS =
    legs.findLast(({ company, endS }, at) => company && at < index && endS < plannedS + lagS)?.endS ?? -Infinity;
  const keptS = Math.max(partedS, last?.hasLeft ? Math.min(last.timeS, plannedS) : -Infinity);
  return keptS > -Infinity ? keptS : null;
}

function shifted({ legs, halts }: Steps, byS: number): Steps {
  return {
    legs: legs.map((leg) => ({ ...leg, startS: leg.startS + byS, endS: leg.endS + byS })),
    halts: halts.map((halt) => ({ ...halt, startS: halt.startS + byS })),
  };
}

/** The same steps, ending at another time. The driving takes up the difference, unless there is too little of it. */
function stretched(draft: Draft, { legs, halts }: Steps, fromS: number, untilS: number): Steps {
  const drivingS = legs.reduce((sum, { startS, endS }) => sum + endS - startS, 0);
  const standingS = halts.reduce((sum, { durationS }) => sum + durationS, 0);
  const keepsHalts = untilS - fromS - standingS > drivingS / 2;
  const scale = keepsHalts ? (untilS - fromS - standingS) / drivingS : (untilS - fromS) / (drivingS + standingS);
  const steps: Steps = { legs: [], halts: [] };
  const all = [...legs, ...halts].sort((a, b) => a.startS - b.startS);
  let startS = fromS;
  for (const [index, step] of all.entries()) {
    const lengthS = 'kind' in step ? step.durationS * (keepsHalts ? 1 : scale) : (step.endS - step.startS) * scale;
    const endS = index === all.length - 1 ? untilS : inTicks(startS + lengthS);
    if ('kind' in step) steps.halts.push({ ...step, startS, durationS: endS - startS });
    else steps.legs.push(draft.legAlone({ from: step.from, to: step.to, startS, endS }));
    startS = endS;
  }
  return steps;
}

/** What it must have done since `keptS`. Time in which it got nowhere counts as driving, unless it was at a halt. */
function driven(draft: Draft, keptS: number | null, { position, plannedS, lagS }: Sighting): Steps {
  const [steps, timeS] = [draft.between(keptS ?? -Infinity, plannedS), plannedS + lagS];
  if (keptS === null) return shifted(steps, lagS);
  if (steps.legs.some(({ startS, endS }) => endS > startS)) return stretched(draft, steps, keptS, timeS);
  const { halts } = draft.timetable;
  const index = halts.findLastIndex(({ at, startS }) => at === position && startS < plannedS);
  if (index < 0 || lagS < 0) {
    return { legs: [draft.legAlone({ from: position, to: position, startS: keptS, endS: timeS })], halts: [] };
  }
  halts[index] = { ...halts[index], durationS: halts[index].durationS + lagS };
  draft.timetable.overrunS = (draft.timetable.overrunS ?? 0) + lagS;
  return draft.between(keptS, plannedS);
}

/** Its cheapest timetable alone from a moment on, where it has no company. It is late only if it must be. */
function goAlone(draft: Draft, hours: Report['hours'], position: number, timeS: number): void {
  const { context } = draft.booked;
  const tail = tailOf(draft, hours, position, timeS);
  const alone = timeAlone(context, tail.trip) ?? timeAlone(context, withoutDeadlines(tail.trip));
  if (!alone) {
    // It is on the road in a ban, or cannot finish a stop within its driver's day. Its plan warns of the ban.
    if (draft.trip.settings.obey_bans) return;
    throw new PlatoonError('cannot_arrive_in_time', whyNoTimetable(context, withoutDeadlines(tail.trip)));
  }
  const { legs, halts } = onWhole(tail, alone);
  draft.replace(
    timeS,
    Infinity,
    legs.map((leg) => draft.legAlone(leg)),
    halts,
  );
}

function beginChange(drafts: Drafts, draft: Draft): void {
  draft.timetable.promised ??= draft.legs.map(({ from, to, startS, endS }) => ({ from, to, startS, endS }));
  draft.isRetimed = true;
  drafts.changed.add(draft);
}

/** No meeting is worth breaking the driving rules for. True if one would have. */
export async function keepHours(drafts: Drafts, draft: Draft, report: Report): Promise<boolean> {
  const { overdueS } = hoursAt(draft, report.hours, Infinity, report.timeS);
  if (overdueS === null) return false;
  beginChange(drafts, draft);
  const lastTogetherS = draft.legs.findLast(({ company }) => company)?.endS ?? -Infinity;
  const wantedS = overdueS >= lastTogetherS ? lastTogetherS : overdueS - LOOK_BACK_S;
  const fromS = await leaveAfter(drafts, draft, Math.max(report.timeS, departureOf(draft.timetable), wantedS));
  goAlone(draft, report.hours, draft.momentAt(fromS).position, fromS);
  await leaveShortRides(drafts, report.timeS);
  return true;
}

export async function replan(drafts: Drafts, draft: Draft, sighting: Sighting, report: Report): Promise<void> {
  const { position, plannedS, lagS } = sighting;
  beginChange(drafts, draft);
  const wantedS = lastKeptS(draft, draft.stored.report, sighting);
  const kept = wantedS === null ? null : draft.momentAt(wantedS);
  // One that was last seen at a halt may have left it early.
  const isTooLate = kept && kept.timeS >= plannedS + lagS;
  const leftAt = isTooLate && draft.legs.findLast(({ endS }) => endS < plannedS + lagS);
  const keptS = isTooLate ? (leftAt ? leftAt.endS : null) : kept && Math.min(kept.timeS, plannedS);
  if (kept && keptS === kept.timeS) await cutAnywhere(drafts, draft, kept.position, kept.timeS);
  await cutAnywhere(drafts, draft, position, plannedS);
  const approach = catchUp(draft, sighting);
  if (approach) await cutAnywhere(drafts, draft, approach.position, approach.timeS);
  const untilS = approach?.timeS ?? Infinity;
  await leave(drafts, draft, keptS ?? -Infinity, untilS);

  const past = driven(draft, keptS, sighting);
  const ahead = approach
    ? { legs: approach.legs.map((leg) => draft.legAlone(leg)), halts: approach.halts }
    : shifted(draft.between(plannedS, Infinity), lagS);
  draft.replace(keptS ?? -Infinity, untilS, [...past.legs, ...ahead.legs], [...past.halts, ...ahead.halts]);
  if (!approach) goAlone(draft, report.hours, position, plannedS + lagS);
  await leaveShortRides(drafts, report.timeS);
}
