/**
 * Wrote test/fixtures/dispatch-1.0.0/: trips in every state as that release stored them, and what it answered for them.
 * Never write those files again. Copy it into a checkout of the release as dump-release.test.ts. It needs pg_dump:
 *
 *     TEST_DATABASE_URL=postgres://… FOLDER=… npx vitest run --passWithNoTests dump-release
 */
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { openDatabase } from '../../src/store/database.ts';
import { saveMap } from '../../src/store/maps/save-map.ts';
import { createDatabase } from '../support/needs.ts';
import { serve } from '../support/server.ts';
import { drivers, listen, plain } from './drivers.ts';

const { url, drop } = await createDatabase();
const db = await openDatabase({ url });
try {
  await saveMap(db, 'plain', plain.roads);
  const server = await serve(db);
  const ids = [];
  const named =
    (act) =>
    async (ends, id, vehicle = {}, settings = {}) => {
      const trip = await act(ends, { id, ...vehicle }, settings);
      ids.push(trip.id);
      return trip;
    };
  const on = (day) => {
    const all = drivers(server, day);
    return { ...all, post: named(all.post), join: named(all.join) };
  };

  const platoon = on('2200-01-01');
  await platoon.post('ae', 'master', { max_driving_s: 2000 });
  await platoon.join('df', 'member', { depart_earliest: platoon.time('06:10') }, { timezone: 'Asia/Kolkata' });
  await platoon.join('gc', 'slow', { average_speed_kmh: 70 });
  await platoon.post('mf', 'offered a place');

  const pair = on('2200-01-02');
  await pair.post('ae', 'alone');
  await pair.post('df', 'offered a master', { depart_earliest: pair.time('06:20') });

  const broken = on('2200-01-03');
  const gone = await broken.post('ae', 'cancelled');
  await broken.join('df', 'left behind', { average_speed_kmh: 70 });
  await broken.cancel(gone);

  const refusing = on('2200-01-04');
  await refusing.post('ae', 'refused');
  await refusing.decline(await refusing.post('df', 'declined'));

  const past = on('2020-01-01');
  const ended = [await past.post('ae', 'arrived first'), await past.join('df', 'arrived second')];
  await db.query('UPDATE platoon_data.trips SET ends_at = now() WHERE id = ANY ($1)', [ended.map(({ id }) => id)]);
  await past.get(ended[0]);

  const keyed = on('2200-01-05').body('ae', { id: 'keyed' }, { cost: { preset: 'road' } });
  ids.push((await server.call('/v1/trips', { body: keyed, headers: { 'Idempotency-Key': 'kept' } })).json.id);

  const trips = [];
  for (const id of ids) trips.push(await past.get({ id }, '?layer=routes,legs,events,solo'));
  const stream = await listen(server.url, {}, '?after=0');
  const platoons = (await server.call('/v1/platoons')).json;
  await new Promise((resolve) => setTimeout(resolve, 2000));
  await server.close();
  const answers = { trips, platoons, events: stream.events(), keyed };
  const dump = execFileSync('pg_dump', ['--inserts', '--no-owner', '--no-privileges', url], { encoding: 'utf8' });
  const statements = dump.split('\n').filter((line) => !/^($|--|\\|SET |SELECT pg_catalog.set_config)/.test(line));
  writeFileSync(join(process.env.FOLDER, 'database.sql.gz'), gzipSync(statements.join('\n')));
  writeFileSync(join(process.env.FOLDER, 'answers.json.gz'), gzipSync(JSON.stringify(answers)));
} finally {
  await db.close();
  await drop();
}
