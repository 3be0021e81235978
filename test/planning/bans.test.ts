import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { iso1A2Code } from '@rapideditor/country-coder';
import { afterAll, afterEach, describe, expect, it, vi } from 'vitest';
import { UNITS_PER_DEGREE } from '../../src/network/roads.ts';
import { banCountryAt, bansIn, banTable } from '../../src/planning/problem/bans/bans.ts';
import { seededRandom } from '../support/random-numbers.ts';

const units = (lon, lat): [number, number] => [Math.round(lon * UNITS_PER_DEGREE), Math.round(lat * UNITS_PER_DEGREE)];
const seconds = (time) => Date.parse(`${time}Z`) / 1000;
const written = (timeS) => new Date(1000 * timeS).toISOString().slice(5, 16);
const spans = (bans) => bans.map(({ startS, endS }) => `${written(startS)} ${written(endS)}`);
const onDay = (country, day, weightT = 40) =>
  spans(bansIn(country, weightT, seconds(`${day}T06:00`), seconds(`${day}T21:00`), true));

describe('the country of a point', () => {
  it.each([
    ['Kiefersfelden', 12.19, 47.61, 'DE'],
    ['Kufstein', 12.16, 47.585, 'AT'],
    ['Chiasso', 9.03, 45.84, 'CH'],
    ['Como', 9.05, 45.82, 'IT'],
    ['Strasbourg', 7.77, 48.574, 'FR'],
    ['Venlo', 6.2, 51.39, null],
    ['San Marino', 12.45, 43.94, null],
    ['Charlotte', -80.84, 35.23, null],
  ])('%s', (_, lon, lat, code) => expect(banCountryAt(units(lon, lat))).toBe(code));

  it('is the one that country-coder finds', () => {
    const random = seededRandom(1);
    const codes = banTable().countries.map(({ code }) => code);
    for (let count = 0; count < 5000; count++) {
      const [lon, lat] = [random.between(-6, 25), random.between(36, 56)];
      const code = iso1A2Code([lon, lat]);
      expect(banCountryAt(units(lon, lat)), `${lon}, ${lat}`).toBe(codes.includes(code) ? code : null);
    }
  });
});

describe('the table of bans', () => {
  it.each([
    ['DE', 'a Tuesday', '2027-03-02', []],
    ['DE', 'a Sunday', '2027-03-07', ['03-07T00:00 03-07T22:00']],
    ['DE', 'Good Friday', '2027-03-26', ['03-26T00:00 03-26T22:00']],
    ['DE', 'Good Friday at its latest', '2038-04-23', ['04-23T00:00 04-23T22:00']],
    ['DE', 'Whit Monday', '2028-06-05', ['06-05T00:00 06-05T22:00']],
    ['DE', 'a Saturday in June', '2027-06-26', []],
    ['DE', 'a Saturday in July', '2027-07-03', ['07-03T07:00 07-03T20:00']],
    ['AT', 'a weekend, with the night after it', '2027-03-06', ['03-06T15:00 03-08T05:00']],
    ['AT', 'Good Friday', '2027-03-26', []],
    ['CH', 'Easter', '2027-03-29', ['03-27T22:00 03-30T05:00']],
    ['CH', "St Stephen's on a Wednesday", '2029-12-26', ['12-24T22:00 12-27T05:00']],
    ['CH', "St Stephen's on a Tuesday", '2028-12-26', []],
    ['IT', 'a Sunday in May', '2027-05-30', ['05-30T09:00 05-30T22:00']],
    ['IT', 'a Sunday in June', '2027-06-06', ['06-06T07:00 06-06T22:00']],
    ['FR', 'a holiday on a Monday', '2027-11-01', ['10-30T22:00 11-01T22:00']],
    ['PL', 'the eve of a holiday', '2027-11-10', ['11-10T18:00 11-10T22:00']],
    ['PL', 'Christmas Eve', '2027-12-24', []],
    ['NL', 'a Sunday', '2027-03-07', []],
  ])('%s on %s', (country, _, day, expected) => expect(onDay(country, day)).toEqual(expected));

  it('spares a truck that is not over the weight', () => {
    expect(onDay('DE', '2027-03-07', 7.5)).toEqual([]);
    expect(onDay('CH', '2027-03-07', 7.5)).toHaveLength(1);
  });

  it("keeps the country's own time, through a change of the clocks", () => {
    const bans = bansIn('DE', 40, seconds('2027-03-27T12:00'), seconds('2027-03-30T00:00'));
    expect(spans(bans)).toEqual(['03-27T23:00 03-28T20:00', '03-28T22:00 03-29T20:00']);
    expect(bans.map(({ what }) => what)).toEqual(['Sunday', 'holiday']);
  });

  it('gives a whole ban for one moment of it, and none for the moment that it ends', () => {
    const at = (time) => bansIn('CH', 40, seconds(time), seconds(time));
    expect(at('2027-03-07T12:00')).toEqual([
      { startS: seconds('2027-03-06T21:00'), endS: seconds('2027-03-08T04:00'), what: 'night; Sunday' },
    ]);
    expect(at('2027-03-08T04:00')).toEqual([]);
  });
});

describe("a user's own table", () => {
  const folder = mkdtempSync(join(tmpdir(), 'bans-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  afterEach(() => vi.unstubAllEnvs());

  const ban = { days: '2027-03-02, Mon 12-01..02-28', hours: '10:00-12:00', what: 'market' };
  const spain = { name: 'Spain', timezone: 'Europe/Madrid', over_t: 7.5, bans: [ban] };
  function withTable(countries) {
    const file = join(folder, 'own.json');
    writeFileSync(file, typeof countries === 'string' ? countries : JSON.stringify({ checked: '2027', countries }));
    vi.stubEnv('PLATOON_BANS', file);
    vi.resetModules();
    return import('../../src/planning/problem/bans/bans.ts');
  }

  it('replaces ours, and may hold other countries and outlines of its own', async () => {
    const outline = [JSON.parse('[[-4, 40], [-3, 40], [-3, 41], [-4, 41]]')];
    const own = await withTable({ Madrid: { ...spain, outline }, ES: spain });
    const points = [units(-3.7, 40.4), units(-6, 37.4), units(11, 49)];
    expect(points.map(own.banCountryAt)).toEqual(['Madrid', 'ES', null]);
    expect(spans(own.bansIn('ES', 40, seconds('2027-02-20T00:00'), seconds('2027-03-09T00:00')))).toEqual([
      '02-22T09:00 02-22T11:00',
      '03-02T09:00 03-02T11:00',
    ]);
  });

  it('may ban every hour', async () => {
    const own = await withTable({ ES: { ...spain, bans: [{ ...ban, days: 'daily', hours: '00:00-24:00' }] } });
    expect(own.bansIn('ES', 40, seconds('2027-03-01T00:00'), seconds('2027-03-03T00:00'))).toHaveLength(1);
  });

  it.each([
    ['{', /own\.json, cannot be used: .*JSON.*unset PLATOON_BANS/],
    [{ ES: { ...spain, bans: [{ ...ban, days: 'Sunnday' }] } }, /ES has "Sunnday" among its days/],
    [{ ES: { ...spain, holidays: '02-30' } }, /ES has "02-30" among its days/],
    [{ ES: { ...spain, bans: [{ ...ban, hours: '10-12' }] } }, /countries\.ES\.bans\[0\]\.hours: expected hours/],
    [{ ES: { ...spain, timezone: 'Madrid' } }, /ES has the unknown timezone "Madrid"/],
    [{ ES: spain, US: spain }, /US is not the code of a European country/],
  ])('is refused with the cause: %#', async (countries, message) => {
    const own = await withTable(countries);
    expect(() => own.bansIn('ES', 40, seconds('2027-03-02T00:00'), seconds('2027-03-03T00:00'))).toThrow(message);
  });
});
