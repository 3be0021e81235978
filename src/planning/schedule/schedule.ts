/**
 * Every vehicle's timetable: one *entry* for each hop of its route, with the times at which it enters and leaves, and
 * whom it is behind. The entries that share a leader's are a slot. It knows no rules, and any change can be undone.
 */
import type { Fleet, Route } from './fleet.ts';
import { Slots } from './slots.ts';

/** The halt before the hop was taken as a break or a rest. */
export const BREAK = 1;
/** The halt before the hop is on the road: as its driver is due, as a partner's is, or for what lies ahead. */
export const DUE = 2;
export const FOR_PARTNER = 4;
export const FOR_AHEAD = 8;
export const ON_ROAD: number = DUE | FOR_PARTNER | FOR_AHEAD;
/** The vehicle waited or eased off to meet this slot. */
export const AWAITED = 16;
export const EASED = 32;
/** It halts on the road inside the hop, which it therefore drives alone. */
export const HALTS_WITHIN = 64;
/** It keeps times that were promised, at a pace that is not its own. */
export const KEPT = 128;
/** It has been moved to or from the front, and its hours were counted for the other place. */
export const RESEATED = 256;
/** Nobody can join such a slot. */
export const CLOSED: number = EASED | HALTS_WITHIN | KEPT;

const ADDED = 0;
const REMOVED = 1;
const ROUTED = 2;
const SHIFTED = 3;
const UNLIMITED = 2 ** 31 - 1;

export class Schedule {
  /** By entry. */
  readonly hop: Int32Array;
  readonly enterS: Float64Array;
  readonly leaveS: Float64Array;
  readonly marks: Uint16Array;
  /** Its slot, which is itself if it leads or is alone. */
  readonly front: Int32Array;
  /** The next follower in its slot, or -1. */
  readonly next: Int32Array;
  /** By slot. */
  readonly size: Int32Array;
  private readonly isListed: Uint8Array;
  readonly slots: Slots;

  /** By vehicle. The index of its route, or -1 while it is out. */
  readonly route: Int32Array;
  readonly departS: Float64Array;
  /** The vehicles whose cost or soundness may have changed since the last `keep` or `undo`. */
  readonly touched: number[] = [];
  /** Those of them that have changed since `mend` last looked at them. */
  readonly unchecked: number[] = [];
  private readonly state: Uint8Array;
  private readonly journal: number[] = [];
  private readonly maxSizes: Int32Array;

  constructor(readonly fleet: Fleet) {
    const [entries, vehicles] = [fleet.owner.length, fleet.travellers.length];
    this.hop = new Int32Array(entries);
    this.enterS = new Float64Array(entries);
    this.leaveS = new Float64Array(entries);
    this.marks = new Uint16Array(entries);
    this.front = new Int32Array(entries).fill(-1);
    this.next = new Int32Array(entries);
    this.size = new Int32Array(entries);
    this.isListed = new Uint8Array(entries);
    this.slots = new Slots(fleet.linkCount);
    this.route = new Int32Array(vehicles).fill(-1);
    this.departS = new Float64Array(vehicles);
    this.state = new Uint8Array(vehicles);
    this.maxSizes = Int32Array.from(fleet.travellers, ({ maxSize }) => Math.min(maxSize, UNLIMITED));
  }

  /** Of a vehicle that is in. */
  routeOf(vehicle: number): Route {
    return this.fleet.travellers[vehicle].routes[this.route[vehicle]];
  }

  /** Past its last entry. */
  endOf(vehicle: number): number {
    const { firstEntry, routes } = this.fleet.travellers[vehicle];
    return firstEntry + (this.route[vehicle] < 0 ? 0 : routes[this.route[vehicle]].length);
  }

  isOpen(slot: number): boolean {
    return this.isListed[slot] === 1;
  }

  /** Whether the entry after this one is the same vehicle's. */
  goesOn(entry: number): boolean {
    const { owner } = this.fleet;
    return entry >= 0 && entry + 1 < owner.length && owner[entry + 1] === owner[entry] && this.front[entry + 1] >= 0;
  }

  setRoute(vehicle: number, route: number, departS: number): void {
    this.journal.push(this.route[vehicle], this.departS[vehicle], vehicle, ROUTED);
    this.route[vehicle] = route;
    this.departS[vehicle] = departS;
    this.touch(vehicle);
  }

  add(entry: number, hop: number, enterS: number, leaveS: number, front: number, marks: number): void {
    this.journal.push(entry, ADDED);
    this.link(entry, hop, enterS, leaveS, front, marks);
    this.touch(this.fleet.owner[entry]);
    this.touch(this.fleet.owner[front]);
  }

  /** It must have no followers. */
  remove(entry: number): void {
    const front = this.front[entry];
    this.journal.push(this.hop[entry], this.enterS[entry], this.leaveS[entry], front);
    this.journal.push(this.marks[entry], entry, REMOVED);
    this.unlink(entry);
    this.touch(this.fleet.owner[entry]);
    this.touch(this.fleet.owner[front]);
  }

  /** Counts followers who are not in the fleet. It cannot be undone. */
  addStandIns(slot: number, count: number): void {
    this.size[slot] += count;
    this.list(slot, this.hasRoom(slot));
  }

  /** All who drive with the vehicle must be shifted too. */
  shift(vehicle: number, byS: number): void {
    this.journal.push(byS, vehicle, SHIFTED);
    this.retime(vehicle, byS);
    this.touch(vehicle);
  }

  touch(vehicle: number): void {
    if (this.state[vehicle] === 2) return;
    if (this.state[vehicle] === 0) this.touched.push(vehicle);
    this.unchecked.push(vehicle);
    this.state[vehicle] = 2;
  }

  /** The next vehicle to look at, or undefined. */
  takeUnchecked(): number | undefined {
    const vehicle = this.unchecked.pop();
    if (vehicle !== undefined) this.state[vehicle] = 1;
    return vehicle;
  }

  keep(): void {
    for (const vehicle of this.touched) this.state[vehicle] = 0;
    this.journal.length = this.touched.length = this.unchecked.length = 0;
  }

  undo(): void {
    const { journal } = this;
    for (let at = journal.length; at > 0; ) {
      const change = journal[at - 1];
      const subject = journal[at - 2];
      if (change === ADDED) {
        this.unlink(subject);
        at -= 2;
      } else if (change === REMOVED) {
        at -= 7;
        this.link(subject, journal[at], journal[at + 1], journal[at + 2], journal[at + 3], journal[at + 4]);
      } else if (change === ROUTED) {
        at -= 4;
        this.route[subject] = journal[at];
        this.departS[subject] = journal[at + 1];
      } else {
        at -= 3;
        this.retime(subject, -journal[at]);
      }
    }
    this.keep();
  }

  private link(entry: number, hop: number, enterS: number, leaveS: number, front: number, marks: number): void {
    const { next } = this;
    this.hop[entry] = hop;
    this.enterS[entry] = enterS;
    this.leaveS[entry] = leaveS;
    this.marks[entry] = marks;
    this.front[entry] = front;
    if (front === entry) {
      this.size[entry] = 1;
      next[entry] = -1;
    } else {
      // Followers are kept in order, so that undoing a change leaves no trace of it.
      let before = front;
      while (next[before] >= 0 && next[before] < entry) before = next[before];
      next[entry] = next[before];
      next[before] = entry;
      this.size[front]++;
    }
    this.list(front, this.hasRoom(front));
  }

  private unlink(entry: number): void {
    const { next } = this;
    const front = this.front[entry];
    this.front[entry] = -1;
    if (front === entry) {
      this.list(entry, false);
      return;
    }
    let before = front;
    while (next[before] !== entry) before = next[before];
    next[before] = next[entry];
    this.size[front]--;
    this.list(front, this.hasRoom(front));
  }

  /** The strictest limit of any vehicle in a slot holds for all. */
  private hasRoom(slot: number): boolean {
    if (this.marks[slot] & CLOSED || this.fleet.hops.link[this.hop[slot]] < 0) return false;
    for (let entry = slot; entry >= 0; entry = this.next[entry]) {
      if (this.size[slot] >= this.maxSizes[this.fleet.owner[entry]]) return false;
    }
    return true;
  }

  private list(slot: number, isOpen: boolean): void {
    if (this.isOpen(slot) === isOpen) return;
    this.isListed[slot] = Number(isOpen);
    const link = this.fleet.hops.link[this.hop[slot]];
    if (isOpen) this.slots.add(link, this.enterS[slot], slot);
    else this.slots.remove(link, this.enterS[slot], slot);
  }

  private retime(vehicle: number, byS: number): void {
    this.departS[vehicle] += byS;
    for (let entry = this.fleet.travellers[vehicle].firstEntry, end = this.endOf(vehicle); entry < end; entry++) {
      const wasOpen = this.isOpen(entry);
      this.list(entry, false);
      this.enterS[entry] += byS;
      this.leaveS[entry] += byS;
      this.list(entry, wasOpen);
    }
  }
}
