/** Which country a position is in: by its outline in Europe, and elsewhere by the nearest town. */
import { readFileSync } from 'node:fs';
import { distanceM, type Point } from './geometry.ts';
import { Outline } from './outline.ts';
import { type Town, townsWithin } from './places/gazetteer.ts';
import { UNITS_PER_DEGREE } from './roads.ts';

const BORDERS_FILE = new URL('../../data/borders.json', import.meta.url);
/** Outside Europe, positions in one cell of this many degrees are taken to be in one country. */
const CELL_DEGREES = 0.05;

let borders: Map<string, Outline> | undefined;

/** By ISO 3166 code. */
export function europeanOutlines(): ReadonlyMap<string, Outline> {
  if (!borders) {
    const rings: Record<string, number[][][]> = JSON.parse(readFileSync(BORDERS_FILE, 'utf8')).rings;
    borders = new Map(Object.entries(rings).map(([code, each]) => [code, new Outline(each)]));
  }
  return borders;
}

export function europeanCountryAt([lon, lat]: Point): string | undefined {
  for (const [code, outline] of europeanOutlines()) if (outline.holds(lon, lat)) return code;
  return undefined;
}

export class Countries {
  private readonly cells = new Map<string, string>();
  /** By square degree: the towns in and about it. */
  private readonly towns = new Map<string, Town[]>();

  /** In lower case, with the state in the US: `de`, `us-nc`. Empty where no town is near. */
  at(point: Point): string {
    const european = europeanCountryAt(point);
    if (european) return european.toLowerCase();
    const centre = point.map((units) => Math.round(units / UNITS_PER_DEGREE / CELL_DEGREES) * CELL_DEGREES);
    const country = this.cells.get(`${centre}`) ?? this.ofNearestTown(centre);
    this.cells.set(`${centre}`, country);
    return country;
  }

  private ofNearestTown([lon, lat]: number[]): string {
    const [west, south] = [Math.floor(lon), Math.floor(lat)];
    const towns = this.towns.get(`${west} ${south}`) ?? townsWithin([west - 1, south - 1, west + 2, south + 2]);
    this.towns.set(`${west} ${south}`, towns);
    let [leastM, country] = [Infinity, ''];
    for (const town of towns) {
      const awayM = distanceM(lon * UNITS_PER_DEGREE, lat * UNITS_PER_DEGREE, ...town.point);
      if (awayM < leastM) [leastM, country] = [awayM, town.country === 'US' ? `US-${town.region}` : town.country];
    }
    return country.toLowerCase();
  }
}
