-- What a saved route keeps beside its properties: the user's own values, and what a driver's sheet names. A saved plan
-- outlives its map, so the roads cannot be looked up later.

ALTER TABLE platoon_data.plan_features ADD COLUMN extra json, ADD COLUMN roads json, ADD COLUMN ends json;
