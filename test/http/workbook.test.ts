import { expect, onTestFinished, test } from 'vitest';
import { book } from '../formats/workbook/books.ts';
import { serve, testDatabase, trip } from '../support/server.ts';

test('a workbook with unknown headers is refused with its first rows, and planned with a mapping', async () => {
  const database = await testDatabase();
  const server = await serve(database.db);
  onTestFinished(() => server.close().then(database.drop));
  const { from, to } = trip('a', 'e');
  const body = book({
    Plan: [
      ['Wagen', 'Lager', 'Kunde'],
      ['t1', `[${from}]`, `[${to}]`],
    ],
  });

  const refused = await server.call('/v1/plan', { body });
  expect(refused.json).toMatchObject({
    status: 400,
    errors: [{ setting: 'columns' }],
    table: { sheet: 'Plan', headers: ['Wagen', 'Lager', 'Kunde'], fields: [null, null, null] },
  });
  const query = new URLSearchParams({ columns: 'Wagen=truck,Lager=from,Kunde=to', profile: 'truck', layer: 'routes' });
  const { json } = await server.call(`/v1/plan?${query}`, { body });
  expect(json.features).toMatchObject([{ properties: { vehicle: 't1', profile: 'truck' } }]);
});
