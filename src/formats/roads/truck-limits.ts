import type { Rule, Size } from '../../osm/rule.ts';

/** The columns in which a road's limits are shown to people, in the database and in an export. */
export const TRUCK_LIMITS: Record<string, Size> = {
  max_height_m: 'heightM',
  max_width_m: 'widthM',
  max_length_m: 'lengthM',
  max_weight_t: 'weightT',
  max_axle_load_t: 'axleLoadT',
};

/** The size past which no truck may pass, whatever else is true of it, or Infinity. */
export function truckLimit(rule: Rule, size: Size): number {
  const bans = (rule.truck.clauses ?? []).filter(({ access, when }) => access === 'no' && when.length === 1);
  return Math.min(
    ...bans.map(({ when: [test] }) =>
      'size' in test && test.size === size && test.is[0] === '>' ? test.value : Infinity,
    ),
  );
}
