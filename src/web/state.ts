/** All that the page knows, in one place. Each part of the page watches the fields that it shows. */
import type { Fault } from '../errors.ts';
import type { MapListing } from './api.ts';
import type { Plan } from './plan.ts';
import type { Position, Settings, Vehicle } from './request.ts';

export type { Position, Settings, Vehicle };

export interface Camera {
  center: Position;
  zoom: number;
}

export interface State {
  maps: MapListing[];
  map: MapListing | null;
  vehicles: Vehicle[];
  settings: Settings;
  /** While `busy`, the plan of the fleet as it last was. */
  plan: Plan | null;
  busy: boolean;
  /** Why the last plan failed. */
  faults: Fault[];
  /** What there is to say about the last file, link or example that was opened. */
  opened: { failed: boolean; messages: string[] } | null;
  /** An index into `vehicles`. */
  selected: number | null;
  /** A vehicle that is being added on the map. */
  placing: { from?: Position } | null;
  /** Where the timeline stands. Null until it is used. */
  timeS: number | null;
  showSolo: boolean;
  camera: Camera | null;
  /** Where the map is asked to go: a camera, or positions to bring into view. */
  goTo: Camera | Position[] | null;
}

const current: State = {
  maps: [],
  map: null,
  vehicles: [],
  settings: {},
  plan: null,
  busy: false,
  faults: [],
  opened: null,
  selected: null,
  placing: null,
  timeS: null,
  showSolo: true,
  camera: null,
  goTo: null,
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
