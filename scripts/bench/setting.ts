/** What a benchmark is run on. */
import { availableParallelism, cpus } from 'node:os';
import { fileURLToPath } from 'node:url';
import { InvalidArgumentError } from 'commander';
import type { BuiltCommand } from './command.ts';

export const DEMO_MAP: string = fileURLToPath(
  new URL('../../node_modules/geojson-path-finder/test/large-network.json', import.meta.url),
);

export function readCount(text: string): number {
  if (!/^[1-9]\d{0,5}$/.test(text)) throw new InvalidArgumentError('Give a whole number from 1 to 999999.');
  return Number(text);
}

export function describeSetting(mapName: string, command: BuiltCommand): string {
  const database = command.database.url ? 'a PostgreSQL server' : 'the embedded database';
  return `${mapName}, ${database}, Node ${process.version}, ${availableParallelism()} cores of ${cpus()[0]?.model}`;
}
