import { expect, test } from 'vitest';
import { parseDurationS, parseLengthM, parseWeightT } from '../../../src/osm/tags/quantities.ts';

test.each([
  ['3.5', 3.5],
  ['3,5', 3.5],
  ['3.5 m', 3.5],
  ['2,750m', 2.75],
  ['150 cm', 1.5],
  [`12'6"`, 3.81],
  [`12' 6"`, 3.81],
  ['12’6”', 3.81],
  ["12'", 3.6576],
  ['13 ft', 3.9624],
  ['12 ft 6 in', 3.81],
  [`6"4'`, undefined],
  [`12'14"`, undefined],
  ['3.5 t', undefined],
  ['-3', undefined],
  ['1.80/2.50', undefined],
])('the length %s is %s m', (text, metres) => {
  expect(parseLengthM(text)).toBe(metres);
});

test.each([
  ['7.5', 7.5],
  ['7.5t', 7.5],
  ['7,5 t', 7.5],
  ['10 st', 9.071847],
  ['26000 lbs', 11.793402],
  ['26,000 lbs', 11.793402],
  ['3500 kg', 3.5],
  ['3.500 kg', 3.5],
  ['10 tons', undefined],
])('the weight %s is %s t', (text, tonnes) => {
  expect(parseWeightT(text)).toBe(tonnes);
});

test.each([
  ['25', 1500],
  ['1:45', 6300],
  ['00:04:30', 270],
  ['pt1h5m', 3900],
  ['p1dt2h', 93_600],
  ['00:00', undefined],
  ['about an hour', undefined],
])('the duration %s is %s s', (text, seconds) => {
  expect(parseDurationS(text)).toBe(seconds);
});
