/** All that the page knows, in one place. Each part of the page watches the fields that it shows. */

import type { Fault } from '../../errors.ts';
import type { ListedTrip, Platoon, Trip } from '../board/api.ts';
import type { MapListing, ShownOverride } from '../server/api.ts';
import type { Plan } from './plan.ts';
import type { Position, Settings, Vehicle } from './request.ts';

export interface Camera {
  center: Position;
  zoom: number;
}

export interface Filter {
  text: string;
  only: 'all' | 'platoon' | 'alone' | 'warnings' | 'faults';
  order: 'fleet' | 'departure' | 'saving';
}

export const NO_FILTER: Filter = { text: '', only: 'all', order: 'fleet' };

export interface State {
  maps: MapListing[];
  map: MapListing | null;
  /** Of that map. */
  overrides: ShownOverride[];
  vehicles: Vehicle[];
  settings: Settings;
  /** Where the fleet came from. A saved plan does not hold its request, so it can be read but not edited. */
  source: 'example' | 'own' | 'saved';
  /** While `busy`, the plan of the fleet as it last was. */
  plan: Plan | null;
  busy: boolean;
  /** The queued job that is making the plan. `share` is from 0 to 1, if it is known. */
  job: { isQueued: boolean; share: number | null } | null;
  /** Why the last plan failed. */
  faults: Fault[];
  /** What there is to say about the last file, link or example that was opened. */
  opened: { failed: boolean; messages: string[]; review?: () => void } | null;
  filter: Filter;
  /** An index into `vehicles`. */
  selected: number | null;
  /** What the next click on the map places: an end of a new vehicle, a stop of the selected one, or a closure. */
  placing: { from?: Position; stop?: true; closure?: true } | null;
  /** The place that was last searched for. */
  found: { name: string; at: Position } | null;
  /** Where the timeline stands. Null until it is used. */
  timeS: number | null;
  showSolo: boolean;
  camera: Camera | null;
  /** Where the map is asked to go: a camera, or positions to bring into view. */
  goTo: Camera | Position[] | null;

  /** Of the dispatch board, as YYYY-MM-DD. There, `plan` is that of the selected trip. */
  day: string;
  trips: ListedTrip[];
  platoons: Platoon[];
  tripId: string | null;
  /** The selected trip with its plans, once they have come. */
  trip: Trip | null;
  /** Whether the board hears of changes as they are made. */
  isLive: boolean;
}

const current: State = {
  maps: [],
  map: null,
  overrides: [],
  vehicles: [],
  settings: {},
  source: 'example',
  plan: null,
  busy: false,
  job: null,
  faults: [],
  opened: null,
  filter: NO_FILTER,
  selected: null,
  placing: null,
  found: null,
  timeS: null,
  showSolo: true,
  camera: null,
  goTo: null,
  day: '',
  trips: [],
  platoons: [],
  tripId: null,
  trip: null,
  isLive: false,
};

export const state: Readonly<State> = current;

const watchers: { fields: (keyof State)[]; react: () => void }[] = [];

export function update(change: Partial<State>): void {
  const changed = (Object.keys(change) as (keyof State)[]).filter((field) => change[field] !== current[field]);
  Object.assign(current, change);
  for (const { fields, react } of watchers) if (fields.some((field) => changed.includes(field))) react();
}

/** Calls `react` now, and whenever one of the fields changes. */
export function watch(fields: (keyof State)[], react: () => void): void {
  watchers.push({ fields, react });
  react();
}

/** A value that is worked out again only when one of the fields has changed. */
export function derived<Value>(fields: (keyof State)[], work: () => Value): () => Value {
  let last: { from: unknown[]; value: Value } | undefined;
  return () => {
    const from = fields.map((field) => current[field]);
    if (!last || last.from.some((each, index) => each !== from[index])) last = { from, value: work() };
    return last.value;
  };
}
