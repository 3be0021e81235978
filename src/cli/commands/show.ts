import type { Command } from 'commander';
import { useDatabase } from '../database.ts';
import { addOutputFlags, type OutputFlags, planOutput } from '../plan-output.ts';

async function show(id: string, flags: OutputFlags): Promise<void> {
  const { wanted, write } = await planOutput(flags);
  const { savedPlan } = await import('../../service/plans/saved-plan.ts');
  const { listPlans } = await import('../../store/plans/plan-list.ts');
  const document = await useDatabase(async (db) => {
    const latest = id === 'latest' ? (await listPlans(db, { limit: 1 })).plans[0] : undefined;
    return savedPlan(db, latest?.id ?? id, wanted);
  });
  await write(document);
}

export function addShowCommand(program: Command): void {
  const command = program
    .command('show')
    .description('write a saved plan, in any format')
    .argument('<id>', 'the id that `plan --save` printed, or latest');
  addOutputFlags(command).action(show);
}
