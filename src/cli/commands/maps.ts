import type { Command } from 'commander';
import { useDatabase } from '../database.ts';
import { figure, say, table } from '../terminal.ts';

const HEADINGS = [
  'Name',
  '>km',
  '>Nodes',
  '>Edges',
  '>Restrictions',
  '>Places',
  '>Towns',
  'Bounds (w,s,e,n)',
  'Imported',
];

async function list({ json }: { json?: true }): Promise<void> {
  const maps = await useDatabase(async (db) => (await import('../../store/maps/maps.ts')).listMaps(db));
  const rows = maps.map((map) => [
    map.name,
    ...[map.length_km, map.nodes, map.edges, map.restrictions].map((value) => figure(value)),
    ...[map.places, map.towns].map((value) => (value === null ? '-' : figure(value))),
    map.bounds.map((degrees) => degrees.toFixed(3)).join(),
    map.imported_at.replace(/\.\d+/, ''),
  ]);
  if (json) process.stdout.write(`${JSON.stringify(maps)}\n`);
  else if (rows.length > 0) process.stdout.write(table(HEADINGS, rows));
  else say('There is no map yet. Import one with: platoon import <file.osm.pbf>');
  for (const { name } of maps.filter(({ places }) => places === null)) {
    say(
      `"${name}" was imported by an earlier release. Import it again to add its rest areas, services and truck parks, ` +
        'as places for breaks, its towns, and the rules for trucks that docs/osm.md lists.',
    );
  }
}

async function remove(name: string): Promise<void> {
  await useDatabase(async (db) => (await import('../../store/maps/maps.ts')).removeMap(db, name));
  say(`Removed "${name}".`);
}

export function addMapsCommand(program: Command): void {
  const maps = program.command('maps').description('list the maps, or remove one');
  maps.option('--json', 'print the list as JSON').action(list);
  maps
    .command('remove')
    .description('remove a map; saved plans and your own places stay')
    .argument('<name>')
    .action(remove);
}
