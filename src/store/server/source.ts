/**
 * Connections to a PostgreSQL server. All go to the host that was last chosen. When one breaks, or finds that its server
 * has changed from primary to standby or back, the host is chosen anew and the older connections are dropped.
 */
import type pg from 'pg';
import { createPool, type Source } from '../pool.ts';
import { type Choice, cannotConnect, chooseServer, READ_ONLY } from './choose.ts';
import { Connection } from './connection.ts';
import { readServers } from './url.ts';

const FREE_CONNECTION_MS = 10_000;
const RECHECK_MS = 2000;
const PATIENCE_MS = 5000;
/** A host's name may lead now to one server and now to another. Past this, a connection is taken as it is. */
const MOST_DOUBTS = 2;
const POOL_IS_BUSY = /timeout exceeded when trying to connect/;

let warned = false;

function warnUnverified(mode: string): void {
  if (warned) return;
  warned = true;
  process.emitWarning(
    `sslmode=${mode} does not check that the database server is the one named, as with psql. Use sslmode=verify-full to check it.`,
    { code: 'PLATOON_SSLMODE' },
  );
}

export function serverSource(url: string, patienceMs: number = PATIENCE_MS): Source {
  const servers = readServers(url);
  if (servers.unverified) warnUnverified(servers.unverified);
  let chosen: Choice;
  let chosenMs = 0;
  let trusted = false;
  let choosing: Promise<void> | undefined;

  class Chosen extends Connection {
    constructor() {
      super(chosen);
    }
  }
  const pool = createPool({ Client: Chosen, connectionTimeoutMillis: FREE_CONNECTION_MS });
  const connectionOf = (client: pg.PoolClient): Connection => client as unknown as Connection;

  function choose(): Promise<void> {
    choosing ??= chooseServer(servers)
      .then((choice) => {
        if (!trusted || !choice.secondBest) chosen = choice;
        trusted = true;
      })
      .finally(() => {
        chosenMs = performance.now();
        choosing = undefined;
      });
    return choosing;
  }

  function doubt(client: pg.PoolClient): void {
    if (connectionOf(client).choice === chosen) trusted = false;
  }
  pool.on('error', (_error, client) => doubt(client));

  async function isSound(connection: Connection): Promise<boolean> {
    if (performance.now() - connection.checkedMs < RECHECK_MS) return true;
    const check = { text: `SELECT ${READ_ONLY}`, query_timeout: patienceMs };
    const ignore = (): void => {};
    const answer = await connection.on('error', ignore).query(check).catch(ignore);
    connection.off('error', ignore).checkedMs = performance.now();
    return answer?.rows[0].readOnly === connection.choice.readOnly;
  }

  async function connect(): Promise<pg.PoolClient> {
    for (let doubts = 0; ; ) {
      if (!trusted) await choose();
      else if (chosen.secondBest && performance.now() - chosenMs > RECHECK_MS) choose().catch(() => {});
      const dialled = chosen;
      const client = await pool.connect().catch((error: Error) => {
        if (pool.ending || POOL_IS_BUSY.test(error.message) || ++doubts >= MOST_DOUBTS) throw cannotConnect([error]);
        if (dialled === chosen) trusted = false;
      });
      if (!client) continue;
      if (connectionOf(client).choice === chosen) {
        if (doubts >= MOST_DOUBTS || (await isSound(connectionOf(client)))) return client;
        doubts++;
        doubt(client);
      }
      client.release(true);
    }
  }

  return {
    embedded: false,
    get readOnly() {
      return chosen?.readOnly;
    },
    connect,
    doubt,
    watch: (client, sql, send) => connectionOf(client).watched(sql, send, patienceMs),
    close: () => pool.end(),
  };
}
