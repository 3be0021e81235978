/** Carries out an offer's terms, to the letter or not at all. It is done once to show them, and again to confirm. */
import { inTicks } from '../../planning/problem/ticks.ts';
import { departureOf, type OfferedLeg, type StoredLeg, type Terms, UNCHANGED_S } from '../../store/trips/records.ts';
import { Booked } from './booked.ts';
import { cut, roomOf, seat } from './company.ts';
import type { Draft } from './draft.ts';
import type { Drafts, Seat } from './drafts.ts';
import { price, settle } from './shares.ts';

/** Two trips of one vehicle never drive together. Rivals may well use the same ids. */
export function isSameVehicle(
  { vehicleId, stored }: Draft,
  other: { vehicle: string; carrier: string | null },
): boolean {
  return other.vehicle === vehicleId && other.carrier === stored.carrier;
}

const overlaps = (leg: StoredLeg, from: number, to: number): boolean => leg.from < to && leg.to > from;

function fixDeparture(drafts: Drafts, host: Draft | undefined, departS: number): boolean {
  if (host?.stored.status !== 'confirmed' || host.isLost) return false;
  const byS = inTicks(departS - departureOf(host.timetable));
  if (host.timetable.isFixed) return Math.abs(byS) <= UNCHANGED_S;
  host.shift(byS);
  host.timetable.isFixed = true;
  drafts.changed.add(host);
  return true;
}

/** The host's legs beside an offered one, cut to fit it. Null unless it drives that road then, in front. */
function legsAhead(drafts: Drafts, draft: Draft, host: Draft, leg: OfferedLeg, shift: number): StoredLeg[] | null {
  const [from, to] = [leg.from + shift, leg.to + shift];
  for (let index = Math.floor(leg.from); index < leg.to; index++) {
    if (draft.path.edges[index] !== host.path.edges[index + shift]) return null;
  }
  const beside = host.legs.filter((each) => overlaps(each, from, to));
  const isOpen = (each: StoredLeg): boolean => {
    const seats = drafts.seatsOf(host, each);
    const isWhole = seats.length === (each.company?.trips.length ?? 1);
    return isWhole && seats[0].draft === host && seats.every((one) => !one.draft.isLost);
  };
  if (beside.length === 0 || !beside.every(isOpen)) return null;
  const [startS, endS] = [host.timeAt(beside[0], from), host.timeAt(beside[beside.length - 1], to)];
  if (Math.max(Math.abs(startS - leg.startS), Math.abs(endS - leg.endS)) > 2 * UNCHANGED_S) return null;
  cut(drafts, host, from, leg.startS);
  cut(drafts, host, to, leg.endS);
  return host.legs.filter((each) => overlaps(each, from, to));
}

/** Times from release 1.0.0 are rounded otherwise, and may be a millisecond apart where two legs meet. */
function stitch(legs: readonly StoredLeg[], rides: ReadonlyMap<StoredLeg, Seat>): void {
  legs.slice(1).forEach((leg, index) => {
    const last = legs[index];
    if (Math.abs(leg.startS - last.endS) > 2 * UNCHANGED_S) return;
    if (!rides.has(leg) && !leg.company) leg.startS = last.endS;
    else if (!rides.has(last) && !last.company) last.endS = leg.startS;
  });
}

/** Puts the terms' legs in its timetable. Gives, for each on which it is to follow, the leader's. */
function lay(drafts: Drafts, draft: Draft, { whole, pieces }: Terms): Map<StoredLeg, Seat> | null {
  const rides = new Map<StoredLeg, Seat>();
  for (const { legs: offered, halts, isTail } of pieces) {
    const [first, last] = [offered[0], offered[offered.length - 1]];
    const untilS = isTail ? Infinity : last.endS;
    if (draft.legs.some(({ company, startS, endS }) => company && startS < untilS && endS > first.startS)) return null;
    if (!whole) cut(drafts, draft, first.from, first.startS);
    const legs: StoredLeg[] = [];
    for (const leg of offered) {
      if (!leg.ride) {
        legs.push(draft.legAlone(leg));
        continue;
      }
      const { shift } = leg.ride;
      const host = drafts.get(leg.ride.host) as Draft;
      const ahead = legsAhead(drafts, draft, host, leg, shift);
      if (!ahead) return null;
      for (const each of ahead) {
        legs.push(draft.legAlone({ ...each, from: each.from - shift, to: each.to - shift }));
        rides.set(legs[legs.length - 1], { draft: host, leg: each });
      }
    }
    draft.replace(first.startS, untilS, legs, halts);
  }
  stitch(draft.legs, rides);
  return rides;
}

/** Its gain, less its detour and its waits, is spread evenly over the road that it follows on. */
function takeSeats(drafts: Drafts, draft: Draft, rides: ReadonlyMap<StoredLeg, Seat>, costBefore: number): boolean {
  const taken: { seats: Seat[]; own: StoredLeg; leadersGain: number }[] = [];
  for (const [leg, leader] of rides) {
    const host = leader.draft;
    const seats = [...drafts.seatsOf(host, leader.leg), { draft, leg }];
    const others = seats.slice(0, -1).map((each) => each.draft);
    const meetsItself = others.some(({ vehicleId, stored }) =>
      isSameVehicle(draft, { vehicle: vehicleId, carrier: stored.carrier }),
    );
    if (meetsItself || roomOf([...others, draft]) < 0) return false;
    const isFirst = !leader.leg.company;
    const platoon = host.legs.find((each) => host.leads(each))?.company?.platoon ?? -host.stored.number;
    seat(drafts, platoon, seats);
    if (isFirst) price(leader, leader);
    if (isFirst) leader.leg.surplus = leader.leg.saving;
    price({ draft, leg }, leader);
    taken.push({ seats, own: leg, leadersGain: isFirst ? leader.leg.saving : 0 });
  }
  const gain = taken.reduce((sum, { leadersGain }) => sum + leadersGain, costBefore - draft.cost);
  const lengthM = taken.reduce((sum, { own }) => sum + own.lengthM, 0);
  for (const { seats, own, leadersGain } of taken) {
    own.surplus = (gain * own.lengthM) / lengthM - leadersGain;
    settle(seats);
  }
  return true;
}

/** All that the terms would have it meet. */
export async function openHosts(drafts: Drafts, { pieces, departures }: Terms): Promise<void> {
  await drafts.open(Object.keys(departures).map((id) => ({ id })));
  const shared = pieces.flatMap(({ legs }) =>
    legs.flatMap(({ from, to, ride }) => {
      const hostLegs = (ride && drafts.get(ride.host)?.legs) ?? [];
      return hostLegs.filter((leg) => overlaps(leg, from + (ride?.shift ?? 0), to + (ride?.shift ?? 0)));
    }),
  );
  await drafts.openCompany(shared);
}

/** False if the terms can no longer be kept; the drafts are then spoilt. A new platoon has a negative number. */
export function join(drafts: Drafts, draft: Draft, terms: Terms): boolean {
  const { whole, departures } = terms;
  if (whole) {
    const booked = Booked.restore(drafts.scene, terms.booking ?? draft.booking);
    if (!booked || draft.legs.some(({ company }) => company) || !draft.restart(booked, whole.course)) return false;
  } else if (draft.isLost) return false;
  const costBefore = whole ? draft.booked.alone.cost : draft.cost;
  if (!Object.entries(departures).every(([id, departS]) => fixDeparture(drafts, drafts.get(id), departS))) return false;
  const rides = lay(drafts, draft, terms);
  if (!rides || !takeSeats(drafts, draft, rides, costBefore)) return false;
  draft.isRetimed ||= terms.pieces.some(({ isTail }) => isTail);
  Object.assign(draft.timetable, { isFixed: true, promised: undefined });
  return [draft, ...Object.keys(departures).map((id) => drafts.get(id) as Draft)].every(
    (each) => Math.max(...each.spells()) <= (each.trip.settings.max_platoons_per_trip ?? Infinity),
  );
}
