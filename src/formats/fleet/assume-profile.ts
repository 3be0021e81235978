/** A vehicle with no profile is a car. In a table it is a truck where the table shows that, and either way a doubt is reported. */
import type { VehicleRequest } from '../../planning/problem/request.ts';
import type { Columns } from './columns/match-columns.ts';
import { occursIn } from './columns/patterns.ts';
import { PLATE, TRUCK } from './columns/words.ts';
import { type Notes, someOf } from './notes.ts';
import { type Body, isTruckSized, named } from './truck-sized.ts';

const hasSize = (vehicle: Body): boolean => (vehicle.weight_t ?? vehicle.height_m ?? vehicle.length_m) !== undefined;

const DRIVERS_HOURS = ['driven_since_break_s', 'driven_today_s', 'on_duty_s', 'driven_week_s'] as const;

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
