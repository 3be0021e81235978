/** The fields that a fleet's columns can hold, with the names and the units that people give them. */
import type { z } from 'zod';
import { drivingSchema, type VehicleRequest } from '../../../planning/problem/request.ts';
import { DEGREES, KMH, METRES, SECONDS, TONNES, type Units, units } from '../cells/units.ts';
import { adjacent, any, either, type Pattern, pair } from './patterns.ts';
import * as W from './words.ts';

export const COORDINATES = ['from_lon', 'from_lat', 'to_lon', 'to_lat'] as const;

/** What tells towns of one name apart. */
export const QUALIFIERS = ['postcode', 'region', 'country'] as const;

/** Those of a stop come once for each stop, as `stop2_lon`. */
type StopField = 'stop' | `stop_${'lon' | 'lat' | 'service_s' | 'earliest' | 'latest'}`;

export type Field =
  | Exclude<keyof VehicleRequest, 'properties'>
  | (typeof COORDINATES)[number]
  | `${'from' | 'to'}_${(typeof QUALIFIERS)[number]}`
  | StopField
  | 'truck'
  | 'date'
  | `${'depart' | 'depart_latest' | 'arrive'}_date`
  | 'timezone'
  | 'to_timezone'
  | 'service_s';

/** What a field's cells hold. Under a name that has other uses, a column is ours only if its cells are of that kind. */
export type Kind = 'id' | 'degrees' | 'place' | 'qualifier' | 'time' | 'date' | 'zone' | 'quantity' | 'word' | 'stops';

export interface FieldSpelling {
  kind: Kind;
  /** Patterns, without a unit. A column with an earlier one is read before its rivals. */
  names: Pattern[];
  units?: Units;
  /** The unit goes without saying. */
  obvious?: true;
  /** Even the field's own name is a word that people use for other things. */
  everyday?: true;
  /** The values that are believed, and the units to try in turn for a column that names none. */
  usual?: { least: number; most: number; units: string[] };
}

const HOUR_S = 3600;

/** `number` is that of lat1 and lat2. */
function degrees(axis: 'x' | 'y', end: Pattern, beforeLetter: Pattern, number?: string): FieldSpelling {
  const word = axis === 'x' ? W.LON : W.LAT;
  const numbered = number ? [adjacent(either(word, any(axis)), any(number))] : [];
  const names = [either(pair(end, word), adjacent(beforeLetter, either(word, any(axis)))), ...numbered];
  return { kind: 'degrees', names, units: DEGREES, obvious: true };
}

const IN_ONE_CELL = either(W.POSITION, pair(W.LAT, W.LON), any('xy yx'));

/** `plainest` are those words for the end that mean nothing else. */
const place = (end: Pattern, plainest: Pattern): FieldSpelling => ({
  kind: 'place',
  names: [
    pair(end, IN_ONE_CELL),
    pair(end, W.TOWN),
    pair(end, W.SITE),
    plainest,
    end,
    pair(end, W.ADDRESS),
    pair(end, any('name')),
  ],
  everyday: true,
});

const qualifier = (end: Pattern, what: Pattern): FieldSpelling => ({
  kind: 'qualifier',
  names: [pair(end, what)],
  everyday: true,
});

/** With or without a word for "time". */
const at = (event: Pattern): Pattern => either(event, pair(event, either(W.TIME, W.WINDOW)));
const bounded = (event: Pattern, bound: Pattern): Pattern => either(pair(at(event), bound), at(pair(event, bound)));
const time = (...names: Pattern[]): FieldSpelling => ({ kind: 'time', names });
const date = (...events: Pattern[]): FieldSpelling => ({
  kind: 'date',
  names: events.map((event) => pair(event, W.DATE)),
  everyday: true,
});

const DEADLINE = any(
  'deadline due frist termin échéance date-limite heure-limite scadenza plazo fecha-límite hora-límite',
);
const ofVehicle = (measure: Pattern): Pattern[] => [measure, pair(either(W.VEHICLE, W.TRUCK, W.GROSS), measure)];

const size = (words: string, most: number): FieldSpelling => ({
  kind: 'quantity',
  names: ofVehicle(any(words)),
  units: METRES,
  usual: { least: 0.5, most, units: ['m', 'ft', 'cm', 'mm'] },
});

const weight = (most: number, ...names: Pattern[]): FieldSpelling => ({
  kind: 'quantity',
  names,
  units: TONNES,
  usual: { least: 0.1, most, units: ['t', 'kg'] },
});

const speed = (which: Pattern): FieldSpelling => ({ kind: 'quantity', names: [pair(which, W.SPEED)], units: KMH });

const hours = (leastH: number, mostH: number, ...names: Pattern[]): FieldSpelling => ({
  kind: 'quantity',
  names,
  units: SECONDS,
  usual: { least: leastH * HOUR_S, most: mostH * HOUR_S, units: ['h', 'min', 's'] },
});

const service = (name: Pattern): FieldSpelling => ({
  kind: 'quantity',
  names: [name],
  units: SECONDS,
  usual: { least: 0, most: 24 * HOUR_S, units: ['min', 's'] },
});

/** Where a header may be of several fields, the first whose kind fits its cells is taken. */
export const FIELDS: Record<Field, FieldSpelling> = {
  id: { kind: 'id', names: [pair(W.TRIP, W.NUMBER), W.TRIP, any('name')] },
  profile: {
    kind: 'word',
    names: [pair(W.VEHICLE, W.TYPE), either(W.TYPE, pair(W.TRUCK, W.TYPE), any('equipment equipment-type')), W.VEHICLE],
  },
  truck: {
    kind: 'id',
    names: [
      pair(W.VEHICLE, W.NUMBER),
      pair(W.TRUCK, W.NUMBER),
      either(W.PLATE, pair(W.PLATE, either(W.NUMBER, W.VEHICLE, W.TRUCK))),
      W.VEHICLE,
      W.TRUCK,
      either(any('unit'), pair(any('unit'), W.NUMBER)),
    ],
  },
  depart_earliest: time(
    bounded(W.DEPART, W.EARLIEST),
    at(W.DEPART),
    bounded(W.PICK_UP, W.EARLIEST),
    either(at(W.PICK_UP), any('ready ready-time')),
    W.CLOCK,
  ),
  depart_latest: time(bounded(W.DEPART, W.LATEST), bounded(W.PICK_UP, W.LATEST)),
  arrive_by: time(
    bounded(W.ARRIVE, W.LATEST),
    at(DEADLINE),
    pair(either(at(W.DELIVER), any('deliver')), W.LATEST),
    at(W.DELIVER),
    at(W.ARRIVE),
  ),
  depart_date: date(pair(W.DEPART, W.EARLIEST), W.DEPART, W.PICK_UP),
  depart_latest_date: date(pair(W.DEPART, W.LATEST)),
  arrive_date: date(pair(W.ARRIVE, W.LATEST), DEADLINE, W.DELIVER, W.ARRIVE),
  date: { kind: 'date', names: [either(any('date datum data fecha'), pair(W.TRIP, W.DATE)), W.DATE], everyday: true },
  timezone: { kind: 'zone', names: [W.ZONE, pair(W.FROM, W.ZONE), any('zone utc-offset')], everyday: true },
  to_timezone: { kind: 'zone', names: [pair(W.TO, W.ZONE)] },
  from: place(W.FROM, W.FROM_ALONE),
  from_postcode: qualifier(W.FROM, W.POSTCODE),
  from_region: qualifier(W.FROM, W.REGION),
  from_country: qualifier(W.FROM, W.COUNTRY),
  from_lon: degrees('x', W.FROM, W.FROM_XY, '1'),
  from_lat: degrees('y', W.FROM, W.FROM_XY, '1'),
  to: place(W.TO, W.TO_ALONE),
  to_postcode: qualifier(W.TO, W.POSTCODE),
  to_region: qualifier(W.TO, W.REGION),
  to_country: qualifier(W.TO, W.COUNTRY),
  to_lon: degrees('x', W.TO, W.TO_XY, '2'),
  to_lat: degrees('y', W.TO, W.TO_XY, '2'),
  heading_deg: { kind: 'quantity', names: [any('heading'), any('bearing')], units: DEGREES, obvious: true },
  height_m: size('height höhe hauteur altezza altura alto hoogte wysokość', 7),
  width_m: size('width breite largeur larghezza anchura ancho breedte szerokość', 7),
  length_m: size('length länge longueur lunghezza longitud largo lengte długość', 100),
  weight_t: weight(
    200,
    either(
      pair(W.GROSS, W.WEIGHT),
      any('gvw gcw gross-vehicle-weight zgg zgm ptac ptra mma dmc zul-gesamtgewicht zulässiges-gesamtgewicht'),
    ),
    W.WEIGHT,
    pair(either(W.VEHICLE, W.TRUCK), W.WEIGHT),
  ),
  axle_load_t: weight(40, pair(W.AXLE, any('load last charge carico carga nacisk')), pair(W.AXLE, W.WEIGHT)),
  hazmat: {
    kind: 'word',
    names: [
      any(`hazardous hazardous-goods hazardous-materials dangerous-goods adr gefahrgut matières-dangereuses
        marchandises-dangereuses merci-pericolose merce-pericolosa mercancías-peligrosas mercancía-peligrosa
        gevaarlijke-stoffen gevaarlijke-goederen towary-niebezpieczne materiały-niebezpieczne`),
      either(pair(any('adr hazmat gefahrgut'), any('class klasse classe clase klasa')), pair(any('un'), W.NUMBER)),
    ],
  },
  max_speed_kmh: speed(W.MOST),
  min_speed_kmh: speed(W.LEAST),
  average_speed_kmh: speed(W.MEAN),
  fuel_l_per_100km: {
    kind: 'quantity',
    names: [
      any('fuel'),
      any(`fuel-consumption consumption verbrauch kraftstoffverbrauch dieselverbrauch consommation consumo verbruik
        brandstofverbruik spalanie zużycie-paliwa`),
    ],
    units: units({ 'lper100km l100km l100': 1 }),
  },
  max_driving_s: hours(0.5, 24, pair(W.MOST, W.DRIVING)),
  drivers: {
    kind: 'word',
    names: [
      either(
        any('conducteurs chauffeurs autisti conducenti conductores kierowcy crew besatzung'),
        pair(
          any('number no count anzahl nombre numero n aantal liczba'),
          any('drivers driver fahrer conducteurs chauffeurs autisti conductores kierowców'),
        ),
      ),
    ],
    everyday: true,
  },
  driven_since_break_s: hours(0, 11, pair(either(W.DRIVING, any('hours')), W.SINCE_BREAK)),
  driven_today_s: hours(0, 22, pair(W.DRIVING, W.TODAY), either(pair(W.DRIVING, W.ALREADY), W.HOURS_DRIVEN)),
  on_duty_s: hours(
    0,
    30,
    any(`on-duty on-duty-time time-on-duty hours-on-duty on-duty-today duty-time im-dienst schichtzeit dienstzeit en-service
      in-servizio en-servicio diensttijd czas-pracy`),
  ),
  driven_week_s: hours(0, 120, pair(W.DRIVING, W.THIS_WEEK)),
  max_detour_pct: {
    kind: 'quantity',
    names: [pair(W.MOST, any('detour umweg deviazione desvío omweg objazd'))],
    units: units({ 'pct percent prozent': 1 }),
    obvious: true,
  },
  avoid: { kind: 'word', names: [any('vermeiden meiden éviter evitare evitar vermijden unikaj')] },
  platoon: { kind: 'word', names: [any('platooning')] },
  stops: {
    kind: 'stops',
    names: [any('waypoints stopps zwischenstopps arrêts étapes tappe soste paradas tussenstops przystanki')],
    everyday: true,
  },
  service_s: service(W.SERVICE),
  stop_lon: degrees('x', W.STOP, W.STOP),
  stop_lat: degrees('y', W.STOP, W.STOP),
  stop: place(W.STOP, W.STOP),
  stop_earliest: time(pair(W.STOP, at(W.EARLIEST)), pair(W.STOP, either(W.TIME, W.WINDOW))),
  stop_latest: time(pair(W.STOP, at(W.LATEST)), pair(W.STOP, at(W.ARRIVE))),
  stop_service_s: service(pair(W.STOP, either(W.SERVICE, W.DURATION, W.MINUTES))),
};

export const FIELD_NAMES = Object.keys(FIELDS) as Field[];

export const isOfStop = (field: Field): boolean => /^stop(_|$)/.test(field);

/** As a header would name it: `stop2_lon`. */
export const fieldName = (field: Field, stop: number): string => (stop ? field.replace('stop', `stop${stop}`) : field);

/** What a request takes for a field that holds an id, a word or a measure. */
export function schemaOf(field: Field): z.ZodType {
  if (field === 'truck') return drivingSchema.shape.id;
  // A time at a stop has the range of any other span of a driver's time.
  if (field === 'service_s' || field === 'stop_service_s') return drivingSchema.shape.on_duty_s;
  return drivingSchema.shape[field as keyof typeof drivingSchema.shape];
}
