/**
 * The nodes that roads use. Files list nodes before the ways that tell which of them matter, so the first reading
 * holds them all, up to a budget. Past it they are dropped, and a second reading picks out those that are needed.
 */
import { FIRST_POSITION_ID, onEarth, type Tags } from '../../../osm/elements.ts';
import { NODE_KEYS, type Obstacle, readNode, SHUT } from '../../../osm/tags/node.ts';
import { Column } from '../../column.ts';
import { UNITS_PER_DEGREE } from '../../roads.ts';
import { IdSet } from './id-set.ts';
import { Meanings } from './meanings.ts';

/** In place of the longitude of a node that no file holds. */
export const MISSING: number = -(2 ** 31);

const HELD_NODES = 2 ** 22;

export const toUnits = (degrees: number): number => Math.round(degrees * UNITS_PER_DEGREE);

export class NodeTable {
  readonly ids = new IdSet();
  readonly meanings = new Meanings<Obstacle | undefined>(NODE_KEYS, readNode, {
    rule: { highway: '', car: SHUT, truck: SHUT },
  });
  /** By number in `ids`, once `close` has been called: longitude and latitude in turn, and the index of the meaning. */
  points = new Int32Array(0);
  meaning = new Uint32Array(0);
  sawTags = false;
  private state: 'holding' | 'dropping' | 'picking' = 'holding';
  private heldIds = new Column(Float64Array);
  /** Longitude, latitude and meaning in turn. */
  private held = new Column(Int32Array);

  constructor(private readonly budget: number = HELD_NODES) {}

  get wantsNodes(): boolean {
    return this.state !== 'dropping';
  }

  add(id: number, lon: number, lat: number, tags?: Tags): void {
    if (this.state === 'dropping' || !onEarth(lon, lat)) return;
    const ticket = this.state === 'picking' ? this.ids.find(id) : 0;
    if (tags?.size) this.sawTags = true;
    if (ticket < 0) return;
    const meaning = tags?.size ? this.meanings.indexOf(tags) : 0;
    if (this.state === 'picking') this.place(ticket, toUnits(lon), toUnits(lat), meaning);
    else if (this.heldIds.length === this.budget) this.release('dropping');
    else {
      this.heldIds.push(id);
      this.held.push(toUnits(lon));
      this.held.push(toUnits(lat));
      this.held.push(meaning);
    }
  }

  /** Call when every way is known. True if the nodes must be read again. */
  close(): boolean {
    const again = this.state === 'dropping';
    const held = this.held.values;
    this.ids.close();
    this.points = new Int32Array(2 * this.ids.size).fill(MISSING);
    this.meaning = new Uint32Array(this.ids.size);
    for (let index = 0; index < this.heldIds.length; index++) {
      const ticket = this.ids.find(this.heldIds.values[index]);
      if (ticket >= 0) this.place(ticket, held[3 * index], held[3 * index + 1], held[3 * index + 2]);
    }
    this.release('picking');
    return again;
  }

  /** 0 where the file had no node ids. */
  osmId(node: number): number {
    const id = this.ids.id(node);
    return id < FIRST_POSITION_ID ? id : 0;
  }

  obstacle(node: number): Obstacle | undefined {
    return this.meanings.list[this.meaning[node]].value;
  }

  private place(ticket: number, lon: number, lat: number, meaning: number): void {
    const node = this.ids.numberOf(ticket);
    this.points[2 * node] = lon;
    this.points[2 * node + 1] = lat;
    // Overpass repeats a node without its tags when a query ends in `out skel`.
    if (meaning > 0) this.meaning[node] = meaning;
  }

  private release(state: 'dropping' | 'picking'): void {
    this.state = state;
    this.heldIds = new Column(Float64Array);
    this.held = new Column(Int32Array);
  }
}
