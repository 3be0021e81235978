import { readFile } from 'node:fs/promises';
import { type Command, Option } from 'commander';
import { PlatoonError } from '../../errors.ts';
import type { Network } from '../../network/network.ts';
import type { Database } from '../../store/database.ts';
import type { StoredOverride } from '../../store/maps/overrides.ts';
import { useDatabase } from '../database.ts';
import { fileError } from '../output.ts';
import { say, table } from '../terminal.ts';

interface Flags {
  map?: string;
  json?: true;
  way?: number;
  node?: number;
  area?: string;
  access?: string;
  speedKmh?: number;
  from?: string;
  until?: string;
  note?: string;
}

const targetOf = ({ osm_way_id, osm_node_id }: StoredOverride): string =>
  osm_way_id ? `way ${osm_way_id}` : osm_node_id ? `node ${osm_node_id}` : 'an area';
const effectOf = ({ access, speed_kmh }: StoredOverride): string =>
  [access, speed_kmh && `${speed_kmh} km/h`].filter(Boolean).join(', ');

/** A geometry, or a Feature that has one, as drawing tools save it. */
async function readArea(file: string): Promise<unknown> {
  const { parseJson } = await import('../../formats/text/parse-json.ts');
  const text = await readFile(file, 'utf8').catch((error) => Promise.reject(fileError('read', file, error)));
  const json = parseJson(text) as { geometry?: unknown; features?: { geometry?: unknown }[] } | null;
  return (json?.features?.length === 1 ? json.features[0] : json)?.geometry ?? json;
}

async function networkOf(db: Database, map: string | undefined): Promise<{ name: string; network: Network }> {
  const maps = await (await import('../../store/maps/maps.ts')).listMaps(db);
  if (map === undefined && maps.length > 1) {
    throw new PlatoonError('invalid_request', `Say which map with --map: ${maps.map(({ name }) => name).join(', ')}.`);
  }
  const info = (await import('../../service/maps/choose-map.ts')).findMap(maps, map);
  return { name: info.name, network: (await (await import('../../store/maps/load-map.ts')).loadMap(db, info)).network };
}

async function add({ map, json, way, node, area, speedKmh, ...rest }: Flags): Promise<void> {
  const { locateNew, parseOverride } = await import('../../service/overrides/overrides.ts');
  const target = { osm_way_id: way, osm_node_id: node, area: area && (await readArea(area)) };
  const asked = parseOverride({ ...target, speed_kmh: speedKmh, ...rest });
  const added = await useDatabase(async (db) => {
    const { name, network } = await networkOf(db, map);
    const found = locateNew(network, name, asked);
    return { ...(await (await import('../../store/maps/overrides.ts')).saveOverride(db, name, asked)), ...found };
  });
  const road = added.road && !added.area ? ` (${added.road})` : '';
  say(`Added override ${added.id} to the map "${added.map}": ${targetOf(added)}${road}, ${effectOf(added)}.`);
  if (json) process.stdout.write(`${JSON.stringify(added)}\n`);
}

async function list({ map, json }: Flags): Promise<void> {
  const { locateOverrides } = await import('../../service/overrides/overrides.ts');
  const overrides = await useDatabase(async (db) => {
    const maps = await (await import('../../store/maps/maps.ts')).listMaps(db);
    const names =
      map === undefined ? maps.filter((each) => each.override_ids.length > 0).map(({ name }) => name) : [map];
    const all = [];
    for (const name of names) {
      const stored = await (await import('../../store/maps/overrides.ts')).readOverrides(db, name);
      const found = locateOverrides((await networkOf(db, name)).network, stored);
      all.push(...stored.map((override, at) => ({ ...override, ...found[at] })));
    }
    return all;
  });
  const rows = overrides.map((each) => {
    const road = each.at ? (each.road ?? '') : 'not on this map';
    return [
      `${each.id}`,
      each.map,
      targetOf(each),
      road,
      effectOf(each),
      each.from ?? '',
      each.until ?? '',
      each.note ?? '',
    ];
  });
  if (json) process.stdout.write(`${JSON.stringify(overrides)}\n`);
  else if (rows.length > 0)
    process.stdout.write(table(['>Id', 'Map', 'Of', 'Road', 'Is', 'From', 'Until', 'Note'], rows));
  else say('There are no overrides. Add one with: platoon overrides add --way <id> --access closed');
}

async function remove(id: string, { map }: Flags): Promise<void> {
  const gone = await useDatabase(async (db) =>
    (await import('../../store/maps/overrides.ts')).removeOverride(db, id, map),
  );
  say(`Removed override ${gone.id} from the map "${gone.map}": ${targetOf(gone)}, ${effectOf(gone)}.`);
}

export function addOverridesCommand(program: Command): void {
  const overrides = program.command('overrides').description('close, open or slow roads without editing OpenStreetMap');
  overrides
    .command('add')
    .description('add an override of one way, node or area')
    .option('--map <name>', 'needed where there are several maps')
    .option('--way <id>', 'the OSM id of a way', Number)
    .option('--node <id>', 'the OSM id of a junction or a barrier', Number)
    .option('--area <file>', 'a GeoJSON Polygon or MultiPolygon')
    .addOption(new Option('--access <access>', "open lifts its tags' limits and bans").choices(['closed', 'open']))
    .option('--speed-kmh <speed>', 'the most that any vehicle drives there', Number)
    .option('--from <time>', 'ISO 8601; with no offset, on the clocks at the road')
    .option('--until <time>', 'likewise')
    .option('--note <text>', 'why; answers that it affects quote this')
    .option('--json', 'print the override as JSON')
    .action(add);
  overrides
    .command('list', { isDefault: true })
    .description('list the overrides')
    .option('--map <name>', 'only those of this map')
    .option('--json', 'print the list as JSON')
    .action(list);
  overrides
    .command('remove')
    .description('remove an override')
    .argument('<id>')
    .option('--map <name>', 'only if it is on this map')
    .action(remove);
}
