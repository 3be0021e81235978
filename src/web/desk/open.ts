/** The ways in which a whole fleet arrives: the map's example, a file, a saved plan or a link. */

import { readPlan } from '../model/plan.ts';
import { covers, isPosition, nameOf, type PlanRequest, type Position, type Settings } from '../model/request.ts';
import { NO_FILTER, type State, state, update, watch } from '../model/state.ts';
import { askedSettings, askHowToRead } from '../panels/reading-dialog.ts';
import { fetchExample, fetchPlaces, fetchSavedPlan, type MapListing } from '../server/api.ts';
import { faultsOf } from '../server/call.ts';
import { count } from '../text/words.ts';
import { keepForBack, viewInAddress } from './link.ts';
import { recall } from './memory.ts';
import { needsReview, type Reading, readFile } from './reading.ts';

/** Counts the openings, so that a slow one does not overwrite a later one. */
let latest = 0;
/** Names have no positions until they are planned, so the map is brought to them then. */
let fitsNextPlan = false;

const NAMES_TRIED = 6;
const FRESH: Partial<State> = { faults: [], selected: null, placing: null, timeS: null, filter: NO_FILTER };

/** The page works in money, at the prices that were last entered, and allows for delays. */
function usualSettings(): Settings {
  return { cost: { preset: 'money', prices: recall('prices') }, delays: {} };
}

/** How many of the fleet's starts a map holds. Of names, a few are looked up. */
async function startsOn(map: MapListing, { vehicles }: PlanRequest): Promise<number> {
  const names = [...new Set(vehicles.flatMap(({ from, to }) => [nameOf(from) ?? [], nameOf(to) ?? []].flat()))];
  const lookUp = async (q: string): Promise<number> => (await fetchPlaces(map.name, { q, limit: '1' })).features.length;
  const found = await Promise.all(names.slice(0, NAMES_TRIED).map((name) => lookUp(name).catch(() => 0)));
  return vehicles.filter(({ from }) => isPosition(from) && covers(map, from)).length + found.filter(Boolean).length;
}

/** The map that the request names, else the one that holds most of its vehicles, the present one first. */
async function mapFor(request: PlanRequest): Promise<MapListing> {
  const maps = [...new Set([state.map ?? state.maps[0], ...state.maps])];
  const named = maps.find(({ name }) => name === request.map);
  if (named || maps.length === 1) return named ?? maps[0];
  const held = await Promise.all(maps.map((map) => startsOn(map, request)));
  return maps[held.indexOf(Math.max(...held))];
}

export function cornersOf({ bounds }: MapListing): Position[] {
  return [bounds.slice(0, 2), bounds.slice(2)] as Position[];
}

function movedNote(name: string | undefined, map: MapListing): string[] {
  return name && name !== map.name ? [`This server has no map "${name}", so "${map.name}" is used.`] : [];
}

async function show(opening: number, request: PlanRequest, view: Partial<State> = {}): Promise<void> {
  const { map: name, vehicles, save: _, ...settings } = request;
  const map = await mapFor(request);
  if (opening !== latest) return;
  const ends = vehicles.flatMap(({ from, to }) => [from, to]);
  const onMap = ends.filter(isPosition).filter((end) => covers(map, end));
  fitsNextPlan = !view.goTo && !ends.every(isPosition);
  update({
    ...FRESH,
    map,
    settings,
    source: 'own',
    vehicles: vehicles.map((vehicle, index) => ({ ...vehicle, id: vehicle.id ?? `${index + 1}` })),
    plan: null,
    goTo: onMap.length > 0 ? onMap : cornersOf(map),
    ...view,
    selected: vehicles[view.selected ?? -1] ? view.selected : null,
    opened: { failed: false, ...view.opened, messages: [...movedNote(name, map), ...(view.opened?.messages ?? [])] },
  });
}

function failure(heading: string, error: unknown): NonNullable<State['opened']> {
  return { failed: true, messages: [heading, ...faultsOf(error).map(({ message }) => message)] };
}

export async function openExample(map: MapListing): Promise<void> {
  const opening = ++latest;
  await keepForBack();
  const empty = { ...usualSettings(), map: map.name, vehicles: [] };
  try {
    await show(opening, { ...empty, ...(await fetchExample(map.name)) }, { source: 'example' });
  } catch (error) {
    await show(opening, empty, { source: 'example', opened: failure('The example could not be made.', error) });
  }
}

/** The user's own fleet is planned on the other map. Anything else makes way for that map's example. */
export function openMap(map: MapListing): void {
  if (state.source !== 'own' || state.vehicles.length === 0) openExample(map);
  else update({ map, plan: null, goTo: cornersOf(map) });
}

/** The page's settings, but for those that belong to one fleet. */
function lastingSettings(): Settings {
  return state.source === 'saved' ? usualSettings() : { ...state.settings, master: undefined, timezone: undefined };
}

/** A file of vehicles alone keeps the page's settings. One that cannot be read leaves the fleet as it was. */
async function openReading(opening: number, reading: Reading): Promise<void> {
  const { file, parsed, faults, table, isRecalled } = reading;
  const ask = async (): Promise<void> => {
    const answer = await askHowToRead(reading);
    if (answer) await openReading(++latest, answer);
  };
  const review = table || askedSettings(reading).length > 0 ? ask : undefined;
  if (!parsed) {
    const messages = [`${file.name} was not opened.`, ...faults.map(({ message }) => message)];
    update({ opened: { failed: true, messages, review }, selected: null });
    return review?.();
  }
  const { request, warnings } = parsed;
  const hasSettings = !table && Object.keys(request).some((field) => field !== 'vehicles' && field !== 'map');
  const read = `${file.name}: ${count(request.vehicles.length, 'trip')}${isRecalled ? ', read as you chose before' : ''}.`;
  const messages = [...(table ? [read] : []), ...warnings.map(({ message }) => message)];
  await keepForBack();
  const opened = { failed: false, messages, review };
  await show(opening, hasSettings ? request : { ...lastingSettings(), ...request }, { opened });
}

export async function openFile(file: File): Promise<void> {
  const opening = ++latest;
  const first = await readFile(file);
  if (opening !== latest) return;
  const reading = needsReview(first) ? await askHowToRead(first) : first;
  if (reading) await openReading(opening, reading);
}

/** Whether it could be opened. `size` is its number of vehicles. */
export async function openSaved(id: string, size: number, view: Partial<State> = {}): Promise<boolean> {
  const opening = ++latest;
  try {
    const plan = readPlan(await fetchSavedPlan(id, size));
    if (opening !== latest) return true;
    if (!view.goTo) await keepForBack();
    const { map: name, settings } = plan.summary;
    const map = state.maps.find((each) => each.name === name) ?? state.map ?? state.maps[0];
    const vehicles = [...plan.journeys].map(([id, { route, from, to }]) => ({ id, profile: route.profile, from, to }));
    fitsNextPlan = !view.goTo;
    const opened = { failed: false, messages: movedNote(name, map) };
    const selected = vehicles[view.selected ?? -1] ? view.selected : null;
    update({ ...FRESH, map, settings, source: 'saved', vehicles, plan, opened, ...view, selected });
    return true;
  } catch (error) {
    if (opening === latest) update({ opened: failure('The saved plan was not opened.', error), selected: null });
    return false;
  }
}

export async function clearFleet(): Promise<void> {
  latest++;
  await keepForBack();
  update({ ...FRESH, vehicles: [], settings: lastingSettings(), source: 'own', opened: null });
}

export function newestMap(): MapListing {
  return state.maps.reduce((a, b) => (b.imported_at > a.imported_at ? b : a));
}

/** Opens the view in the address, or else the newest map's example. */
async function openAddress(): Promise<void> {
  const opening = ++latest;
  const view = await viewInAddress().catch(() => 'damaged' as const);
  let trouble = view ? ['The link is damaged, or was cut short.'] : undefined;
  if (view && view !== 'damaged') {
    const { fleet, camera, selected, showSolo } = view;
    const rest = { selected, showSolo, ...(camera && { goTo: camera }) };
    if ('request' in fleet) return show(opening, fleet.request, rest);
    if (await openSaved(fleet.saved, fleet.vehicles, rest)) return;
    trouble = state.opened?.messages;
  }
  await openExample(state.map ?? newestMap());
  if (trouble) update({ opened: { failed: true, messages: [...trouble, 'This is the example instead.'] } });
}

export async function startOpening(): Promise<void> {
  watch(['plan'], () => {
    const journeys = [...(fitsNextPlan ? (state.plan?.journeys.values() ?? []) : [])];
    if (journeys.length === 0) return;
    fitsNextPlan = false;
    update({ goTo: journeys.flatMap(({ from, to }) => [from, to]) });
  });
  await openAddress();
  addEventListener('popstate', openAddress);
}
