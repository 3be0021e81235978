import type { MultiPolygon, Polygon } from 'geojson';

export type Area = Polygon | MultiPolygon;

/** A planner's correction to a map. It has one of `osm_way_id`, `osm_node_id` and `area`. */
export interface Override {
  id: number;
  osm_way_id?: number | null;
  osm_node_id?: number | null;
  area?: Area | null;
  access?: 'closed' | 'open' | null;
  speed_kmh?: number | null;
  /** ISO 8601. With no offset, on the clocks at the road. */
  from?: string | null;
  until?: string | null;
  note?: string | null;
}
