import { setFlagsFromString } from 'node:v8';
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { Database } from '../../store/database.ts';
import { useDatabase } from '../database.ts';
import { onInterrupt } from '../signals.ts';
import { say } from '../terminal.ts';
import { addImportFlags, type ImportFlags, runImport } from './import.ts';
import { addMapsFlag } from './work.ts';

export interface Address {
  port: number;
  host: string;
}

interface ServeFlags extends Address {
  work?: boolean;
  maps?: string;
}

function readPort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 65_535) throw new InvalidArgumentError('Give a number from 0 to 65535.');
  return Number(text);
}

export function addAddressFlags(command: Command): Command {
  const port = new Option('--port <port>', 'or PORT; 0 takes any free port').default(3000).argParser(readPort);
  // An empty PORT counts as unset, like the server's other settings.
  if (process.env.PORT?.trim()) port.env('PORT');
  return command.addOption(port).option('--host <address>', 'the address to listen on', '127.0.0.1');
}

/** Serves until a signal, and then finishes the requests that have begun. */
export async function runServer(db: Database, { port, host, work, maps }: ServeFlags): Promise<void> {
  // Node 20 leaves code that runs once a request unoptimised for many thousands of requests, which costs a short route
  // a tenth of its time. Later versions compile sooner by themselves, and have no such flag.
  if (process.versions.v8.startsWith('11.')) setFlagsFromString('--interrupt-budget=10000');
  const { startServer } = await import('../../http/server.ts');
  const server = await startServer({
    db,
    port,
    host,
    work,
    env: { ...process.env, ...(maps && { PLATOON_MAPS: maps }) },
  });
  const interrupted = new Promise(onInterrupt);
  say(`Serving at ${server.url} (the map page; the API is described at ${server.url}/docs). Ctrl-C stops it.`);
  await interrupted;
  await server.close();
}

export function addServeCommand(program: Command): void {
  const command = program
    .command('serve')
    .description('serve the API and the map page')
    .argument('[file|url]', 'an extract to import first')
    .option('--no-work', 'queue jobs, but leave them to platoon work');
  addImportFlags(addMapsFlag(addAddressFlags(command))).action(
    async (source: string | undefined, { port, host, work, maps, ...flags }: ServeFlags & ImportFlags) => {
      const [stray] = Object.keys(flags);
      if (stray && source === undefined)
        command.error(`error: --${stray} needs a file to import. To choose the maps to serve, use --maps.`);
      // A wrong setting should not wait for the end of a long import.
      (await import('../../http/settings.ts')).readSettings(process.env, host);
      await useDatabase(async (db) => {
        if (source !== undefined) await runImport(db, [source], flags);
        await runServer(db, { port, host, work, maps });
      });
    },
  );
}
