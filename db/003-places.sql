-- Places to stand, and towns. docs/database.md describes each column.

-- Null for a map that was imported without them.
ALTER TABLE platoon_data.maps ADD places integer, ADD towns integer;

-- A map's own. They are a partition, as its roads are.
CREATE TABLE platoon_data.places (
  map text NOT NULL,
  id integer NOT NULL,
  place_id text NOT NULL,
  name text,
  kind text NOT NULL,
  lon double precision NOT NULL,
  lat double precision NOT NULL,
  closed_to text[] NOT NULL,
  entries json NOT NULL,
  settlement text,
  population integer,
  aliases text[],
  keys text[] NOT NULL,
  PRIMARY KEY (id, map)
) PARTITION BY LIST (map);

-- A user's belong to the map's name, and so outlast any import. They are matched to its roads when it is loaded.
CREATE TABLE platoon_data.place_sets (
  map text NOT NULL,
  name text NOT NULL,
  places integer NOT NULL,
  added_at timestamptz NOT NULL DEFAULT clock_timestamp(),
  PRIMARY KEY (map, name)
);

CREATE TABLE platoon_data.own_places (
  id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
  map text NOT NULL,
  place_set text NOT NULL,
  place_id text NOT NULL,
  name text,
  kind text NOT NULL,
  lon double precision NOT NULL,
  lat double precision NOT NULL,
  closed_to text[] NOT NULL,
  keys text[] NOT NULL,
  FOREIGN KEY (map, place_set) REFERENCES platoon_data.place_sets ON DELETE CASCADE
);

CREATE INDEX ON platoon_data.own_places (map, place_set);
