/** Requests drawn from the server's own OpenAPI schemas, and near misses of them. */
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test, vi } from 'vitest';
import { taken } from '../support/seeds.ts';
import { serve, type TestDatabase, type TestServer, testDatabase, valley } from '../support/server.ts';

const RUNS = 2 * taken(125);
const SEED = Number(process.env.TEST_SEED ?? 1);
let server: TestServer;
let database: TestDatabase;

beforeAll(async () => {
  database = await testDatabase();
  server = await serve(database.db);
});
afterAll(async () => {
  await server.close();
  await database.drop();
});

const mostly = (usual, rare, weight = 12) => fc.oneof({ arbitrary: usual, weight }, { arbitrary: rare, weight: 1 });
const oddText = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 8 }),
  fc.constantFrom(
    '',
    '__proto__',
    'constructor',
    '\0',
    '\ud800',
    "'; --",
    '=1+1',
    '<b>',
    '%',
    '../..',
    '1e999',
    'x'.repeat(300),
  ),
);
const junction = fc.constantFrom(...'abcdef').map(valley.at);
const between = fc
  .tuple(junction, junction, fc.double({ min: 0, max: 1, noNaN: true }))
  .map(([a, b, share]) => a.map((degrees, axis) => degrees + share * (b[axis] - degrees)));
const time = (hours) =>
  mostly(
    fc
      .tuple(fc.constantFrom(...hours), fc.constantFrom('00', '05', '59:59.9'), fc.constantFrom('', 'Z', '+01:00'))
      .map(([hour, rest, zone]) => `2027-03-28T${hour}:${rest}${zone}`),
    fc.constantFrom('1900-01-01T00:00', '2999-12-31T23:59:59-23:59', '2027-02-30T00:00'),
  );

/** Values that mean something here, for the fields whose schema cannot say which do. */
const KNOWN = {
  from: mostly(fc.oneof(junction, between), fc.constantFrom(valley.at('z'), [180, 90], [-180, -90], [0, 0]), 30),
  get to() {
    return this.from;
  },
  get at() {
    return this.from;
  },
  map: fc.constant('valley'),
  master: fc.constantFrom('1', '2'),
  timezone: fc.constantFrom('Europe/Rome', 'UTC', '-23:59', 'Pacific/Kiritimati'),
  depart_earliest: time(['01', '02']),
  depart_latest: time(['03', '04']),
  arrive_by: time(['04', '23']),
  earliest: time(['02', '03']),
  latest: time(['04', '23']),
  time_limit_s: fc.constantFrom(0, 1e-9, 0.2),
};

function fromSchema(schema, name = '') {
  if (schema.$ref) return fromSchema(server.openApi.components.schemas[schema.$ref.split('/').at(-1)]);
  if (name in KNOWN) return KNOWN[name];
  if ('const' in schema) return fc.constant(schema.const);
  const choices = schema.anyOf ?? schema.oneOf;
  if (choices) return fc.oneof(...choices.map((each) => fromSchema(each, name)));
  if (Array.isArray(schema.type)) return fc.oneof(...schema.type.map((type) => fromSchema({ ...schema, type }, name)));
  if (schema.enum) return fc.constantFrom(...schema.enum);
  const min = schema.minimum ?? Number.MIN_VALUE;
  const max = schema.maximum ?? Number.MAX_VALUE;
  const evenly = fc.integer({ min: 1, max: 1000 }).map((step) => min + (step / 1000) * (Math.min(max, 1e4) - min));
  switch (schema.type) {
    case 'object':
      return fromObject(schema);
    case 'array':
      if (schema.prefixItems) return fc.tuple(...schema.prefixItems.map((each) => fromSchema(each)));
      return fc.array(fromSchema(schema.items), { minLength: schema.minItems ?? 0, maxLength: 5 });
    case 'integer':
      return mostly(fc.integer({ min, max: min + 4 }), fc.constant(max));
    case 'number':
      return fc.oneof(evenly, fc.constantFrom(min, max), fc.double({ min, max, noNaN: true }));
    case 'string':
      return mostly(fc.uuid(), oddText);
    case 'boolean':
      return fc.boolean();
    case 'null':
      return fc.constant(null);
  }
  throw new Error(`No way to draw ${JSON.stringify(schema)}`);
}

/** With a few of the optional fields, since with most of them nearly every request would contradict itself. */
function fromObject({ properties, required = [], additionalProperties }) {
  if (!properties) return fc.dictionary(mostly(fc.string(), oddText), fromSchema(additionalProperties), { maxKeys: 3 });
  const optional = Object.keys(properties).filter((key) => !required.includes(key));
  const values = Object.fromEntries(Object.entries(properties).map(([key, each]) => [key, fromSchema(each, key)]));
  return fc
    .tuple(fc.record(values), fc.subarray(optional, { maxLength: Math.min(6, optional.length) }))
    .map(([all, some]) => Object.fromEntries([...required, ...some].map((key) => [key, all[key]])));
}

/** One value replaced or removed, or one key misspelled, or the text cut short or one of its characters changed. */
function spoil(body, place: number, how: string, junk: unknown): string {
  const text = JSON.stringify(body);
  const at = place % text.length;
  if (how === 'cut') return text.slice(0, at);
  if (how === 'character') return text.slice(0, at) + String(JSON.stringify(junk))[0] + text.slice(at + 1);
  const slots = [];
  const copy = JSON.parse(text, function (key, value) {
    if (key) slots.push([this, key]);
    return value;
  });
  const [holder, key] = slots[place % slots.length];
  if (how === 'rename') holder[`${key}s`] = holder[key];
  holder[key] = how === 'replace' ? junk : undefined;
  return JSON.stringify(copy);
}

function calls(path: string, method: string) {
  const { parameters, requestBody } = server.openApi.paths[path][method];
  const values = (place) =>
    Object.fromEntries(parameters.filter((each) => each.in === place).map(({ name, schema }) => [name, schema]));
  const inPath = { name: mostly(KNOWN.map, oddText, 3), id: mostly(fc.uuid(), oddText, 3) };
  const number = mostly(fc.nat(3), fc.oneof(fc.integer(), oddText), 3);
  const schema = requestBody?.content['application/json']?.schema;
  const whole = schema ? fromSchema(schema) : fc.constant(undefined);
  const hows = fc.constantFrom('cut', 'character', 'rename', 'replace', 'replace', 'remove');
  const junk = fc.oneof(fc.jsonValue({ maxDepth: 2 }), oddText, fc.constantFrom(-1, 0, 1e308, 2 ** 53));
  const missed = fc.tuple(whole, fc.nat(), hows, junk).map((args) => spoil(...args));
  const query = mostly(
    fc.constant({}),
    mostly(
      fromObject({ properties: values('query') }),
      fc.dictionary(fc.constantFrom('tau', 'layer', 'v', 'cases', 'encoding', 'x'), oddText),
      3,
    ),
    2,
  );
  const steps = fc.record(
    Object.fromEntries(Object.keys(values('path')).map((name) => [name, inPath[name] ?? number])),
  );
  return fc.tuple(steps, query, schema ? mostly(whole, missed, 2) : whole).map(([step, search, body]) => {
    const filled = path.replace(/{(\w+)}/g, (_, name) => encodeURIComponent(String(step[name]).toWellFormed()) || '-');
    return { path: `${filled}?${new URLSearchParams(search)}`, method: method.toUpperCase(), body };
  });
}

async function statuses(arbitrary, numRuns: number) {
  const counts = {};
  for (const { path, ...call } of fc.sample(arbitrary, { seed: SEED, numRuns })) {
    const request = `${path} ${typeof call.body === 'string' ? call.body : JSON.stringify(call.body)}`;
    const { status } = await server
      .call(path, call)
      .catch((error) => ({ status: `${error.message} ${JSON.stringify(error.actual)}` }));
    const logged = status === 500 ? server.log.findLast(({ err }) => err).err.stack : '';
    expect.soft(status < 500, `${status} for ${request} ${logged}`).toBe(true);
    counts[status] = (counts[status] ?? 0) + 1;
  }
  return counts;
}

test.for(['/v1/route', '/v1/plan'])('%s answers as OpenAPI says, and never 500', async (path) => {
  const counts = await statuses(calls(path, 'post'), RUNS);
  expect(counts[200]).toBeGreaterThan(RUNS / 5);
  expect(counts[400]).toBeGreaterThan(RUNS / 10);
  expect(counts[422]).toBeGreaterThan(0);
});

test('nor does any route that reads maps, fleets or saved plans', async () => {
  const paths = Object.keys(server.openApi.paths).filter((path) => /^\/v1\/(maps|plans|fleets)/.test(path));
  const all = paths.flatMap((path) => Object.keys(server.openApi.paths[path]).map((method) => calls(path, method)));
  expect(Object.keys(await statuses(fc.oneof(...all), RUNS))).toEqual(['200', '400', '404']);
});

test('nor does dispatch', async () => {
  const counts = await statuses(calls('/v1/trips', 'post'), RUNS);
  expect(counts[201]).toBeGreaterThan(RUNS / 5);
  expect(counts[400]).toBeGreaterThan(RUNS / 10);
  const paths = Object.keys(server.openApi.paths).filter((path) => /^\/v1\/(trips\/|platoons)/.test(path));
  const all = paths.flatMap((path) => Object.keys(server.openApi.paths[path]).map((method) => calls(path, method)));
  expect(Object.keys(await statuses(fc.oneof(...all), RUNS))).toEqual(['200', '400', '404']);
});

test('nor do jobs, and none fails by a fault', async () => {
  const counts = await statuses(calls('/v1/jobs', 'post'), RUNS / 2);
  expect(counts[202]).toBeGreaterThan(RUNS / 10);
  expect(counts[400]).toBeGreaterThan(RUNS / 20);
  const byId = ['get', 'delete'].map((method) => calls('/v1/jobs/{id}', method));
  expect(Object.keys(await statuses(fc.oneof(...byId), RUNS / 2))).toEqual(['400', '404']);
  const ends = () => server.log.filter(({ msg }) => /^Job (done|failed)/.test(msg));
  await vi.waitFor(() => expect(ends()).toHaveLength(counts[202]), { timeout: 100_000 });
  expect(server.log.filter(({ job, err }) => job && err)).toEqual([]);
});
