/** A route's roads as a driver would list them: by number, and without each bridge, tunnel and slip road. */
import type { RoadRun } from '../../planning/describe/document.ts';

export interface MainRoad {
  /** Its number, or else its name. */
  sign: string;
  label: string;
  /** From the start of the route. */
  fromM: number;
  lengthM: number;
}

const MOST_ROADS = 24;

/** The importer writes "name (number)". A road that shares its way with others has their numbers too. */
function numbersOf(name: string): string[] {
  const text = /\(([^()]*\d[^()]*)\)$/.exec(name)?.[1] ?? name;
  return text.split(';').map((each) => each.trim());
}

interface Gathered {
  signs: string[];
  lengths: Map<string, number>;
  fromM: number;
  toM: number;
}

/** Joins neighbours that have a number in common, and with them whatever has no name between them. */
function joined(roads: readonly Gathered[]): Gathered[] {
  const kept: Gathered[] = [];
  for (const road of roads) {
    const last = kept.at(-1);
    const signs = last?.signs.filter((sign) => road.signs.includes(sign)) ?? [];
    if (!last || signs.length === 0) kept.push(road);
    else {
      Object.assign(last, { signs, toM: road.toM });
      for (const [name, lengthM] of road.lengths) last.lengths.set(name, lengthM + (last.lengths.get(name) ?? 0));
    }
  }
  return kept;
}

/** `isWhole` is false if the shortest had to be left out. The first and the last never are. */
export function mainRoads(runs: readonly RoadRun[]): { roads: MainRoad[]; isWhole: boolean } {
  let toM = 0;
  let roads = joined(
    runs.flatMap(({ name, distance_m }) => {
      toM += distance_m;
      return name
        ? { signs: numbersOf(name), lengths: new Map([[name, distance_m]]), fromM: toM - distance_m, toM }
        : [];
    }),
  );
  const isWhole = roads.length <= MOST_ROADS;
  while (roads.length > MOST_ROADS) {
    const [shortest] = roads.slice(1, -1).sort((a, b) => a.toM - a.fromM - (b.toM - b.fromM));
    roads = joined(roads.filter((road) => road !== shortest));
  }
  const described = roads.map(({ signs, lengths, fromM, toM }): MainRoad => {
    const [[name]] = [...lengths].sort((a, b) => b[1] - a[1]);
    const words = name.replace(/ ?\([^()]*\d[^()]*\)$/, '');
    const sign = signs.join('/');
    return { sign, label: words && words !== name ? `${sign} ${words}` : sign, fromM, lengthM: toM - fromM };
  });
  return { roads: described, isWhole };
}

/** The road on which a vehicle is at a time. Just after a junction, that may be a slip road with no name. */
export function roadAt(runs: readonly RoadRun[], timeS: number): string | null {
  return runs.findLast(({ start_s }) => start_s <= timeS)?.name?.replaceAll(';', '/') ?? null;
}
