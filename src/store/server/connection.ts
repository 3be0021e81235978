/**
 * A connection that notices when it has gone silent, as one does when a firewall or a proxy forgets it, or its server's
 * address moves. A time limit cannot tell that from a slow query or a wait for a lock. So each statement carries a tag,
 * and while nothing arrives, a second connection asks the server whether it is working on that tag. That also holds
 * behind pgbouncer, where a connection has no process of its own.
 */
import { randomBytes } from 'node:crypto';
import type { Socket } from 'node:net';
import pg from 'pg';
import { askOnce, type Choice } from './choose.ts';

const STRIKES = 2;
const AT_WORK = `SELECT FROM pg_stat_activity WHERE current_setting('track_activities') = 'off'
  OR starts_with(query, $1) AND state = 'active' AND wait_event_type IS DISTINCT FROM 'Client'`;

export class Connection extends pg.Client {
  /** When it last proved to be alive, and to lead to the kind of server that was chosen. */
  checkedMs = -Infinity;
  private readonly tag = `/* ${randomBytes(6).toString('hex')} */ `;

  constructor(readonly choice: Choice) {
    super(choice.config);
  }

  private get socket(): Socket {
    return this.connection.stream as Socket;
  }

  /** Ends it if it has been silent for about twice `patienceMs`, with the server idle or out of reach. */
  watched<T>(sql: string, send: (sql: string) => Promise<T>, patienceMs: number): Promise<T> {
    const traffic = (): number => this.socket.bytesRead + this.socket.bytesWritten;
    const answer = send(this.tag + sql);
    let [seen, strikes, over] = [traffic(), 0, false];
    const look = async (): Promise<void> => {
      const working = traffic() !== seen || (await this.serverIsWorking(patienceMs));
      if (over) return;
      strikes = working || traffic() !== seen ? 0 : strikes + 1;
      seen = traffic();
      if (strikes < STRIKES) timer.refresh();
      else this.socket.destroy(new Error('the connection went silent'));
    };
    const timer = setTimeout(look, patienceMs);
    return answer.finally(() => {
      over = true;
      clearTimeout(timer);
    });
  }

  /** A server that has too many clients for the question, or a pooler that keeps it waiting, is at least there. */
  private serverIsWorking(withinMs: number): Promise<boolean> {
    return askOnce({ ...this.choice.config, connectionTimeoutMillis: withinMs }, AT_WORK, [this.tag]).then(
      (rows) => rows.length > 0,
      (error) => error instanceof pg.DatabaseError || error.message === 'Query read timeout',
    );
  }
}
