import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { readPlanRequest, SETTING_PARAMS } from '../../src/formats/request/read-request.ts';

const read = (content: string | Uint8Array, params = {}) => readPlanRequest(Buffer.from(content), params);
const example = (name: string) => readFileSync(new URL(`../../examples/${name}`, import.meta.url), 'utf8');
const utf16be = (text: string) => Buffer.from(text, 'utf16le').swap16();

const REQUEST = '{"vehicles":[{"from":[1,2],"to":[3,4]}],"cost":{"tau":0.5,"xi":0.5},"max_platoon_size":3}';
const HEADER = 'id,from_lon,from_lat,to_lon,to_lat\n';

describe('encodings', () => {
  const { vehicles } = JSON.parse(example('gothenburg.json'));
  const forms: [string, (text: string) => string | Uint8Array][] = [
    ['UTF-8', (text) => text],
    ['UTF-8 with a mark', (text) => `\uFEFF${text}`],
    ['UTF-16LE with a mark', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16BE with a mark', (text) => utf16be(`\uFEFF${text}`)],
    ['UTF-16LE', (text) => Buffer.from(text, 'utf16le')],
    ['UTF-16BE', utf16be],
    ['Windows-1252', (text) => Buffer.from(text, 'latin1')],
    ['Windows lines', (text) => text.replaceAll('\n', '\r\n')],
    ['old Mac lines', (text) => text.replaceAll('\n', '\r')],
  ];

  test.each(forms)('the examples in %s', (_, save) => {
    for (const name of ['gothenburg.json', 'gothenburg.geojson', 'gothenburg.csv']) {
      expect(read(save(example(name).replace('\uFEFF', ''))).request.vehicles).toEqual(vehicles);
    }
  });

  test('the spreadsheet example is the same fleet in local time', () => {
    const { request, warnings } = read(example('gothenburg-spreadsheet.csv'));
    const local = JSON.parse(JSON.stringify(vehicles).replaceAll('+01:00', ''));
    expect(request.vehicles).toEqual(
      local.map((vehicle, index) => ({ ...vehicle, properties: { Haulier: 'ABABABAB'[index] } })),
    );
    expect(warnings).toMatchObject([{ code: 'ignored_columns', message: expect.stringContaining('"Haulier"') }]);
  });

  test('a code page is assumed aloud, or named', () => {
    const bytes = Buffer.from(`${HEADER}\x80\x92\xb3,1,2,3,4`, 'latin1');
    expect(read(bytes)).toMatchObject({
      request: { vehicles: [{ id: '€’³' }] },
      warnings: [{ code: 'assumed_encoding' }],
    });
    expect(read(bytes, { encoding: 'windows-1250' })).toMatchObject({
      request: { vehicles: [{ id: '€’ł' }] },
      warnings: [],
    });
    expect(() => read(bytes, { encoding: 'klingon' })).toThrow('"klingon" is not known');
  });
});

test.each([
  ['nothing', ' \n', 'is empty'],
  ['half a workbook', 'PK\x03\x04\0\0', 'it is cut short'],
  ['binary', `${HEADER}${'x'.repeat(99)}\0`, 'line 2 holds a NUL'],
  ['UTF-16 cut short', Buffer.from('\uFEFF{}', 'utf16le').subarray(0, 5), 'not valid utf-16le'],
  ['a stray byte', Buffer.from(`\xef\xbb\xbf${HEADER}\xe5,1,2,3,4`, 'latin1'), 'line 2 holds a byte'],
  ['a trailing comma', '{\n"vehicles": [],\n}', 'line 3, column 1'],
  ['a comment', `// fleet\n${REQUEST}`, 'no comments'],
  ['deep nesting', `{"vehicles":${'['.repeat(200_000)}`, 'nests more than 64 deep'],
  ['a list', '[{"from":[1,2],"to":[3,4]}]', 'expected object'],
  ['an unknown field', REQUEST.replace('tau', 'tua'), 'cost.tua: unknown field'],
])('%s is refused with its cause', (_, content, cause) => {
  expect(() => read(content)).toThrow(cause);
  expect(() => read(content)).toThrow(expect.objectContaining({ code: 'invalid_request' }));
});

test('brackets and escaped quotes inside a string are not nesting', () => {
  const id = `\\"${'['.repeat(100)}`;
  expect(read(JSON.stringify({ vehicles: [{ id, from: [1, 2], to: [3, 4] }] })).request.vehicles[0].id).toBe(id);
});

describe('settings', () => {
  test("override a JSON request's own, and leave the rest", () => {
    const { request } = read(REQUEST, { tau: '0,9', weight_time: '2', max_platoon_size: 'none' });
    expect(request.cost).toEqual({ tau: 0.9, xi: 0.5, weights: { time: 2 } });
    expect(request.max_platoon_size).toBeNull();
  });

  test.each([
    [{ cases: 'a, b' }, { cases: ['A', 'B'] }],
    [{ save: '' }, { save: true }],
    [{ 'skip-unroutable': 'no' }, { skip_unroutable: false }],
    [{ 'cost.weights.fuel': '3' }, { cost: { weights: { fuel: 3 } } }],
    [{ master: '0012' }, { master: '0012' }],
    [{ timezone: ' 01:00' }, { timezone: '+01:00' }],
    [{ price_km: '0,3', currency: 'CHF' }, { cost: { prices: { km: 0.3, currency: 'CHF' } } }],
    [{ 'cost.prices.fuel_l': '2' }, { cost: { prices: { fuel_l: 2 } } }],
    [{ delays: '' }, { delays: {} }],
    [{ delay_travel_pct: '8' }, { delays: { travel_pct: 8 } }],
    [{ delays: 'false', 'delays.travel_pct': '8' }, { delays: null }],
    [
      { meet: 'places', obey_bans: '', use_places: 'no' },
      { meet: 'places', obey_bans: true, use_places: false },
    ],
    [{ profile: 'truck' }, { vehicles: [{ profile: 'truck' }] }],
    [{ preset: 'Paper' }, { cost: { preset: 'paper' } }],
  ])('%j applies to a fleet', (params, settings) => {
    expect(read(`${HEADER}a,1,2,3,4`, params).request).toMatchObject(settings);
  });

  test.each([
    [{ tau: '2' }, /^tau: "2" will not do.*<=1/],
    [{ tau: '' }, /^tau: "" is not a plain number/],
    [{ min_platoon_m: '1,000' }, /"1,000" is not a plain number/],
    [{ stratgey: 'best' }, /stratgey: unknown setting. Write strategy/],
    [{ constructor: '1' }, /unknown setting/],
    [{ strategy: 'fast' }, /one of best, longest/],
  ])('%j is refused by name', (params, message) => {
    expect(() => read(REQUEST, params)).toThrow(message);
  });

  test('do not hide a cost of the wrong shape', () => {
    expect(() => read('{"vehicles":[{"from":[1,2],"to":[3,4]}],"cost":7}', { tau: '1' })).toThrow(/^cost: /);
  });

  test('are all in the manual', () => {
    const manual = readFileSync(new URL('../../docs/fleets.md', import.meta.url), 'utf8');
    expect(SETTING_PARAMS.filter(({ name }) => !manual.includes(`\`${name}\``))).toEqual([]);
  });
});
