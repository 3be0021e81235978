import { expect, test } from 'vitest';
import { MAX_VEHICLES, parseRequest, planRequestSchema } from '../../src/planning/problem/request.ts';

const vehicle = { from: [9, 45], to: [9.1, 45] };

function refusal(input: unknown) {
  try {
    parseRequest(planRequestSchema, input);
  } catch (error) {
    return { code: error.code, fields: error.faults.map(({ field }) => field), message: error.message };
  }
  throw new Error('It was accepted.');
}

test('every field at fault is named, unknown ones too', () => {
  const { code, fields } = refusal({ vehicles: [vehicle, { ...vehicle, hieght_m: 4 }], cost: { tau: 2 } });
  expect(code).toBe('invalid_request');
  expect(fields.sort()).toEqual(['cost.tau', 'vehicles[1].hieght_m']);
});

test('a latitude past the pole suggests that the position is swapped', () => {
  expect(refusal({ vehicles: [{ ...vehicle, from: [45.52, -122.68] }] }).message).toMatch(/swapped/);
});

test('the largest fleet is accepted, and one more is too large', () => {
  const vehicles = Array(MAX_VEHICLES).fill(vehicle);
  expect(parseRequest(planRequestSchema, { vehicles }).vehicles).toHaveLength(MAX_VEHICLES);
  expect(refusal({ vehicles: [...vehicles, vehicle] })).toMatchObject({ code: 'too_large', fields: ['vehicles'] });
});

test('a huge list is one fault, not one for each entry', () => {
  expect(refusal({ vehicles: [{ ...vehicle, avoid: Array(100_000).fill(1) }] }).fields).toEqual(['vehicles[0].avoid']);
});

const parsed = (fields: object, settings = {}) =>
  JSON.parse(JSON.stringify(parseRequest(planRequestSchema, { vehicles: [{ ...vehicle, ...fields }], ...settings })));

test('a number is an id as text, unless JSON has lost its digits', () => {
  expect(parsed({ id: 17 }, { master: 17 })).toEqual({ vehicles: [{ ...vehicle, id: '17' }], master: '17' });
  expect(refusal({ vehicles: [{ ...vehicle, id: 2 ** 60 }] }).message).toMatch(/too many digits/);
});

test('null asks for the default, and stays where it is a value of its own', () => {
  const nulls = { id: null, profile: null, weight_t: null, stops: null, drivers: null, properties: null };
  expect(parsed(nulls)).toEqual({ vehicles: [vehicle] });
  const kept = { average_speed_kmh: null, depart_latest: null };
  expect(parsed(kept)).toEqual({ vehicles: [{ ...vehicle, ...kept }] });
});

test('thousands of places and a wide table of own values are taken', () => {
  const places = Array.from({ length: 5000 }, (_, id) => ({ id, at: [9, 45] }));
  const properties = Object.fromEntries(places.slice(0, 500).map(({ id }) => [`c${id}`, id]));
  const request = parsed({ properties }, { places });
  expect(request.places[4999]).toEqual({ id: '4999', at: [9, 45] });
  expect(request.vehicles[0].properties).toEqual(properties);
});

test.each([
  [{ properties: { load: { pallets: 3 } } }, 'properties'],
  [{ properties: { note: 'a\0' } }, 'properties'],
  [{ drivers: 3 }, 'drivers'],
  [{ stops: [{ at: [9, 45], latest: 'noon' }] }, 'stops[0].latest'],
  [{ stops: Array(201).fill({ at: [9, 45] }) }, 'stops'],
])('case %#: a fault in a vehicle is named', (fields, field) => {
  expect(refusal({ vehicles: [{ ...vehicle, ...fields }] }).fields).toEqual([`vehicles[0].${field}`]);
});
