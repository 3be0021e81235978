/**
 * The best plan for waiting at hubs, by HiGHS. `u(truck, road, w)` is 1 if the truck has waited at most `w` minutes in
 * all when it enters that road, and `z(road, minute)` is 1 if anyone enters then. Each `z` is a leader; all others follow.
 */
import { createRequire } from 'node:module';
import type { Highs } from 'highs';
import { BUDGET_MIN, FOLLOWING_PER_MIN, type Truck, WAITING_PER_MIN } from './instance.ts';

export interface Solved {
  /** Of the best plan found, and the most that any could save. They are equal once it is proved best. */
  saving: number;
  bound: number;
}

interface Passage {
  road: string;
  minute: number;
  takesMin: number;
}

/** Each truck's roads, without those on which it can meet nobody. */
function sharedPassages(trucks: readonly Truck[]): Passage[][] {
  const all = trucks.map(({ hubs, minutes }) =>
    hubs
      .slice(1)
      .map((to, at) => ({ road: `${hubs[at]}_${to}`, minute: minutes[at], takesMin: minutes[at + 1] - minutes[at] })),
  );
  const onRoad = new Map<string, Passage[]>();
  for (const passage of all.flat()) onRoad.set(passage.road, [...(onRoad.get(passage.road) ?? []), passage]);
  const mayMeet = (own: Passage): boolean =>
    onRoad.get(own.road)?.some((other) => other !== own && Math.abs(other.minute - own.minute) <= BUDGET_MIN) ?? false;
  return all.map((passages) => passages.filter(mayMeet));
}

export async function solveHubs(trucks: readonly Truck[], timeLimitS: number): Promise<Solved> {
  const [rows, binaries]: string[][] = [[], []];
  const costs = new Map<string, number>();
  /** What would be saved if all followed everywhere, less the price of all waiting out their budgets. */
  let constant = 0;
  for (const [truck, passages] of sharedPassages(trucks).entries()) {
    for (const [at, { road, minute, takesMin }] of passages.entries()) {
      const u = (waited: number, passage = at): string => `u${truck}_${passage}_${waited}`;
      const isLast = at === passages.length - 1;
      constant += FOLLOWING_PER_MIN * takesMin - (isLast ? WAITING_PER_MIN * BUDGET_MIN : 0);
      for (let waited = 0; waited <= BUDGET_MIN; waited++) {
        const z = `z${road}_${minute + waited}`;
        const before = waited > 0 ? ` + ${u(waited - 1)}` : '';
        costs.set(z, FOLLOWING_PER_MIN * takesMin);
        rows.push(waited < BUDGET_MIN ? `${z} - ${u(waited)}${before} >= 0` : `${z}${before} >= 1`);
        if (waited === BUDGET_MIN) continue;
        binaries.push(u(waited));
        if (waited > 0) rows.push(`${u(waited)} - ${u(waited - 1)} >= 0`);
        if (isLast) costs.set(u(waited), -WAITING_PER_MIN);
        else rows.push(`${u(waited)} - ${u(waited, at + 1)} >= 0`);
      }
    }
  }
  if (rows.length === 0) return { saving: 0, bound: 0 };
  const objective = [...costs].map(([name, cost]) => `${cost < 0 ? '-' : '+'} ${Math.abs(cost)} ${name}`);
  const data = ['Minimize', ...objective, 'Subject To', ...rows, 'Binary', ...binaries, 'End'].join('\n');
  const highs = await (createRequire(import.meta.url)('highs') as () => Promise<Highs>)();
  return highs.withModel({ format: 'lp', data }, (model) => {
    model.options.set({
      output_flag: false,
      time_limit: timeLimitS,
      mip_lp_solver: 'ipm',
      mip_rel_gap: 0,
      mip_abs_gap: 1e-3,
    });
    model.run();
    const [found, least] = ['objective_function_value', 'mip_dual_bound'].map((name) => Number(model.info.get(name)));
    return { saving: Math.max(0, constant - found), bound: constant - least };
  });
}
