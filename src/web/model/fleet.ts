/** The fleet, and the changes that a user can make to it. */
import { isPosition, type PlanRequest, type Position, type Settings, type Stop, type Vehicle } from './request.ts';
import { state, update } from './state.ts';

export function currentRequest(): PlanRequest {
  return { map: state.map?.name, ...state.settings, vehicles: state.vehicles };
}

export function selectedVehicle(): Vehicle | undefined {
  return state.vehicles[state.selected ?? -1];
}

export function isEditable(): boolean {
  return state.source !== 'saved';
}

/** A name has no position until the vehicle has a route. */
export function endOf(vehicle: Vehicle, end: 'from' | 'to'): Position | undefined {
  const where = vehicle[end];
  return isPosition(where) ? where : state.plan?.journeys.get(vehicle.id)?.[end];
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
  const added = { id: prefix + number, profile: last?.profile, from, to };
  update({ vehicles: [...vehicles, added], placing: null, source: 'own' });
}

export function changeVehicle(index: number, change: Partial<Vehicle>): void {
  const { vehicles, settings } = state;
  const renamesMaster = change.id !== undefined && settings.master === vehicles[index].id;
  update({
    vehicles: vehicles.with(index, { ...vehicles[index], ...change }),
    settings: renamesMaster ? { ...settings, master: change.id } : settings,
  });
}

/** To the selected vehicle, after its other stops. */
export function addStop(stop: Stop): void {
  update({ placing: null });
  if (state.selected !== null) changeVehicle(state.selected, { stops: [...(selectedVehicle()?.stops ?? []), stop] });
}

/** Settles what a name means, wherever the fleet uses it. */
export function settleName(name: string, at: Position): void {
  const vehicles = state.vehicles.map((vehicle) => ({
    ...vehicle,
    from: vehicle.from === name ? at : vehicle.from,
    to: vehicle.to === name ? at : vehicle.to,
    stops: vehicle.stops?.map((stop) => (stop.at === name ? { ...stop, at, name: stop.name ?? name } : stop)),
  }));
  update({ vehicles });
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
