/** Edits that all in a company must make together: cutting a leg in two, and leaving it. */
import type { Company, StoredLeg } from '../../store/trips/records.ts';
import { type Draft, NO_COMPANY } from './draft.ts';
import type { Drafts, Seat } from './drafts.ts';
import { price, settle } from './shares.ts';

/** The strictest limit of any vehicle in it holds for all. */
export function roomOf(drafts: readonly Draft[]): number {
  return Math.min(...drafts.map(({ trip }) => trip.settings.max_platoon_size ?? Infinity)) - drafts.length;
}

export function seat(drafts: Drafts, platoon: number, seats: readonly Seat[]): void {
  const all = seats.map(({ draft }) => draft);
  const isFull = all.some(({ isLost }) => isLost) || roomOf(all) <= 0;
  const company: Company = { platoon, trips: all.map(({ id }) => id), isFull };
  for (const { draft, leg } of seats) {
    leg.company = company;
    leg.isKept = undefined;
    drafts.changed.add(draft);
    for (const { id, vehicleId, stored } of all) {
      if (id !== draft.id) draft.timetable.partners[id] = { vehicle: vehicleId, carrier: stored.carrier };
    }
  }
}

const legAcross = ({ legs }: Draft, position: number): StoredLeg | undefined =>
  legs.find(({ from, to }) => from < position && position < to);

/** All in the leg's company must be open, and none lost. */
export function cut(drafts: Drafts, draft: Draft, position: number, timeS: number): void {
  const leg = legAcross(draft, position);
  if (!leg) return;
  const seats = drafts.seatsOf(draft, leg);
  const halves = seats.map((each) => each.draft.split(each.leg, position - leg.from + each.leg.from, timeS));
  for (const each of seats) drafts.changed.add(each.draft);
  for (const side of leg.company ? [0, 1] : []) {
    const parts = seats.map((each, index) => ({ draft: each.draft, leg: halves[index][side] }));
    parts.forEach((part, index) => {
      const { company, surplus, share } = seats[index].leg;
      const fraction = leg.lengthM > 0 ? parts[0].leg.lengthM / leg.lengthM : 0.5;
      Object.assign(part.leg, { company, surplus: fraction * surplus, share: fraction * share });
      price(part, parts[0]);
    });
  }
}

/** The same for a leg that may have any company. Those whose roads have changed cannot be cut, so they leave it. */
export async function cutAnywhere(drafts: Drafts, draft: Draft, position: number, timeS: number): Promise<void> {
  const leg = legAcross(draft, position);
  if (!leg) return;
  await drafts.openCompany([leg]);
  for (const other of drafts.seatsOf(draft, leg)) if (other.draft.isLost) await leave(drafts, other.draft);
  cut(drafts, draft, position, timeS);
}

/** Nobody is made a leader unasked, so a stretch whose leader goes is dissolved. All keep their times. */
function part(drafts: Drafts, draft: Draft, leg: StoredLeg): Draft[] {
  if (!leg.company) return [];
  const { platoon } = leg.company;
  const seats = drafts.seatsOf(draft, leg);
  const others = seats.filter((each) => each.draft !== draft);
  const staying = draft.leads(leg) || others.length < 2 || !others[0].draft.leads(others[0].leg) ? [] : others;
  for (const each of seats.filter((one) => !staying.includes(one))) {
    Object.assign(each.leg, NO_COMPANY, { isKept: !each.leg.isOwnPace || undefined });
    drafts.changed.add(each.draft);
  }
  seat(drafts, platoon, staying);
  settle(staying);
  return others.map((each) => each.draft);
}

/** A partner whose roads have changed cannot be costed again, so it then leaves all its company too. */
export async function leave(drafts: Drafts, draft: Draft, fromS = -Infinity, untilS = Infinity): Promise<void> {
  const { legs } = draft.isLost ? draft : draft.between(fromS, untilS);
  await drafts.openCompany(legs);
  drafts.changed.add(draft);
  for (const other of new Set(legs.flatMap((leg) => part(drafts, draft, leg)))) {
    if (other.isLost && other.legs.some(({ company }) => company)) await leave(drafts, other);
  }
}

/** What has been driven stays as it is. Gives the time from which the trip is alone. */
export async function leaveAfter(drafts: Drafts, draft: Draft, nowS: number): Promise<number> {
  const { position, timeS } = draft.isLost ? { position: 0, timeS: nowS } : draft.momentAt(nowS);
  if (!draft.isLost) await cutAnywhere(drafts, draft, position, timeS);
  await leave(drafts, draft, timeS);
  return timeS;
}

/** Ends the rides ahead that a change has left under `min_platoon_m`. */
export async function leaveShortRides(drafts: Drafts, nowS: number): Promise<void> {
  for (const draft of drafts.changed) {
    const spells = draft.isLost ? [] : draft.spells();
    for (const spell of new Set(spells)) {
      const ride = draft.legs.filter((_, index) => spells[index] === spell);
      if (spell === 0 || draft.leads(ride[0]) || ride[0].startS < nowS) continue;
      const lengthM = ride.reduce((sum, leg) => sum + leg.lengthM, 0);
      if (lengthM < draft.trip.settings.min_platoon_m - 1e-3) {
        await leave(drafts, draft, ride[0].startS, ride[ride.length - 1].endS);
      }
    }
  }
}
