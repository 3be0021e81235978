/**
 * One stretch, driven by vehicles that are not on time. Those who are equally late are a pack. From the front, each pack
 * tries to reach the one ahead: it hurries, which is free, and the one ahead hangs back if the company is worth the time.
 */
import type { Attendance, Room } from './delays-room.ts';

/** Vehicles this close are together. */
const TOGETHER_S = 1e-6;

interface Pack {
  members: Attendance[];
  lateS: number;
  /** How much longer all of them could hang back before the stretch. */
  holdS: number;
}

const total = ({ members }: Pack, of: (member: Attendance) => number): number =>
  members.reduce((sum, member) => sum + of(member), 0);
const least = ({ members }: Pack, of: (member: Attendance) => number): number =>
  members.reduce((lowest, member) => Math.min(lowest, of(member)), Infinity);

/** What these would save by driving the whole stretch together. Without their leader, the first of them leads. */
function savingOf(members: readonly Attendance[]): number {
  if (members.length < 2) return 0;
  const saving = members.reduce((sum, member) => sum + member.saving, 0);
  return members.some(({ leads }) => leads) ? saving : saving - members[0].saving + members[0].savingInFront;
}

function hangBack(pack: Pack, byS: number): void {
  pack.lateS += byS;
  pack.holdS = Math.max(0, pack.holdS - byS);
  for (const { runner } of pack.members) runner.heldS += byS;
}

/** Closes the gap as far as pays. Gives the share of the stretch that is left when they meet, or null if they do not. */
function close(front: Pack, back: Pack, gain: number): number | null {
  const hurriedS = Math.min(
    back.lateS - front.lateS,
    least(back, ({ gainS }) => gainS),
  );
  back.lateS -= hurriedS;
  const gapS = back.lateS - front.lateS;
  if (gapS <= TOGETHER_S) return 1;
  if (gain <= 0) return null;

  // Their company is taken to last as long as either side stays in any.
  const lasting = (pack: Pack): number => {
    const saving = total(pack, (member) => member.saving);
    return saving > 0 ? Math.max(1, total(pack, ({ ahead }) => ahead.saving) / saving) : Infinity;
  };
  const stretches = Math.min(lasting(front), lasting(back));
  const worth = gain * (stretches < Infinity ? stretches : 1);
  const perSecond = total(front, ({ runner }) => runner.perSecond);
  const roomOf = (part: 'stretch' | 'ahead', eases: boolean): Room => ({
    gainS: least(back, (member) => member[part].gainS),
    easeS: eases ? front.members[0][part].easeS : 0,
  });
  let best = { net: 0, holdS: 0, eases: false };
  for (const holdS of [0, Math.min(gapS, front.holdS)]) {
    for (const eases of front.members.length === 1 ? [false, true] : [false]) {
      const { gainS, easeS } = roomOf('ahead', eases);
      const lost = holdS < gapS ? (gapS - holdS) / (gainS + easeS) : 0;
      const net = lost < 1 ? worth * (1 - lost) - perSecond * (holdS + lost * easeS) : 0;
      if (net > best.net) best = { net, holdS, eases };
    }
  }
  if (best.net === 0) return null;
  hangBack(front, best.holdS);
  if (best.holdS === gapS) return 1;
  const { gainS, easeS } = roomOf('stretch', best.eases);
  const lost = Math.min(1, (gapS - best.holdS) / (gainS + easeS));
  hangBack(front, lost * easeS);
  back.lateS -= lost * gainS;
  // From here on they are on the stretch, and can no longer wait before it.
  front.holdS = back.holdS = 0;
  return lost < 1 ? 1 - lost : null;
}

/** Moves the runners' clocks to the end of the stretch, and gives what it saves. `holdsS` is for each of `present`. */
export function driveStretch(present: readonly Attendance[], holdsS: readonly number[]): number {
  const firstS = present[0].runner.lateS;
  if (present.every(({ runner }) => runner.lateS === firstS)) return savingOf(present);
  const packs: Pack[] = [];
  for (const [index, member] of present.entries()) {
    const { lateS } = member.runner;
    const pack = packs.find((other) => Math.abs(other.lateS - lateS) <= TOGETHER_S);
    if (pack) {
      pack.members.push(member);
      pack.holdS = Math.min(pack.holdS, holdsS[index]);
    } else packs.push({ members: [member], lateS, holdS: holdsS[index] });
  }
  packs.sort((a, b) => a.lateS - b.lateS);

  let saving = savingOf(packs[0].members);
  const formed = [packs[0]];
  for (const back of packs.slice(1)) {
    const front = formed[formed.length - 1];
    const together = [...front.members, ...back.members];
    const gain = savingOf(together) - savingOf(front.members) - savingOf(back.members);
    const share = close(front, back, gain);
    saving += savingOf(back.members) + gain * (share ?? 0);
    if (share === null) formed.push(back);
    else [front.members, front.holdS] = [together, Math.min(front.holdS, back.holdS)];
  }
  for (const { members, lateS } of formed) for (const { runner } of members) runner.lateS = lateS;
  return saving;
}
