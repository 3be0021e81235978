import { describe, expect, test } from 'vitest';
import { readPlanRequest } from '../../../src/formats/request/read-request.ts';
import { ENDS, read, refusal, table, vehiclesOf } from './read.ts';

describe('what no vehicle could be is not believed', () => {
  test.each([
    ['Weight', ['38500', '850'], 'weight_t', [38.5, 0.85], 'in kg'],
    ['Weight', ['850'], 'weight_t', [0.85], 'in kg'],
    ['Gewicht', ['38.500', '850', '12 t'], 'weight_t', [38.5, 0.85, 12], 'in kg'],
    ['Weight', ['40', '7,5'], 'weight_t', [40, 7.5], 'as weight_t'],
    ['Height', ['380'], 'height_m', [3.8], 'in cm'],
    ['Height', ['13.5'], 'height_m', [4.1148], 'in ft'],
    ['Max driving time', ['270'], 'max_driving_s', [16_200], 'in min'],
    ['Max driving time', ['4.5'], 'max_driving_s', [16_200], 'in h'],
    ['Max driving time', ['16200'], 'max_driving_s', [16_200], 'as max_driving_s'],
    ['Driven since break', ['0', '3'], 'driven_since_break_s', [0, 10_800], 'in h'],
    ['Driven since break', ['0', '5', '150'], 'driven_since_break_s', [0, 300, 9000], 'in min'],
  ])('%s: %j', (header, cells, field, values, reading) => {
    const { vehicles, said } = read(table(header, ...cells));
    expect(vehicles.map((vehicle) => vehicle[field])).toEqual(values);
    expect(said('assumed_unit')).toContain(reading);
  });

  test.each([
    ['Weight (t)', ['850'], 'may be in kg'],
    ['weight_t', ['38500'], 'may be in kg'],
    [
      'Weight',
      ['40', '38500', '39000'],
      'Row 2, column "Weight": "40" will not do as weight_t: it is too little in kg, and may be in t',
    ],
    ['Max driving (h)', ['270'], 'may be in min'],
  ])('%s: %j is refused', (header, cells, message) => {
    expect(refusal(table(header, ...cells)).message).toContain(message);
  });

  test("under a field's own name it stands, with a warning", () => {
    const { first, said } = read(table('weight_t;max_driving_s', '850;270'));
    expect(first).toMatchObject({ weight_t: 850, max_driving_s: 270 });
    expect(said('doubtful_value')).toMatch(/may be in kg.*may be in min/);
  });
});

describe('a vehicle with no profile', () => {
  test.each([
    ['weight_t', ['40', '', '2'], ['truck', 'truck', undefined]],
    ['height_m', ['4'], ['truck']],
    ['Truck ID', ['T1'], ['truck']],
    ['Driven today (h)', ['2'], ['truck']],
    ['profile;weight_t', ['car;40', ';40'], ['car', 'truck']],
    ['Type;weight_t', ['Reefer;2', 'Actros;40'], ['truck', 'truck']],
    ['Kennzeichen', ['M-AB 1'], [undefined]],
  ])('under %s: %j', (header, rows, profiles) => {
    const { vehicles, codes } = read(table(header, ...rows));
    expect(vehicles.map(({ profile }) => profile)).toEqual(profiles);
    expect(codes).toContain('assumed_profile');
  });

  test('takes the setting, unwarned', () => {
    expect(read(table('weight_t', '40'), { profile: 'car' })).toMatchObject({ first: { profile: 'car' }, codes: [] });
  });

  test('stays a car in a JSON request, with a warning', () => {
    const { first, said } = read(JSON.stringify({ vehicles: [{ ...ENDS, id: 'a', weight_t: 40 }] }));
    expect(first.profile).toBeUndefined();
    expect(said('assumed_profile')).toMatch(/Planned as cars.*"a"/);
  });

  test('a column of kinds is no column of trucks, nor the other way round', () => {
    expect(read(table('Vehicle', 'Truck 1', 'Truck 2')).vehicles.map(({ id }) => id)).toEqual(['Truck 1', 'Truck 2']);
    expect(read(table('Vehicle', 'truck', 'truck')).vehicles).toEqual(Array(2).fill({ ...ENDS, profile: 'truck' }));
  });
});

describe('stops', () => {
  test.each([
    ['via_lon;via_lat', '10.3;44.8', [{ at: [10.3, 44.8] }]],
    ['via_lon;via_lat', ';', undefined],
    ['Via', 'Parma', [{ at: 'Parma', name: 'Parma' }]],
    [
      'Stop 2;1st stop;Stop 10',
      'B;A;44.8, 10.3',
      [{ at: 'A', name: 'A' }, { at: 'B', name: 'B' }, { at: [10.3, 44.8] }],
    ],
    [
      'Stop 1;Stop 1 lat;Stop 1 lon;Stop 1 duration (min)',
      'Parma;44.8;10.3;30',
      [{ at: [10.3, 44.8], name: 'Parma', service_s: 1800 }],
    ],
    [
      'Stops;Standzeit',
      'Parma > 44.8, 10.3;0:20',
      [
        { at: 'Parma', service_s: 1200 },
        { at: [10.3, 44.8], service_s: 1200 },
      ],
    ],
  ])('%s: %s', (header, row, stops) => {
    expect(vehiclesOf(table(header, row))[0].stops).toEqual(stops);
  });

  test.each([
    ['06:00;05:00-12:00;14:00', ['01T05:00', '01T12:00', '01T14:00']],
    ['22:00;23:00-01:00;04:00', ['01T23:00', '02T01:00', '02T04:00']],
    ['22:00;02:00;23:00', ['02T02:00', undefined, '02T23:00']],
    ['06:00;05:00;14:00', ['01T05:00', undefined, '01T14:00']],
  ])('leaving, a window and a deadline of %s fall on the right days', (row, times) => {
    const { stops, arrive_by } = read(
      table('Date;via_lon;via_lat;Departure;Via time;Deadline', `2027-03-01;10;45;${row}`),
    ).first;
    expect([stops[0].earliest, stops[0].latest, arrive_by].map((time) => time?.slice(8, 16))).toEqual(times);
  });

  test.each([
    ['via_lon;via_lat', '10.3;', 'column "via_lat": there is no value'],
    ['via_lon', '10.3', 'needs both a longitude and a latitude'],
    ['via_lon;via_lat;Via duration (min)', ';;30', 'has a time but no place'],
  ])('%s: %s is refused', (header, row, message) => {
    expect(refusal(table(header, row)).message).toContain(message);
  });
});

describe('rows that share a truck', () => {
  const trips = (more: string, ...rows: string[]) => vehiclesOf([`Truck;From;To;${more}`, ...rows].join('\n'));
  const at = (time: string) => `2027-03-01T${time}`;

  test('are its trips in the order of their times, with the empty run between', () => {
    expect(
      trips(
        'Departure;Deadline;Unloading time (min);Order;Driver',
        `T;C;D;${at('14:00')};${at('18:00')};;2;Ann`,
        `U;A;B`,
        `T;A;B;${at('06:00')};${at('09:00')};30;1;Ann`,
      ),
    ).toEqual([
      {
        id: 'T',
        profile: 'truck',
        from: 'A',
        stops: [
          { at: 'B', service_s: 1800, latest: at('09:00') },
          { at: 'C', earliest: at('14:00') },
        ],
        to: 'D',
        depart_earliest: at('06:00'),
        arrive_by: at('18:00'),
        properties: { Order: '1; 2', Driver: 'Ann' },
      },
      { id: 'U', profile: 'truck', from: 'A', to: 'B' },
    ]);
  });

  test('stop once where one ends and the next begins, and the first keeps its hour for leaving', () => {
    const [truck] = trips('Departure;Deadline', `T;A;B;${at('06:00')}`, `T;B;A;${at('14:00')};${at('18:00')}`);
    expect(truck).toMatchObject({ stops: [{ at: 'B', earliest: at('14:00') }], depart_latest: at('07:00') });
  });

  test('that leave one place at one time are one load', () => {
    const [truck] = trips('Departure', `T;A;B;${at('06:00')}`, `T;A;B;${at('06:00')}`, `T;A;C;${at('06:00')}`);
    expect([truck.from, truck.stops, truck.to]).toEqual(['A', [{ at: 'B' }], 'C']);
  });

  test('that have a whole day to leave in are driven each in full', () => {
    const [truck] = trips('Departure date', 'T;A;B;2027-03-01', 'T;A;B;2027-03-01');
    expect(truck.stops.map((stop) => stop.at)).toEqual(['B', 'A']);
  });

  test('keep to the strictest of their limits, and start with the first hours', () => {
    const { first, said } = read(
      table('Truck;weight_t;hazmat;platoon;driven_today_s', 'T;20;no;yes;3600', 'T;40;yes;no;9000'),
    );
    expect(first).toMatchObject({ weight_t: 40, hazmat: true, platoon: false, driven_today_s: 3600 });
    expect(said('joined_trips')).toContain('weight_t differs');
  });

  test('a trip with no truck yet stays alone, and takes no number that a truck has', () => {
    expect(read(table('Truck', '2', 'tbd', 'tbd')).vehicles.map(({ id }) => id)).toEqual(['2', 'Row 3', undefined]);
  });

  test('with an id for each row they stay apart, unless the mapping joins them', () => {
    const text = table('id;Truck', '1;T', '2;T');
    expect(read(text)).toMatchObject({
      vehicles: [{ id: '1' }, { id: '2' }],
      codes: expect.arrayContaining(['shared_truck']),
    });
    expect(read(text, { columns: 'Truck=truck' }).vehicles).toMatchObject([{ id: 'T', properties: { id: '1; 2' } }]);
  });

  test('are refused past the most stops', () => {
    expect(refusal(table('Truck', ...Array(150).fill('T'))).message).toContain('more than 200 stops');
  });
});

test("an Italian table's quintals, minutes at a stop and hours driven are read, the hours as unbroken", () => {
  const rows = [
    'Targa;Da;Tappa;Sosta (min);A;Ore già guidate;Peso (q.li)',
    'GA456CD;Novara;Brescia;30;Padova;3h30;320',
  ];
  const { request, warnings } = readPlanRequest(Buffer.from(rows.join('\n')), {});
  expect(request.vehicles).toMatchObject([
    { profile: 'truck', weight_t: 32, stops: [{ at: 'Brescia', service_s: 1800 }], driven_since_break_s: 12_600 },
  ]);
  expect(warnings.map(({ message }) => message).join()).toContain('with no break since');
});
