import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PlatoonError } from '../../../src/errors.ts';
import { readPlanRequest } from '../../../src/formats/request/read-request.ts';

const read = (text: string, params = {}) => readPlanRequest(Buffer.from(text), params);
const HEADER = 'id,from_lon,from_lat,to_lon,to_lat';
const ROW = '0012,9.19,45.46,10.99,45.44';
const VEHICLE = { id: '0012', from: [9.19, 45.46], to: [10.99, 45.44] };

/** A fleet with one more column, and a vehicle for each cell. */
const withColumn = (header: string, ...cells: string[]) =>
  [`${HEADER},${header}`, ...cells.map((cell, index) => `${index},1.5,2,3,4,"${cell}"`)].join('\n');

describe('layouts', () => {
  test.each([
    ['semicolons and decimal commas', 'id;from_lon;from_lat;to_lon;to_lat\n0012;9,19;45,46;10,99;45,44'],
    ['quoted decimal commas', `${HEADER}\n0012,"9,19","45,46","10,99","45,44"`],
    [
      'tabs, with empty cells',
      'avoid\tid\tprofile\tfrom_lon\tfrom_lat\tto_lon\tto_lat\n\t0012\t\t9.19\t45.46\t10.99\t45.44',
    ],
    ['a sep= line', `sep=:\r\n${`${HEADER}\n${ROW}`.replaceAll(',', ':')}`],
    ['a title', `[Draft] Fleet; week 9, 24" tyres\nTruck\n\n${HEADER}\n${ROW}`],
    ['empty rows and columns', `,,,,,\n,${HEADER},\n\n,,,,,,\n,${ROW},\n \n`],
    ['padding', `id , from_lon, from_lat, to_lon, to_lat\n "0012" , "9.19",\u00a045.46, 10.99 ,45.44`],
    ['a comment and a repeated header', `${HEADER}\n# Monday\n${HEADER}\n${ROW}`],
    [
      'names spelled out',
      'Destination Latitude,DESTINATION LONGITUDE,"Origin\nLatitude",Origin Longitude (°),Vehicle ID\n45.44,10.99,45.46,9.19,0012',
    ],
    ['short names', 'ID,startLng,startLat,lon_end,lat_end\n0012,9.19,45.46,10.99,45.44'],
    ['an id guarded from Excel', `${HEADER}\n${ROW.replace('0012', '="0012"')}`],
    ['degrees and minutes', `${HEADER}\n0012,E 9.19,45.46°N,10°59.4',45°26′24″N`],
    ['cells left off the end', `${HEADER},height_m\n${ROW}`],
  ])('%s', (_, text) => {
    const { request, warnings } = read(text);
    expect(request.vehicles).toHaveLength(1);
    expect(request.vehicles[0]).toEqual({ ...VEHICLE, to: VEHICLE.to.map((degrees) => expect.closeTo(degrees, 9)) });
    expect(warnings).toEqual([]);
  });

  test('west and south are negative', () => {
    expect(read(`${HEADER}\na,122.68 W,45.5 S,−1.5,-2`).request.vehicles[0]).toMatchObject({
      from: [-122.68, -45.5],
      to: [-1.5, -2],
    });
  });

  test("people's own columns are listed, even with names like ours", () => {
    const own = ['Name', 'Driver', 'Fuel', 'Departure', 'to_loc', 'profit'];
    const { request, warnings } = read(`${HEADER},${own}\n${ROW},Big Red,Ann,diesel,Milan,Verona,12`);
    const properties = {
      Name: 'Big Red',
      Driver: 'Ann',
      Fuel: 'diesel',
      Departure: 'Milan',
      to_loc: 'Verona',
      profit: '12',
    };
    expect(request.vehicles).toEqual([{ ...VEHICLE, properties }]);
    expect(warnings).toMatchObject([{ message: expect.stringContaining(own.map((name) => `"${name}"`).join(', ')) }]);
  });

  test('a unit that is assumed is reported', () => {
    const { request, warnings } = read(withColumn('Height', '3.8'));
    expect([request.vehicles[0].height_m, warnings[0].code]).toEqual([3.8, 'assumed_unit']);
  });

  test('no unit is assumed where every cell has its own', () => {
    expect(read(withColumn('Top speed', '55 mph', '', 'N/A', '90 km/h')).warnings).toEqual([]);
    expect(read(withColumn('Top speed', '55 mph', '90')).warnings).toMatchObject([{ code: 'assumed_unit' }]);
  });
});

describe('values', () => {
  test.each([
    ['height_m', '3,8', { height_m: 3.8 }],
    ['height_m', '380 cm', { height_m: 3.8 }],
    ['width_m', '2,550', { width_m: 2.55 }],
    ['Height (ft)', '13.5', { height_m: 4.1148 }],
    ['Weight in kg', '40,000', { weight_t: 40 }],
    ['weight_t', '4.0E+01', { weight_t: 40 }],
    ['Max. speed (km/h)', '85', { max_speed_kmh: 85 }],
    ['max_speed_mph', '50', { max_speed_kmh: 80.4672 }],
    ['Fuel (L/100 km)', '28', { fuel_l_per_100km: 28 }],
    ['max_driving_s', '16.200', { max_driving_s: 16_200 }],
    ['Max driving (h)', '4.5', { max_driving_s: 16_200 }],
    ['Max detour %', '10%', { max_detour_pct: 10 }],
    ['heading_deg', '0', { heading_deg: 0 }],
    ['hazmat', 'WAHR', { hazmat: true }],
    ['platoon', 'No.', { platoon: false }],
    ['profile', 'HGV', { profile: 'truck' }],
    ['avoid', 'Tolls; ferry', { avoid: ['toll', 'ferry'] }],
    ['avoid', '(2:toll,ferry)', { avoid: ['toll', 'ferry'] }],
    ['height_m', 'N/A', {}],
    ['Height', `13' 6""`, { height_m: 4.1148 }],
    ['Height (m)', '13 ft 6 in', { height_m: 4.1148 }],
    ['Max driving time', '4:30', { max_driving_s: 16_200 }],
    ['Driven today', '2h15', { driven_today_s: 8100, driven_since_break_s: 8100 }],
    ['driven_since_break_s', '0', { driven_since_break_s: 0 }],
    ['On duty (min)', '90', { on_duty_s: 5400 }],
    ['Driven this week (h)', '41,5', { driven_week_s: 149_400 }],
    ['drivers', '2', { drivers: 2 }],
    ['min_speed_kmh', '60', { min_speed_kmh: 60 }],
    ['ADR', 'UN 1203', { hazmat: true }],
    ['Gefahrgut', 'keine', { hazmat: false }],
    ['Meiden', 'Maut, Fähre', { avoid: ['toll', 'ferry'] }],
  ])('%s: %s', (header, cell, fields) => {
    expect(read(withColumn(header, cell), { profile: 'car' }).request.vehicles).toEqual([
      { id: '0', profile: 'car', from: [1.5, 2], to: [3, 4], ...fields },
    ]);
  });

  test("the coordinates' decimal mark settles 40.000", () => {
    const { request } = read('from_lon;from_lat;to_lon;to_lat;weight_kg\n9,19;45,46;10,99;45,44;40.000');
    expect(request.vehicles[0].weight_t).toBe(40);
  });
});

describe('times', () => {
  const times = (cells: string[], params = {}) =>
    read(withColumn('arrive_by', ...cells), params).request.vehicles.map(({ arrive_by }) => arrive_by);

  test.each([
    ['2027-03-04 6:05', '2027-03-04T06:05:00'],
    ['2027/03/04 06:05:00+01', '2027-03-04T06:05:00+01:00'],
    ['2027-03-04 06:05:00 UTC', '2027-03-04T06:05:00Z'],
    ['04.03.2027 06:05', '2027-03-04T06:05:00'],
    ['4.3.27 6.05', '2027-03-04T06:05:00'],
    ['25/03/2027 06:05', '2027-03-25T06:05:00'],
    ['3/25/27 6:05 PM', '2027-03-25T18:05:00'],
    ['3/25/2027 12:05:30 AM', '2027-03-25T00:05:30'],
    ['03/03/2027 06:05', '2027-03-03T06:05:00'],
    ['4-Mar-27 06:05', '2027-03-04T06:05:00'],
    ['Thursday, March 4th, 2027 at 6 pm', '2027-03-04T18:00:00'],
    ['4. März 2027, 06:05 Uhr', '2027-03-04T06:05:00'],
    ['mar. 4 mai 2027 06h05', '2027-05-04T06:05:00'],
    ['Thu, 04 Mar 2027 06:05:00 GMT-0800', '2027-03-04T06:05:00-08:00'],
  ])('%s', (cell, time) => {
    expect(times([cell])).toEqual([time]);
  });

  test('one date that shows the order settles the others, and so does date_order', () => {
    expect(times(['03/04/2027 06:00', '13/04/2027 06:00'])[0]).toBe('2027-04-03T06:00:00');
    expect(times(['03/04/2027 06:00', '03/14/2027 06:00'])[0]).toBe('2027-03-04T06:00:00');
    expect(times(['03/04/2027 06:00'], { date_order: 'dmy' })).toEqual(['2027-04-03T06:00:00']);
    expect(times(['27-03-04 06:00'], { date_order: 'ymd' })).toEqual(['2027-03-04T06:00:00']);
  });

  test('a date and a time may have a column each', () => {
    const { request } = read(`${HEADER},Departure time,Departure date\n${ROW},06:00,01.03.2027`);
    expect(request.vehicles[0].depart_earliest).toBe('2027-03-01T06:00:00');
  });

  test.each([
    [
      ['03/04/2027 06:00'],
      'Row 2, column "arrive_by": "03/04/2027 06:00" may be 2027-04-03 or 2027-03-04. Set date_order',
    ],
    [['03/04/2027'], 'may be 2027-04-03 or 2027-03-04, and has no time of day'],
    [['27-03-04 06:00'], 'Set date_order to dmy or ymd'],
    [['13/04/2027 06:00', '04/13/2027 06:00'], 'with the day first and with the month first'],
    [['31.02.2027 06:00'], 'not a date and time that exists'],
    [['2027-03-04'], 'has no time of day'],
    [['06:00'], 'has no date'],
    [['46450,25'], 'Format the column as a date'],
    [['2027-03-04 06:00 CST'], 'names its zone by letters'],
  ])('%j is refused', (cells, message) => {
    expect(() => times(cells)).toThrow(message);
  });
});

describe('faults', () => {
  test.each([
    [withColumn('hieght_m', '4'), 'The column "hieght_m" is nearly height_m'],
    [withColumn('depart_ear', '4'), 'is nearly depart_earliest'],
    [withColumn('Weight (tons)', '4'), 'is nearly weight_t'],
    [withColumn('From Lon', '4'), 'both give from_lon'],
    [withColumn('height_m', '4', '400'), 'Row 3, column "height_m": "400" will not do as height_m'],
    [withColumn('height_m', '4 t'), '"4 t" is not a number in m'],
    [withColumn('weight_t', '40 tons'), '"40 tons" may be short, long or metric tons'],
    [withColumn('weight_t', '#REF!'), 'is not a number'],
    [withColumn('hazmat', 'maybe'), 'Write true or false'],
    [
      `Fleet\n\n${HEADER}\na,319000,6400000,1,2`,
      'Row 4, column "from_lon": 319000 is no longitude: it looks like a projected',
    ],
    [`${HEADER}\na,45.52,-122.68,1,2`, 'Swap longitude and latitude'],
    [`${HEADER}\na,45.5N,9E,1,2`, 'Swap the two columns'],
    [`${HEADER}\na,119.746.123,2,1,2`, 'has lost its point'],
    [`${HEADER}\na,,2,1,2`, 'column "from_lon": there is no value'],
    [`${HEADER}\na,9,19,45,46,10,99,45,44`, 'Row 2 has 9 cells, but the header has 5'],
    [`${HEADER}\n${ROW}\n${ROW}`, 'Row 3, column "id": "0012" is the id of row 2 too'],
    [`${HEADER},weight_t\n${ROW}\nb,,,,,40`, 'Row 3, column "from_lon": there is no value'],
    [`${HEADER}\n${ROW}\n"b,1,2,3,4\n`, 'Row 3 has a quotation mark that is never closed'],
    [`"Fleet\n${HEADER}\n${ROW}`, 'Row 1 has a quotation mark that is never closed'],
    [`${HEADER.replace('from_lat', 'form_lat')}\n${ROW}`, 'Rename "form_lat" to from_lat'],
    ['id,from\na,Milan', 'has no column to, nor to_lon and to_lat'],
    [ROW, 'No header names the columns'],
    [HEADER, 'The fleet has no vehicles'],
  ])('%j', (text, message) => {
    expect(() => read(text)).toThrow(message);
  });

  test('each names its field and its vehicle', () => {
    const faults = [
      { field: 'vehicles[0].to[1]', vehicle: 'a' },
      { field: 'vehicles[1].from[0]', vehicle: 'b' },
    ];
    expect(() => read(`${HEADER}\na,1,2,3,x\nb,x,2,3,4`)).toThrow(
      expect.objectContaining({ faults: faults.map((fault) => expect.objectContaining(fault)) }),
    );
  });

  test('too many vehicles are too_large', () => {
    expect(() => read(`${HEADER}\n${',1,2,3,4\n'.repeat(100_001)}`)).toThrow(
      expect.objectContaining({ code: 'too_large' }),
    );
  });

  test('a damaged file is read or refused, and never crashes the reader', () => {
    const whole = `${HEADER},arrive_by,weight_kg,avoid\n${ROW},3/25/27 6:05 PM,"40,000",toll\n`;
    const damage = fc.array(fc.tuple(fc.nat(whole.length), fc.nat(3), fc.string({ maxLength: 3 })), { maxLength: 4 });
    const property = fc.property(damage, (edits) => {
      const text = edits.reduce((t, [at, cut, put]) => t.slice(0, at) + put + t.slice(at + cut), whole);
      try {
        expect(read(text).request.vehicles).toHaveLength(1);
      } catch (error) {
        expect(error).toBeInstanceOf(PlatoonError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });
});
