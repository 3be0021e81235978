import type { Settings } from '../../../problem/settings.ts';
import { type Group, type Journey, journeysOf, type Timetable } from '../journey.ts';
import { formGroup } from '../timetable.ts';
import type { Trip } from '../trip.ts';
import { soloGroup } from './longest.ts';

export interface Seat {
  group: Group;
  timetable: Timetable;
}

/** Which group each vehicle is in, while a search changes that. Changes can be taken back. */
export class Layout {
  private readonly seats = new Map<Trip, Seat>();
  private readonly soloGroups = new Map<Trip, Group>();
  /** The seats that have changed since the last `keep`, as they were. */
  private readonly journal = new Map<Trip, Seat>();

  constructor(
    private readonly settings: Settings,
    groups: readonly Group[],
  ) {
    for (const group of groups) this.put(group);
    this.keep();
  }

  seatOf(trip: Trip): Seat {
    return this.seats.get(trip) as Seat;
  }

  isAlone(trip: Trip): boolean {
    return this.seatOf(trip).group.timetables.length === 1;
  }

  groups(): Group[] {
    return [...new Set([...this.seats.values()].map(({ group }) => group))];
  }

  /** The group must hold every vehicle of the groups that it replaces. */
  put(group: Group): void {
    for (const timetable of group.timetables) {
      const { trip } = timetable.journey;
      const seat = this.seats.get(trip);
      if (seat && !this.journal.has(trip)) this.journal.set(trip, seat);
      this.seats.set(trip, { group, timetable });
    }
  }

  /** Sends a vehicle off alone, with all who depend on it, and returns them. Does nothing if they are more than `most`. */
  release(trip: Trip, most: number): Trip[] {
    const { group, timetable } = this.seatOf(trip);
    const leaving = new Set<Journey>([timetable.journey]);
    const staying: Journey[] = [];
    for (const journey of journeysOf(group)) {
      if (leaving.has(journey) || journey.rides.some(({ master }) => leaving.has(master))) leaving.add(journey);
      else staying.push(journey);
    }
    if (leaving.size > most) return [];
    // What is left may have been on time, or worth a bent route, only with those who leave.
    const rest = staying.length > 1 ? formGroup(staying, this.settings) : null;
    if (rest && rest.saving > 0) this.put(rest);
    else for (const journey of staying) leaving.add(journey);
    return [...leaving].map(({ trip: gone }) => {
      const solo = this.soloGroups.get(gone) ?? soloGroup(gone, this.settings);
      this.soloGroups.set(gone, solo);
      this.put(solo);
      return gone;
    });
  }

  /** The groups made since the last `keep`, and how much more they save than those they replaced. */
  changes(): { groups: Group[]; gain: number } {
    const groups = [...new Set([...this.journal.keys()].map((trip) => this.seatOf(trip).group))];
    const before = [...new Set([...this.journal.values()].map(({ group }) => group))];
    return { groups, gain: totalSaving(groups) - totalSaving(before) };
  }

  keep(): void {
    this.journal.clear();
  }

  undo(): void {
    for (const [trip, seat] of this.journal) this.seats.set(trip, seat);
    this.journal.clear();
  }
}

export function totalSaving(groups: readonly Group[]): number {
  return groups.reduce((sum, { saving }) => sum + saving, 0);
}
