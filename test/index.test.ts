import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test } from 'vitest';
import { openPlatoon, PlatoonError } from '../src/index.ts';
import { fleet, town, village } from './store/town.ts';
import { createDataDir, scratchFolder } from './support/database.ts';

const folder = scratchFolder();

test('the library follows a map that is imported again, and names a slip in its options', async () => {
  const place = await createDataDir();
  const platoon = await openPlatoon(place);
  onTestFinished(() => platoon.close().then(place.drop));
  const file = join(folder, 'here.osm');
  for (const drawing of [town, village]) {
    writeFileSync(file, drawing.xml);
    await platoon.importMap(file);
    const { features } = await platoon.route({ from: drawing.at('a'), to: drawing.at('c') }, { layers: ['solo'] });
    expect(features.map(({ geometry }) => geometry.coordinates.at(-1))).toEqual([drawing.at('c')]);
  }
  const request = { from: village.at('a'), to: village.at('c') };
  const heavy = await platoon.route({ ...request, vehicle: { weight_t: 7.5 } });
  expect(heavy.summary.warnings).toMatchObject([{ code: 'assumed_profile' }]);
  await expect(platoon.route(request, { layers: ['route'] })).rejects.toThrow(/^layers\[0\]: /);
  await expect(platoon.importMap(file, { roads: 'motorways' })).rejects.toThrow(/^roads: /);
  await platoon.removeMap('here');
  expect(await platoon.maps()).toEqual([]);
  await expect(platoon.route(request)).rejects.toBeInstanceOf(PlatoonError);
});

test('a plan comes from a request or a table, as objects or as a file, and so does a saved one', async () => {
  const place = await createDataDir();
  const platoon = await openPlatoon(place);
  onTestFinished(() => platoon.close().then(place.drop));
  writeFileSync(join(folder, 'town.osm'), town.xml);
  await platoon.importMap(join(folder, 'town.osm'));
  const plan = await platoon.plan({ ...fleet, save: true }, { geometry: 'none', vehicle: 'one' });
  expect(plan.features).toMatchObject([{ properties: { vehicle: 'one', partners: 'två' }, geometry: null }]);
  const { id } = plan.summary;
  expect(JSON.parse(await text(await platoon.savedPlan(id, { format: 'geojson' })))).toEqual(
    await platoon.savedPlan(id),
  );
  expect(await text(await platoon.plan(fleet, { format: 'html', vehicle: 'två' }))).toContain('Meet one');
  await expect(platoon.plan(fleet, { format: 'pdf' })).rejects.toThrow(/^format: /);

  const file = join(folder, 'tours.csv');
  writeFileSync(file, `Wagen;Lager;Kunde;Gewicht (kg)\nt1;[${town.at('a')}];[${town.at('c')}];7.500`);
  await expect(platoon.planFile({ file })).rejects.toMatchObject({
    details: { table: { fields: [null, null, null, 'weight_t'] } },
  });
  const table = { file, columns: { Wagen: 'id', Lager: 'from', Kunde: 'to' }, max_platoon_size: null };
  const { request } = await platoon.readFleet(table);
  expect(request).toMatchObject({ vehicles: [{ id: 't1', profile: 'truck', weight_t: 7.5 }], max_platoon_size: null });
  const asCar = await platoon.plan({ vehicles: [{ ...request.vehicles[0], profile: null }] });
  for (const [{ features, summary }, profile] of [
    [await platoon.planFile(table), 'truck'],
    [asCar, 'car'],
  ]) {
    expect(features[0].properties).toMatchObject({ vehicle: 't1', profile });
    expect(summary.warnings).toContainEqual(expect.objectContaining({ code: 'assumed_profile' }));
  }
});

test('trips are dispatched, listed and followed', async () => {
  const place = await createDataDir();
  const platoon = await openPlatoon(place);
  onTestFinished(() => platoon.close().then(place.drop));
  writeFileSync(join(folder, 'town.osm'), town.xml);
  await platoon.importMap(join(folder, 'town.osm'));
  const dispatch = await platoon.dispatch();
  const depart_earliest = '2200-01-01T06:00:00Z';
  const post = (id, [from, to]) =>
    dispatch.post({ vehicle: { id, from: town.at(from), to: town.at(to), depart_earliest } });
  const [master, asked] = [await post('long', 'ag'), await post('short', 'be')];
  const member = await dispatch.confirm(asked.id, asked.offer.id);
  expect(await dispatch.trips({ status: ['confirmed'] })).toMatchObject(
    [master, member].map(({ id }) => ({ id, platoon: 1 })),
  );
  expect((await dispatch.platoons()).map(({ properties }) => properties.vehicles)).toEqual([['long', 'short']]);
  const late = await dispatch.report(member.id, { at: town.at('b'), time: '2200-01-01T07:30:00Z' });
  expect([late.delay_s > 3600, late.platoon]).toEqual([true, null]);
  const types = [];
  for await (const { type } of dispatch.events({ after: 0 })) if (types.push(type) === 4) break;
  expect(types).toEqual(['trip.created', 'trip.created', 'offer.made', 'offer.confirmed']);
  await expect(dispatch.get('7')).rejects.toBeInstanceOf(PlatoonError);
  await expect(dispatch.trips({ state: 'x' })).rejects.toThrow(/^state: /);
});
