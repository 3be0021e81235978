/** Puts the places of a file on its roads. One rest area is often mapped thrice: as an outline, a node and an exit. */
import Flatbush from 'flatbush';
import type { Outline } from '../../osm/outlines.ts';
import type { Profile } from '../../osm/rule.ts';
import { edgePoints, locate, type Point } from '../geometry.ts';
import { townBounds } from '../places/directory.ts';
import { isWithin } from '../places/gazetteer.ts';
import { type Entry, matchPlace, nearestRoad, type Place } from '../places/place.ts';
import { edgesAt, highwayOf, isMotorway, isSideRoad, walk, wayIn } from '../places/way-in.ts';
import { type Roads, UNITS_PER_DEGREE } from '../roads.ts';
import { buildSegmentIndex, segmentsAt } from '../segment-index.ts';
import { type Mapped, sitesNear } from '../snap.ts';
import { toUnits } from './extract/node-table.ts';
import type { OutlineNote, PlaceNotes, PointNote } from './extract/place-notes.ts';
import type { Tally } from './report.ts';

const PROFILES: Profile[] = ['car', 'truck'];
/** How far a rest area may lie beyond the exit that leads to it. */
const EXIT_AHEAD_M = 1000;

type Box = [west: number, south: number, east: number, north: number];
type Area = PointNote & { outline: Outline; box: Box };
/** `isGuess` is true where the map has no way in, so that the nearest road stands for it. */
type Found = PointNote & { entries: Entry[]; isGuess?: boolean };

const toPoint = ([lon, lat]: number[]): Point => [toUnits(lon), toUnits(lat)];
const covers = ({ outline }: Area, [lon, lat]: Point): boolean =>
  outline.contains([lon / UNITS_PER_DEGREE, lat / UNITS_PER_DEGREE]);
const byId = (a: { id: string }, b: { id: string }): number => Number(a.id > b.id) - Number(a.id < b.id);
const isOpen = ({ closedTo }: PointNote): boolean => closedTo.length < PROFILES.length;
const extent = ({ box }: Area): number => (box[2] - box[0]) * (box[3] - box[1]);

function boxOf({ corners }: Outline): Box {
  const box: Box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const point of corners.map(toPoint)) {
    for (const axis of [0, 1])
      [box[axis], box[axis + 2]] = [Math.min(box[axis], point[axis]), Math.max(box[axis + 2], point[axis])];
  }
  return box;
}

/** Finds the largest of the areas that cover a point. */
function areaFinder(areas: readonly Area[]): (point: Point) => Area | undefined {
  if (areas.length === 0) return () => undefined;
  const tree = new Flatbush(areas.length);
  for (const { box } of areas) tree.add(...box);
  tree.finish();
  return (point) =>
    tree
      .search(...point, ...point)
      .map((index) => areas[index])
      .filter((area) => covers(area, point))
      .sort((a, b) => extent(b) - extent(a) || byId(a, b))[0];
}

/** The side roads that enter an outline, and any lesser road that lies wholly in it. */
function edgesWithin(map: Mapped, area: Area): number[] {
  const { roads, segments } = map;
  const edges = segmentsAt(map, area.box).flatMap((segment) => [
    segments.edges[2 * segment],
    segments.edges[2 * segment + 1],
  ]);
  return edges.filter((edge) => {
    if (edge < 0) return false;
    const { first, last } = edgePoints(roads, edge);
    const positions = Array.from({ length: Math.abs(last - first) + 1 }, (_, index) => Math.min(first, last) + index);
    const points = positions.map((at): Point => [roads.points[2 * at], roads.points[2 * at + 1]]);
    const isInside = (point: Point): boolean => covers(area, point);
    if (isSideRoad(map, edge)) return [...points, locate(roads, edge, 0.5).point].some(isInside);
    return /^(unclassified|residential|road|living_street)$/.test(highwayOf(map, edge)) && points.every(isInside);
  });
}

function matchArea(map: Mapped, area: Area, areaAt: (point: Point) => Area | undefined): Found {
  const { outline, box, ...note } = area;
  const isForeign = (edge: number): boolean => (areaAt(locate(map.roads, edge, 0.5).point) ?? area) !== area;
  const grounds = { edges: edgesWithin(map, area), isForeign };
  const [car, truck] = PROFILES.map((profile) => (note.closedTo.includes(profile) ? [] : wayIn(map, grounds, profile)));
  if (car.length + truck.length > 0) {
    const closedTo = PROFILES.filter((_, index) => [car, truck][index].length === 0);
    return { ...note, closedTo, entries: truck.length > 0 ? truck : car };
  }
  let entries = matchPlace(map, note.point);
  if (entries.length === 0) {
    const corners = outline.corners
      .map(toPoint)
      .map((point) => ({ point, offM: nearestRoad(map, point)?.snapM ?? 1e9 }));
    entries = matchPlace(map, corners.sort((a, b) => a.offM - b.offM)[0].point);
  }
  return { ...note, entries, isGuess: true };
}

/** An exit lies on its motorway, or on a slip road of it. It is closed to those whom all its slip roads bar. */
function matchExit(map: Mapped, exit: PointNote): Found {
  const { edgeFrom, edgeTo, edgeRule, rules } = map.roads;
  const isOnRoad = sitesNear(map, exit.point, 1, () => true).length > 0;
  const entries = isOnRoad ? matchPlace(map, exit.point).filter(({ edge }) => isMotorway(map, edge)) : [];
  const ramps = entries
    .flatMap(({ edge, fraction }) => (fraction === 1 ? edgesAt(map, edgeTo[edge], edgeFrom) : []))
    .filter((edge) => isSideRoad(map, edge));
  const bars = (profile: Profile): boolean =>
    ramps.length > 0 && ramps.every((edge) => rules[edgeRule[edge]][profile].access === 'no');
  return { ...exit, entries, closedTo: PROFILES.filter((profile) => exit.closedTo.includes(profile) || bars(profile)) };
}

/** Lists each place once: a later one that has the way in of an earlier only lends it its name. */
class PlaceList {
  readonly found: Found[] = [];
  private readonly byEdge = new Map<number, Found[]>();

  constructor(private readonly map: Mapped) {}

  add(place: Found): void {
    this.found.push(place);
    this.note(place);
  }

  addNode(node: Found): void {
    const twin = this.entering(node);
    if (twin && String(twin.closedTo) === String(node.closedTo)) twin.name ??= node.name;
    else this.add(node);
  }

  addExit(exit: Found): void {
    const twin = this.entering(exit) ?? this.guessedBeyond(exit);
    if (!twin) {
      this.add(exit);
      return;
    }
    twin.name ??= exit.name;
    if (twin.isGuess) this.note(Object.assign(twin, { entries: exit.entries, isGuess: false }));
  }

  private note(place: Found): void {
    for (const { edge } of place.entries) this.byEdge.set(edge, [...(this.byEdge.get(edge) ?? []), place]);
  }

  private entering({ entries }: Found): Found | undefined {
    const hasEntry = ({ edge, fraction }: Entry): Found | undefined =>
      this.byEdge
        .get(edge)
        ?.find((other) => other.entries.some((each) => each.edge === edge && each.fraction === fraction));
    return entries.map(hasEntry).find(Boolean);
  }

  private guessedBeyond({ entries: [{ edge: start, fraction: startFraction }] }: Found): Found | undefined {
    const { map } = this;
    const { edgeFrom, edgeTo, edgeSegment, segmentLengthM } = map.roads;
    const leftM = ({ edge, fraction }: Entry): number => (1 - fraction) * segmentLengthM[edgeSegment[edge]];
    const onward = (node: number): number[] => edgesAt(map, node, edgeFrom).filter((edge) => isMotorway(map, edge));
    for (const [edge, doneM] of walk(map, [start], { towards: edgeTo, limitM: EXIT_AHEAD_M, onward })) {
      const isAhead = (entry: Entry): boolean => {
        const aheadM = leftM({ edge: start, fraction: startFraction }) + doneM - leftM(entry);
        return entry.edge === edge && aheadM >= 0 && aheadM <= EXIT_AHEAD_M;
      };
      const place = this.byEdge.get(edge)?.find(({ isGuess, entries }) => isGuess && entries.some(isAhead));
      if (place) return place;
    }
    return undefined;
  }
}

function findParking(map: Mapped, notes: PlaceNotes, outlines: readonly OutlineNote[], tally: Tally): Found[] {
  const areas = outlines.toSorted(byId).flatMap(({ outline, ...note }): Area[] => {
    if (outline) return [{ ...note, outline, point: toPoint(outline.centre), box: boxOf(outline) }];
    tally.skip('place_without_outline');
    return [];
  });
  const areaAt = areaFinder(areas.filter(isOpen));
  /** A truck park inside services is a part of them, unless they are closed to some who may use it. */
  const standsAlone = (note: PointNote): boolean => {
    const around = isOpen(note) ? areaAt(note.point) : undefined;
    if (!around || around === note || !around.closedTo.every((profile) => note.closedTo.includes(profile))) return true;
    around.name ??= note.name;
    return false;
  };
  const nodes = [...notes.parking.values()].sort(byId).filter(standsAlone);
  const list = new PlaceList(map);
  for (const area of areas.filter(standsAlone)) list.add(matchArea(map, area, areaAt));
  for (const node of nodes) {
    const site = nearestRoad(map, node.point);
    const isGuess = !site || (site.snapM > 1 && !isSideRoad(map, site.spots[0].edge));
    list.addNode({ ...node, entries: matchPlace(map, node.point), isGuess });
  }
  for (const exit of notes.exits().sort(byId)) {
    const found = matchExit(map, exit);
    if (found.entries.length > 0) list.addExit(found);
  }
  return list.found;
}

/** The same entries, on a map that has only some of the roads. Those on a road that it lacks are dropped. */
function carryOver(entries: readonly Entry[], { roads: wide }: Mapped, map: Mapped): Entry[] {
  const course = (roads: Roads, edge: number): string =>
    `${roads.segmentWayId[roads.edgeSegment[edge]]} ${roads.edgeReversed[edge]}`;
  return entries.flatMap(({ edge, fraction }) => {
    const isSame = (other: number): boolean => course(map.roads, other) === course(wide, edge);
    const [site] = sitesNear(map, locate(wide, edge, fraction).point, 1, isSame);
    const spot = site?.spots.find((each) => each.fraction > 0) ?? site?.spots[0];
    return spot ? [{ edge: spot.edge, fraction: spot.fraction }] : [];
  });
}

export interface PlaceSources {
  notes: PlaceNotes;
  outlines: readonly OutlineNote[];
  /** The roads with the service roads beside them, where the import leaves those out. */
  withApproaches: () => Roads | undefined;
  tally: Tally;
}

export function findPlaces(roads: Roads, { notes, outlines, withApproaches, tally }: PlaceSources): Place[] {
  const box = townBounds(roads.bounds);
  const towns = [...notes.towns.values()].filter(({ point }) => isWithin(box, point)).sort(byId);
  if (!notes.hasParking) return towns;
  const [map, wide = map] = [roads, withApproaches()].map(
    (each) => each && { roads: each, segments: buildSegmentIndex(each) },
  ) as [Mapped, Mapped?];
  const parking = findParking(wide, notes, outlines, tally).flatMap(
    ({ id, name, point, closedTo, ...found }): Place[] => {
      let { entries } = found;
      if (wide !== map) entries = carryOver(entries, wide, map);
      if (wide !== map && entries.length === 0) entries = matchPlace(map, point);
      if (closedTo.length === PROFILES.length) tally.skip('place_closed');
      else if (entries.length === 0) tally.skip('place_off_the_roads');
      else return [{ id, name, kind: 'parking', point, closedTo, entries }];
      return [];
    },
  );
  return [...parking, ...towns];
}
