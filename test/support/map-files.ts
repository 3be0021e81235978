/** Small maps written in each format, and imported from a scratch folder. */
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deflateSync } from 'node:zlib';
import { PbfWriter } from 'pbf';
import { afterAll } from 'vitest';
import { type ImportOptions, importRoads } from '../../src/network/build/import-roads.ts';
import type { Element } from '../../src/osm/elements.ts';
import { drawRoads } from './draw.ts';

export const TOWN = drawRoads(
  `
  a---b---c---f
      |   |
      d---e`,
  { abc: { name: 'Königstraße & "Co"', ref: 'B 3' }, de: { oneway: 'yes', maxheight: '3,5' } },
  { origin: [-8.6, 41.1], nodes: { d: { highway: 'traffic_signals' } }, restrictions: { fce: 'no_left_turn' } },
);

/** Call at the top of a test file. Files have no extension, so only their bytes can tell their format. */
export function scratchImporter() {
  const folder = mkdtempSync(join(tmpdir(), 'platoon-maps-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return (contents: (string | Uint8Array)[], options?: ImportOptions) => {
    const paths = contents.map((content, index) => {
      writeFileSync(join(folder, `map${index}`), content);
      return join(folder, `map${index}`);
    });
    return importRoads(paths, options);
  };
}

export function message(write: (pbf: PbfWriter) => void) {
  const pbf = new PbfWriter();
  write(pbf);
  return pbf.finish();
}

export function frame(type: string, blob: Uint8Array, size = blob.length) {
  const header = message((pbf) => {
    pbf.writeStringField(1, type);
    pbf.writeVarintField(3, size);
  });
  return Buffer.concat([Uint8Array.of(0, 0, 0, header.length), header, blob]);
}

const deltas = (values: number[]) => values.map((value, index) => value - (values[index - 1] ?? 0));

/** With `raw`, no checksum stands between damaged bytes and the decoder. */
export function toPbf(elements: Element[], { raw = false, features = ['OsmSchema-V0.6', 'DenseNodes'] } = {}) {
  const strings = [''];
  const index = (text: unknown) => strings.push(String(text)) - 1;
  const nodes = elements.filter(({ type }) => type === 'node');
  // A granularity and an offset that osmium never writes, to show that they are read.
  const [granularity, lonOffset] = [50, -1e9];
  const dense = message((pbf) => {
    pbf.writePackedSVarint(1, deltas(nodes.map(({ id }) => id)));
    pbf.writePackedSVarint(8, deltas(nodes.map(({ lat = 0 }) => Math.round((lat * 1e9) / granularity))));
    pbf.writePackedSVarint(9, deltas(nodes.map(({ lon = 0 }) => Math.round((lon * 1e9 - lonOffset) / granularity))));
    pbf.writePackedVarint(
      10,
      nodes.flatMap(({ tags = {} }) => [...Object.entries(tags).flat().map(index), 0]),
    );
  });
  const groups = [message((pbf) => pbf.writeBytesField(2, dense))];
  for (const { type, id, tags = {}, nodes: refs, members = [] } of elements.filter(({ type }) => type !== 'node')) {
    const object = message((pbf) => {
      pbf.writeVarintField(1, id);
      pbf.writePackedVarint(2, Object.keys(tags).map(index));
      pbf.writePackedVarint(3, Object.values(tags).map(index));
      if (refs) pbf.writePackedSVarint(8, deltas(refs));
      pbf.writePackedVarint(
        8,
        members.map(({ role }) => index(role)),
      );
      pbf.writePackedSVarint(9, deltas(members.map(({ ref }) => ref)));
      pbf.writePackedVarint(
        10,
        members.map((member) => Number(member.type === 'way')),
      );
    });
    groups.push(message((pbf) => pbf.writeBytesField(type === 'way' ? 3 : 4, object)));
  }
  const repeated = (field: number, texts: string[]) =>
    message((pbf) => {
      for (const text of texts) pbf.writeStringField(field, text);
    });
  const block = message((pbf) => {
    pbf.writeBytesField(1, repeated(1, strings));
    for (const group of groups) pbf.writeBytesField(2, group);
    pbf.writeVarintField(17, granularity);
    pbf.writeVarintField(20, lonOffset);
  });
  const blob = (bytes: Uint8Array) =>
    message((pbf) => {
      if (!raw) pbf.writeVarintField(2, bytes.length);
      pbf.writeBytesField(raw ? 1 : 3, raw ? bytes : deflateSync(bytes));
    });
  return Buffer.concat([frame('OSMHeader', blob(repeated(4, features))), frame('OSMData', blob(block))]);
}

/** Ways with their geometry, as Overpass's `out geom` gives them. */
export function withGeometry(elements: Element[]): Element[] {
  const place = (ref: number) => {
    const { lon = 0, lat = 0 } = elements.find(({ type, id }) => type === 'node' && id === ref) ?? {};
    return { lon, lat };
  };
  return elements
    .filter(({ type, tags }) => type !== 'node' || tags)
    .map((element) => (element.nodes ? { ...element, geometry: element.nodes.map(place) } : element));
}

export function toFeatures(elements: Element[]) {
  return withGeometry(elements)
    .filter(({ type }) => type !== 'relation')
    .map(({ type, id, tags, lon, lat, geometry }) => ({
      type: 'Feature',
      properties: { '@id': `${type}/${id}`, ...tags } as Record<string, unknown>,
      geometry: geometry
        ? { type: 'LineString', coordinates: geometry.map((at) => [at?.lon, at?.lat]) }
        : { type: 'Point', coordinates: [lon, lat] },
    }));
}
