import { parse } from 'csv-parse/sync';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { writePlan } from '../../src/formats/plan/write-plan.ts';
import { samplePlan } from './plan-fixture.ts';

const geoJson = (plan) => new TextDecoder().decode(writePlan(plan, 'geojson'));
const rowsOf = (plan) => parse(Buffer.from(writePlan(plan, 'csv')), { bom: true, columns: true });

describe('GeoJSON', () => {
  test('holds the summary and every feature, with ids that are unique across layers', () => {
    const plan = samplePlan();
    const { type, summary, features } = JSON.parse(geoJson(plan));
    expect([type, summary]).toEqual(['FeatureCollection', plan.summary]);
    expect(features.map(({ id }) => id)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    const given = [...plan.routes, ...plan.legs, ...plan.events, ...plan.solo];
    expect(features.map(({ properties }) => properties)).toEqual(given.map(({ properties }) => properties));
    expect(features[4].geometry).toEqual({ type: 'Point', coordinates: [11.9, 57.7] });
  });

  test('positions and text come back exactly', () => {
    const position = fc.tuple(fc.integer({ min: -18e8, max: 18e8 }), fc.integer({ min: -9e8, max: 9e8 }));
    const line = fc.array(position, { minLength: 2 });
    const property = fc.property(line, fc.string({ unit: 'binary' }), (positions, id) => {
      const [route] = JSON.parse(geoJson(samplePlan([id], positions.flat()))).features;
      expect(route.geometry.coordinates).toEqual(positions.map((units) => units.map((each) => each / 1e7)));
      expect(route.properties.vehicle).toBe(id);
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });

  test('a whole real keeps its point, and an integer has none', () => {
    expect(geoJson(samplePlan())).toContain('"stretch":12,"size":12,"distance_m":12.0,');
  });

  test('a plan with no features is still a collection', () => {
    expect(JSON.parse(geoJson(samplePlan([]))).features).toEqual([]);
  });

  test('a plan that outgrows the buffer is whole, and transferring it harms no other', () => {
    const large = writePlan(samplePlan(['a'], Array(300_000).fill(-899_999_999)), 'geojson');
    const before = geoJson(samplePlan());
    expect(large.buffer.byteLength).toBe(large.length);
    const moved = structuredClone(large, { transfer: [large.buffer as ArrayBuffer] });
    expect(large.length).toBe(0);
    expect(JSON.parse(new TextDecoder().decode(moved)).features[3].geometry.coordinates).toHaveLength(150_000);
    expect(geoJson(samplePlan())).toBe(before);
  });

  test('a value that is no number fails, and leaves nothing in the next plan', () => {
    const plan = samplePlan();
    plan.solo[0].properties.cost = Number.NaN;
    expect(() => geoJson(plan)).toThrow('NaN');
    expect(JSON.parse(geoJson(samplePlan())).features).toHaveLength(8);
  });
});

describe('CSV', () => {
  test('is marked as UTF-8, with the columns of the layers present and the geometry as WKT', () => {
    const { summary, events, solo } = samplePlan(['Mölndal, "A"']);
    expect([...writePlan({ summary, solo }, 'csv').subarray(0, 3)]).toEqual([0xef, 0xbb, 0xbf]);
    const [event, route] = rowsOf({ summary, events, solo });
    expect(Object.keys(event).join()).toBe(
      'id,kind,vehicle,master,platoon,time_s,time_at,duration_s,road,place,place_name,distance_m,cost,wkt',
    );
    expect(event).toMatchObject({ vehicle: 'Mölndal, "A"', cost: '', wkt: 'POINT (11.9000000 57.7000000)' });
    expect(route).toMatchObject({ cost: '12.0', wkt: 'LINESTRING (11.9000000 57.7000000,12.0000001 57.7100000)' });
  });

  test.each([
    ['=1+1', "'=1+1"],
    ['+1', "'+1"],
    ['-1', "'-1"],
    ['@SUM(A1)', "'@SUM(A1)"],
    [' =1', "' =1"],
    ['\t=1', "'\t'=1"],
    ['＝1', "'＝1"],
    ['a;=1', "a;'=1"],
    ['a\n=1', "a\n'=1"],
    ['E 6;E 20', 'E 6;E 20'],
    ['a-b=c', 'a-b=c'],
  ])('the id %j is written as %j', (id, cell) => {
    expect(rowsOf(samplePlan([id]))[0].vehicle).toBe(cell);
  });

  test('a negative number stays a number', () => {
    const plan = samplePlan();
    plan.routes[0].properties.cost = -1.5;
    expect(rowsOf(plan)[0].cost).toBe('-1.5');
  });

  test('a long line is thinned to fit an Excel cell, and keeps its ends and corners', () => {
    const line = Array.from({ length: 5000 }, (_, at) => [-1_790_000_000 + 100 * at, -890_000_000 + (at % 2)]);
    line[3333][1] = -880_000_000;
    const [{ wkt }] = rowsOf(samplePlan(['a'], line.flat()));
    expect(wkt.length).toBeLessThanOrEqual(32_767);
    expect(wkt).toMatch(
      /^LINESTRING \(-179\.0000000 -89\.0000000,.*,-178\.9666700 -88\.0000000,.*,-178\.9500100 \S+\)$/,
    );
  });
});
