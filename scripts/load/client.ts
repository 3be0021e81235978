/** Sends the load, and judges each answer. */
import { createHash } from 'node:crypto';
import { Agent, type IncomingMessage, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Sample } from './mix.ts';

const HANG_UP_MS = 200;
const GIVE_UP_MS = 120_000;
/** Bounds the client's own sockets and memory. Requests beyond it are counted, and not sent. */
const MOST_IN_FLIGHT = 4000;

export interface Result {
  kind: string;
  ms: number;
  verdict: 'right' | 'shed' | 'abandoned' | 'wrong';
  why?: string;
}

/** A problem by its code, since it carries a request id. */
function digest({ headers }: IncomingMessage, body: Buffer): string {
  if (headers['content-type'] === 'application/problem+json') return JSON.parse(body.toString()).code;
  return createHash('sha1').update(body).digest('hex');
}

function judge(sample: Sample, response: IncomingMessage, body: Buffer): Pick<Result, 'verdict' | 'why'> {
  const { statusCode, headers } = response;
  const got = digest(response, body);
  if (statusCode === 503 && got === 'unavailable' && headers['retry-after']) return { verdict: 'shed' };
  sample.expected ??= got;
  if (statusCode === sample.status && (sample.varies || got === sample.expected)) return { verdict: 'right' };
  return { verdict: 'wrong', why: `${sample.path} answered ${statusCode}: ${body.toString('utf8', 0, 200)}` };
}

export class Client {
  private readonly agent = new Agent({ keepAlive: true, maxFreeSockets: MOST_IN_FLIGHT, timeout: 30_000 });

  constructor(private readonly url: string) {}

  /** A sample's first answer becomes the one that the rest must equal. */
  send(sample: Sample): Promise<Result> {
    const { kind, path, body, abandoned } = sample;
    const startedMs = performance.now();
    return new Promise((resolve) => {
      const end = (outcome: Pick<Result, 'verdict' | 'why'>): void => {
        clearTimeout(timer);
        resolve({ kind, ms: performance.now() - startedMs, ...outcome });
      };
      const fail = ({ message }: Error): void =>
        end(abandoned && message === 'No answer' ? { verdict: 'abandoned' } : { verdict: 'wrong', why: message });
      const sent = request(this.url + path, { agent: this.agent, method: body ? 'POST' : 'GET' }, (response) => {
        const chunks: Buffer[] = [];
        response.on('data', (chunk) => chunks.push(chunk)).on('error', fail);
        response.on('end', () => end(judge(sample, response, Buffer.concat(chunks))));
      });
      const timer = setTimeout(() => sent.destroy(new Error('No answer')), abandoned ? HANG_UP_MS : GIVE_UP_MS);
      sent.on('error', fail).end(body);
    });
  }

  async oneByOne(samples: Iterable<Sample>): Promise<Result[]> {
    const results: Result[] = [];
    for (const sample of samples) results.push(await this.send(sample));
    return results;
  }

  /** The requests a second that the server answers when its clients each wait for an answer. */
  async capacity(mix: readonly Sample[], clients: number, seconds: number): Promise<number> {
    const startedMs = performance.now();
    let sent = 0;
    function* turns(): Generator<Sample> {
      while (performance.now() < startedMs + 1000 * seconds) yield mix[sent++ % mix.length];
    }
    await Promise.all(Array.from({ length: clients }, () => this.oneByOne(turns())));
    return sent / seconds;
  }

  /** Sends at a fixed rate, however slowly the answers come. */
  async flood(
    mix: readonly Sample[],
    perSecond: number,
    seconds: number,
  ): Promise<{ results: Result[]; unsent: number }> {
    const results: Result[] = [];
    const startedMs = performance.now();
    let [due, sent] = [0, 0];
    for (let elapsedS = 0; elapsedS < seconds; elapsedS = (performance.now() - startedMs) / 1000) {
      for (; due < elapsedS * perSecond; due++) {
        if (sent - results.length >= MOST_IN_FLIGHT) continue;
        sent++;
        this.send(mix[due % mix.length]).then((result) => results.push(result));
      }
      await sleep(2);
    }
    while (results.length < sent) await sleep(20);
    return { results, unsent: due - sent };
  }

  close(): void {
    this.agent.destroy();
  }
}
