/** A request as the page holds it. The server judges it; fields that the page has no control for are passed on. */

export type Position = [lon: number, lat: number];

/** On the page every vehicle has an id, so that removing one renames no other. */
export interface Vehicle {
  id: string;
  from: Position;
  to: Position;
  profile?: 'car' | 'truck';
  platoon?: boolean;
  depart_earliest?: string | null;
  depart_latest?: string | null;
  arrive_by?: string | null;
  max_detour_pct?: number | null;
  max_driving_s?: number | null;
  max_speed_kmh?: number;
  average_speed_kmh?: number | null;
  fuel_l_per_100km?: number;
  heading_deg?: number | null;
  height_m?: number;
  width_m?: number;
  length_m?: number;
  weight_t?: number;
  axle_load_t?: number;
  hazmat?: boolean;
  avoid?: ('toll' | 'ferry' | 'motorway')[];
}

export interface Settings {
  cost?: { preset?: 'road' | 'paper'; tau?: number; xi?: number };
  cases?: ('A' | 'B' | 'C' | 'D' | 'AB')[];
  strategy?: 'best' | 'longest';
  master?: string | null;
  time_limit_s?: number;
  max_platoon_size?: number | null;
  min_platoon_m?: number;
}

export type VehicleRequest = Omit<Vehicle, 'id'> & { id?: string };
export type PlanRequest = Settings & { map?: string; save?: boolean; vehicles: VehicleRequest[] };
