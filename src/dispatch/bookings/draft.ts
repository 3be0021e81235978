/** One trip's timetable while it is being changed. Nothing here looks at its partners. */
import { PlatoonError } from '../../errors.ts';
import { inTicks } from '../../planning/problem/ticks.ts';
import { delayAt, measure } from '../../planning/routes/pace.ts';
import type { Trip } from '../../planning/routes/trip.ts';
import { standingCost } from '../../planning/schedule/costs.ts';
import { type Traveller, travellerOf } from '../../planning/schedule/fleet.ts';
import type { Path } from '../../routing/path.ts';
import type { PlatoonRow } from '../../store/trips/platoons.ts';
import type { StoredTrip } from '../../store/trips/read.ts';
import {
  type Booking,
  type Course,
  departureOf,
  type Run,
  type StoredHalt,
  type StoredLeg,
  type Timetable,
  UNCHANGED_S,
} from '../../store/trips/records.ts';
import { Booked, type Scene } from './booked.ts';
import { onWhole, wholeOf } from './section.ts';

export const NO_COMPANY = { company: null, shelteredM: 0, saving: 0, surplus: 0, share: 0 } as const;
export const NO_TIMETABLE: Timetable = { course: null, isFixed: false, legs: [], halts: [], partners: {} };

/** In proportion to the vehicle's own pace. */
export function timeAlong(path: Path, { from, to, startS, endS }: Run, position: number): number {
  const wholeS = path.secondsAt(to) - path.secondsAt(from);
  const share = wholeS > 0 ? (path.secondsAt(position) - path.secondsAt(from)) / wholeS : 0;
  return inTicks(startS + share * (endS - startS));
}

export class Draft {
  readonly id: string;
  timetable: Timetable;
  booking: Booking;
  /** Its route or times have changed, other than by the fixing of its departure. */
  isRetimed = false;
  /** The platoon that it led before it was routed afresh. */
  ledBefore: PlatoonRow | null = null;
  private found?: { booked: Booked; path: Path } | null;
  private rates?: Traveller;

  constructor(
    private readonly scene: Scene,
    readonly stored: StoredTrip,
  ) {
    this.id = stored.id;
    this.booking = stored.booking;
    const { legs, halts, partners } = stored.timetable;
    const copies = legs.map((leg) => ({ ...leg }));
    this.timetable = { ...stored.timetable, legs: copies, halts: [...halts], partners: { ...partners } };
  }

  /** Its roads have left the map, so its positions mean nothing. */
  get isLost(): boolean {
    if (this.found === undefined) {
      const booked = this.timetable.isLost ? null : Booked.restore(this.scene, this.booking);
      const path = booked?.pathOf(this.timetable.course);
      this.found = booked && path ? { booked, path } : null;
    }
    return this.found === null;
  }

  get booked(): Booked {
    return this.onMap.booked;
  }

  get path(): Path {
    return this.onMap.path;
  }

  get trip(): Trip {
    return this.booked.trip;
  }

  get legs(): StoredLeg[] {
    return this.timetable.legs;
  }

  get vehicleId(): string {
    return this.booking.request.vehicle.id as string;
  }

  /** What its costs are worked out with. */
  get traveller(): Traveller {
    const { context, alone } = this.booked;
    this.rates ??= travellerOf(context, alone.trip, 0, { routes: [], firstEntry: 0, rank: 0, pinned: true });
    return this.rates;
  }

  get cost(): number {
    const { traveller: me, timetable } = this;
    let [cost, stoodS] = [this.path.cost, -(timetable.overrunS ?? 0)];
    for (const { saving, easedS } of timetable.legs) [cost, stoodS] = [cost - saving, stoodS + easedS];
    for (const { durationS } of timetable.halts) stoodS += durationS;
    return cost + standingCost(me, stoodS) + me.lateStartPerS * Math.max(0, departureOf(timetable) - me.earliestS);
  }

  leads({ company }: StoredLeg): boolean {
    return company?.trips[0] === this.id;
  }

  /** For each leg, which of its spells of company it is in, from 1; or 0. A leader's ends when all have left at once. */
  spells(): number[] {
    let count = 0;
    return this.legs.map(({ company }, index) => {
      if (!company) return 0;
      const before = this.legs[index - 1]?.company?.trips;
      const [leader, ...members] = company.trips;
      return before?.[0] === leader && members.some((id) => before.includes(id)) ? count : ++count;
    });
  }

  /** Starts over on its solo timetable, or with no legs on another route. False if that route has left the map. */
  restart(booked: Booked, course?: Course | null): boolean {
    const path = booked.pathOf(course ?? null);
    if (!path) return false;
    this.found = { booked, path };
    this.booking = booked.booking;
    this.rates = undefined;
    this.timetable = { ...NO_TIMETABLE, course: course ?? null, legs: [], halts: [], partners: {} };
    this.isRetimed = true;
    if (course !== undefined) return true;
    const { legs, halts } = onWhole(wholeOf(booked.trip), booked.alone);
    this.replace(
      -Infinity,
      Infinity,
      legs.map((leg) => this.legAlone(leg)),
      halts,
    );
    return true;
  }

  /** For a booking with the same solo route. */
  rebook(booked: Booked): void {
    this.found = { booked, path: booked.pathOf(this.timetable.course) as Path };
    this.booking = booked.booking;
    this.rates = undefined;
    this.timetable.warnings = undefined;
  }

  /** At its own pace, with the turn at the end. */
  ownTimeS(from: number, to: number): number {
    return to > from ? measure(this.trip.vehicle, this.path, from, to).timeS + delayAt(this.path, to) : 0;
  }

  legAlone({ from, to, startS, endS, easedS = 0 }: Run & { easedS?: number }): StoredLeg {
    const lengthM = this.path.metresAt(to) - this.path.metresAt(from);
    const isOwnPace = Math.abs(endS - startS - easedS - this.ownTimeS(from, to)) <= UNCHANGED_S;
    return { from, to, startS, endS, lengthM, easedS, isOwnPace, ...NO_COMPANY };
  }

  timeAt(leg: StoredLeg, position: number): number {
    if (position <= leg.from) return leg.startS;
    if (position >= leg.to) return leg.endS;
    if (!leg.isOwnPace || leg.easedS > 0) return timeAlong(this.path, leg, position);
    return leg.startS + this.ownTimeS(leg.from, position);
  }

  /** Where it is at about that time, and exactly when. If it is standing then, when it goes on. */
  momentAt(timeS: number): { position: number; timeS: number } {
    const { path, legs } = this;
    const leg = legs.find(({ endS }) => endS >= timeS) ?? legs[legs.length - 1];
    if (timeS <= leg.startS) return { position: leg.from, timeS: leg.startS };
    if (timeS >= leg.endS || leg.to === leg.from) return { position: leg.to, timeS: leg.endS };
    const [fromS, toS] = [path.secondsAt(leg.from), path.secondsAt(leg.to)];
    const near = path.placeAt(fromS + ((toS - fromS) * (timeS - leg.startS)) / (leg.endS - leg.startS));
    const position = Math.max(leg.from, Math.min(leg.to, near));
    return { position, timeS: this.timeAt(leg, position) };
  }

  /** The halves have no company. */
  split(leg: StoredLeg, position: number, timeS: number): [StoredLeg, StoredLeg] {
    const easedS = leg.easedS > 0 ? Math.max(0, timeS - leg.startS - this.ownTimeS(leg.from, position)) : 0;
    const halves: [StoredLeg, StoredLeg] = [
      this.legAlone({ ...leg, to: position, endS: timeS, easedS }),
      this.legAlone({ ...leg, from: position, startS: timeS, easedS: Math.max(0, leg.easedS - easedS) }),
    ];
    for (const half of halves) if (leg.isKept && !half.isOwnPace) half.isKept = true;
    this.legs.splice(this.legs.indexOf(leg), 1, ...halves);
    return halves;
  }

  /** The legs and halts between two times, at which legs must have been cut. */
  between(fromS: number, untilS: number): { legs: StoredLeg[]; halts: StoredHalt[] } {
    return {
      legs: this.legs.filter(({ startS, endS }) => startS >= fromS && endS <= untilS),
      halts: this.timetable.halts.filter(
        ({ startS }) => startS >= fromS - UNCHANGED_S && startS < untilS - UNCHANGED_S,
      ),
    };
  }

  replace(fromS: number, untilS: number, legs: readonly StoredLeg[], halts: readonly StoredHalt[]): void {
    const { timetable } = this;
    const old = this.between(fromS, untilS);
    const swap = <T extends { startS: number }>(all: T[], gone: T[], added: readonly T[]): T[] => {
      const rest = all.filter((each) => !gone.includes(each));
      return [
        ...rest.filter(({ startS }) => startS < fromS),
        ...added,
        ...rest.filter(({ startS }) => startS >= fromS),
      ];
    };
    timetable.legs = swap(timetable.legs, old.legs, legs);
    timetable.halts = swap(timetable.halts, old.halts, halts);
    timetable.warnings = undefined;
  }

  /** It must have no company. */
  shift(byS: number): void {
    if (byS === 0) return;
    const legs = this.legs.map((leg) => ({ ...leg, startS: leg.startS + byS, endS: leg.endS + byS }));
    const halts = this.timetable.halts.map((halt) => ({ ...halt, startS: halt.startS + byS }));
    this.replace(-Infinity, Infinity, legs, halts);
  }

  /** Joins the legs that nothing parts any more. All in a company do so alike. */
  tidy(): void {
    const keyOf = ({ company, isOwnPace, easedS, isKept }: StoredLeg): string | null =>
      company
        ? company.trips.toSorted().join() + company.trips[0]
        : isKept
          ? 'kept'
          : isOwnPace && easedS === 0
            ? ''
            : null;
    const legs: StoredLeg[] = [];
    for (const [index, leg] of this.legs.entries()) {
      const last = legs.at(-1);
      if (last?.endS === leg.startS && last.to === leg.from && keyOf(leg) !== null && keyOf(leg) === keyOf(last)) {
        for (const sum of ['lengthM', 'shelteredM', 'saving', 'surplus', 'share'] as const) last[sum] += leg[sum];
        Object.assign(last, { to: leg.to, endS: leg.endS, isOwnPace: last.isOwnPace && leg.isOwnPace });
        continue;
      }
      const isEnd = last
        ? index === this.legs.length - 1 && last.endS < leg.startS
        : this.legs[index + 1]?.startS !== leg.endS;
      if (leg.endS > leg.startS || isEnd) legs.push(leg);
    }
    this.timetable.legs = legs;
    const met = new Set(legs.flatMap(({ company }) => company?.trips ?? []));
    this.timetable.partners = Object.fromEntries(Object.entries(this.timetable.partners).filter(([id]) => met.has(id)));
  }

  private get onMap(): { booked: Booked; path: Path } {
    if (this.isLost || !this.found) throw new PlatoonError('internal', `The roads of trip ${this.id} have changed.`);
    return this.found;
  }
}
