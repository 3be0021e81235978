/** The fields that a fleet's columns can hold, with the other names and the units that people give them. */
import type { VehicleRequest } from '../../planning/problem/request.ts';

export const COORDINATES = ['from_lon', 'from_lat', 'to_lon', 'to_lat'] as const;
export type Coordinate = (typeof COORDINATES)[number];
const TIMES = ['depart_earliest', 'depart_latest', 'arrive_by'] as const;
export type Field = Exclude<keyof VehicleRequest, 'from' | 'to' | 'stops' | 'properties'> | Coordinate;

/** How many of the field's own unit each unit is. The field's own comes first. */
export type Units = ReadonlyMap<string, number>;

function units(factors: Record<string, number>): Units {
  return new Map(Object.entries(factors).flatMap(([names, factor]) => names.split(' ').map((name) => [name, factor])));
}

const METRES = units({ 'm metres meters': 1, cm: 0.01, mm: 0.001, 'ft feet': 0.3048, 'in inches': 0.0254 });
// A ton is left out: it is 907 kg or 1,016 kg, and often a tonne.
const TONNES = units({ 't tonnes tonne': 1, kg: 0.001, 'lb lbs pounds': 0.00045359237 });
const KMH = units({ 'kmh kph kmph': 1, mph: 1.609344 });
const SECONDS = units({ 's sec seconds': 1, 'min minutes': 60, 'h hours': 3600 });
const DEGREES = units({ 'deg degrees dd wgs84': 1 });

const pairs = (firsts: string, seconds: string): string =>
  firsts
    .split(' ')
    .flatMap((first) => seconds.split(' ').flatMap((second) => [first + second, second + first]))
    .join(' ');

const FROM = 'from origin orig o start source src departure pickup';
const TO = 'to destination dest d end target dst arrival dropoff delivery';
const LON = 'lon longitude lng long x';
const LAT = 'lat latitude y';

interface FieldSpelling {
  /** Without spaces, punctuation or a unit. A column with the first name is read before its rivals. */
  names: string;
  units?: Units;
  /** The unit goes without saying. */
  obvious?: true;
}

export const FIELDS: Record<Field, FieldSpelling> = {
  id: { names: 'id vehicleid truckid vehicle truck tripid name' },
  from_lon: { names: pairs(FROM, LON), units: DEGREES, obvious: true },
  from_lat: { names: pairs(FROM, LAT), units: DEGREES, obvious: true },
  to_lon: { names: pairs(TO, LON), units: DEGREES, obvious: true },
  to_lat: { names: pairs(TO, LAT), units: DEGREES, obvious: true },
  heading_deg: { names: 'heading bearing', units: DEGREES, obvious: true },
  profile: { names: 'profile vehicleprofile' },
  height_m: { names: 'height vehicleheight', units: METRES },
  width_m: { names: 'width vehiclewidth', units: METRES },
  length_m: { names: 'length vehiclelength', units: METRES },
  weight_t: { names: 'weight grossweight vehicleweight', units: TONNES },
  axle_load_t: { names: 'axleload axleweight', units: TONNES },
  hazmat: { names: 'hazmat hazardous hazardousgoods dangerousgoods' },
  max_speed_kmh: { names: 'maxspeed maximumspeed topspeed', units: KMH },
  min_speed_kmh: { names: 'minspeed minimumspeed', units: KMH },
  average_speed_kmh: { names: 'averagespeed avgspeed', units: KMH },
  fuel_l_per_100km: { names: 'fuel fuelconsumption consumption', units: units({ 'lper100km l100km': 1 }) },
  max_driving_s: {
    names: 'maxdriving maxdrivingtime maximumdrivingtime',
    units: SECONDS,
  },
  drivers: { names: 'drivers', units: units({ drivers: 1 }), obvious: true },
  driven_since_break_s: { names: 'drivensincebreak', units: SECONDS },
  driven_today_s: { names: 'driventoday', units: SECONDS },
  on_duty_s: { names: 'onduty', units: SECONDS },
  driven_week_s: { names: 'drivenweek', units: SECONDS },
  depart_earliest: { names: 'departearliest earliestdeparture departureearliest departure depart' },
  depart_latest: { names: 'departlatest latestdeparture departurelatest departby' },
  arrive_by: { names: 'arriveby latestarrival arrivelatest deadline' },
  max_detour_pct: { names: 'maxdetour maximumdetour', units: units({ 'pct percent': 1 }), obvious: true },
  avoid: { names: 'avoid' },
  platoon: { names: 'platoon platooning' },
};

export function isCoordinate(field: Field): field is Coordinate {
  return (COORDINATES as readonly Field[]).includes(field);
}

export function isTimeField(field: Field): boolean {
  return (TIMES as readonly Field[]).includes(field);
}
