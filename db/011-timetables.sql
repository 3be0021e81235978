-- Each trip owns its timetable and its description, and may be in several platoons. It may belong to a carrier.
-- A trip that release 1.0.0 stored has no timetable until a server that holds its map gives it one. The `plan` columns
-- hold what that release showed, and are emptied when it changes.

ALTER TABLE platoon_data.trips
  ADD carrier text,
  ADD is_replay boolean NOT NULL DEFAULT false,
  ADD edition integer NOT NULL DEFAULT 1,
  ADD platoons bigint[] NOT NULL DEFAULT '{}',
  ADD partners uuid[] NOT NULL DEFAULT '{}',
  ADD during tstzrange,
  ADD figures json,
  ADD report json,
  ADD delay_s double precision NOT NULL DEFAULT 0,
  ADD known_s double precision,
  ADD timetable json,
  ADD sheet bytea,
  ADD line bytea,
  ALTER plan DROP NOT NULL,
  DROP CONSTRAINT trips_idempotency_key_key;

UPDATE platoon_data.trips t
SET is_replay = booking->>'replayUntilS' IS NOT NULL,
    platoons = array_remove(ARRAY[platoon], NULL),
    during = tstzrange(to_timestamp(depart_s), to_timestamp(last_s + duration_s), '[]'),
    figures = json_build_object(
      'from', booking#>'{request,vehicle,from}', 'to', booking#>'{request,vehicle,to}', 'timezone', booking->'timezone',
      'departS', depart_s, 'arriveS', depart_s + duration_s, 'costUnit', 'm', 'sums', NULL)
FROM (SELECT id,
             coalesce(departs_s, (booking->>'earliestS')::float8) AS depart_s,
             coalesce(departs_s, (booking->>'latestS')::float8) AS last_s,
             coalesce(booking#>>'{seat,times,0}', booking->>'soloS')::float8 AS duration_s
      FROM platoon_data.trips) times
WHERE times.id = t.id;

ALTER TABLE platoon_data.trips
  ALTER during SET NOT NULL, ALTER figures SET NOT NULL,
  ALTER timetable SET STORAGE EXTERNAL, ALTER sheet SET STORAGE EXTERNAL, ALTER line SET STORAGE EXTERNAL;
CREATE UNIQUE INDEX ON platoon_data.trips (idempotency_key, coalesce(carrier, '')) WHERE idempotency_key IS NOT NULL;
CREATE INDEX ON platoon_data.trips (carrier, number) WHERE carrier IS NOT NULL;
CREATE INDEX ON platoon_data.trips (vehicle, number);
CREATE INDEX ON platoon_data.trips (upper(during));
CREATE INDEX ON platoon_data.trips (map) WHERE timetable IS NULL AND status IN ('proposed', 'confirmed');

ALTER TABLE platoon_data.offers
  ADD partners uuid[],
  ADD departures float8[],
  ADD lapses_s double precision,
  ADD sheets bytea,
  ADD line bytea,
  ALTER plan DROP NOT NULL;

UPDATE platoon_data.offers o
SET partners = ARRAY[master], departures = ARRAY[master_departs_s],
    lapses_s = least(
      (terms#>>'{member,seat,departS}')::float8,
      (SELECT o.master_departs_s FROM platoon_data.trips WHERE id = o.master AND departs_s IS NULL));
UPDATE platoon_data.offers o SET expires_at = to_timestamp(lapses_s)
FROM platoon_data.trips t WHERE t.id = o.trip AND NOT t.is_replay AND to_timestamp(lapses_s) < expires_at;

ALTER TABLE platoon_data.offers
  DROP master_departs_s,
  ALTER partners SET NOT NULL, ALTER departures SET NOT NULL, ALTER lapses_s SET NOT NULL,
  ALTER sheets SET STORAGE EXTERNAL, ALTER line SET STORAGE EXTERNAL;
CREATE INDEX ON platoon_data.offers USING gin (partners) WITH (fastupdate = off);

ALTER TABLE platoon_data.platoons
  ADD trips uuid[] NOT NULL DEFAULT '{}',
  ADD carriers text[] NOT NULL DEFAULT '{}',
  ALTER plan DROP NOT NULL;

ALTER TABLE platoon_data.events ADD carrier text;
