/** The sink that readers fill: the roads, their nodes and their turn restrictions, in typed arrays. */
import { createHash } from 'node:crypto';
import { FIRST_POSITION_ID, type Member, mayBeRoad, type Sink, storable, type Tags } from '../../osm/elements.ts';
import { inRoadSet, type RoadSet } from '../../osm/rule.ts';
import { isRestriction } from '../../osm/tags/restriction.ts';
import { type Road, readWay, WAY_KEYS } from '../../osm/tags/way.ts';
import { Column } from './column.ts';
import { IdIndex } from './id-index.ts';
import { detached, Meanings } from './meanings.ts';
import { NodeTable, toUnits } from './node-table.ts';
import { Tally } from './report.ts';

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

function nameOf(tags: Tags): string {
  const [name, ref] = [tags.get('name'), tags.get('ref')];
  return name && ref ? `${name} (${ref})` : (name ?? ref ?? '');
}

export class Extract implements Sink {
  readonly tally = new Tally();
  readonly nodes: NodeTable;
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
  private readonly wayNodes = new Column(Uint32Array);

  constructor(
    readonly roadSet: RoadSet = 'all',
    nodeBudget?: number,
  ) {
    this.nodes = new NodeTable(nodeBudget);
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
  }

  position(lon: number, lat: number, tags?: Tags): number {
    const id = FIRST_POSITION_ID + this.positions.addPair(toUnits(lon), toUnits(lat));
    this.nodes.add(id, lon, lat, tags);
    return id;
  }

  /** A later copy of a way replaces the earlier. */
  way(id: number, nodes: readonly number[], tags: Tags): void {
    if (!this.wantsWays || !mayBeRoad(tags)) return;
    const meaning = this.meanings.indexOf(tags);
    const way = nodes[0] >= FIRST_POSITION_ID ? this.lineKey(id, nodes, meaning) : this.wayKeys.add(id);
    const begin = this.wayNodes.length;
    const kept = typeof this.verdict(meaning) !== 'string';
    for (let index = 0; kept && index < nodes.length; index++) {
      if (nodes[index] !== nodes[index - 1]) this.wayNodes.push(this.nodes.ids.add(nodes[index]));
    }
    const facts = [meaning, kept ? this.nameNumber(nameOf(tags)) : 0, begin, this.wayNodes.length];
    if (way < this.wayIds.length) this.wayFacts.values.set(facts, 4 * way);
    else {
      this.wayIds.push(id);
      for (const fact of facts) this.wayFacts.push(fact);
    }
  }

  relation(id: number, members: readonly Member[], tags: Tags): void {
    if (this.wantsWays && isRestriction(tags)) this.relations.set(id, structuredClone({ members, tags }));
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
    for (let way = 0; way < this.wayIds.length; way++) {
      const meaning = this.wayFacts.values[4 * way];
      const verdict = this.verdict(meaning);
      const { unreadable } = this.meanings.list[meaning];
      if (typeof verdict === 'string') this.tally.skip(verdict);
      if (unreadable.length > 0 && verdict !== 'other_road_class') {
        this.tally.unreadable(unreadable, `way ${this.wayIds.values[way]}`);
      }
    }
    return this.nodes.close();
  }

  *ways(): Generator<Way> {
    const facts = this.wayFacts.values;
    for (let way = 0; way < this.wayIds.length; way++) {
      const road = this.verdict(facts[4 * way]);
      if (typeof road === 'string') continue;
      const nodes = this.wayNodes.values.subarray(facts[4 * way + 2], facts[4 * way + 3]);
      yield { id: this.wayIds.values[way], road, name: facts[4 * way + 1], nodes };
    }
  }

  /** True of a road that only the choice of `roadSet` left out. */
  isFilteredOut(wayId: number): boolean {
    const way = this.wayKeys.find(wayId);
    return way >= 0 && this.verdict(this.wayFacts.values[4 * way]) === 'other_road_class';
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
