import { describe, expect, test } from 'vitest';
import { read, refusal, table } from './read.ts';

/** Earliest and latest departure and deadline, as day and time. */
const timesOf = ({ depart_earliest, depart_latest, arrive_by }) =>
  [depart_earliest, depart_latest, arrive_by]
    .map((time) => time?.replace(/^2027-03-0(\d)T(\d\d:\d\d)(:\d\d)?/, '$1 $2') ?? '-')
    .join(', ');

test.each([
  ['Departure date;Departure time', '01.03.2027;06:00-07:00', '1 06:00, 1 07:00, -'],
  ['Datum;Abfahrt', '01.03.2027;6-7 Uhr', '1 06:00, 1 07:00, -'],
  ['Datum;Abfahrt', '01.03.2027;von 6.30 bis 7.15', '1 06:30, 1 07:15, -'],
  ['Date;Départ', '2027-03-01;6h - 7h30', '1 06:00, 1 07:30, -'],
  ['Date;Pickup window', '2027-03-01;2:00-4:00 PM', '1 14:00, 1 16:00, -'],
  ['Date;Pickup window', '2027-03-01;11-1 pm', '1 11:00, 1 13:00, -'],
  ['Date;Departure', '2027-03-01;0600-0730', '1 06:00, 1 07:30, -'],
  ['Departure', '01.03.2027 23:00-01:00', '1 23:00, 2 01:00, -'],
  ['Departure', '2027-03-01 06:00-07:00', '1 06:00, 1 07:00, -'],
  ['Departure', '2027-03-01 22:00 – 2027-03-03 02:00', '1 22:00, 3 02:00, -'],
  ['Departure', '2027-03-01T06:00-07:00', '1 06:00-07:00, -, -'],
  ['Departure', '2027-03-01 06:00:00-07:00', '1 06:00-07:00, -, -'],
  ['Departure', '2027-03-01 06:00-05:00', '1 06:00-05:00, -, -'],
  ['Departure', '2027-03-01 6:05 PM -05:00', '1 18:05-05:00, -, -'],
  ['arrive_by_date;arrive_by_time', '2027-03-01;14:00', '-, -, 1 14:00'],
  ['Departure', '2027-03-01 06:00-0700', '1 06:00-0700, -, -'],
  ['depart_earliest;depart_latest', '2027-03-01 06:00-08:00;2027-03-01 07:00-08:00', '1 06:00-08:00, 1 07:00-08:00, -'],
  ['Date;Earliest departure;Latest departure', '2027-03-01;06:00;07:00', '1 06:00, 1 07:00, -'],
  ['Date;Departure;Deadline', '2027-03-01;22:00;02:00', '1 22:00, -, 2 02:00'],
  ['Date;Departure;Deadline', '2027-03-01;22:00;24:00', '1 22:00, -, 2 00:00'],
  ['Date;Abfahrt von;Abfahrt bis;Ankunft', '2027-03-01;23:30;00:30;05:00', '1 23:30, 2 00:30, 2 05:00'],
  ['Departure;Deadline', '2027-03-01 06:00;14:00', '1 06:00, -, 1 14:00'],
  ['Date;Deadline', '2027-03-01;14:00', '-, -, 1 14:00'],
  ['Date;Departure;Delivery window', '2027-03-01;06:00;05:00-12:00', '1 06:00, -, 1 12:00'],
  ['Pickup date;Pickup time;Delivery date;Delivery time', '2027-03-01;06:00;2027-03-03;05:00', '1 06:00, -, 3 05:00'],
  ['Pickup date;Delivery date', '2027-03-01;2027-03-02', '1 00:00, 1 23:59, 2 23:59'],
  ['Departure date', '2027-03-01', '1 00:00, 1 23:59, -'],
  ['Departure date', '2027-03-01 06:00', '1 06:00, -, -'],
  ['Date;Time', '2027-03-01 00:00;06:00', '1 06:00, -, -'],
])('%s: %s', (header, row, times) => {
  expect(timesOf(read(table(header, row)).first)).toBe(times);
});

test.each([
  ['Departure', '2027-03-01 06:00-07:00', 'was read as a window'],
  ['Departure', '2027-03-01 06:00-05:00', 'with an offset from UTC'],
  ['Date;Departure;Deadline', '2027-03-01;22:00;02:00', 'Row 2: "Deadline" is earlier in the day'],
  ['Departure date', '2027-03-01', 'any time of that day'],
  ['Departure;Deadline', '2027-03-01 06:00;12:00-14:00', 'may arrive before its start'],
])('what is assumed of %s: %s is said', (header, row, message) => {
  expect(read(table(header, row)).said('assumed_time')).toContain(message);
});

test('dates alone keep the trips of different days apart', () => {
  expect(read(table('Date', '2027-03-01', '2027-03-02')).vehicles.map(timesOf)).toEqual([
    '1 00:00, 1 23:59, -',
    '2 00:00, 2 23:59, -',
  ]);
});

test('a fault names the setting that mends it', () => {
  const [undated, doubtful] = [table('Departure;Deadline', '22:00;02:00'), table('Date;Departure', '01/03/2027;06:00')];
  expect(refusal(undated).faults).toMatchObject([{ setting: 'date' }]);
  expect(timesOf(read(undated, { date: '2027-03-01' }).first)).toBe('1 22:00, -, 2 02:00');
  expect(refusal(doubtful).faults).toMatchObject([{ setting: 'date_order' }]);
  expect(timesOf(read(doubtful, { date_order: 'dmy' }).first)).toBe('1 06:00, -, -');
});

test.each([
  ['Date;Departure;Latest departure', '2027-03-01;06:00-07:00;08:00', 'given twice'],
  ['Date;Abfahrt', '46447;06:00', 'Format the column as a date'],
  ['Date;Abfahrt', '2027-03-01;25:00', 'not a date and time that exists'],
  ['Date;Abfahrt', '2027-03-01;6', 'not a date and time that exists'],
  ['Date;Abfahrt', '2027-03-01;0,25', 'Format the column as a time'],
  ['Departure;Time zone', '2027-03-01 06:00;IST', 'is not one time zone'],
])('%s: %s is refused', (header, row, message) => {
  expect(refusal(table(header, row)).message).toContain(message);
});

describe('a column of zones', () => {
  test("gives each row's times their offset on that day", () => {
    const rows = [
      '2027-03-01 06:00;Europe/Lisbon',
      '2027-07-01 06:00;Europe/Helsinki',
      '2027-03-01 06:00;UTC+5:30',
      '2027-03-01 06:00Z;CET',
    ];
    expect(
      read(table('Departure;Time zone', ...rows)).vehicles.map(({ depart_earliest }) => depart_earliest.slice(16)),
    ).toEqual(['+00:00', '+03:00', '+05:30', 'Z']);
  });

  test('may differ at the destination', () => {
    const { first } = read(
      table('Departure;Deadline;Origin time zone;Destination time zone', '2027-03-01 06:00;12:00;Eastern;Central'),
    );
    expect(timesOf(first)).toBe('1 06:00-05:00, -, 1 12:00-06:00');
  });

  test("is the plan's zone if it is the same throughout, and holds against another", () => {
    const text = table('Departure;Zeitzone', '2027-03-01 06:00;Europe/Rome');
    expect(read(text)).toMatchObject({ timezone: 'Europe/Rome', first: { depart_earliest: '2027-03-01T06:00' } });
    expect(read(text, { timezone: 'UTC' }).first.depart_earliest).toBe('2027-03-01T06:00+01:00');
  });

  test('warns of a time that the clocks repeat or skip', () => {
    const { vehicles, said } = read(
      table('Departure;tz', '2027-10-31 02:30;Europe/Rome', '2027-03-28 02:30;Europe/Paris'),
    );
    expect(vehicles.map(({ depart_earliest }) => depart_earliest.slice(11))).toEqual(['02:30+02:00', '02:30+01:00']);
    expect(said('clock_change')).toMatch(/^Rows 2, 3: /);
  });
});
