import { expect, test } from 'vitest';
import { readRestriction } from '../../../src/osm/tags/restriction.ts';
import { reading, verdicts } from './tables.ts';

// "n" marks who is bound, of a car, a van and a truck.
test.each([
  ['restriction=no_left_turn', 'no_left_turn nnn'],
  ['restriction=only_straight_on | except=psv;bicycle', 'only_straight_on nnn'],
  ['restriction=no_left_turn | except=bicycle; hgv', 'no_left_turn nyy'],
  ['restriction=no_left_turn | except=motorcar', 'no_left_turn ynn'],
  ['restriction:hgv=no_right_turn', 'no_right_turn ynn'],
  ['type=restriction:hgv | restriction=no_right_turn', 'no_right_turn ynn'],
  ['restriction=no_left_turn | restriction:hgv=only_right_turn', 'no_left_turn nyy, only_right_turn ynn'],
  ['restriction:hgv:conditional=no_left_turn @ (weight>7.5)', 'no_left_turn yyn'],
  ['restriction:conditional=no_left_turn @ (Mo-Fr 07:00-09:00)', 'no_left_turn nnn'],
  ['restriction=no_left_turn | restriction:conditional=none @ (Su)', 'no_left_turn nnn'],
  ['restriction:bicycle=no_left_turn', 'restriction_for_others'],
  ['restriction=no_left_turn | except=motor_vehicle', 'restriction_for_others'],
  ['restriction=no_right_turn_on_red', 'restriction_unknown'],
  ['restriction=give_way', 'restriction_unknown'],
  ['note=unfinished', 'restriction_unknown'],
])('%s: %s', (tags, expected) => {
  const signs = readRestriction(reading(`type=restriction | ${tags}`));
  const text =
    typeof signs === 'string' ? signs : signs.map(({ value, terms }) => `${value} ${verdicts(terms)}`).join(', ');
  expect(text).toBe(expected);
});
