-- Plans that are made in the background, and whose a saved plan is. pg-boss's own tables are added with this migration.

-- Null where the key was no carrier's, or there was none.
ALTER TABLE platoon_data.plans ADD carrier text;
CREATE INDEX plans_by_time ON platoon_data.plans (saved_at, id);
CREATE INDEX plans_by_carrier ON platoon_data.plans (carrier, saved_at, id) WHERE carrier IS NOT NULL;

CREATE TABLE platoon_data.plan_jobs (
  id uuid PRIMARY KEY,
  carrier text,
  map text NOT NULL,
  vehicles integer NOT NULL,
  -- Dropped when the job ends.
  request bytea,
  status text NOT NULL DEFAULT 'queued' CHECK (status IN ('queued', 'running', 'done', 'failed', 'cancelled')),
  progress real NOT NULL DEFAULT 0,
  stage text,
  -- How often it has been taken. Only the worker of the latest run may write to it.
  run integer NOT NULL DEFAULT 0,
  -- How many of those runs were lost with their workers.
  losses integer NOT NULL DEFAULT 0,
  plan uuid,
  problem json,
  created_at timestamptz NOT NULL DEFAULT now(),
  -- When its worker last reported, or it ended.
  seen_at timestamptz NOT NULL DEFAULT now()
);

CREATE INDEX plan_jobs_by_status ON platoon_data.plan_jobs (status, created_at);
