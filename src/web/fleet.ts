/** The changes that a user can make to the fleet. */
import type { PlanRequest } from './request.ts';
import { type Position, type Settings, state, update, type Vehicle } from './state.ts';

export function currentRequest(): PlanRequest {
  return { map: state.map?.name, ...state.settings, vehicles: state.vehicles };
}

export function selectedVehicle(): Vehicle | undefined {
  return state.vehicles[state.selected ?? -1];
}

export function selectById(id: string): void {
  const index = state.vehicles.findIndex((vehicle) => vehicle.id === id);
  update({ selected: index < 0 ? null : index });
}

export function changeSettings(change: Settings): void {
  update({ settings: { ...state.settings, ...change } });
}

/** The new vehicle is of the same kind as the last, since only vehicles of one kind can platoon. */
export function addVehicle(from: Position, to: Position): void {
  const { vehicles } = state;
  const last = vehicles.at(-1);
  const prefix = /^(.{0,100}?)\d+$/.exec(last?.id ?? '')?.[1] ?? 'Vehicle ';
  const taken = new Set(vehicles.map(({ id }) => id));
  let number = vehicles.length + 1;
  while (taken.has(prefix + number)) number++;
  update({ vehicles: [...vehicles, { id: prefix + number, profile: last?.profile, from, to }], placing: null });
}

export function changeVehicle(index: number, change: Partial<Vehicle>): void {
  const { vehicles, settings } = state;
  const renamesMaster = change.id !== undefined && settings.master === vehicles[index].id;
  update({
    vehicles: vehicles.with(index, { ...vehicles[index], ...change }),
    settings: renamesMaster ? { ...settings, master: change.id } : settings,
  });
}

export function removeVehicle(index: number): void {
  const { vehicles, settings } = state;
  update({
    vehicles: vehicles.toSpliced(index, 1),
    settings: settings.master === vehicles[index].id ? { ...settings, master: undefined } : settings,
    selected: null,
    faults: [],
  });
}
