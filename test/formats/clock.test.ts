/** The clock reads times by itself, for speed. Luxon is its judge. */
import fc from 'fast-check';
import { DateTime } from 'luxon';
import { expect, test } from 'vitest';
import { Clock, isTime } from '../../src/planning/problem/clock.ts';

const two = (max: number) => fc.integer({ min: 0, max }).map((value) => String(value).padStart(2, '0'));
const time = fc
  .tuple(
    fc.constantFrom('1999', '2027', '2028', '2100'),
    two(13),
    fc.oneof(two(32), fc.constantFrom('28', '29', '30', '31')),
    two(25),
    fc.constantFrom('00', '30', '59', '60'),
    fc.constantFrom('', ':00', ':59', ':60', ':07.5', ':07,123456'),
    fc.constantFrom('', '', 'Z', '+01:00', '-0330', '+05', '-00:30'),
  )
  .map(([year, month, day, hour, minute, rest, offset]) => `${year}-${month}-${day}T${hour}:${minute}${rest}${offset}`);

test.each(['Europe/Rome', 'America/St_Johns', 'Australia/Lord_Howe', 'Pacific/Auckland'])('times in %s', (zone) => {
  const clock = new Clock(zone, []);
  const agrees = fc.property(time, (text) => {
    const judged = DateTime.fromISO(text, { zone, setZone: true });
    expect(isTime(text)).toBe(judged.isValid);
    if (judged.isValid) expect(clock.seconds(text)).toBe(DateTime.min(...judged.getPossibleOffsets()).toSeconds());
  });
  fc.assert(agrees, { seed: 1, numRuns: 400 });
});

test.each([
  ['2027-03-28T01:59', '2027-03-28T01:59:00+01:00'],
  ['2027-03-28T02:30', '2027-03-28T03:30:00+02:00'],
  ['2027-03-28T03:00', '2027-03-28T03:00:00+02:00'],
  ['2027-10-31T02:30', '2027-10-31T02:30:00+02:00'],
  ['2027-10-31 03:00', '2027-10-31T03:00:00+01:00'],
])('as the clocks change in Rome, %s is %s', (text, written) => {
  const clock = new Clock('Europe/Rome', []);
  expect(clock.format(clock.seconds(text))).toBe(written);
});

test('with no zone, the offset is that of the earliest time that has one', () => {
  expect(new Clock(null, ['2027-03-01T01:00', '2027-03-01T05:00Z', '2027-03-01T06:00+02']).name).toBe('+02:00');
  expect(new Clock(null, ['2027-03-01T05:00Z']).name).toBe('+00:00');
});
