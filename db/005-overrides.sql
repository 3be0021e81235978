-- A planner's corrections to a map. They belong to its name, and so outlast any import. Rows are never changed.
-- docs/database.md describes each column.

CREATE TABLE platoon_data.overrides (
  id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  map text NOT NULL,
  osm_way_id bigint,
  osm_node_id bigint,
  area json,
  access text CHECK (access IN ('closed', 'open')),
  speed_kmh double precision,
  -- Text, since a time with no offset is one on the clocks at the road.
  valid_from text,
  valid_until text,
  note text,
  created_at timestamptz NOT NULL DEFAULT clock_timestamp(),
  CHECK (num_nonnulls(osm_way_id, osm_node_id, area) = 1)
);

CREATE INDEX ON platoon_data.overrides (map);
