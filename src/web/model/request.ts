/** A request as the page holds it. The server judges it, and fields that the page has no control for are passed on. */
import type { Bounds } from '../../network/roads.ts';
import type * as Served from '../../planning/problem/request.ts';

export type Position = [lon: number, lat: number];
/** A position, or a place's name. */
export type Where = Position | string;

export type Stop = Omit<Served.StopRequest, 'at'> & { at: Where };
export type VehicleRequest = Omit<Served.VehicleRequest, 'from' | 'to' | 'stops'> & {
  from: Where;
  to: Where;
  stops?: Stop[];
};
/** On the page every vehicle has an id, so that removing one renames no other. */
export type Vehicle = VehicleRequest & { id: string };
export type Settings = Omit<Served.PlanRequest, 'vehicles' | 'map' | 'save'>;
export type PlanRequest = Settings & { map?: string; save?: boolean; vehicles: VehicleRequest[] };

export function isPosition(value: unknown): value is Position {
  if (!Array.isArray(value) || value.length !== 2 || !value.every(Number.isFinite)) return false;
  return Math.abs(value[0]) <= 180 && Math.abs(value[1]) <= 90;
}

export function nameOf(where: Where): string | undefined {
  return typeof where === 'string' ? where : undefined;
}

export function covers({ bounds: [west, south, east, north] }: { bounds: Bounds }, [lon, lat]: Position): boolean {
  return lon >= west && lon <= east && lat >= south && lat <= north;
}
