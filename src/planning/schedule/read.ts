/** Reads a schedule's timetables as itineraries. */
import { AT_STOP, FERRY, STOP } from '../routes/hops.ts';
import { advance, measure } from '../routes/pace.ts';
import { costOf, savingOf } from './costs.ts';
import { DriverClock } from './driver-clock.ts';
import type { Halt, Itinerary, Leg, Stretch } from './itinerary.ts';
import type { Layout } from './lay.ts';
import { BREAK, CLOSED, DUE, EASED, FOR_AHEAD, FOR_PARTNER, HALTS_WITHIN, ON_ROAD, type Schedule } from './schedule.ts';
import { isMoving, ridesOn } from './stranded.ts';

function legAt(position: number, timeS: number, stretch: Stretch | null = null): Leg {
  return {
    from: position,
    to: position,
    startS: timeS,
    endS: timeS,
    lengthM: 0,
    stretch,
    shelteredM: 0,
    saving: 0,
    easedS: 0,
  };
}

class Reader {
  private readonly stretches: Stretch[] = [];
  /** By slot: its stretch's index plus one, or 0 for a vehicle alone. */
  private readonly stretchOf: Int32Array;
  private readonly clock = new DriverClock();

  constructor(
    private readonly layout: Layout,
    private readonly schedule: Schedule,
  ) {
    const { front, next, size } = schedule;
    const { owner } = layout.fleet;
    this.stretchOf = new Int32Array(owner.length);
    for (let slot = 0; slot < owner.length; slot++) {
      if (front[slot] !== slot || size[slot] === 1) continue;
      let isSame = front[slot - 1] === slot - 1 && size[slot - 1] === size[slot] && isMoving(schedule, slot);
      for (let other = next[slot]; isSame && other >= 0; other = next[other]) isSame = ridesOn(schedule, other);
      if (!isSame) {
        const stretch: Stretch = { leader: layout.entrants[owner[slot]].trip, members: [] };
        for (let other = next[slot]; other >= 0; other = next[other])
          stretch.members.push(layout.entrants[owner[other]].trip);
        this.stretches.push(stretch);
      }
      this.stretchOf[slot] = this.stretches.length;
    }
  }

  read(vehicle: number): Itinerary {
    const { schedule, clock } = this;
    const { hops, travellers } = this.layout.fleet;
    const { trip, paths } = this.layout.entrants[vehicle];
    const [me, path, departS] = [travellers[vehicle], paths[schedule.route[vehicle]], schedule.departS[vehicle]];
    const end = schedule.endOf(vehicle);
    const [arriveS, cost] = [schedule.leaveS[end - 1], costOf(schedule, vehicle)];
    const itinerary: Itinerary = { trip, path, departS, arriveS, legs: [], halts: [], crossings: [], cost };
    const { legs, halts } = itinerary;
    let [position, nowS] = [path.from, departS];
    clock.setTo(me.hours);
    for (let entry = me.firstEntry; entry < end; entry++) {
      const hop = schedule.hop[entry];
      const enterS = schedule.enterS[entry];
      const leaveS = schedule.leaveS[entry];
      if (enterS > nowS) halts.push(this.haltBefore(vehicle, entry, position, nowS));
      if (hops.kind[hop] === STOP) {
        const [durationS, stop] = [leaveS - enterS, hops.index[hop]];
        halts.push({ kind: 'stop', at: position, startS: enterS, durationS, place: null, stop, onRoad: null });
        clock.work(me.rules, durationS - me.pullOffS, me.pullOffS);
      } else {
        const stretch = this.stretches[this.stretchOf[schedule.front[entry]] - 1] ?? null;
        const last = legs[legs.length - 1];
        if (!last || last.endS !== enterS || last.stretch !== stretch) legs.push(legAt(position, enterS, stretch));
        if (schedule.marks[entry] & HALTS_WITHIN) this.haltWithin(itinerary, vehicle, entry, position);
        else this.extend(itinerary, vehicle, entry);
      }
      position = hops.to[hop];
      nowS = leaveS;
    }
    if (legs[0]?.startS !== departS) legs.unshift(legAt(path.from, departS));
    if (legs[legs.length - 1].endS !== arriveS) legs.push(legAt(path.to, arriveS));
    return itinerary;
  }

  private extend({ legs, crossings }: Itinerary, vehicle: number, entry: number): void {
    const { schedule, clock } = this;
    const { hops, travellers } = schedule.fleet;
    const me = travellers[vehicle];
    const leg = legs[legs.length - 1];
    const hop = schedule.hop[entry];
    const slot = schedule.front[entry];
    const durationS = schedule.leaveS[entry] - schedule.enterS[entry];
    leg.to = hops.to[hop];
    leg.endS = schedule.leaveS[entry];
    leg.lengthM += hops.lengthM[hop];
    if (leg.stretch) leg.shelteredM += hops.shelteredM[schedule.hop[slot]];
    if (leg.stretch && !(schedule.marks[entry] & CLOSED)) leg.saving += savingOf(schedule, me, entry);
    if (schedule.marks[entry] & EASED) leg.easedS += durationS - hops.timeS[hop];
    if (hops.kind[hop] === FERRY) {
      crossings.push({ startS: schedule.enterS[entry], endS: leg.endS - hops.delayS[hop] });
      clock.sail(me.rules, durationS, hops.delayS[hop]);
    } else if (slot !== entry && me.followersRest) clock.ride(me.rules, durationS);
    else clock.drive(me.rules, durationS);
  }

  private haltBefore(vehicle: number, entry: number, at: number, startS: number): Halt {
    const { schedule } = this;
    const { hops, travellers } = schedule.fleet;
    const { rules, pullOffS } = travellers[vehicle];
    const [hop, marks, durationS] = [schedule.hop[entry], schedule.marks[entry], schedule.enterS[entry] - startS];
    const where = marks & ON_ROAD ? -1 : hops.place[hop];
    const standsS = durationS - (where >= 0 ? pullOffS : 0);
    const isBreak = marks & BREAK || standsS >= (rules.intervalS < Infinity ? rules.breakS : rules.restS);
    this.clock.stand(rules, standsS, durationS - standsS);
    return {
      kind: isBreak ? 'break' : 'wait',
      at,
      startS,
      durationS,
      place: where >= 0 ? this.layout.places[where] : null,
      stop: where === AT_STOP ? hops.index[hops.kind[hop] === STOP ? hop : hop - 1] : null,
      onRoad: marks & DUE ? 'due' : marks & FOR_PARTNER ? 'partner' : marks & FOR_AHEAD ? 'ahead' : null,
    };
  }

  /** The timetable has only the hop's ends, so the driver's clock says where on it each halt falls. */
  private haltWithin({ trip, path, legs, halts }: Itinerary, vehicle: number, entry: number, from: number): void {
    const { hops, travellers } = this.schedule.fleet;
    const hop = this.schedule.hop[entry];
    let leg = legs[legs.length - 1];
    let zeroS = this.schedule.enterS[entry];
    const driveTo = (to: number, endS: number): void => {
      leg.lengthM += measure(trip.vehicle, path, leg.to, to).lengthM;
      leg.to = to;
      leg.endS = endS;
    };
    this.clock.driveThrough(travellers[vehicle].rules, hops.timeS[hop], (drivenS, durationS) => {
      const at = Math.min(hops.to[hop], advance(path, from, drivenS));
      driveTo(at, zeroS + drivenS);
      halts.push({ kind: 'break', at, startS: leg.endS, durationS, place: null, stop: null, onRoad: 'due' });
      zeroS += durationS;
      leg = legAt(at, zeroS + drivenS);
      legs.push(leg);
    });
    driveTo(hops.to[hop], this.schedule.leaveS[entry]);
  }
}

/** Of a vehicle that is in. */
export function itineraryOf(layout: Layout, schedule: Schedule, vehicle: number): Itinerary {
  return new Reader(layout, schedule).read(vehicle);
}

/** One for each entrant. A vehicle that is out of the schedule has its solo timetable. */
export function itinerariesOf(layout: Layout, schedule: Schedule): Itinerary[] {
  const reader = new Reader(layout, schedule);
  return layout.entrants.map(({ trip }, vehicle) => (schedule.route[vehicle] < 0 ? trip.alone : reader.read(vehicle)));
}
