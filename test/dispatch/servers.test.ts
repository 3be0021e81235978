/** Two server processes on one PostgreSQL server, which they reach through a link that can be cut. */
import { once } from 'node:events';
import { type AddressInfo, connect, createServer, type Socket } from 'node:net';
import { expect, onTestFinished, test } from 'vitest';
import { openDatabase } from '../../src/store/database.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { ROOT, startNode } from '../cli/package.ts';
import { databaseEnv } from '../support/database.ts';
import { createDatabase, noServer } from '../support/needs.ts';
import { drivers, eventually, listen, plain } from './drivers.ts';

async function linkTo(url: string) {
  const target = new URL(url);
  const sockets = new Set<Socket>();
  const link = createServer({ noDelay: true }, (near) => {
    const far = connect({ port: Number(target.port || 5432), host: target.hostname, noDelay: true });
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from.on('error', () => {}).on('close', () => to.destroy()));
      from.pipe(to);
    }
  });
  const open = (port: number) => once(link.listen(port, '127.0.0.1'), 'listening');
  await open(0);
  const { port } = link.address() as AddressInfo;
  const cut = () => {
    link.close();
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(cut);
  return { url: Object.assign(new URL(url), { host: `127.0.0.1:${port}` }).href, cut, mend: () => open(port) };
}

async function startProcess(url: string) {
  const env = { ...databaseEnv({ url }), PLATOON_WORKERS: '2', PLATOON_OFFER_S: '900' };
  const { child, says } = startNode(['dist/cli/main.js', 'serve', '--port', '0'], ROOT, env);
  const [, address] = await says(/Serving at (http:[/\d.:]+)\s/);
  async function call(path: string, { body, method = body ? 'POST' : 'GET', headers = {} } = {}) {
    const response = await fetch(address + path, { method, headers, body: body && JSON.stringify(body) });
    return { status: response.status, json: await response.json() };
  }
  return { child, url: address, call };
}

test.skipIf(noServer())('two servers share trips through races, an outage and a kill', async () => {
  const place = await createDatabase();
  const db = await openDatabase(place);
  onTestFinished(() => db.close().then(place.drop));
  const link = await linkTo(place.url);
  const servers = await Promise.all([startProcess(link.url), startProcess(link.url)]);
  await saveMap(db, 'plain', plain.roads);
  const stream = await listen(servers[1].url);
  const onDay = (day: string) => servers.map((server) => drivers(server, day));
  const confirmAt = (server, { id, offer }) => server.call(`/v1/trips/${id}/confirm`, { body: { offer: offer.id } });

  // Eight trips want the three places, and each asks both servers at once.
  const [one, two] = onDay('2200-01-01');
  const master = await one.post('ae', {}, { max_platoon_size: 4 });
  const asked = await Promise.all(Array.from({ length: 8 }, (_, n) => [one, two][n % 2].post('df')));
  expect(Date.parse(asked[0].offer.expires_at)).toBeGreaterThan(Date.now() + 600_000);
  const answers = await Promise.all(asked.map((trip) => Promise.all(servers.map((each) => confirmAt(each, trip)))));
  const statuses = answers.map((pair) => pair.map(({ status }) => status).join());
  expect(statuses.toSorted()).toEqual([...Array(3).fill('200,200'), ...Array(5).fill('409,409')]);
  const seated = asked.filter((_, n) => statuses[n] === '200,200').map(({ id }) => id);
  expect((await two.platoons()).map(({ properties }) => properties.trips.sort())).toEqual([
    [master.id, ...seated].sort(),
  ]);

  // A trip is asked to follow one and to lead another, and can do only one.
  for (const day of ['2200-01-02', '2200-01-03', '2200-01-04']) {
    const [here, there] = onDay(day);
    const [middle, short] = [await here.post('df'), await there.post('gc')];
    await here.post('ae');
    const race = await Promise.all([confirmAt(servers[0], await here.get(middle)), confirmAt(servers[1], short)]);
    expect(race.map(({ status }) => status).sort()).toEqual([200, 409]);
    expect((await here.platoons()).map(({ properties }) => properties.size)).toEqual([2]);
  }

  const [first, second] = onDay('2200-01-05');
  const [short] = await Promise.all([first.post('df'), second.post('ae')]);
  const offered = await first.get(short);

  link.cut();
  const route = { from: plain.at('a'), to: plain.at('e') };
  const during = await Promise.all([
    servers[0].call('/v1/trips', { body: first.body('gc') }),
    confirmAt(servers[1], offered),
    servers[0].call(`/v1/trips/${short.id}`),
    servers[1].call('/v1/platoons'),
    servers[1].call('/v1/route', { body: route }),
  ]);
  expect(during.map(({ status }) => status)).toEqual([503, 503, 503, 503, 200]);
  // A browser never tries again after an error, so a stream that is opened now waits.
  const waiting = await listen(servers[0].url, { 'Last-Event-ID': '1' });
  await link.mend();
  await eventually(() => second.confirm(offered));
  await eventually(() => expect(waiting.typesOf(offered).at(-1)).toBe('offer.confirmed'));
  waiting.stop();

  // The server is killed with requests in hand. Sent again, each key gives one trip: the one it gave before, if it did.
  const body = onDay('2200-01-06')[0].body('df');
  const send = (server, n) => server.call('/v1/trips', { body, headers: { 'Idempotency-Key': `key ${n}` } });
  const sent = Array.from({ length: 12 }, (_, n) => send(servers[0], n).catch(() => null));
  await Promise.race(sent);
  servers[0].child.kill('SIGKILL');
  const answered = await Promise.all(sent);
  expect(answered.some((answer) => answer?.status === 201)).toBe(true);
  for (const [n, before] of answered.entries()) {
    expect(await send(servers[1], n)).toMatchObject({ status: 201, json: before ? { id: before.json.id } : {} });
  }

  const trips = await db.query('SELECT id FROM platoon_data.trips ORDER BY number');
  expect(trips).toHaveLength(9 + 9 + 2 + 12);
  const created = () => stream.events().flatMap(({ type, trip }) => (type === 'trip.created' ? { id: trip } : []));
  await eventually(() => expect(created()).toEqual(trips));
  expect(stream.events().filter(({ id }, index) => id !== index + 1)).toEqual([]);
  stream.stop();
});
