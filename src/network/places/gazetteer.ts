/**
 * The world's towns, from GeoNames. `scripts/build-gazetteer.ts` writes the file: a line of JSON that says where each
 * part lies, and then the parts, each compressed by itself, so that a map unpacks only those that it touches.
 */
import { readFileSync } from 'node:fs';
import { brotliDecompressSync } from 'node:zlib';
import type { Point } from '../geometry.ts';
import { type Bounds, UNITS_PER_DEGREE } from '../roads.ts';

export const GAZETTEER_FILE: URL = new URL('../../../data/towns.bin', import.meta.url);
/** Positions are stored in these parts of a degree. */
export const GAZETTEER_UNITS = 1e4;
/** The part that repeats the largest towns of all the others. */
export const CITIES_PART = 'cities';
const CELL_DEGREES = 3;

export interface Town {
  id: string;
  name: string;
  point: Point;
  population: number | null;
  /** ISO 3166. */
  country: string;
  /** The letters that addresses add to a town: a state of the US, a province of Italy, a canton. Else empty. */
  region: string;
  /** Of its own name. */
  keys: string[];
  /** Of its names in other languages and times. */
  otherKeys: string[];
}

const cellNumber = (degrees: number): number => Math.floor(degrees / CELL_DEGREES);

export const cellOf = (lon: number, lat: number): string => `${cellNumber(lon)},${cellNumber(lat)}`;

let file: { parts: Record<string, [start: number, end: number]>; bytes: Buffer } | undefined;
const unpacked = new Map<string, Town[]>();

function openFile(): NonNullable<typeof file> {
  if (!file) {
    const bytes = readFileSync(GAZETTEER_FILE);
    const end = bytes.indexOf('\n');
    file = { parts: JSON.parse(bytes.toString('utf8', 0, end)), bytes: bytes.subarray(end + 1) };
  }
  return file;
}

function readTown(row: string): Town {
  const [id, name, lon, lat, population, country, region, keys, otherKeys] = row.split('\t');
  const scale = UNITS_PER_DEGREE / GAZETTEER_UNITS;
  return {
    id: `geonames/${id}`,
    name,
    point: [Number(lon) * scale, Number(lat) * scale],
    population: Number(population) || null,
    country,
    region,
    keys: keys.split('|'),
    otherKeys: otherKeys ? otherKeys.split('|') : [],
  };
}

function townsOfPart(part: string): Town[] {
  let towns = unpacked.get(part);
  if (!towns) {
    const { parts, bytes } = openFile();
    towns = brotliDecompressSync(bytes.subarray(...parts[part]))
      .toString()
      .split('\n')
      .map(readTown);
    unpacked.set(part, towns);
  }
  return towns;
}

export function isWithin([west, south, east, north]: Bounds, point: Point): boolean {
  const [lon, lat] = [point[0] / UNITS_PER_DEGREE, point[1] / UNITS_PER_DEGREE];
  return lon >= west && lon <= east && lat >= south && lat <= north;
}

export function townsWithin(bounds: Bounds): Town[] {
  const [west, south, east, north] = bounds.map(cellNumber);
  const { parts } = openFile();
  const touched: string[] = [];
  for (let x = west; x <= east; x++)
    for (let y = south; y <= north; y++) if (parts[`${x},${y}`]) touched.push(`${x},${y}`);
  return touched.flatMap((part) => townsOfPart(part).filter(({ point }) => isWithin(bounds, point)));
}

export const hasKey = ({ keys, otherKeys }: Pick<Town, 'keys' | 'otherKeys'>, key: string): boolean =>
  keys.includes(key) || otherKeys.includes(key);

let cities: Map<string, Town> | undefined;

/** The largest city of this name anywhere, if it is a large one. */
export function cityNamed(key: string): Town | undefined {
  // The part lists the smallest first.
  cities ??= new Map(
    townsOfPart(CITIES_PART).flatMap((town) => [...town.keys, ...town.otherKeys].map((each) => [each, town] as const)),
  );
  return cities.get(key);
}
