/** A trip that looks for company: where it could be, and the best terms that some other trips have for it. */
import type { Corridor } from '../../planning/routes/joins/corridor.ts';
import type { Window } from '../../planning/schedule/fleet.ts';
import type { Passage, Terms } from '../../store/trips/records.ts';
import { Booked, type Scene } from '../bookings/booked.ts';
import type { Draft } from '../bookings/draft.ts';
import { nowOf, openWindow } from '../bookings/windows.ts';
import { corridorOf, detoursTo } from './detours.ts';
import { type Host, hostOf } from './hosts.ts';
import { type Opening, partOpenings, wholeOpening } from './openings.ts';
import { Passages } from './passages.ts';
import { search } from './search.ts';

/** A slot this much later than a vehicle could be there may still be worth easing off or waiting for. */
const LATE_S = 120;

export class Seeker {
  readonly nowS: number;
  readonly openings: Opening[] = [];
  /** Set if it has neither left nor company, so that all may change. */
  private readonly window: Window | null;
  private readonly booked: Booked | null;
  private madeCorridor?: Corridor;

  constructor(
    private readonly scene: Scene,
    readonly draft: Draft,
    knownS = -Infinity,
  ) {
    this.nowS = Math.max(knownS, nowOf(draft.stored, scene.clockS));
    this.window = draft.legs.some(({ company }) => company) ? null : openWindow(draft.stored, this.nowS);
    const known = draft.isLost ? null : draft.booked;
    this.booked = this.window && !known?.isRouted ? Booked.routeAgain(scene, draft.booking) : known;
    if (this.booked)
      this.openings = this.window ? wholeOpening(this.booked, this.window) : partOpenings(draft, this.nowS);
  }

  get mayDetour(): boolean {
    return this.openings[0]?.kind === 'whole' && this.openings[0].trip.mayDetour;
  }

  /** On its own route. */
  passages(): Passages {
    const passages = new Passages();
    for (const { trip } of this.openings) {
      const { legs, departS } = trip.alone;
      const laterS = this.window ? this.window.latestS - departS : 0;
      passages.addLegs(trip.solo, legs, laterS + LATE_S);
      // To keep company, it may take its next break at any place before that is due.
      const [halt] = trip.alone.halts;
      const before = halt?.kind === 'break' && halt.place ? legs.filter(({ endS }) => endS <= halt.startS) : [];
      if (before.length > 0) passages.addLegs(trip.solo, before, laterS + Math.min(halt.durationS, 3600));
    }
    return passages;
  }

  /** Also where only a detour would bring it. */
  withDetours(passages = new Passages()): Passages {
    return this.mayDetour ? passages.addCorridor(this.corridor, this.window as Window) : passages;
  }

  allPassages(): Passage[] {
    return this.withDetours(this.passages()).list();
  }

  onOwnRoute(others: readonly Draft[]): Terms | null {
    return this.booked && search(this.draft, this.booked, this.openings, this.hostsAmong(others));
  }

  /** `before` is what its own route gave with the same trips, if that has been tried. */
  onAnyRoute(others: readonly Draft[], before?: Terms | null): Terms | null {
    if (!this.booked) return null;
    const hosts = this.hostsAmong(others);
    const detours =
      this.mayDetour && hosts.length > 0 ? detoursTo(this.booked.context, this.corridor, hosts) : undefined;
    if (!detours?.size && before !== undefined) return before;
    return search(this.draft, this.booked, this.openings, hosts, detours);
  }

  /** With its booking, if routing it again gave another route. */
  termsOf(terms: Terms): Terms {
    const { booking } = this.booked as Booked;
    const isSame = JSON.stringify(booking.solo) === JSON.stringify(this.draft.booking.solo);
    return isSame && !this.draft.timetable.isLost ? terms : { ...terms, booking };
  }

  private get corridor(): Corridor {
    this.madeCorridor ??= corridorOf((this.booked as Booked).context, this.openings[0].trip);
    return this.madeCorridor;
  }

  private hostsAmong(others: readonly Draft[]): Host[] {
    if (this.openings.length === 0) return [];
    const mostSize = this.openings[0].trip.settings.max_platoon_size ?? Infinity;
    return others.flatMap((other) => hostOf(other, this.draft, mostSize, this.nowS, this.scene.clockS) ?? []);
  }
}
