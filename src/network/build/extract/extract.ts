/** The sink that readers fill: the roads, their nodes and their turn restrictions, in typed arrays, and places. */
import { createHash } from 'node:crypto';
import type { Geometry } from 'geojson';
import { FIRST_POSITION_ID, type Member, mayBeRoad, type Sink, storable, type Tags } from '../../../osm/elements.ts';
import { inRoadSet, type RoadSet } from '../../../osm/rule.ts';
import { ferryTags, isFerry } from '../../../osm/tags/ferry.ts';
import { isParking } from '../../../osm/tags/place.ts';
import { isRestriction } from '../../../osm/tags/restriction.ts';
import { FAST_ROAD } from '../../../osm/tags/speed.ts';
import { type Road, readWay, WAY_KEYS } from '../../../osm/tags/way.ts';
import { Column } from '../../column.ts';
import { Countries } from '../../countries.ts';
import { Tally } from '../report.ts';
import { HeldWays } from './held-ways.ts';
import { IdIndex } from './id-index.ts';
import { detached, Meanings, meaningOf } from './meanings.ts';
import { MISSING, NodeTable, toUnits } from './node-table.ts';
import { PlaceNotes } from './place-notes.ts';

export interface Way {
  id: number;
  road: Road;
  /** Index into `names`. */
  name: number;
  /** Numbers in the node table. */
  nodes: Uint32Array;
}

interface Relation {
  members: readonly Member[];
  tags: Tags;
}

/** Where roads are left out by their class, the way into a rest area is still followed over so many service roads. */
const APPROACH_WAYS = 4;
const HELD_APPROACH_NODES: number = 2 ** 25;

const mayBeApproach = (tags: Tags): boolean =>
  /^service$|_link$/.test(tags.get('highway') ?? '') && !/^(driveway|alley)$/.test(tags.get('service') ?? '');

/** What a road graph is built from. */
export type WaySource = Pick<Extract, 'nodes' | 'names' | 'tally' | 'ways'>;

function nameOf(tags: Tags): string {
  const [name, ref] = [tags.get('name'), tags.get('ref')];
  return name && ref ? `${name} (${ref})` : (name ?? ref ?? '');
}

export class Extract implements Sink {
  readonly tally = new Tally();
  readonly nodes: NodeTable;
  readonly places: PlaceNotes;
  readonly names: string[] = [''];
  readonly relations = new Map<number, Relation>();
  wantsWays = true;
  private readonly positions = new IdIndex();
  private readonly nameIndex = new Map([['', 0]]);
  private readonly meanings = new Meanings<Road | string>(WAY_KEYS, readWay, 'too_many_conditions');
  private readonly wayKeys = new IdIndex();
  private readonly wayIds = new Column(Float64Array);
  /** For each way in turn: its meaning, its name, and where its nodes begin and end in `wayNodes`. */
  private readonly wayFacts = new Column(Uint32Array);
  /** Tickets of the node table until it is closed, and then its numbers. */
  private readonly wayNodes = new Column(Uint32Array);
  /** By number in `wayIds`. */
  private approaches = new HeldWays(HELD_APPROACH_NODES);
  private hasApproaches = false;
  private readonly ferryRoutes: Relation[] = [];
  private readonly countries = new Countries();
  /** By meaning and country. */
  private readonly localRoads = new Map<string, Road>();

  constructor(
    readonly roadSet: RoadSet = 'all',
    nodeBudget?: number,
  ) {
    this.nodes = new NodeTable(nodeBudget);
    this.places = new PlaceNotes(this.nodes);
  }

  get wantsNodes(): boolean {
    return this.nodes.wantsNodes;
  }

  /** True if some roads came as bare lines, with no node ids. */
  get hasPositions(): boolean {
    return this.positions.size > 0;
  }

  node(id: number, lon: number, lat: number, tags?: Tags): void {
    this.nodes.add(id, lon, lat, tags);
    if (tags?.size) this.places.node(id, lon, lat, tags);
  }

  position(lon: number, lat: number, tags?: Tags): number {
    const id = FIRST_POSITION_ID + this.positions.addPair(toUnits(lon), toUnits(lat));
    this.nodes.add(id, lon, lat, tags);
    if (tags?.size) this.places.node(0, lon, lat, tags);
    return id;
  }

  /** A later copy of a way replaces the earlier. */
  way(id: number, nodes: readonly number[], tags: Tags): void {
    if (!this.wantsWays) return;
    this.places.way(id, nodes, tags);
    const highway = tags.get('highway');
    if (!mayBeRoad(tags) || highway === 'rest_area' || highway === 'services') return;
    const meaning = this.meanings.indexOf(tags);
    const way = nodes[0] >= FIRST_POSITION_ID ? this.lineKey(id, nodes, meaning) : this.wayKeys.add(id);
    const begin = this.wayNodes.length;
    // A relation that is yet to come may open a ferry.
    const kept = typeof this.verdict(meaning) !== 'string' || (this.roadSet === 'all' && isFerry(tags));
    for (let index = 0; kept && index < nodes.length; index++) {
      if (nodes[index] !== nodes[index - 1]) this.wayNodes.push(this.nodes.ids.add(nodes[index]));
    }
    if (this.verdict(meaning) === 'other_road_class' && mayBeApproach(tags)) this.approaches.add(way, nodes);
    if (way === this.wayIds.length) {
      this.wayIds.push(id);
      for (let fact = 0; fact < 4; fact++) this.wayFacts.push(0);
    }
    const facts = this.wayFacts.values;
    facts[4 * way] = meaning;
    facts[4 * way + 1] = kept ? this.nameNumber(nameOf(tags)) : 0;
    facts[4 * way + 2] = begin;
    facts[4 * way + 3] = this.wayNodes.length;
  }

  relation(id: number, members: readonly Member[], tags: Tags): void {
    if (!this.wantsWays) return;
    if (isRestriction(tags)) this.relations.set(id, structuredClone({ members, tags }));
    else if (isFerry(tags)) this.ferryRoutes.push(structuredClone({ members, tags }));
    else this.places.relation(id, members, tags);
  }

  shape(id: string | undefined, geometry: Geometry, tags: Tags): void {
    if (this.wantsWays && isParking(tags)) this.places.shape(id, geometry, tags);
  }

  skip(reason: string): void {
    if (this.wantsWays) this.tally.skip(reason);
  }

  warn(message: string): void {
    if (this.wantsWays) this.tally.warnings.push(message);
  }

  /** Call after the first reading of every file. True if they must be read again, for their nodes. */
  closeWays(): boolean {
    this.wantsWays = false;
    this.readFerryRoutes();
    for (let way = 0; way < this.wayIds.length; way++) {
      const meaning = this.wayFacts.values[4 * way];
      const verdict = this.verdict(meaning);
      const { unreadable } = this.meanings.list[meaning];
      if (typeof verdict === 'string') this.tally.skip(verdict);
      if (unreadable.length > 0 && verdict !== 'other_road_class') {
        this.tally.unreadable(unreadable, `way ${this.wayIds.values[way]}`);
      }
    }
    this.keepApproaches();
    this.places.closeWays();
    const again = this.nodes.close();
    const { values, length } = this.wayNodes;
    for (let at = 0; at < length; at++) values[at] = this.nodes.ids.numberOf(values[at]);
    return again;
  }

  /** The roads with the service roads that lead off them. Undefined if that would add nothing. */
  withApproaches(): WaySource | undefined {
    const { nodes, names, hasApproaches } = this;
    return hasApproaches ? { nodes, names, tally: new Tally(), ways: () => this.ways(true) } : undefined;
  }

  *ways(withApproaches = false): Generator<Way> {
    const facts = this.wayFacts.values;
    for (let way = 0; way < this.wayIds.length; way++) {
      const isApproach = withApproaches && facts[4 * way + 3] > facts[4 * way + 2];
      const road = isApproach ? this.meanings.list[facts[4 * way]].value : this.verdict(facts[4 * way]);
      if (typeof road === 'string') continue;
      const nodes = this.wayNodes.values.subarray(facts[4 * way + 2], facts[4 * way + 3]);
      yield {
        id: this.wayIds.values[way],
        road: withApproaches ? road : this.inItsCountry(facts[4 * way], road, nodes),
        name: facts[4 * way + 1],
        nodes,
      };
    }
  }

  /** True of a road that only the choice of `roadSet` left out. */
  isFilteredOut(wayId: number): boolean {
    const way = this.wayKeys.find(wayId);
    return way >= 0 && this.verdict(this.wayFacts.values[4 * way]) === 'other_road_class';
  }

  /** Of several routes over one way, the first that carries vehicles speaks for it. */
  private readFerryRoutes(): void {
    const facts = this.wayFacts.values;
    const settled = new Set<number>();
    for (const { members, tags } of this.ferryRoutes) {
      const ways = members.filter(({ type, role }) => type === 'way' && !role.startsWith('platform'));
      for (const way of ways.map(({ ref }) => this.wayKeys.find(ref))) {
        const own = way >= 0 && !settled.has(way) && this.meanings.list[facts[4 * way]].tags;
        if (!own || !isFerry(own)) continue;
        const meaning = this.meanings.indexOf(ferryTags(own, tags, ways.length === 1));
        if (typeof this.meanings.list[meaning].value === 'string') continue;
        facts[4 * way] = meaning;
        settled.add(way);
      }
    }
  }

  private inItsCountry(meaning: number, road: Road, nodes: Uint32Array): Road {
    const { points } = this.nodes;
    const node = FAST_ROAD.test(road.highway) ? nodes.find((each) => points[2 * each] > MISSING) : undefined;
    if (node === undefined) return road;
    const country = this.countries.at([points[2 * node], points[2 * node + 1]]);
    const key = `${meaning} ${country}`;
    if (!this.localRoads.has(key)) {
      const { value } = meaningOf(this.meanings.list[meaning].tags, (reading) => readWay(reading, country), road);
      this.localRoads.set(key, value as Road);
    }
    return this.localRoads.get(key) as Road;
  }

  private keepApproaches(): void {
    const { ids } = this.nodes;
    const facts = this.wayFacts.values;
    for (let round = 0; round < APPROACH_WAYS; round++) {
      const joined: [way: number, nodes: Float64Array][] = [];
      this.approaches.forEach((way, nodes) => {
        const isLeftOut = facts[4 * way + 3] === facts[4 * way + 2];
        if (isLeftOut && nodes.some((node) => ids.find(node) >= 0)) joined.push([way, nodes]);
      });
      for (const [way, nodes] of joined) {
        facts[4 * way + 2] = this.wayNodes.length;
        for (const node of nodes.filter((each, index) => each !== nodes[index - 1])) this.wayNodes.push(ids.add(node));
        facts[4 * way + 3] = this.wayNodes.length;
        this.hasApproaches = true;
      }
    }
    this.approaches = new HeldWays(0);
  }

  private verdict(meaning: number): Road | string {
    const { value } = this.meanings.list[meaning];
    return typeof value === 'string' || inRoadSet(value.highway, this.roadSet) ? value : 'other_road_class';
  }

  /** Lines from a GIS may have no id, or share one after being cut, so a repeat must match in every way. */
  private lineKey(id: number, nodes: readonly number[], meaning: number): number {
    const digest = createHash('sha256')
      .update(Float64Array.from([id, meaning, ...nodes]))
      .digest();
    return this.wayKeys.addPair(digest.readInt32LE(0), digest.readInt32LE(4));
  }

  private nameNumber(name: string): number {
    let index = this.nameIndex.get(name);
    if (index === undefined) {
      const copy = detached(name);
      index = this.names.push(storable(copy)) - 1;
      this.nameIndex.set(copy, index);
    }
    return index;
  }
}
