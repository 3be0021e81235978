/** For the checker's own tests. */
import { LAYERS } from '../../src/planning/describe/document.ts';
import type { FullPlan } from './check-plan.ts';

/** Adds 2 to each number of a plan in turn, and names those for which `isNoticed` is false. */
export function unnoticedChanges(sound: FullPlan, isNoticed: (tamper: (plan: FullPlan) => unknown) => boolean) {
  const unnoticed: string[] = [];
  const change = (name: string, find: (plan: FullPlan) => Record<string, unknown>) => {
    for (const [key, value] of Object.entries(find(sound))) {
      if (typeof value !== 'number') continue;
      if (!isNoticed((plan) => Object.assign(find(plan), { [key]: value + 2 }))) unnoticed.push(`${name} ${key}`);
    }
  };
  change('summary', (plan) => plan.summary);
  for (const layer of LAYERS) {
    for (const [at, { properties }] of sound[layer].entries()) {
      change(`${properties.kind} of ${properties.vehicle}`, (plan) => plan[layer][at].properties);
    }
  }
  return unnoticed;
}
