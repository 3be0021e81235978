-- Road maps. docs/database.md describes each column.

CREATE TABLE platoon_data.maps (
  name text PRIMARY KEY,
  number integer GENERATED ALWAYS AS IDENTITY,
  id uuid NOT NULL,
  west double precision NOT NULL,
  south double precision NOT NULL,
  east double precision NOT NULL,
  north double precision NOT NULL,
  nodes integer NOT NULL,
  edges integer NOT NULL,
  length_km double precision NOT NULL,
  restrictions integer NOT NULL,
  imported_at timestamptz NOT NULL DEFAULT clock_timestamp()
);

-- Imports that are running, or were killed. Their tables are not yet partitions of those below, so nobody sees them.
CREATE TABLE platoon_data.imports (
  id uuid PRIMARY KEY,
  machine text NOT NULL,
  pid integer NOT NULL,
  seen_at timestamptz NOT NULL DEFAULT now()
);

-- Each map is one partition of each of these, so it is published and removed at once, and leaves nothing to vacuum.
CREATE TABLE platoon_data.nodes (
  map text NOT NULL,
  id integer NOT NULL,
  osm_id bigint,
  lon double precision NOT NULL,
  lat double precision NOT NULL,
  rule integer NOT NULL,
  PRIMARY KEY (id, map)
) PARTITION BY LIST (map);

CREATE TABLE platoon_data.edges (
  map text NOT NULL,
  id integer NOT NULL,
  from_node integer NOT NULL,
  to_node integer NOT NULL,
  segment integer NOT NULL,
  osm_way_id bigint NOT NULL,
  length_m double precision NOT NULL,
  rule integer NOT NULL,
  reversed boolean NOT NULL,
  toll boolean NOT NULL,
  truck_toll boolean NOT NULL,
  roundabout boolean NOT NULL,
  highway text NOT NULL,
  name text,
  car_access text NOT NULL,
  truck_access text NOT NULL,
  car_speed_kmh real NOT NULL,
  truck_speed_kmh real NOT NULL,
  max_height_m double precision,
  max_width_m double precision,
  max_length_m double precision,
  max_weight_t double precision,
  max_axle_load_t double precision,
  geometry path NOT NULL,
  PRIMARY KEY (id, map)
) PARTITION BY LIST (map);

CREATE TABLE platoon_data.rules (
  map text NOT NULL,
  id integer NOT NULL,
  definition json NOT NULL,
  PRIMARY KEY (id, map)
) PARTITION BY LIST (map);

CREATE TABLE platoon_data.restrictions (
  map text NOT NULL,
  id integer NOT NULL,
  osm_id bigint NOT NULL,
  kind text NOT NULL CHECK (kind IN ('no', 'only')),
  edges integer[] NOT NULL,
  terms json NOT NULL,
  PRIMARY KEY (id, map)
) PARTITION BY LIST (map);

-- The compiled map, in pieces. Any of it may be deleted: it is rebuilt from the tables above.
CREATE TABLE platoon_data.cache (
  map text NOT NULL,
  format integer NOT NULL,
  piece integer NOT NULL,
  build uuid NOT NULL,
  bytes bytea NOT NULL,
  PRIMARY KEY (format, piece, map)
) PARTITION BY LIST (map);

-- Compressing the pieces would take longer than all the rest of storing them.
ALTER TABLE platoon_data.cache ALTER bytes SET STORAGE EXTERNAL;
