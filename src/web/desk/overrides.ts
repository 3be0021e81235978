/** The planner's corrections to the map, and the roads that a plan's errors and warnings blame. */
import type { Cause } from '../../errors.ts';
import { remarksByVehicle, remarksOf } from '../model/faults.ts';
import type { Position } from '../model/request.ts';
import { state, update, watch } from '../model/state.ts';
import { deleteOverride, fetchOverrides, fetchRoad, postOverride } from '../server/api.ts';
import { faultsOf } from '../server/call.ts';
import { toast } from '../widgets/dom.ts';
import { replan } from './planner.ts';

/** A road is often many ways with one tag. They are shown as one, and opened together. */
export type Blamed = [Cause, ...Cause[]];

/** These are shown for the whole fleet. The others would crowd the map, and wait until their vehicle is selected. */
const GRAVE = ['no_route', 'no_road_nearby', 'long_detour', 'ends_short'];
const MOST_SHOWN = 30;

export function blamedRoads(): Blamed[] {
  const remarks =
    state.selected === null
      ? [...remarksByVehicle().values()].flat().filter(({ code = '' }) => GRAVE.includes(code))
      : remarksOf(state.selected);
  const roads = new Map<string, Map<string, Cause>>();
  for (const cause of remarks.flatMap(({ causes = [] }) => causes)) {
    const key = `${cause.tag} ${cause.road ?? ''} ${cause.osm_node_id ?? ''} ${cause.at.map(Math.round)}`;
    roads.set(key, (roads.get(key) ?? new Map<string, Cause>()).set(`${cause.osm_way_id}`, cause));
  }
  return [...roads.values()].slice(0, MOST_SHOWN).map((ways) => [...ways.values()] as Blamed);
}

export const isFromTag = ({ tag, osm_way_id }: Cause): boolean => osm_way_id !== null && /^[\w:]+=/.test(tag);

async function load(): Promise<void> {
  const { map } = state;
  const overrides = map ? await fetchOverrides(map.name) : [];
  if (map === state.map) update({ overrides });
}

/** `work` gives what to tell the user. Part of a change that fails may have been made. */
async function change(work: (map: string) => Promise<string>): Promise<void> {
  if (!state.map) return;
  toast(await work(state.map.name).catch((error) => faultsOf(error)[0].message));
  replan();
  await load().catch(() => {});
}

export function setAccess(blamed: Blamed, access: 'open' | 'closed'): Promise<void> {
  return change(async (map) => {
    for (const { osm_way_id, osm_node_id } of blamed) {
      await postOverride(map, { ...(osm_node_id ? { osm_node_id } : { osm_way_id }), access });
    }
    return `${blamed[0].road ?? 'The road'} is now ${access} there, for every plan on this map.`;
  });
}

export function closeRoadAt(at: Position, radiusM: number): Promise<void> {
  return change(async (map) => {
    const { osm_way_id, road } = await fetchRoad(map, at, radiusM);
    if (!osm_way_id)
      return 'The roads of this map have no OSM ids. Close an area instead, with "platoon overrides add".';
    await postOverride(map, { osm_way_id, access: 'closed' });
    return `${road ?? 'The road'} is now closed there, for every plan on this map.`;
  });
}

export function removeOverride(id: number): Promise<void> {
  return change(async (map) => {
    await deleteOverride(map, id);
    return `Override ${id} is removed.`;
  });
}

export function startOverrides(): void {
  watch(['map'], () => {
    update({ overrides: [] });
    // Plans obey them whether or not they can be shown.
    load().catch(() => {});
  });
}
