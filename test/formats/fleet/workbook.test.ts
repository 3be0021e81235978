import { describe, expect, test } from 'vitest';
import { book, formatted, MONDAY } from '../workbook/books.ts';
import { ENDS, read, refusal } from './read.ts';

const HEADER = ['Truck', 'from_lon', 'from_lat', 'to_lon', 'to_lat'];
const trip = (id: string) => [id, ...ENDS.from, ...ENDS.to];

describe.each(['xlsx', 'ods'] as const)('%s', (kind) => {
  test("a planner's sheet, behind a cover, with a title, merged cells and a total", () => {
    const time = (hours: number) => formatted(hours / 24, 'hh:mm');
    const rows = [
      ['Tourenplan KW 9'],
      [],
      ['LKW', 'Datum', 'Start', null, 'Ziel', null, 'Abfahrt', 'Gewicht (kg)', 'Paletten'],
      [null, null, 'Länge', 'Breite', 'Länge', 'Breite'],
      [101, formatted(MONDAY, 'dd.mm.yyyy'), ...ENDS.from, ...ENDS.to, time(6), 38_500, 33],
      [102, null, ...ENDS.from, ...ENDS.to, time(6.5), 7500],
      ['Summe', null, null, null, null, null, null, 46_000, 33],
    ];
    const merges = ['A1:I1', 'A3:A4', 'B3:B4', 'C3:D3', 'E3:F3', 'G3:G4', 'H3:H4', 'I3:I4', 'B5:B6'];
    const { vehicles, table, codes } = read(book({ Hinweise: [['Bitte ausfüllen']], Montag: { rows, merges } }, kind));
    const truck = { ...ENDS, profile: 'truck' };
    expect(vehicles).toEqual([
      { ...truck, id: '101', depart_earliest: '2027-03-01T06:00:00', weight_t: 38.5, properties: { Paletten: 33 } },
      { ...truck, id: '102', depart_earliest: '2027-03-01T06:30:00', weight_t: 7.5 },
    ]);
    expect(table).toMatchObject({ sheet: 'Montag', sheets: ['Hinweise', 'Montag'] });
    expect(codes).toEqual(['ignored_rows', 'ignored_columns', 'assumed_profile']);
  });
});

describe('several sheets of trips', () => {
  const week = book({
    Old: { rows: [HEADER, trip('o')], hidden: true },
    Form: [HEADER],
    Mon: [HEADER, trip('m')],
    Tue: [HEADER, trip('t')],
  });

  test('the first that shows and has any is read, and the others are named', () => {
    const { first, said } = read(week);
    expect([first.id, said('assumed_sheet')]).toEqual(['m', expect.stringMatching(/"Mon".*"Tue"/)]);
  });

  test.each(['tue', '4'])('sheet=%s picks one', (sheet) => {
    expect(read(week, { sheet })).toMatchObject({ first: { id: 't' }, codes: ['assumed_profile'] });
  });

  test('one that is not there is refused with those that are', () => {
    expect(refusal(week, { sheet: 'Wed' }).faults).toMatchObject([
      { setting: 'sheet', message: expect.stringContaining('"Mon", "Tue"') },
    ]);
  });
});

test('with unknown headers, the sheet with the longest table is shown', () => {
  const { details } = refusal(
    book({ Notes: [['Read me']], Plan: [['Week 9'], ['Wagen', 'Lager', 'Kunde'], ['a', 'Milano', 'Verona']] }),
  );
  expect(details.table).toMatchObject({
    sheet: 'Plan',
    headers: ['Wagen', 'Lager', 'Kunde'],
    rows: [['a', 'Milano', 'Verona']],
  });
});
