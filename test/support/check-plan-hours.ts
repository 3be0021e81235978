/**
 * Driving hours, read off a plan as an inspector reads a tachograph. The limits are those of Regulation (EC) 561/2006,
 * Articles 6 to 9, and of 49 CFR 395.3.
 */
import type { Driver } from './brute-force-driver.ts';
import { type Driven, easableS, type Faults, type Leg, NEAR_S, sum, type Trip } from './check-plan-trip.ts';

const HOUR_S = 3600;

/** `follow` is driving unless followers rest. `idle` is a break, a rest or a wait. */
export interface Activity {
  kind: 'drive' | 'follow' | 'ferry' | 'pull off' | 'service' | 'idle';
  startS: number;
  durationS: number;
  leg?: Leg;
}

export function lawOf({ model, vehicle }: Driver) {
  const name = vehicle.profile === 'truck' ? model.rules : 'none';
  const crew = vehicle.drivers ?? 1;
  const hours = {
    // Every so many hours a break; driving in a day; the day's span; the rest after it.
    'eu 1': [4.5, 9, 24 - 11, 11],
    'eu 2': [Infinity, 2 * 9, 30 - 9, 9],
    'us 1': [8, 11, 14, 10],
  }[`${name} ${crew}`] ?? [Infinity, Infinity, Infinity, Infinity];
  const [everyS, dayS, spanS, restS] = hours.map((each) => each * HOUR_S);
  const ownEveryS = (crew === 1 && vehicle.max_driving_s) || Infinity;
  return { name, crew, everyS: Math.min(everyS, ownEveryS), breakS: name === 'us' ? 1800 : 2700, dayS, spanS, restS };
}

export class Tachograph {
  readonly law: ReturnType<typeof lawOf>;
  sinceBreakS: number;
  todayS: number;
  dutyS: number;
  /** The EU's first quarter of an hour has been taken. */
  hasFirstPart = false;
  /** Unbroken time away from the wheel, which is the US's break. */
  offWheelS = 0;
  hasMoved = false;

  constructor(readonly driver: Driver) {
    const { driven_since_break_s = 0, driven_today_s = 0, on_duty_s = 0 } = driver.vehicle;
    const eachS = Math.max(driven_since_break_s, driven_today_s);
    this.law = lawOf(driver);
    this.sinceBreakS = driven_since_break_s;
    this.todayS = this.law.crew * eachS;
    this.dutyS = Math.max(eachS, on_duty_s);
  }

  copy(): Tachograph {
    return Object.assign(Object.create(Tachograph.prototype), this);
  }

  /** How much longer the vehicle may drive. */
  get leftS() {
    const { everyS, dayS, spanS } = this.law;
    return Math.min(everyS - this.sinceBreakS, dayS - this.todayS, spanS - this.dutyS);
  }

  /** The standing that the law asks for now. A break after which the day would be over is a rest. */
  get dueS() {
    const { everyS, breakS, dayS, spanS, restS } = this.law;
    if (this.todayS >= dayS - NEAR_S || this.dutyS >= spanS - NEAR_S) return restS;
    if (this.sinceBreakS < everyS - NEAR_S) return 0;
    const leftS = this.hasFirstPart ? 1800 : breakS - this.offWheelS;
    return this.dutyS + leftS >= spanS - NEAR_S ? restS : leftS;
  }

  /** Records an activity, and says which rule it breaks, if any. */
  record(kind: Activity['kind'], durationS: number): string | null {
    const { name, everyS, breakS, dayS, spanS, restS } = this.law;
    const isFree = kind === 'idle' || kind === 'ferry';
    if (isFree && durationS >= restS - NEAR_S) {
      Object.assign(this, { sinceBreakS: 0, todayS: 0, dutyS: 0, hasFirstPart: false, offWheelS: 0 });
      return null;
    }
    this.dutyS += durationS;
    const moves = (kind === 'drive' || kind === 'follow') && durationS > NEAR_S / 2;
    if (moves) [this.offWheelS, this.hasMoved] = [0, true];
    if (kind === 'drive' || (kind === 'follow' && !this.driver.model.followersRest)) {
      this.sinceBreakS += durationS;
      this.todayS += durationS;
      if (!moves) return null;
      if (this.sinceBreakS > everyS + NEAR_S) return `drives ${this.sinceBreakS} s with no break`;
      if (this.todayS > dayS + NEAR_S) return `drives ${this.todayS} s with no daily rest`;
      if (this.dutyS > spanS + NEAR_S) return `drives ${this.dutyS} s into its duty`;
    } else if (name === 'us') {
      if (isFree || kind === 'service') this.offWheelS += durationS;
      if (this.offWheelS >= breakS - NEAR_S) this.sinceBreakS = 0;
    } else if (isFree && durationS >= (this.hasFirstPart ? 1800 : breakS) - NEAR_S) {
      [this.sinceBreakS, this.hasFirstPart] = [0, false];
    } else if (isFree && name === 'eu' && durationS >= 900 - NEAR_S) this.hasFirstPart = true;
    // A crew that is handed over with its day already spent can do no better than pull off at once.
    const isLate = name === 'eu' && this.dutyS > spanS + NEAR_S && (this.hasMoved || kind !== 'pull off');
    return isLate && durationS > NEAR_S / 2 ? `has not begun its daily rest ${this.dutyS} s into its duty` : null;
  }
}

/** When each piece of a leg is driven, without the turn after it. Time eased off is spread over the roads that allow it. */
export function timedPieces({ pieces, front: { driver }, start_s, end_s, mode }: Leg) {
  const spareS = end_s - start_s - sum(pieces, ({ edge, metres, delayS }) => driver.timeS(edge, metres) + delayS);
  const roomS = mode === 'solo' ? easableS(driver, pieces) : 0;
  const easedS = Math.max(0, Math.min(spareS, roomS));
  let nowS = start_s + Math.max(0, spareS - easedS);
  return pieces.map((piece) => {
    const startS = nowS;
    const endS =
      startS + driver.timeS(piece.edge, piece.metres) + (easedS && (easedS * easableS(driver, [piece])) / roomS);
    nowS = endS + piece.delayS;
    return { ...piece, startS, endS };
  });
}

/** Cuts a time on the move at its ferries. Ferries that follow each other are one crossing. */
function onTheMove(driver: Driver, pieces: (Driven & { startS: number; endS: number })[], fromS: number, toS: number) {
  const parts: Activity[] = [];
  let nowS = fromS;
  const until = (kind: Activity['kind'], endS: number) => {
    const last = parts.at(-1);
    if (last?.kind === kind) last.durationS += endS - nowS;
    else parts.push({ kind, startS: nowS, durationS: endS - nowS });
    nowS = endS;
  };
  for (const { edge, startS, endS } of pieces) {
    if (!driver.isFerry(edge)) until('drive', Math.min(toS, endS));
    else {
      if (parts.at(-1)?.kind !== 'ferry') until('drive', startS);
      until('ferry', endS);
    }
  }
  until('drive', Math.max(nowS, toS));
  return parts;
}

/** All that a vehicle does, in order. */
export function activitiesOf({ driver, legs }: Trip) {
  const activities: Activity[] = [];
  for (const leg of legs) {
    for (const part of onTheMove(driver, timedPieces(leg), leg.start_s, leg.end_s)) {
      activities.push({ ...part, kind: leg.mode === 'follow' ? 'follow' : part.kind, leg });
    }
    for (const { kind, time_s, pullOffS, standsS } of leg.halts) {
      if (pullOffS > 0) activities.push({ kind: 'pull off', startS: time_s, durationS: pullOffS });
      const last = activities[activities.length - 1];
      if (kind !== 'stop' && last.kind === 'idle') last.durationS += standsS;
      else
        activities.push({ kind: kind === 'stop' ? 'service' : 'idle', startS: time_s + pullOffS, durationS: standsS });
    }
  }
  return activities;
}

/** The rest that must come before a crossing that is too short to be one, and that would outlast the day. */
function restBefore(card: Tachograph, crossingS: number) {
  const { name, spanS, restS } = card.law;
  return name === 'eu' && crossingS < restS - NEAR_S && card.dutyS + crossingS > spanS ? restS : 0;
}

/** How a vehicle drives its solo route from time 0 if it has no stops and knows no place: it halts when it is due. */
export function activitiesOnRoad({ driver, solo }: Trip) {
  let nowS = 0;
  const pieces = solo.pieces.map((piece) => {
    const [startS, endS] = [nowS, nowS + driver.timeS(piece.edge, piece.metres)];
    nowS = endS + piece.delayS;
    return { ...piece, startS, endS };
  });
  const [card, activities] = [new Tachograph(driver), [] as Activity[]];
  let startS = 0;
  const add = (kind: Activity['kind'], durationS: number) => {
    card.record(kind, durationS);
    activities.push({ kind, startS, durationS });
    startS += durationS;
  };
  for (const { kind, durationS } of onTheMove(driver, pieces, 0, nowS)) {
    if (kind === 'ferry' && restBefore(card, durationS)) add('idle', card.law.restS);
    let leftS = durationS;
    while (kind === 'drive' && leftS > Math.max(0, card.leftS) + NEAR_S) {
      const drivenS = Math.max(0, card.leftS);
      add('drive', drivenS);
      add('idle', card.dueS);
      leftS -= drivenS;
    }
    add(kind, leftS);
  }
  return activities;
}

/**
 * Nobody breaks a rule. Nobody stands on the road unless someone in the company must, nor longer than that one must.
 * `waitsOutBan` says whether a ban accounts for the standing after a leg.
 */
export function checkHours(faults: Faults, trips: Trip[], waitsOutBan: (leg: Leg) => boolean) {
  const dueS = new Map<Leg | undefined, number>();
  for (const trip of trips) {
    const card = new Tachograph(trip.driver);
    const activities = activitiesOf(trip);
    for (const [at, { kind, durationS, leg }] of activities.entries()) {
      const broken = card.record(kind, durationS);
      faults.unless(!broken, 'hours', `${trip.id} ${broken}`);
      if (!leg || activities[at + 1]?.leg === leg) continue;
      const ahead = activities.slice(at + 1, at + 5);
      const boards = ahead.findIndex((next) => next.kind === 'ferry');
      // Only the halt and the turn onto the ship may come between.
      const rampS = sum(ahead.slice(0, boards), (next) => (next.kind === 'idle' ? 0 : next.durationS));
      const forFerryS = boards >= 0 && rampS <= 60 ? restBefore(card, rampS + ahead[boards].durationS) : 0;
      dueS.set(leg, forFerryS || card.dueS);
    }
  }
  const before = new Map(trips.flatMap(({ legs }) => legs.map((leg, at) => [leg, legs[at - 1]])));
  for (const { id, legs } of trips) {
    for (const [at, leg] of legs.entries()) {
      const onRoadS = sum(leg.halts, ({ site, standsS }) => (site === 'road' ? standsS : 0));
      if (onRoadS === 0) continue;
      const there = [leg, ...leg.company, ...legs[at + 1].company.flatMap((next) => before.get(next) ?? [])];
      const isDue = there.some((other) => Math.abs((dueS.get(other) ?? 0) - onRoadS) <= NEAR_S);
      const isBreak = leg.halts.every(({ kind }) => kind === 'break');
      const message = `${id} stands on the road for ${onRoadS} s after leg ${leg.seq}, when no such break is due`;
      faults.unless((isDue && isBreak) || there.some(waitsOutBan), 'hours', message);
    }
  }
}

/** By how much each driver ends over the week's limit. */
export function overWeekS(trip: Trip) {
  const { name, crew } = lawOf(trip.driver);
  if (name === 'none') return -Infinity;
  const counted = ['drive', ...(trip.driver.model.followersRest ? [] : ['follow'])];
  const drivingS = sum(activitiesOf(trip), ({ kind, durationS }) => (counted.includes(kind) ? durationS : 0));
  const halts = trip.legs.flatMap((leg) => leg.halts);
  const workS = name === 'us' ? sum(halts, ({ kind, duration_s }) => (kind === 'stop' ? Number(duration_s) : 0)) : 0;
  return (trip.driver.vehicle.driven_week_s ?? 0) + (drivingS + workS) / crew - (name === 'us' ? 60 : 56) * HOUR_S;
}
