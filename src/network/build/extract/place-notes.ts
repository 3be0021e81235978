/** What a file says of places, noted while it is read. `find-places.ts` puts them on the roads. */
import type { Geometry } from 'geojson';
import { type Member, onEarth, type Tags } from '../../../osm/elements.ts';
import type { Corner, Outline, Outliner, OutlineWay } from '../../../osm/outlines.ts';
import * as read from '../../../osm/tags/place.ts';
import type { Point } from '../../geometry.ts';
import type { Place } from '../../places/place.ts';
import { UNITS_PER_DEGREE } from '../../roads.ts';
import { HeldWays } from './held-ways.ts';
import { IdIndex } from './id-index.ts';
import { MISSING, type NodeTable, toUnits } from './node-table.ts';

export type Note = Pick<Place, 'id' | 'name' | 'closedTo'>;
export type PointNote = Note & { point: Point };
/** `outline` is undefined if the file lacks its ways or its nodes. */
export type OutlineNote = Note & { outline: Outline | undefined };

interface Area extends Note {
  geometry?: Geometry;
  ways: { role: string; ref?: number; tickets?: number[]; corners?: Corner[] }[];
}

/** A multipolygon comes after its ways, so all that could be in one are held: thinned, and up to 128 MB of them. */
const HELD_OUTLINE_NODES: number = 2 ** 24;
const MOST_CORNERS = 64;

function thinned(nodes: readonly number[]): readonly number[] {
  if (nodes.length <= MOST_CORNERS) return nodes;
  return Array.from(
    { length: MOST_CORNERS },
    (_, at) => nodes[Math.round((at * (nodes.length - 1)) / (MOST_CORNERS - 1))],
  );
}

/** The copy keeps no chunk of the file in memory, as a slice of one would. */
const noteOf = (id: string, tags: Tags, name = read.placeName(tags)): Note =>
  structuredClone({ id, name, closedTo: read.closedTo(tags) });

/** Each list is by id, since objects may come more than once. */
export class PlaceNotes {
  readonly towns = new Map<string, Place>();
  readonly parking = new Map<string, PointNote>();
  private readonly junctions = new Map<string, PointNote>();
  private readonly ramps = new Map<string, Note & { ticket: number }>();
  private readonly areas = new Map<string, Area>();
  private readonly drawnIds = new IdIndex();
  private spareWays = new HeldWays(HELD_OUTLINE_NODES);

  constructor(private readonly nodes: NodeTable) {}

  get hasOutlines(): boolean {
    return this.areas.size > 0;
  }

  get hasParking(): boolean {
    return this.parking.size + this.junctions.size + this.ramps.size + this.areas.size > 0;
  }

  /** `osmId` is 0 where the file has none. */
  node(osmId: number, lon: number, lat: number, tags: Tags): void {
    const settlement = read.settlementOf(tags);
    const isParking = read.isParking(tags);
    const sign = tags.get('highway') === 'motorway_junction' ? read.signedRestArea(tags) : undefined;
    if ((!settlement && !isParking && sign === undefined) || !onEarth(lon, lat)) return;
    const id = osmId ? `node/${osmId}` : `at/${lon},${lat}`;
    const point: Point = [toUnits(lon), toUnits(lat)];
    if (isParking) this.parking.set(id, { ...noteOf(id, tags), point });
    else if (!settlement) this.junctions.set(id, { ...noteOf(id, tags, sign), point });
    else {
      const [population, aliases] = [read.populationOf(tags), read.aliasesOf(tags)];
      const town: Place = {
        id,
        name: read.placeName(tags),
        kind: 'town',
        point,
        closedTo: [],
        entries: [],
        settlement,
      };
      this.towns.set(
        id,
        structuredClone({ ...town, ...(population && { population }), ...(aliases[0] && { aliases }) }),
      );
    }
  }

  way(osmId: number, nodes: readonly number[], tags: Tags): void {
    const highway = tags.get('highway');
    if (read.isParking(tags)) {
      const id = this.wayId(osmId, nodes);
      this.areas.set(id, {
        ...this.areas.get(id),
        ...noteOf(id, tags),
        ways: [{ role: 'outer', tickets: this.want(nodes) }],
      });
    } else if (highway === undefined) this.spareWays.add(osmId, thinned(nodes));
    else if (highway.endsWith('_link') || (highway === 'service' && tags.get('oneway') === 'yes')) {
      const sign = read.signedRestArea(tags);
      if (sign === undefined || nodes.length === 0) return;
      const id = this.wayId(osmId, nodes);
      const [ticket] = this.want([nodes[tags.get('oneway') === '-1' ? nodes.length - 1 : 0]]);
      this.ramps.set(id, { ...noteOf(id, tags, sign), ticket });
    }
  }

  relation(osmId: number, members: readonly Member[], tags: Tags): void {
    if (!read.isParking(tags)) return;
    const id = `relation/${osmId}`;
    const ways = members
      .filter(({ type }) => type === 'way')
      .map(({ ref, role, geometry }) => ({
        role: role === 'inner' ? 'inner' : 'outer',
        ref,
        corners: this.corners(geometry),
      }));
    this.areas.set(id, { ...this.areas.get(id), ...noteOf(id, tags), ways });
  }

  shape(osmId: string | undefined, geometry: Geometry, tags: Tags): void {
    const id = osmId ?? `area/${this.areas.size + 1}`;
    this.areas.set(id, { ways: [], ...this.areas.get(id), ...noteOf(id, tags), geometry });
  }

  /** Call when every way and relation is known, and before the node table is closed. */
  closeWays(): void {
    const members = [...this.areas.values()].flatMap(({ ways }) => ways.filter(({ ref }) => ref !== undefined));
    const found = new Map(members.map(({ ref }) => [ref, this.areas.get(`way/${ref}`)?.ways[0]?.tickets]));
    this.spareWays.forEach((id, nodes) => {
      if (found.has(id)) found.set(id, this.want(nodes));
    });
    for (const member of members) member.tickets = found.get(member.ref);
    this.spareWays = new HeldWays(0);
  }

  /** Junctions, and then the starts of ramps, that are named or signed as leading to a rest area. */
  exits(): PointNote[] {
    const { points, ids } = this.nodes;
    const ramps = [...this.ramps.values()].map(({ ticket, ...note }): PointNote => {
      const node = ids.numberOf(ticket);
      return { ...note, point: [points[2 * node], points[2 * node + 1]] };
    });
    return [...this.junctions.values(), ...ramps.filter(({ point }) => point[0] !== MISSING)];
  }

  outlines(outliner: Outliner): OutlineNote[] {
    const { points, ids } = this.nodes;
    const placed = (tickets: number[] = []): Corner[] =>
      tickets
        .map((ticket) => ids.numberOf(ticket))
        .filter((node) => points[2 * node] !== MISSING)
        .map((id) => ({
          id: id + 1,
          lon: points[2 * id] / UNITS_PER_DEGREE,
          lat: points[2 * id + 1] / UNITS_PER_DEGREE,
        }));
    return [...this.areas.values()].map(({ geometry, ways, ...note }) => {
      const lines = ways
        .map(({ role, tickets, corners }): OutlineWay => ({ role, corners: corners ?? placed(tickets) }))
        .filter(({ corners }) => corners.length > 1);
      return {
        ...note,
        outline: lines.length > 0 ? outliner.ofWays(lines) : geometry && outliner.ofGeometry(geometry),
      };
    });
  }

  private wayId(osmId: number, nodes: readonly number[]): string {
    return osmId ? `way/${osmId}` : `line/${this.nodes.ids.add(nodes[0] ?? 0)}`;
  }

  /** Tickets of the node table, which will have their positions. */
  private want(nodes: ArrayLike<number>): number[] {
    return Array.from(nodes, (node) => this.nodes.ids.add(node));
  }

  /** A member that Overpass has drawn has no node ids, so its positions stand in for them. */
  private corners(geometry: Member['geometry']): Corner[] | undefined {
    const drawn = Array.isArray(geometry) ? geometry.flatMap((at) => (at && onEarth(at.lon, at.lat) ? at : [])) : [];
    if (drawn.length === 0) return undefined;
    return drawn.map(({ lon, lat }) => ({ id: -1 - this.drawnIds.addPair(toUnits(lon), toUnits(lat)), lon, lat }));
  }
}
