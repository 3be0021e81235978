import { expect, test } from 'vitest';
import { PLAIN_NODE, readNode } from '../../../src/osm/tags/node.ts';
import { reading, verdicts } from './tables.ts';

test.each([
  ['barrier=bollard', 'nnn'],
  ['barrier=block', 'nnn'],
  ['barrier=bus_trap', 'nnn'],
  ['barrier=yes', 'nnn'],
  ['barrier=bollard | motor_vehicle=yes', 'yyy'],
  ['barrier=bollard | bicycle=yes', 'nnn'],
  ['barrier=bollard | bollard=rising', 'nnn'],
  ['barrier=toll_booth', 'yyy'],
  ['barrier=toll_gantry', 'yyy'],
  ['barrier=entrance | motorcar=no', 'nnn'],
  ['barrier=border_control | motorcar=no | hgv=yes', 'nyy'],
  ['barrier=cattle_grid', 'yyy'],
  ['barrier=border_control', 'yyy'],
  ['railway=level_crossing', 'yyy'],
  ['barrier=gate', 'yyy'],
  ['barrier=gate | locked=yes', 'nnn'],
  ['barrier=lift_gate | access=no', 'nnn'],
  ['barrier=lift_gate | access=no | hgv=yes', 'nyy'],
  ['barrier=gate | access=private | locked=yes', 'nnn'],
  ['barrier=bollard | access=private', 'nnn'],
  ['highway=emergency_bay | access=emergency', 'yyy'],
  ['highway=motorway_junction | hgv=no', 'yyy'],
  ['highway=motorway_junction | maxweight=3.5', 'yyy'],
  ['highway=motorway_junction | barrier=block', 'nnn'],
  ['barrier=kerb', 'yyy'],
  ['barrier=kerb | kerb=raised', 'nnn'],
  ['barrier=kerb | kerb=raised | highway=crossing', 'yyy'],
  ['barrier=bollard | highway=crossing', 'nnn'],
  ['barrier=height_restrictor', 'ynn'],
  ['barrier=height_restrictor | maxheight=3.5', 'yyn'],
  ['maxweight=12', 'yyn'],
  ['maxwidth=2.55', 'yyy'],
  ['hgv=no', 'ynn'],
  ['highway=crossing | access=no', 'yyy'],
  ['highway=crossing;give_way | motorcar=no', 'yyy'],
  ['barrier=gate | access:conditional=no @ (22:00-06:00)', 'YYY'],
])('a car, a van and a truck at %s: %s', (tags, expected) => {
  expect(verdicts(readNode(reading(tags))?.rule ?? PLAIN_NODE)).toBe(expected);
});

test('only nodes that make a difference cut a way', () => {
  expect(readNode(reading('barrier=cattle_grid'))).toBeUndefined();
  expect(readNode(reading('barrier=toll_booth | toll=no'))).toBeUndefined();
  expect(readNode(reading('highway=motorway_junction | toll=yes'))).toBeUndefined();
  expect(readNode(reading('highway=traffic_signals'))?.rule.signal).toBe(true);
});
