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
