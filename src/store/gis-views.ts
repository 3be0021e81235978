/**
 * Views with PostGIS geometry, for QGIS and GDAL. They are no migration, since PostGIS may arrive at any time: each
 * start makes those that are missing. One that lacks a column is replaced in place, which keeps its grants and the
 * users' own views on it.
 */
import pg from 'pg';
import type { Layer } from '../planning/describe/document.ts';
import { type Database, type Queryable, takeTurn } from './sessions.ts';

const VIEWS = ['gis_edges', 'gis_nodes', 'gis_places', 'gis_routes', 'gis_legs', 'gis_events', 'gis_solo'];
/** The columns that a view of version 1.0.0 lacks. */
const LATER_COLUMNS: Record<string, string[]> = {
  gis_routes: ['wait_s', 'partners', 'saving', 'extra'],
  gis_legs: ['speed_kmh'],
  gis_events: ['place', 'place_name'],
};
const SQL_TYPES: Record<string, string> = { integer: 'integer', number: 'double precision', string: 'text' };

const LINE = 'ST_SetSRID(geometry::geometry, 4326)::geometry(LineString, 4326)';
const point = (position: string): string => `ST_SetSRID(${position}, 4326)::geometry(Point, 4326)`;
const PLACE = `array_to_string(closed_to, ', ') AS closed_to, ${point('ST_MakePoint(lon, lat)')} AS geom`;
/** QGIS wants one integer that is unique over all the maps. */
const MAP_FID = '(maps.number::bigint << 32) + t.id AS fid';

async function definitions(): Promise<Record<string, string>> {
  const { propertySchemas, LAYERS } = await import('../planning/describe/document.ts');
  const planView = (layer: Layer): string => {
    const columns = Object.entries(propertySchemas[layer].toJSONSchema().properties ?? {}).map(([name, schema]) => {
      const type = Object.keys(SQL_TYPES).find((each) => JSON.stringify(schema).includes(`"${each}"`)) ?? 'string';
      return `${pg.escapeIdentifier(name)} ${SQL_TYPES[type]}`;
    });
    return `SELECT fid, plan::text, plans.map, plans.saved_at, p.*, ${layer === 'routes' ? 'extra::jsonb,' : ''}
                   ${layer === 'events' ? point('ST_PointN(geometry::geometry, 1)') : LINE} AS geom
            FROM platoon_data.plan_features JOIN platoon_data.plans ON plans.id = plan,
                 json_to_record(properties) AS p(${columns})
            WHERE layer = '${layer}'`;
  };
  return {
    gis_edges: `SELECT ${MAP_FID}, map, t.id, from_node, to_node, osm_way_id, reversed, length_m, highway, t.name, toll,
                       truck_toll, roundabout, car_access, truck_access, car_speed_kmh, truck_speed_kmh, max_height_m,
                       max_width_m, max_length_m, max_weight_t, max_axle_load_t, ${LINE} AS geom
                FROM platoon_data.edges t JOIN platoon_data.maps ON maps.name = map`,
    gis_nodes: `SELECT ${MAP_FID}, map, t.id, osm_id, ${point('ST_MakePoint(lon, lat)')} AS geom
                FROM platoon_data.nodes t JOIN platoon_data.maps ON maps.name = map`,
    gis_places: `SELECT ${MAP_FID}, map, NULL AS place_set, place_id AS id, t.name, kind, population, ${PLACE}
                 FROM platoon_data.places t JOIN platoon_data.maps ON maps.name = map
                 UNION ALL
                 SELECT -id, map, place_set, place_id, name, kind, NULL, ${PLACE} FROM platoon_data.own_places`,
    ...Object.fromEntries(LAYERS.map((layer) => [`gis_${layer}`, planView(layer)])),
  };
}

interface Due {
  view: string;
  /** The schema that PostGIS is in. */
  postgis: string;
  /** Those that it has, in order. None if it is missing. */
  columns: string[];
}

const laterColumns = (view: string): string[] => LATER_COLUMNS[view] ?? [];

/** The views that are missing or lack a column. None without PostGIS, or without the right to make them. */
async function dueViews(db: Queryable): Promise<Due[]> {
  const views = await db.query<Due>(
    `SELECT view, extnamespace::regnamespace::text AS postgis,
            ARRAY(SELECT attname::text FROM pg_attribute WHERE attrelid = made.oid AND attnum > 0 ORDER BY attnum) AS columns
     FROM pg_extension, unnest($1::text[]) AS view
          LEFT JOIN pg_class made ON relname = view AND relnamespace = 'platoon_data'::regnamespace
     WHERE extname = 'postgis' AND has_schema_privilege(extnamespace, 'USAGE')
       AND has_schema_privilege('platoon_data', 'CREATE') AND current_setting('transaction_read_only') = 'off'
       AND (made.oid IS NULL OR pg_has_role(relowner, 'USAGE'))`,
    [VIEWS],
  );
  return views.filter(
    ({ view, columns }) => columns.length === 0 || laterColumns(view).some((name) => !columns.includes(name)),
  );
}

export async function createGisViews(db: Database): Promise<void> {
  if (db.embedded || (await dueViews(db)).length === 0) return;
  const selects = await definitions();
  await db.transaction(async (session) => {
    await takeTurn(session, 'schema');
    for (const { view, postgis, columns } of await dueViews(session)) {
      // A view that is replaced may gain columns only at its end.
      const inOrder = [...new Set([...columns, ...laterColumns(view)])].map(pg.escapeIdentifier);
      const select = columns.length > 0 ? `SELECT ${inOrder} FROM (${selects[view]}) AS whole` : selects[view];
      await session.query(
        `SET LOCAL search_path = ${postgis}; CREATE OR REPLACE VIEW platoon_data.${view} AS ${select}`,
      );
    }
  });
}
