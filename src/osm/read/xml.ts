/** OSM XML, as the API, Overpass, JOSM and osmium write it. It is streamed, and no entity is ever fetched or expanded. */
import { SaxesParser } from 'saxes';
import { isWanted, type Member, onEarth, type Sink } from '../elements.ts';
import { BadMap, brokenOff, checkRemark, damaged, history, truncated } from './bad-map.ts';

const MAX_DEPTH = 16;
/** Without a limit, a file that is one endless attribute would be held whole. */
const MAX_CHARACTERS_BETWEEN_TAGS = 16 * 2 ** 20;

type Attributes = Record<string, string | undefined>;

interface OsmObject {
  type: string;
  attributes: Attributes;
  tags: Map<string, string>;
  nodes: Attributes[];
  members: Member[];
  center?: Attributes;
}

function changeFile(): BadMap {
  return new BadMap(
    'is a change file, not a map. Apply it to an extract: osmium apply-changes EXTRACT FILE -o map.osm.pbf',
  );
}

/** `Number` reads empty text as 0. */
const toNumber = (text: string | undefined): number => (text?.trim() ? Number(text) : Number.NaN);

class OsmXml {
  readonly parser = new SaxesParser();
  depth = 0;
  sinceTag = 0;
  lacksNodeIds = false;
  private object: OsmObject | undefined;
  private previous: OsmObject | undefined;
  private remark: string | undefined;
  private error: string | undefined;

  constructor(private readonly sink: Sink) {
    this.parser.on('opentag', ({ name, attributes }) => this.open(name, attributes));
    this.parser.on('closetag', () => this.close());
    this.parser.on('text', (text) => {
      if (this.remark !== undefined) this.remark += text;
      if (this.error !== undefined) this.error += text;
    });
    this.parser.on('error', ({ message }) => {
      throw damaged(`its XML is not well formed at line ${message.slice(0, 200)}`);
    });
  }

  private id(text: string | undefined): number {
    const id = toNumber(text);
    if (Number.isSafeInteger(id)) return id;
    throw damaged(
      `the id ${JSON.stringify(text?.slice(0, 40) ?? '')} at line ${this.parser.line} is not a whole number`,
    );
  }

  private open(name: string, attributes: Attributes): void {
    this.sinceTag = 0;
    if (++this.depth > MAX_DEPTH) {
      throw new BadMap(`has XML nested deeper than the limit of ${MAX_DEPTH} levels. Export it again as OSM XML.`);
    }
    if (name === 'error' && this.depth > 1) {
      this.error = '';
    } else if (this.depth === 1) {
      if (name === 'osmChange') throw changeFile();
      if (name !== 'osm')
        throw new BadMap(`is XML, but its root is <${name.slice(0, 40)}>. Export the roads as OSM XML.`);
    } else if (this.depth === 2) {
      if (name === 'action') throw changeFile();
      if (name === 'remark') this.remark = '';
      else if (name === 'node' || name === 'way' || name === 'relation') {
        this.object = { type: name, attributes, tags: new Map(), nodes: [], members: [] };
      }
    } else if (this.depth === 3 && this.object) {
      const { k, v, type = '', ref, role = '' } = attributes;
      if (name === 'tag' && k && v) this.object.tags.set(k, v);
      else if (name === 'nd') this.object.nodes.push(attributes);
      else if (name === 'member') this.object.members.push({ type, ref: this.id(ref), role });
      else if (name === 'center') this.object.center = attributes;
    } else if (this.depth === 4 && name === 'nd') {
      const member = this.object?.members.at(-1);
      if (member) member.geometry ??= [];
      member?.geometry?.push({ lon: toNumber(attributes.lon), lat: toNumber(attributes.lat) });
    }
  }

  private close(): void {
    if (this.error !== undefined) throw brokenOff(this.error);
    if (--this.depth !== 1) return;
    if (this.remark) checkRemark(this.remark);
    if (this.object) this.send(this.object);
    this.previous = this.object;
    this.object = this.remark = undefined;
  }

  private send({ type, attributes, tags, nodes, members, center }: OsmObject): void {
    const { sink, previous } = this;
    const id = this.id(attributes.id);
    if (attributes.action === 'delete') {
      sink.skip('deleted');
      return;
    }
    const older = previous?.type === type && previous.attributes.id === attributes.id && previous.attributes.version;
    if (attributes.visible === 'false' || (older && attributes.version && older !== attributes.version))
      throw history();
    const [lon, lat] = [toNumber(center?.lon), toNumber(center?.lat)];
    if (onEarth(lon, lat)) sink.shape(`${type}/${id}`, { type: 'Point', coordinates: [lon, lat] }, tags);
    if (type === 'node') sink.node(id, toNumber(attributes.lon), toNumber(attributes.lat), tags);
    else if (type === 'relation') sink.relation(id, members, tags);
    else if (isWanted(tags)) {
      const refs = nodes.map((node) => this.wayNode(node));
      sink.way(id, refs, tags);
    }
  }

  /** Overpass's `out geom` gives each node's position here, and `out tags geom` gives nothing else. */
  private wayNode({ ref, lon, lat }: Attributes): number {
    this.lacksNodeIds ||= ref === undefined;
    if (ref === undefined) return this.sink.position(toNumber(lon), toNumber(lat));
    const id = this.id(ref);
    if (lon !== undefined) this.sink.node(id, toNumber(lon), toNumber(lat));
    return id;
  }
}

export async function readXml(text: AsyncIterable<string>, sink: Sink): Promise<void> {
  const xml = new OsmXml(sink);
  for await (const chunk of text) {
    xml.sinceTag += chunk.length;
    if (xml.sinceTag > MAX_CHARACTERS_BETWEEN_TAGS) throw damaged('it has over 16 MiB of XML with no element');
    xml.parser.write(chunk);
  }
  if (xml.depth > 0) throw truncated('before </osm>');
  xml.parser.close();
  if (xml.lacksNodeIds) sink.warn('Some ways have no node ids, so their barriers are unknown. Query with "out geom;".');
}
