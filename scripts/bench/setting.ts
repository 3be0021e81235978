/** What a benchmark is run on. */
import { availableParallelism, cpus } from 'node:os';
import { basename } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { DEMO_MAP } from '../demo-map.ts';
import type { BuiltCommand } from './command.ts';

/** The command line of an npm script that runs the built command on one map. */
export function mapScript(script: string, ...notes: string[]): Command {
  return new Command(`npm run ${script} --`)
    .description([...notes, 'DATABASE_URL names a server to make a scratch database on.'].join(' '))
    .argument('[map]', 'a file that `platoon import` reads', DEMO_MAP);
}

export function readCount(text: string): number {
  if (!/^[1-9]\d{0,5}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 to 999999.');
  return Number(text);
}

export function describeSetting(file: string, command: BuiltCommand): string {
  const database = command.database.url ? 'a PostgreSQL server' : 'the embedded database';
  return `${basename(file)}, ${database}, Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`;
}
