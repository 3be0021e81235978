/** Runs the built `platoon` command as a user does, on a database that is made for the run and removed after it. */
import { type ChildProcess, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import pg from 'pg';
import { say } from '../../src/cli/terminal.ts';
import { PlatoonError } from '../../src/errors.ts';
import type { Router } from '../../src/routing/router.ts';
import { Planner } from '../../src/service/plans/planner.ts';
import { type DatabaseOptions, openDatabase } from '../../src/store/database.ts';

export const MAP_NAME = 'bench';

const MAIN = fileURLToPath(new URL('../../dist/cli/main.js', import.meta.url));
/** Loaded ahead of the command, in each of its threads. */
const REPORT_PEAK = `import { isMainThread } from 'node:worker_threads';
if (isMainThread) process.on('exit', () => console.error('peak kB', process.resourceUsage().maxRSS));`;

export interface Usage {
  seconds: number;
  peakMB: number;
}

export interface Server {
  url: string;
  readyS: number;
  stop(): Promise<Usage>;
}

async function onServer(url: string, sql: string): Promise<void> {
  const client = new pg.Client(url);
  await client.connect();
  await client.query(sql).finally(() => client.end());
}

export class BuiltCommand {
  readonly database: DatabaseOptions;
  private readonly folder: string;
  private readonly name = `platoon_bench_${randomBytes(6).toString('hex')}`;
  private readonly running = new Map<ChildProcess, Promise<unknown>>();
  private started = 0;

  /** `serverUrl` is where the scratch database is made, unless there is an `existing` one. */
  private constructor(
    private readonly serverUrl: string | undefined,
    existing?: DatabaseOptions,
  ) {
    if (!existsSync(MAIN)) throw new PlatoonError('not_found', 'There is no built command. Run npm run build first.');
    this.folder = mkdtempSync(join(tmpdir(), 'platoon-bench-'));
    const url = serverUrl && Object.assign(new URL(serverUrl), { pathname: `/${this.name}` }).href;
    this.database = existing ?? { url, dataDir: join(this.folder, 'data') };
  }

  /** Makes the database on the server in `DATABASE_URL`, or else embedded, and removes it however `work` ends. */
  static async use(work: (command: BuiltCommand) => Promise<void>): Promise<void> {
    const serverUrl = process.env.DATABASE_URL || undefined;
    const command = new BuiltCommand(serverUrl);
    if (serverUrl) await onServer(serverUrl, `CREATE DATABASE ${command.name}`);
    await command.closeAfter(work);
  }

  /** On the database that the command would use by itself, which stays. */
  static useExisting(work: (command: BuiltCommand) => Promise<void>): Promise<void> {
    const { DATABASE_URL, PLATOON_DATA } = process.env;
    return new BuiltCommand(undefined, { url: DATABASE_URL || undefined, dataDir: PLATOON_DATA }).closeAfter(work);
  }

  importMap(file: string): Promise<Usage> {
    say(`Importing ${file}.`);
    return this.run('import', file, '--name', MAP_NAME);
  }

  /** The imported map, in this process, to draw trips on. */
  async loadRouter(): Promise<Router> {
    const db = await openDatabase(this.database);
    return (await new Planner(db).router(MAP_NAME).finally(() => db.close())).router;
  }

  run(...args: string[]): Promise<Usage> {
    return this.start(args).ended;
  }

  async serve(...flags: string[]): Promise<Server> {
    const startedMs = performance.now();
    const { heard, stop } = await this.startUntil(/Serving at (\S+)/, ['serve', '--port', '0', ...flags]);
    return { url: heard[1], readyS: (performance.now() - startedMs) / 1000, stop };
  }

  /** A worker, which runs until the end. */
  async work(...flags: string[]): Promise<void> {
    await this.startUntil(/Taking jobs/, ['work', ...flags]);
  }

  private async startUntil(ready: RegExp, args: string[]): Promise<{ heard: string[]; stop(): Promise<Usage> }> {
    const { child, ended, said } = this.start(args);
    const stop = (): Promise<Usage> => {
      child.kill();
      return ended;
    };
    for (; this.running.has(child); await sleep(20)) {
      const heard = ready.exec(said());
      if (heard) return { heard, stop };
    }
    throw new Error(`platoon ${args[0]} ended before it was ready: ${said()}`);
  }

  private async closeAfter(work: (command: BuiltCommand) => Promise<void>): Promise<void> {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => this.close().then(() => process.exit(1)));
    await work(this).finally(() => this.close());
  }

  private async close(): Promise<void> {
    for (const child of this.running.keys()) child.kill();
    await Promise.all(this.running.values());
    if (this.serverUrl) await onServer(this.serverUrl, `DROP DATABASE IF EXISTS ${this.name} WITH (FORCE)`);
    rmSync(this.folder, { recursive: true, force: true });
  }

  /** Its log goes to a file, since reading a pipe would take time from the client that is being timed. */
  private start(args: string[]): { child: ChildProcess; ended: Promise<Usage>; said(): string } {
    const logPath = join(this.folder, `${this.started++}.log`);
    const log = openSync(logPath, 'w');
    const said = (): string => readFileSync(logPath, 'utf8');
    const env = { ...process.env, DATABASE_URL: this.database.url, PLATOON_DATA: this.database.dataDir };
    const preload = `data:text/javascript,${encodeURIComponent(REPORT_PEAK)}`;
    const startedMs = performance.now();
    const child = spawn(process.execPath, ['--import', preload, MAIN, ...args], {
      env,
      stdio: ['ignore', 'ignore', log],
    });
    closeSync(log);
    const ended = once(child, 'exit').then(([code]) => {
      const seconds = (performance.now() - startedMs) / 1000;
      this.running.delete(child);
      const output = said().slice(-2000);
      if (code !== 0) throw new PlatoonError('internal', `platoon ${args[0]} failed: ${output}`);
      return { seconds, peakMB: (1024 * Number(/peak kB (\d+)/.exec(output)?.[1])) / 1e6 };
    });
    this.running.set(child, Promise.allSettled([ended]));
    return { child, ended, said };
  }
}
