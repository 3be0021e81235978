import { request } from 'node:http';

export interface Answer {
  /** From opening the connection to the last byte. */
  ms: number;
  chunks: Buffer[];
}

/**
 * A GET, or a POST of `json`, on a connection of its own: on one that is kept alive, OSRM's answers wait 40 ms for a
 * delayed ACK. Any other status is an error.
 */
export function call(url: string, json?: object, status = 200): Promise<Answer> {
  const body = json && JSON.stringify(json);
  const post = body && { method: 'POST', headers: { 'content-type': 'application/json' } };
  return new Promise((resolve, reject) => {
    const startedMs = performance.now();
    const sent = request(url, { agent: false, ...post }, (response) => {
      const chunks: Buffer[] = [];
      response.on('data', (chunk) => chunks.push(chunk)).on('error', reject);
      response.on('end', () => {
        if (response.statusCode === status) resolve({ ms: performance.now() - startedMs, chunks });
        else reject(new Error(`${url.slice(0, 200)} answered ${response.statusCode}: ${Buffer.concat(chunks)}`));
      });
    });
    sent.on('error', reject).end(body);
  });
}

export const parsed = <Body>({ chunks }: Answer): Body => JSON.parse(Buffer.concat(chunks).toString());
