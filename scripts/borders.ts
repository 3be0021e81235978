/**
 * Writes data/borders.json: the outlines of Europe's countries, from country-coder. Loading that library takes far longer
 * than planning a route, and this part of its data loads in a few milliseconds.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { featuresIn } from '@rapideditor/country-coder';
import type { MultiPolygon, Position } from 'geojson';

const EUROPE = '150';
const licence = readFileSync(new URL('../node_modules/@rapideditor/country-coder/LICENSE.md', import.meta.url), 'utf8');

const rings = new Map<string, Position[][]>();
for (const { geometry, properties } of featuresIn(EUROPE)) {
  // A country with lands overseas has no outline of its own, and its parts do.
  const code = geometry && (properties.country ?? properties.iso1A2);
  if (code) rings.set(code, [...(rings.get(code) ?? []), ...(geometry as MultiPolygon).coordinates.flat()]);
}
const lines = [...rings.keys()].sort().map((code) => `"${code}":${JSON.stringify(rings.get(code))}`);
const credit = JSON.stringify(`From @rapideditor/country-coder.\n\n${licence}`);
writeFileSync(
  new URL('../data/borders.json', import.meta.url),
  `{"credit":${credit},"rings":{\n${lines.join(',\n')}\n}}\n`,
);
