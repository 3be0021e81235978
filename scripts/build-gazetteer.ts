/** Writes data/towns.bin from GeoNames' cities500.txt: tsx scripts/build-gazetteer.ts cities500.txt */
import { readFileSync, writeFileSync } from 'node:fs';
import { brotliCompressSync } from 'node:zlib';
import { CITIES_PART, cellOf, GAZETTEER_FILE, GAZETTEER_UNITS } from '../src/network/places/gazetteer.ts';
import { keysOf, nameKey } from '../src/network/places/name-keys.ts';

const CITY_POPULATION = 100_000;
/** Historical, abandoned and destroyed places. */
const GONE = /^PPL(H|Q|W|CH)$/;
const MIXED_SCRIPTS: Record<string, string[]> = {
  Hans: ['Han'],
  Hant: ['Han'],
  Jpan: ['Han', 'Hira', 'Kana'],
  Kore: ['Hang'],
};

const scripts = new Map<string, RegExp>();

/** Matches text that is written in Latin letters, or in those of the country. */
function writtenIn(country: string): RegExp {
  if (!scripts.has(country)) {
    const { script = 'Latn' } = new Intl.Locale(`und-${country}`).maximize();
    const classes = ['Latn', 'Zyyy', 'Zinh', ...(MIXED_SCRIPTS[script] ?? [script])].map((each) => `\\p{sc=${each}}`);
    scripts.set(country, new RegExp(`^[${classes.join('')}]+$`, 'u'));
  }
  return scripts.get(country) as RegExp;
}

/** GeoNames also lists airports' codes, and transliterations made by a program, which are in lower case. */
const isName = (text: string): boolean => !/^([A-Z]{2,5}$|[a-z])/.test(text);

const parts = new Map<string, string[]>();
const add = (part: string, row: string): unknown => parts.get(part)?.push(row) ?? parts.set(part, [row]);
const records = readFileSync(process.argv[2], 'utf8')
  .split('\n')
  .filter(Boolean)
  .map((line) => line.split('\t'))
  .filter((record) => !GONE.test(record[7]))
  .sort((a, b) => Number(a[14]) - Number(b[14]));
for (const [id, name, ascii, others, lat, lon, , , country, , state, province, , , population] of records) {
  const keys = [...new Set([...keysOf(name), ...keysOf(ascii)])];
  const names = others.split(',').filter((other) => isName(other) && writtenIn(country).test(other));
  const otherKeys = [...new Set(names.map(nameKey))].filter((key) => key && !keys.includes(key));
  const region = { US: state, CH: state, IT: province }[country] ?? '';
  const position = [lon, lat].map((degrees) => Math.round(Number(degrees) * GAZETTEER_UNITS));
  const row = [id, name, ...position, population, country, region, keys.join('|'), otherKeys.join('|')].join('\t');
  add(cellOf(position[0] / GAZETTEER_UNITS, position[1] / GAZETTEER_UNITS), row);
  if (Number(population) >= CITY_POPULATION) add(CITIES_PART, row);
}

const packed = [...parts].map(([part, rows]) => ({ part, bytes: brotliCompressSync(rows.join('\n')) }));
let end = 0;
const places = packed.map(({ part, bytes }) => {
  end += bytes.length;
  return [part, [end - bytes.length, end]];
});
const header = Buffer.from(`${JSON.stringify(Object.fromEntries(places))}\n`);
writeFileSync(GAZETTEER_FILE, Buffer.concat([header, ...packed.map(({ bytes }) => bytes)]));
console.log(`${records.length} towns in ${header.length + end} bytes`);
