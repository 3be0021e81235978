/**
 * Keeps the view in the address, after the #, so that a copy of it restores the view and the server never sees it.
 * It holds the request as JSON, deflated, in base64url; or the id of a saved plan.
 */

import { currentRequest } from '../model/fleet.ts';
import { isPosition, type PlanRequest, type VehicleRequest } from '../model/request.ts';
import { type Camera, derived, state, watch } from '../model/state.ts';

export interface View {
  fleet: { request: PlanRequest } | { saved: string; vehicles: number };
  camera: Camera | null;
  selected: number | null;
  showSolo: boolean;
}

/** Safari allows a hundred changes of the address in thirty seconds. */
const PAUSE_MS = 400;

async function pack(value: unknown): Promise<string> {
  const stream = new Blob([JSON.stringify(value)]).stream().pipeThrough(new CompressionStream('deflate'));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(''));
  return base64.replaceAll('+', '-').replaceAll('/', '_').replaceAll('=', '');
}

function unpack(text: string): Promise<PlanRequest> {
  const bytes = Uint8Array.from(atob(text.replaceAll('-', '+').replaceAll('_', '/')), (char) => char.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('deflate'))).json();
}

/** Checks only what the page itself relies on. The server judges the rest, so a link can hold a fleet to be mended. */
function isDrawable({ vehicles, cases = [] }: PlanRequest): boolean {
  const drawable = ({ id = '', from, to, avoid = [], stops = [] }: VehicleRequest): boolean =>
    typeof id === 'string' &&
    Array.isArray(avoid) &&
    [from, to, ...stops.map(({ at }) => at)].every((where) => typeof where === 'string' || isPosition(where));
  return Array.isArray(cases) && vehicles.every(drawable);
}

/** Browsers take an address of 2 MB or so. */
const MOST_LINKED = 10_000;

const packedRequest = derived(['map', 'vehicles', 'settings'], () => pack(currentRequest()));

/** A fleet that is too large for an address is linked by its plan, once that is saved. */
export function linksToSaved(): boolean {
  return state.source === 'saved' || state.vehicles.length > MOST_LINKED;
}

export async function linkToView(): Promise<string> {
  const { camera, selected, showSolo, plan } = state;
  const saved = plan?.summary.id && `saved=${plan.summary.id}&of=${plan.summary.vehicles}`;
  const parts = [
    camera && `view=${[camera.zoom.toFixed(2), ...camera.center.map((degrees) => degrees.toFixed(5))]}`,
    selected !== null && `vehicle=${selected + 1}`,
    !showSolo && 'solo=0',
    linksToSaved() ? saved : `plan=${await packedRequest()}`,
  ];
  return new URL(`#${parts.filter(Boolean).join('&')}`, location.href).href;
}

/** Null if the address holds no view. Throws if it holds a damaged one. */
export async function viewInAddress(): Promise<View | null> {
  const parts = new URLSearchParams(location.hash.slice(1));
  const packed = parts.get('plan');
  const saved = parts.get('saved');
  const request = packed === null ? null : await unpack(packed);
  if (packed !== null && !(request && isDrawable(request))) throw new Error('The link holds no fleet.');
  const fleet = request ? { request } : saved && { saved, vehicles: Number(parts.get('of')) };
  if (!fleet) return null;
  const [zoom, ...center] = (parts.get('view') ?? '').split(',').map(Number);
  const selected = Number(parts.get('vehicle')) - 1;
  return {
    fleet,
    camera: Number.isFinite(zoom) && isPosition(center) ? { zoom, center } : null,
    selected: Number.isInteger(selected) && selected >= 0 ? selected : null,
    showSolo: parts.get('solo') !== '0',
  };
}

let timer = 0;

/** Call before the whole fleet is replaced: the browser's Back button then brings it back. */
export async function keepForBack(): Promise<void> {
  if (state.vehicles.length === 0) return;
  history.replaceState(null, '', await linkToView());
  history.pushState(null, '');
}

export function keepAddressCurrent(): void {
  addEventListener('popstate', () => clearTimeout(timer));
  watch(['map', 'vehicles', 'settings', 'camera', 'selected', 'showSolo'], () => {
    clearTimeout(timer);
    timer = window.setTimeout(async () => history.replaceState(null, '', await linkToView()), PAUSE_MS);
  });
}
