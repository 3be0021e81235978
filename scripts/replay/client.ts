/** One server as drivers use it: requests, and the offers that its stream of events tells of. */
import { once } from 'node:events';
import { get, type IncomingMessage } from 'node:http';
import { createInterface, type Interface } from 'node:readline';
import { PlatoonError } from '../../src/errors.ts';
import type { TripEvent } from '../../src/store/events.ts';

const PATIENCE_MS = 60_000;

async function openStream(url: string): Promise<{ stream: IncomingMessage; lines: Interface }> {
  const [stream] = (await once(get(`${url}/v1/events`, { agent: false }), 'response')) as [IncomingMessage];
  return { stream, lines: createInterface({ input: stream }) };
}

export class Client {
  /** Made, and not yet taken from here. */
  readonly offers: TripEvent[] = [];
  /** The trips that have had an event since they were last taken from here. */
  readonly touched = new Set<string>();
  private lastId = 0;

  private constructor(
    private readonly url: string,
    private readonly stream: IncomingMessage,
    private readonly lines: Interface,
  ) {
    lines.on('line', (line) => {
      if (line.startsWith('id: ')) this.lastId ||= Number(line.slice('id: '.length));
      if (!line.startsWith('data: ')) return;
      const event: TripEvent = JSON.parse(line.slice('data: '.length));
      this.lastId = event.id;
      this.touched.add(event.trip);
      if (event.type === 'offer.made') this.offers.push(event);
    });
  }

  static async open(url: string): Promise<Client> {
    const { stream, lines } = await openStream(url);
    return new Client(url, stream, lines);
  }

  /** Timed to the last byte of the answer. The body is null for a conflict. */
  async send<Body>(path: string, json?: object): Promise<{ ms: number; body(): Body | null }> {
    const init = json && {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: JSON.stringify(json),
    };
    const startedMs = performance.now();
    const response = await fetch(this.url + path, init);
    const bytes = Buffer.from(await response.arrayBuffer());
    const ms = performance.now() - startedMs;
    if (response.ok || response.status === 409)
      return { ms, body: () => (response.ok ? JSON.parse(`${bytes}`) : null) };
    throw new PlatoonError('internal', `${path} answered ${response.status}: ${bytes}`);
  }

  async read<Body>(path: string, json?: object): Promise<Body> {
    return (await this.send<Body>(path, json)).body() as Body;
  }

  async hear(hasHeard: () => boolean): Promise<void> {
    while (!hasHeard()) await once(this.lines, 'line', { signal: AbortSignal.timeout(PATIENCE_MS) });
  }

  /** Waits for all the events that there are. A new stream begins with the id of the last. */
  async catchUp(): Promise<void> {
    const { stream, lines } = await openStream(this.url);
    let last = 0;
    for await (const line of lines) {
      last = Number(line.slice('id: '.length));
      if (line.startsWith('id: ')) break;
    }
    stream.on('error', () => {}).destroy();
    await this.hear(() => this.lastId >= last);
  }

  close(): void {
    this.lines.close();
    this.stream.destroy();
  }
}
