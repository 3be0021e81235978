/** A vehicle with no profile is a car. In a table it is a truck where the table shows that, and either way a doubt is reported. */
import type { Notice } from '../../planning/describe/document.ts';
import type { VehicleRequest } from '../../planning/problem/request.ts';
import { quote } from '../spelling.ts';
import type { Columns } from './columns.ts';
import { type Notes, someOf } from './notes.ts';
import { occursIn } from './patterns.ts';
import { PLATE, TRUCK } from './words.ts';

type Body = Omit<VehicleRequest, 'from' | 'to'>;

/** More than the largest van that is driven as a car. */
function isTruckSized({ weight_t = 0, height_m = 0, length_m = 0, axle_load_t = 0 }: Body): boolean {
  return weight_t > 3.5 || height_m > 3.2 || length_m > 8 || axle_load_t > 3;
}

const hasSize = (vehicle: Body): boolean => (vehicle.weight_t ?? vehicle.height_m ?? vehicle.length_m) !== undefined;

const DRIVERS_HOURS = ['driven_since_break_s', 'driven_today_s', 'on_duty_s', 'driven_week_s'] as const;

function named(vehicles: readonly Body[], wanted: (vehicle: Body) => boolean): string[] {
  return vehicles.flatMap((vehicle, index) => (wanted(vehicle) ? quote(vehicle.id ?? String(index + 1)) : []));
}

/** For a request, in which nothing is inferred. */
export function warnOfHeavyCars(vehicles: readonly Body[]): Notice[] {
  const heavy = named(vehicles, (vehicle) => vehicle.profile === undefined && isTruckSized(vehicle));
  if (heavy.length === 0) return [];
  const message = `Planned as cars, though of a truck's size, since they have no profile: ${someOf(heavy)}. Set profile to truck.`;
  return [{ code: 'assumed_profile', vehicle: null, message }];
}

export function assumeProfiles(vehicles: readonly VehicleRequest[], columns: Columns, notes: Notes): void {
  const header = columns.find('truck')?.header ?? '';
  const isOfTrucks = occursIn(header, TRUCK) || DRIVERS_HOURS.some((field) => columns.find(field));
  const hasTrucks = vehicles.some((vehicle) => vehicle.profile === undefined && isTruckSized(vehicle));
  const trucks = new Set<Body>(
    vehicles.filter(
      (vehicle) =>
        vehicle.profile === undefined && (isOfTrucks || isTruckSized(vehicle) || (hasTrucks && !hasSize(vehicle))),
    ),
  );
  for (const truck of trucks) truck.profile = 'truck';
  if (trucks.size > 0) {
    const reason = hasTrucks ? 'by their size' : 'by the headers';
    const message = `Taken for trucks ${reason}, since they have no profile: ${someOf(named(vehicles, (vehicle) => trucks.has(vehicle)))}. Set profile to say otherwise.`;
    notes.add('assumed_profile', message);
  }
  const isOfHaulier =
    trucks.size > 0 ||
    occursIn(header, PLATE) ||
    vehicles.some(({ profile, hazmat, from }) => profile === 'truck' || hazmat || typeof from === 'string');
  const cars = isOfHaulier ? named(vehicles, ({ profile }) => profile === undefined) : [];
  if (cars.length > 0) {
    notes.add(
      'assumed_profile',
      `Taken for cars, since they have no profile and no truck's size: ${someOf(cars)}. Set profile to truck if they are trucks.`,
    );
  }
}
