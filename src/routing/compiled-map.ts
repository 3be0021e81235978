import { buildNetwork, type Network } from '../network/network.ts';
import type { Roads } from '../network/roads.ts';

/** All that a server needs of a map. Plain data, of JSON and shared typed arrays, so it can be stored and posted. */
export interface CompiledMap {
  network: Network;
}

/** Raise this when the compiled form changes: stored caches of another number are rebuilt from the roads. */
export const COMPILED_FORMAT = 1;

export async function compileMap(roads: Roads): Promise<CompiledMap> {
  return { network: buildNetwork(roads) };
}
