/**
 * The trips that one change reads and edits. A thread keeps those that it has read lately, since a trip is a candidate
 * for all who ask in the next hour or so. One is used only at the version that the database has just named.
 */
import { LRUCache } from 'lru-cache';
import type { Router } from '../../routing/router.ts';
import type { Versioned } from '../../store/trips/ledger.ts';
import { readChanged, type StoredTrip } from '../../store/trips/read.ts';
import type { StoredLeg } from '../../store/trips/records.ts';
import type { Scene } from './booked.ts';
import { Draft } from './draft.ts';

/** Some 15 kB each on a motorway map. */
const TRIPS_KEPT = 3000;
const kept = new WeakMap<Router, LRUCache<string, StoredTrip>>();

/** One vehicle's leg in a company. */
export interface Seat {
  draft: Draft;
  leg: StoredLeg;
}

export class Drafts {
  readonly changed = new Set<Draft>();
  private readonly drafts = new Map<string, Draft>();
  private readonly known: LRUCache<string, StoredTrip>;

  constructor(
    readonly scene: Scene,
    trips: readonly StoredTrip[] = [],
  ) {
    this.known = kept.get(scene.router) ?? new LRUCache({ max: TRIPS_KEPT });
    kept.set(scene.router, this.known);
    for (const trip of trips) this.drafts.set(trip.id, new Draft(scene, trip));
  }

  get read(): Versioned[] {
    return [...this.drafts.values()].map(({ id, stored: { version } }) => ({ id, version }));
  }

  /** It must have been opened. Undefined if its row has been deleted. */
  get(id: string): Draft | undefined {
    return this.drafts.get(id);
  }

  /** The same trips as they were read, to try a change on. */
  afresh(): Drafts {
    const trips = [...this.drafts.values()].map(({ stored }) => stored);
    return new Drafts(this.scene, trips);
  }

  /** A `version` spares the database the question. */
  async open(trips: readonly { id: string; version?: number }[]): Promise<void> {
    const wanted = [...new Map(trips.map((trip) => [trip.id, trip])).values()].filter(({ id }) => !this.drafts.has(id));
    const held = new Map(wanted.map(({ id }) => [id, this.known.get(id)]));
    const doubtful = wanted
      .filter(({ id, version }) => version === undefined || held.get(id)?.version !== version)
      .map(({ id }) => ({ id, version: held.get(id)?.version ?? 0 }));
    for (const trip of doubtful.length > 0 ? await readChanged(this.scene.db, doubtful) : []) {
      held.set(trip.id, trip);
      this.known.set(trip.id, trip);
    }
    for (const [id, trip] of held) if (trip?.timetable) this.drafts.set(id, new Draft(this.scene, trip));
  }

  openCompany(legs: readonly StoredLeg[]): Promise<void> {
    return this.open(legs.flatMap(({ company }) => company?.trips.map((id) => ({ id })) ?? []));
  }

  /** The leader first. One that has since been routed afresh no longer has the leg. */
  seatsOf(draft: Draft, leg: StoredLeg): Seat[] {
    const { company, startS, endS } = leg;
    if (!company) return [{ draft, leg }];
    const isSame = (other: StoredLeg): boolean =>
      other.company?.platoon === company.platoon && other.startS < endS && other.endS > startS;
    return company.trips.flatMap((id) => {
      const other = this.get(id);
      return other === draft
        ? { draft, leg }
        : (other?.legs.filter(isSame).map((leg) => ({ draft: other, leg })) ?? []);
    });
  }
}
