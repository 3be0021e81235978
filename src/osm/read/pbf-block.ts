/** One PrimitiveBlock of an OSM PBF file. Field numbers are those of osmformat.proto. */
import { PbfReader } from 'pbf';
import { type Member, type Sink, type Tags, WANTED_KEYS } from '../elements.ts';
import { BadMap, damaged } from './bad-map.ts';

const MEMBER_TYPES = ['node', 'way', 'relation'];

const overrun = (): BadMap => damaged('a PBF field overruns its block');

/** A field that `read` does not read is passed over. */
export function eachField(bytes: Uint8Array, read: (field: number, pbf: PbfReader) => void): void {
  const pbf = new PbfReader(bytes);
  try {
    for (let field = pbf.nextField(); field > 0; field = pbf.nextField()) read(field, pbf);
  } catch (error) {
    // The decoder throws plain Errors at a bad varint or wire type. Any other class is not about these bytes.
    if (error instanceof BadMap || (error as Error).constructor !== Error) throw error;
    throw damaged('a PBF block cannot be decoded');
  }
  if (pbf.pos !== bytes.length) throw overrun();
}

function undoDeltas(values: number[]): number[] {
  for (let index = 1; index < values.length; index++) values[index] += values[index - 1];
  return values;
}

class Block {
  readonly groups: Uint8Array[] = [];
  private stringTable: Uint8Array = new Uint8Array(0);
  private strings: string[] | undefined;
  private granularity = 100;
  private latOffset = 0;
  private lonOffset = 0;

  constructor(
    bytes: Uint8Array,
    private readonly sink: Sink,
  ) {
    eachField(bytes, (field, pbf) => {
      if (field === 1) this.stringTable = pbf.readBytes();
      else if (field === 2) this.groups.push(pbf.readBytes());
      else if (field === 17) this.granularity = pbf.readVarint();
      else if (field === 19) this.latOffset = pbf.readVarint(true);
      else if (field === 20) this.lonOffset = pbf.readVarint(true);
    });
  }

  denseNodes(bytes: Uint8Array): void {
    const [ids, lats, lons, keysAndValues]: number[][] = [[], [], [], []];
    eachField(bytes, (field, pbf) => {
      if (field === 1) pbf.readPackedSVarint(ids);
      else if (field === 8) pbf.readPackedSVarint(lats);
      else if (field === 9) pbf.readPackedSVarint(lons);
      else if (field === 10) pbf.readPackedVarint(keysAndValues);
    });
    if (lats.length !== ids.length || lons.length !== ids.length) throw damaged('some nodes have no position');
    for (const values of [ids, lats, lons]) undoDeltas(values);
    for (let node = 0, at = 0; node < ids.length; node++, at++) {
      let tags: Map<string, string> | undefined;
      for (; at < keysAndValues.length && keysAndValues[at] > 0; at += 2) {
        tags ??= new Map();
        tags.set(this.string(keysAndValues[at]), this.string(keysAndValues[at + 1]));
      }
      this.sendNode(ids[node], lons[node], lats[node], tags);
    }
  }

  node(bytes: Uint8Array): void {
    const [keys, values]: number[][] = [[], []];
    let [id, lat, lon] = [0, Number.NaN, Number.NaN];
    eachField(bytes, (field, pbf) => {
      if (field === 1) id = pbf.readSVarint();
      else if (field === 2) pbf.readPackedVarint(keys);
      else if (field === 3) pbf.readPackedVarint(values);
      else if (field === 8) lat = pbf.readSVarint();
      else if (field === 9) lon = pbf.readSVarint();
    });
    this.sendNode(id, lon, lat, this.tags(keys, values));
  }

  /** Reads on in its group's reader, since a country has millions of ways. */
  way(pbf: PbfReader): void {
    const end = pbf.readVarint() + pbf.pos;
    const keys: number[] = [];
    const values: number[] = [];
    const nodes: number[] = [];
    let lats: number[] | undefined;
    let lons: number[] | undefined;
    let id = 0;
    if (end > pbf.length) throw overrun();
    for (let field = pbf.nextField(end); field > 0; field = pbf.nextField(end)) {
      if (field === 1) id = pbf.readVarint(true);
      else if (field === 2) pbf.readPackedVarint(keys);
      else if (field === 3) pbf.readPackedVarint(values);
      else if (field === 8) pbf.readPackedSVarint(nodes);
      else if (field === 9) lats = pbf.readPackedSVarint(lats);
      else if (field === 10) lons = pbf.readPackedSVarint(lons);
    }
    if (pbf.pos !== end) throw overrun();
    if (keys.length > 0 && !keys.some(this.isWantedKey)) return;
    undoDeltas(nodes);
    if (lons) this.sendPositions(nodes, undoDeltas(lons), undoDeltas(lats ?? []));
    this.sink.way(id, nodes, this.tags(keys, values));
  }

  relation(bytes: Uint8Array): void {
    const [keys, values, roles, refs, types]: number[][] = [[], [], [], [], []];
    let id = 0;
    eachField(bytes, (field, pbf) => {
      if (field === 1) id = pbf.readVarint(true);
      else if (field === 2) pbf.readPackedVarint(keys);
      else if (field === 3) pbf.readPackedVarint(values);
      else if (field === 8) pbf.readPackedVarint(roles);
      else if (field === 9) pbf.readPackedSVarint(refs);
      else if (field === 10) pbf.readPackedVarint(types);
    });
    const members = undoDeltas(refs).map(
      (ref, index): Member => ({ type: MEMBER_TYPES[types[index]], ref, role: this.string(roles[index]) }),
    );
    this.sink.relation(id, members, this.tags(keys, values));
  }

  private readonly isWantedKey = (key: number): boolean => WANTED_KEYS.includes(this.string(key));

  private sendPositions(nodes: number[], lons: number[], lats: number[]): void {
    for (let index = 0; index < lons.length; index++) this.sendNode(nodes[index], lons[index], lats[index]);
  }

  private sendNode(id: number, lon: number, lat: number, tags?: Tags): void {
    const { granularity } = this;
    this.sink.node(id, (this.lonOffset + granularity * lon) / 1e9, (this.latOffset + granularity * lat) / 1e9, tags);
  }

  private tags(keys: number[], values: number[]): Tags {
    const tags = new Map<string, string>();
    for (let index = 0; index < keys.length; index++) tags.set(this.string(keys[index]), this.string(values[index]));
    return tags;
  }

  private string(index: number): string {
    if (!this.strings) {
      const strings: string[] = [];
      eachField(this.stringTable, (_, pbf) => strings.push(pbf.readString()));
      this.strings = strings;
    }
    const text = this.strings[index];
    if (text === undefined) throw damaged("a tag is not in its block's table of strings");
    return text;
  }
}

/** `located` says that ways carry the positions of their nodes. */
export function readBlock(bytes: Uint8Array, sink: Sink, located: boolean): void {
  const block = new Block(bytes, sink);
  for (const group of block.groups) {
    eachField(group, (field, pbf) => {
      if (field === 1 && sink.wantsNodes) block.node(pbf.readBytes());
      else if (field === 2 && sink.wantsNodes) block.denseNodes(pbf.readBytes());
      else if (field === 3 && (sink.wantsWays || located)) block.way(pbf);
      else if (field === 4 && sink.wantsWays) block.relation(pbf.readBytes());
    });
  }
}
