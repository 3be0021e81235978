import type { Command } from 'commander';
import { useDatabase } from './database.ts';
import { addOutputFlags, type OutputFlags, planOutput } from './plan-output.ts';

async function show(id: string, flags: OutputFlags): Promise<void> {
  const { wanted, write } = await planOutput(flags);
  const { savedPlan } = await import('../service/plans/saved-plan.ts');
  await write(await useDatabase((db) => savedPlan(db, id, wanted)));
}

export function addShowCommand(program: Command): void {
  const command = program
    .command('show')
    .description('write a saved plan, in any format')
    .argument('<id>', 'the id that `plan --save` printed');
  addOutputFlags(command).action(show);
}
