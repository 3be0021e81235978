/** One way of having come so far along a route. All that the move knows of time is here, and in the driver's clock. */
import { DriverClock } from '../driver-clock.ts';
import type { Group } from '../groups.ts';

/** A group that a label has met. It is shifted by `offsetS`, and by as much as the label's own departure is put off. */
export interface Meeting {
  group: Group;
  offsetS: number;
  before: Meeting | null;
}

export class Label extends DriverClock {
  /** The label one hop back. */
  parent: Label | null = null;
  /** When it can go on. By leaving later, it could be here up to `slackS` after that, and no worse off. */
  timeS = 0;
  slackS = 0;
  /** How much later than at first it now leaves. */
  laterS = 0;
  /** Of the whole route alone, less what it has saved so far, plus all that it has stood. */
  cost = 0;
  stoodS = 0;
  roadHalts = 0;

  /** The last hop: its times, its marks, the slot that it joined or -1, and the wait or the easing that met that. */
  enterS = 0;
  leaveS = 0;
  marks = 0;
  slot = -1;
  extraS = 0;
  /** The marks of a halt before the next hop. */
  haltMarks = 0;

  /** Its ride: the metres that it must still follow, and whether it began at the origin. */
  owedM = 0;
  fromStart = false;
  /** The leader is in as many platoons as it may be, so this ride must reach one of them. */
  owesCompany = false;
  rides = 0;
  meetings: Meeting | null = null;

  /**
   * Waiting is decided afterwards, when a slot turns up that is worth it. Since it was last in company it could have
   * waited before hop `waitHop`, for at least `waitLeastS` and under `waitMostS`, or eased off by up to `easeS`.
   */
  waitHop = -1;
  waitLeastS = 0;
  waitMostS = 0;
  waitIsRest = false;
  easeS = 0;

  /** Set by the frontier: its key to the prospects, the least that halts will still cost, and how it compares. */
  phase = 0;
  aheadCost = 0;
  rank = 0;

  copy(from: Label): this {
    this.setTo(from, from.inHandS);
    this.parent = from.parent;
    this.timeS = from.timeS;
    this.slackS = from.slackS;
    this.laterS = from.laterS;
    this.cost = from.cost;
    this.stoodS = from.stoodS;
    this.roadHalts = from.roadHalts;
    this.enterS = from.enterS;
    this.leaveS = from.leaveS;
    this.marks = from.marks;
    this.slot = from.slot;
    this.extraS = from.extraS;
    this.haltMarks = from.haltMarks;
    this.owedM = from.owedM;
    this.fromStart = from.fromStart;
    this.owesCompany = from.owesCompany;
    this.rides = from.rides;
    this.meetings = from.meetings;
    this.waitHop = from.waitHop;
    this.waitLeastS = from.waitLeastS;
    this.waitMostS = from.waitMostS;
    this.waitIsRest = from.waitIsRest;
    this.easeS = from.easeS;
    this.phase = from.phase;
    return this;
  }

  leaveLater(byS: number, lateStartPerS: number): void {
    this.timeS += byS;
    this.enterS += byS;
    this.leaveS += byS;
    this.laterS += byS;
    this.slackS -= byS;
    this.cost += lateStartPerS * byS;
  }

  /** Time off the move, or lost by easing off. */
  spend(timeS: number, perSecond: number): void {
    this.timeS += timeS;
    this.stoodS += timeS;
    this.cost += perSecond * timeS;
  }

  /** Nothing before this can be made to take longer. */
  forgoWaiting(): void {
    this.waitHop = -1;
    this.waitMostS = this.easeS = 0;
  }

  /** It may be no more than this later on the last hop, as a ban follows. */
  keepWithin(roomS: number): void {
    this.slackS = Math.min(this.slackS, roomS);
    this.waitMostS = Math.min(this.waitMostS, roomS - this.slackS);
    this.easeS = Math.min(this.easeS, roomS - this.slackS);
  }

  /** The same as `beats`, for one that meets nobody, and no window or ban that it could be too early for. */
  beatsAlone(other: Label): boolean {
    return (
      this.timeS <= other.timeS &&
      this.cost <= other.cost &&
      this.roadHalts <= other.roadHalts &&
      this.isAsFreshAs(other)
    );
  }

  /** Whether it can do all that the other can, for no more. Earlier is not better: it may have to meet someone. */
  beats(other: Label, lateStartPerS: number, countsRides: boolean): boolean {
    return (
      this.slot === other.slot &&
      this.timeS <= other.timeS &&
      this.timeS + this.slackS >= other.timeS + other.slackS &&
      this.cost + lateStartPerS * (other.timeS - this.timeS) <= other.cost &&
      this.owedM <= other.owedM &&
      this.roadHalts <= other.roadHalts &&
      this.isAsFreshAs(other) &&
      (this.fromStart || !other.fromStart) &&
      (other.owesCompany || !this.owesCompany) &&
      (!countsRides || this.rides <= other.rides) &&
      this.easeS >= other.easeS &&
      (other.waitHop < 0 || (this.waitMostS >= other.waitMostS && this.waitLeastS <= other.waitLeastS))
    );
  }
}
