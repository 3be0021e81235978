/**
 * What a stretch saves, and who gets it. Each stretch is settled by itself, so that one confirmation changes only the
 * shares of those that it meets: detours and waits are refunded first, and what is left is split equally.
 */
import { delayAt, measure } from '../../planning/routes/pace.ts';
import { savingAtTurn, savingBehind } from '../../planning/schedule/costs.ts';
import type { Seat } from './drafts.ts';

/** Sets a leg's `shelteredM` and `saving`. */
export function price({ draft, leg }: Seat, leader: Seat): void {
  const { traveller: me, path } = draft;
  const ahead = leader.leg;
  if (leg === ahead) {
    leg.shelteredM = measure(draft.trip.vehicle, path, leg.from, leg.to).shelteredM;
    leg.saving = me.leadPerM * leg.shelteredM;
    return;
  }
  const before = draft.legs[draft.legs.indexOf(leg) - 1];
  const timeS = leg.endS - leg.startS;
  // This leg, the leader's, and the turn onto this one.
  const paces = {
    shelteredM: [0, ahead.shelteredM],
    timeS: [leg.isOwnPace ? timeS : draft.ownTimeS(leg.from, leg.to), timeS],
    delayS: [delayAt(path, leg.to), delayAt(leader.draft.path, ahead.to), delayAt(path, leg.from)],
  };
  leg.shelteredM = ahead.shelteredM;
  leg.saving =
    savingBehind(me, paces, 0, 1) + (before?.company && !draft.leads(before) ? savingAtTurn(me, paces, 2) : 0);
}

/** Where a partner has gone and the refunds cannot be met, the loss falls on those who were to get them. */
export function settle(seats: readonly Seat[]): void {
  const pool = seats.reduce((sum, { leg }) => sum + leg.surplus, 0);
  const owed = seats.reduce((sum, { leg }) => sum + Math.min(0, leg.surplus), 0);
  for (const { leg } of seats) leg.share = pool >= 0 ? pool / seats.length : (pool * Math.min(0, leg.surplus)) / owed;
}
