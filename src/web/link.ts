/**
 * Keeps the view in the address, after the #, so that a copy of it restores the view and the server never sees it.
 * It holds the request as JSON, deflated, in base64url.
 */

import { currentRequest } from './fleet.ts';
import type { PlanRequest, VehicleRequest } from './request.ts';
import { type Camera, type Position, state, watch } from './state.ts';

export interface View {
  request: PlanRequest;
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

export function isPosition(value: unknown): value is Position {
  if (!Array.isArray(value) || value.length !== 2 || !value.every(Number.isFinite)) return false;
  return Math.abs(value[0]) <= 180 && Math.abs(value[1]) <= 90;
}

/** Checks only what the page itself relies on. The server judges the rest, so a link can hold a fleet to be mended. */
function isDrawable({ vehicles, cases = [] }: PlanRequest): boolean {
  const drawable = ({ id = '', from, to, avoid = [] }: VehicleRequest): boolean =>
    typeof id === 'string' && isPosition(from) && isPosition(to) && Array.isArray(avoid);
  return Array.isArray(cases) && vehicles.every(drawable);
}

export async function linkToView(): Promise<string> {
  const { camera, selected, showSolo } = state;
  const parts = [
    camera && `view=${[camera.zoom.toFixed(2), ...camera.center.map((degrees) => degrees.toFixed(5))]}`,
    selected !== null && `vehicle=${selected + 1}`,
    !showSolo && 'solo=0',
    `plan=${await pack(currentRequest())}`,
  ];
  return new URL(`#${parts.filter(Boolean).join('&')}`, location.href).href;
}

/** Null if the address holds no view. Throws if it holds a damaged one. */
export async function viewInAddress(): Promise<View | null> {
  const parts = new URLSearchParams(location.hash.slice(1));
  const packed = parts.get('plan');
  if (packed === null) return null;
  const request = await unpack(packed);
  if (!isDrawable(request)) throw new Error('The link holds no fleet.');
  const [zoom, ...center] = (parts.get('view') ?? '').split(',').map(Number);
  const selected = Number(parts.get('vehicle')) - 1;
  return {
    request,
    camera: Number.isFinite(zoom) && isPosition(center) ? { zoom, center } : null,
    selected: request.vehicles[selected] ? selected : null,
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
