/** The ways in which a whole fleet arrives: the map's example, a file or a link. */

import { faultsOf, fetchExample, type MapListing, parseFleet } from './api.ts';
import { keepForBack, viewInAddress } from './link.ts';
import type { PlanRequest } from './request.ts';
import { type Position, type State, state, update } from './state.ts';

/** Counts the openings, so that a slow one does not overwrite a later one. */
let latest = 0;

function covers({ bounds: [west, south, east, north] }: MapListing, [lon, lat]: Position): boolean {
  return lon >= west && lon <= east && lat >= south && lat <= north;
}

/** The map that the request names, else the one that holds most of its vehicles, the present one first. */
function mapFor({ map: name, vehicles }: PlanRequest): MapListing {
  const held = (map: MapListing): number => vehicles.filter(({ from }) => covers(map, from)).length;
  const fullest = state.maps.reduce((most, map) => (held(map) > held(most) ? map : most), state.map ?? state.maps[0]);
  return state.maps.find((map) => map.name === name) ?? fullest;
}

function show(request: PlanRequest, messages: string[] = [], view: Partial<State> = {}): void {
  const { map: name, vehicles, save: _, ...settings } = request;
  const map = mapFor(request);
  const ends = vehicles.flatMap(({ from, to }) => [from, to]).filter((end) => covers(map, end));
  const corners = [map.bounds.slice(0, 2), map.bounds.slice(2)] as Position[];
  const moved = name && name !== map.name ? [`This server has no map "${name}", so "${map.name}" is used.`] : [];
  update({
    map,
    settings,
    vehicles: vehicles.map((vehicle, index) => ({ ...vehicle, id: vehicle.id ?? `${index + 1}` })),
    opened: { failed: false, messages: [...moved, ...messages] },
    goTo: ends.length > 0 ? ends : corners,
    ...{ plan: null, faults: [], selected: null, placing: null, timeS: null },
    ...view,
  });
}

function failure(heading: string, error: unknown): State['opened'] {
  return { failed: true, messages: [heading, ...faultsOf(error).map(({ message }) => message)] };
}

export async function openExample(map: MapListing): Promise<void> {
  const opening = ++latest;
  await keepForBack();
  try {
    const request = await fetchExample(map.name);
    if (opening === latest) show(request);
  } catch (error) {
    const opened = failure('The example could not be made.', error);
    if (opening === latest) show({ map: map.name, vehicles: [] }, [], { opened });
  }
}

/** A file of vehicles alone keeps the page's settings. One that cannot be read leaves the fleet as it was. */
export async function openFile(file: File): Promise<void> {
  const opening = ++latest;
  try {
    const { request, warnings } = await parseFleet(file);
    if (opening !== latest) return;
    await keepForBack();
    const hasSettings = Object.keys(request).some((field) => field !== 'vehicles' && field !== 'map');
    const messages = warnings.map(({ message }) => message);
    show(hasSettings ? request : { ...state.settings, master: undefined, ...request }, messages);
  } catch (error) {
    if (opening === latest) update({ opened: failure(`${file.name} was not opened.`, error) });
  }
}

export async function clearFleet(): Promise<void> {
  latest++;
  await keepForBack();
  update({ vehicles: [], settings: { ...state.settings, master: undefined }, selected: null, opened: null });
}

/** Opens the view in the address, or else the newest map's example. */
export async function openAddress(): Promise<void> {
  latest++;
  const view = await viewInAddress().catch(() => 'damaged' as const);
  if (view && view !== 'damaged') {
    const { request, camera, selected, showSolo } = view;
    return show(request, [], { selected, showSolo, ...(camera && { goTo: camera }) });
  }
  await openExample(state.map ?? state.maps.reduce((a, b) => (b.imported_at > a.imported_at ? b : a)));
  if (!view) return;
  update({
    opened: { failed: true, messages: ['The link is damaged, or was cut short. This is the example instead.'] },
  });
}
