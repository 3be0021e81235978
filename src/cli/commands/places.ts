import { readFile } from 'node:fs/promises';
import { parse } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { type Command, Option } from 'commander';
import type { AddPlacesOptions } from '../../service/places/add-places.ts';
import { useDatabase } from '../database.ts';
import { fileError, isFile } from '../output.ts';
import { counted, figure, say, table } from '../terminal.ts';

interface Flags extends Partial<AddPlacesOptions> {
  json?: true;
}

async function add(
  file: string,
  { json, set = isFile(file) ? parse(file).name : 'places', ...flags }: Flags,
): Promise<void> {
  const reading = isFile(file) ? readFile(file) : buffer(process.stdin);
  const bytes = await reading.catch((error) => Promise.reject(fileError('read', file, error)));
  const { addPlaces } = await import('../../service/places/add-places.ts');
  const added = await useDatabase((db) => addPlaces(db, bytes, { ...flags, set }));
  for (const warning of added.warnings) say(`Warning: ${warning}`);
  const counts = [
    added.depots && counted(added.depots, 'depot'),
    added.parking && `${counted(added.parking, 'place')} to park`,
  ];
  say(
    `${added.replaced ? 'Replaced' : 'Added'} the set "${added.set}" on the map "${added.map}": ${counts.filter(Boolean).join(' and ')}.`,
  );
  if (json) process.stdout.write(`${JSON.stringify(added)}\n`);
}

async function list({ json, map }: Flags): Promise<void> {
  const all = await useDatabase(async (db) => (await import('../../store/maps/places.ts')).listPlaceSets(db));
  const sets = all.filter((set) => (map ?? set.map) === set.map);
  const rows = sets.map((set) => [set.name, set.map, figure(set.places), set.added_at.replace(/\.\d+/, '')]);
  if (json) process.stdout.write(`${JSON.stringify(sets)}\n`);
  else if (rows.length > 0) process.stdout.write(table(['Set', 'Map', '>Places', 'Added'], rows));
  else say(`No places have been added${map ? ` to "${map}"` : ''}. Add some with: platoon places add <file>`);
}

async function remove(name: string, { map }: Flags): Promise<void> {
  const set = await useDatabase(async (db) =>
    (await import('../../store/maps/places.ts')).removePlaceSet(db, name, map),
  );
  say(`Removed the set "${set.name}" from the map "${set.map}": ${counted(set.places, 'place')}.`);
}

export function addPlacesCommand(program: Command): void {
  const places = program.command('places').description('add, list or remove your own depots and places to park');
  places
    .command('add')
    .description('add a file of places as a set, in place of any set of its name')
    .argument('<file>', 'CSV, a workbook or GeoJSON; - reads standard input')
    .option('--map <name>', 'the map that they belong to (default: the one that covers most of them)')
    .option('--set <name>', "the set's name (default: the file's name)")
    .addOption(new Option('--kind <kind>', 'for the places that the file gives no kind').choices(['parking', 'depot']))
    .option('--encoding <name>', 'the code page of a CSV file that is not UTF-8')
    .option('--json', 'print the report as JSON')
    .action(add);
  places
    .command('list', { isDefault: true })
    .description('list the sets')
    .option('--map <name>', 'only those of this map')
    .option('--json', 'print the list as JSON')
    .action(list);
  places
    .command('remove')
    .description('remove a set')
    .argument('<set>')
    .option('--map <name>', 'needed where several maps have a set of this name')
    .action(remove);
}
