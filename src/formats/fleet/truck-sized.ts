/** Vehicles that have no profile, and are too large to be cars. */
import type { Notice } from '../../planning/describe/document.ts';
import type { VehicleRequest } from '../../planning/problem/request.ts';
import { quote } from '../text/spelling.ts';
import { someOf } from './notes.ts';

export type Body = Omit<VehicleRequest, 'from' | 'to'>;

/** More than the largest van that is driven as a car. */
export function isTruckSized({ weight_t = 0, height_m = 0, length_m = 0, axle_load_t = 0 }: Body): boolean {
  return weight_t > 3.5 || height_m > 3.2 || length_m > 8 || axle_load_t > 3;
}

/** The ids of the wanted ones, for a message. */
export function named(vehicles: readonly Body[], wanted: (vehicle: Body) => boolean): string[] {
  return vehicles.flatMap((vehicle, index) => (wanted(vehicle) ? quote(vehicle.id ?? String(index + 1)) : []));
}

/** For a request, in which nothing is inferred. */
export function warnOfHeavyCars(vehicles: readonly Body[]): Notice[] {
  const heavy = named(vehicles, (vehicle) => vehicle.profile === undefined && isTruckSized(vehicle));
  if (heavy.length === 0) return [];
  const message = `Planned as cars, though of a truck's size, since they have no profile: ${someOf(heavy)}. Set profile to truck.`;
  return [{ code: 'assumed_profile', vehicle: null, message }];
}
