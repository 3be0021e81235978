/**
 * A study's figures and their 95% confidence intervals. The vehicles of one iteration share a network and a master, so
 * they are not independent: the iteration is the unit of sampling.
 */
import type { Sample } from './iteration.ts';

const NORMAL_QUANTILE = 1.959964;
const FIRST_T_QUANTILES = [12.706, 4.303, 3.182, 2.776];

/** Student's t at 97.5%. From five degrees of freedom, three terms of its series are within 0.002. */
function tQuantile(freedom: number): number {
  const z = NORMAL_QUANTILE;
  const terms = [
    (z ** 3 + z) / 4,
    (5 * z ** 5 + 16 * z ** 3 + 3 * z) / 96,
    (3 * z ** 7 + 19 * z ** 5 + 17 * z ** 3 - 15 * z) / 384,
  ];
  return FIRST_T_QUANTILES[freedom - 1] ?? terms.reduce((sum, term, power) => sum + term / freedom ** (power + 1), z);
}

/** The ratio of two sums, and half the width of its interval by the delta method: null from a single pair. */
export function ratio(pairs: readonly (readonly [number, number])[]): { value: number; margin: number | null } {
  const count = pairs.length;
  const [above, below] = [0, 1].map((side) => pairs.reduce((sum, pair) => sum + pair[side], 0));
  const value = above / below;
  if (count < 2) return { value, margin: null };
  const variance = pairs.reduce((sum, [a, b]) => sum + (a - value * b) ** 2, 0) / (count - 1);
  return { value, margin: (tQuantile(count - 1) * Math.sqrt(variance * count)) / below };
}

/** Each figure, as what is summed above and below the line. */
const FIGURES = {
  saving_pct: (s) => [100 * (s.solo_cost - s.cost), s.solo_cost],
  joined_pct: (s) => [100 * s.joined, s.members],
  fleet_saving_pct: (s) => [100 * (s.solo_cost - s.cost), s.solo_cost + s.master_cost],
  solo_cost: (s) => [s.solo_cost, s.members],
  cost: (s) => [s.cost, s.members],
  solo_km: (s) => [s.solo_distance_m / 1000, s.members],
  detour_pct: (s) => [100 * (s.distance_m - s.solo_distance_m), s.solo_distance_m],
  platoon_km: (s) => [s.platoon_distance_m / 1000, s.members],
  nodes_visited: (s) => [s.nodes_visited, 1],
} satisfies Record<string, (sample: Sample) => [number, number]>;

type Name = keyof typeof FIGURES;
/** A figure's interval runs from itself less its `_ci95` to itself plus it. */
export type Figures = Record<Name, number> & Record<`${Name}_ci95`, number | null>;

/** Adding zero turns -0 into 0. */
const round = (value: number): number => Math.round(100 * value) / 100 + 0;

/** Samples of one iteration, as from several points of the grid, are pooled before the interval is taken. */
export function figuresOf(samples: readonly Sample[]): Figures {
  const entries = Object.entries(FIGURES).flatMap(([name, parts]) => {
    const byIteration = new Map<number, [number, number]>();
    for (const sample of samples) {
      const [above, below] = parts(sample);
      const sums = byIteration.get(sample.iteration) ?? [0, 0];
      byIteration.set(sample.iteration, [sums[0] + above, sums[1] + below]);
    }
    const { value, margin } = ratio([...byIteration.values()]);
    return [
      [name, round(value)],
      [`${name}_ci95`, margin === null ? null : round(margin)],
    ];
  });
  return Object.fromEntries(entries);
}

export function withMargin(value: number, margin: number | null): string {
  return margin === null ? value.toFixed(1) : `${value.toFixed(1)} ± ${margin.toFixed(1)}`;
}
