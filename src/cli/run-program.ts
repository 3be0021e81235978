import type { Command } from 'commander';
import { PlatoonError } from '../errors.ts';
import { say } from './terminal.ts';

function fail(error: unknown): void {
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof PlatoonError) {
    const faults = error.faults.map((fault) => fault.message);
    // A message that only strings its faults together reads better as a list, which also has them all.
    const listed = faults.length > 1 && message.startsWith(faults[0]);
    for (const line of listed ? faults : [message]) say(`platoon: ${line}`);
    const flags = new Set(error.faults.flatMap(({ setting }) => (setting ? `--${setting.replaceAll('_', '-')}` : [])));
    if (flags.size > 0) say(`On the command line, use ${[...flags].join(' and ')}.`);
  } else if (process.env.PLATOON_DEBUG) console.error(error);
  else say(`platoon: ${message} (Set PLATOON_DEBUG=1 to see where this happened.)`);
  // Threads that were working for the command must not keep it waiting.
  process.stderr.write('', () => process.exit(1));
}

/** Runs a command line. Any failure ends as a sentence and the exit status 1. */
export async function runProgram(program: Command): Promise<void> {
  process.on('uncaughtException', fail);
  // A reader such as `head` has all that it wants.
  process.stdout.on('error', (error: NodeJS.ErrnoException) =>
    error.code === 'EPIPE' ? process.exit(0) : fail(error),
  );
  process.stderr.on('error', () => {});

  await program.parseAsync().catch(fail);
}
