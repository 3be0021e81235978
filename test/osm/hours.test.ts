import { expect, test } from 'vitest';
import { type Hours, holdsDuring, parseHours } from '../../src/osm/hours.ts';

const seconds = (time: string) => Date.parse(`${time}Z`) / 1000;

function holds(text: string, from: string, hours: number, isSouthern = false) {
  const span = { fromS: seconds(from), toS: seconds(from) + 3600 * hours, isSouthern };
  return holdsDuring(parseHours(text.toLowerCase()) as Hours, span);
}

// 1 March 2027 is a Monday.
test.each<[string, string, number, boolean | undefined]>([
  ['22:00-06:00', '2027-03-01T23:00', 6, true],
  ['22:00-06:00', '2027-03-01T06:00', 15, false],
  ['22:00-06:00', '2027-03-01T21:00', 2, undefined],
  ['22.00 - 6.00', '2027-03-01T01:00', 1, true],
  ['10:30:00-12:30:00', '2027-03-01T11:00', 1, true],
  ['07:00-09:00,16:00-18:00', '2027-03-01T10:00', 5, false],
  ['07:00-09:00; 16:00-18:00', '2027-03-01T07:30', 1, true],
  ['Mo-Fr 07:00-19:00', '2027-03-06T08:00', 1, false],
  ['Mo-Fr 22:00-06:00', '2027-03-06T02:00', 1, true],
  ['Mo-Fr 22:00-06:00', '2027-03-01T02:00', 1, false],
  ['Sa-Mo', '2027-03-06T02:00', 60, true],
  ['Sa,Su 00:00-23:59', '2027-03-06T22:00', 4, true],
  ['Mo-Fr 07:00-09:00, Sa 10:00-12:00', '2027-03-06T10:30', 1, true],
  ['Mo-Su 07:00-19:00; Sa 07:00-12:00', '2027-03-06T14:00', 1, false],
  ['Mo-Su 07:00-19:00; Su off', '2027-03-07T14:00', 1, false],
  ['Mo-Fr 07:00-09:00; PH off', '2027-03-01T07:30', 1, undefined],
  ['Mo-Fr 07:00-09:00; PH off', '2027-03-01T10:00', 1, false],
  ['Su,PH', '2027-03-07T10:00', 1, true],
  ['Su,PH', '2027-03-01T10:00', 1, undefined],
  ['Nov-May', '2027-07-15T08:00', 24, false],
  ['Nov-May', '2027-12-31T08:00', 48, true],
  ['Nov-May', '2027-05-31T23:00', 2, undefined],
  ['Jul,Aug', '2027-08-31T08:00', 1, true],
  ['Dec 24-26', '2027-12-27T08:00', 1, false],
  ['Dec 15-Apr 30 Sa 07:00-12:00', '2027-03-06T08:00', 1, true],
  ['Dec 15-Apr 30 Sa 07:00-12:00', '2027-05-01T08:00', 1, false],
  ['Mar 07:00-12:00', '2027-03-01T08:00', 1, true],
  ['2027 Jan 01-2099 Dec 31', '2027-03-01T08:00', 1, true],
  ['2026 Nov 10-Feb 2', '2027-02-02T08:00', 1, true],
  ['2026 Nov 10-Feb 2', '2027-11-20T08:00', 1, false],
  ['2027-02-24-2027-05-15', '2027-03-01T08:00', 1, true],
  ['2027-09+', '2027-03-01T08:00', 1, false],
  ['2026 Apr+', '2027-03-01T08:00', 1, true],
  ['2027 Feb 26 22:00-2027 Mar 01 05:00', '2027-02-27T12:00', 24, true],
  ['2027 Feb 26 22:00-2027 Mar 01 05:00', '2027-03-01T06:00', 1, false],
  ['winter', '2027-07-15T08:00', 1, false],
  ['winter', '2027-01-15T08:00', 1, undefined],
])('%s from %s for %d h: %s', (text, from, hours, expected) => {
  expect(holds(text, from, hours)).toBe(expected);
});

test('July may be winter in the south', () => {
  expect(holds('winter', '2027-07-15T08:00', 1, true)).toBeUndefined();
});

test.each([
  'snow',
  'sunset-sunrise',
  'may sa[1] 14:00-03:00',
  'mo-fr 07:00',
  '"on demand"',
  'su off',
  '25:00-26:00',
  '',
])('"%s" is not read', (text) => expect(parseHours(text)).toBeUndefined());
