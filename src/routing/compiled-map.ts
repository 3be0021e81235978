import { buildNetwork, type Network } from '../network/network.ts';
import type { RoadsWithRestrictions } from '../network/roads.ts';
import type { OnProgress } from '../progress.ts';
import { buildHierarchy } from './hierarchy/build/build.ts';
import type { Hierarchy } from './hierarchy/hierarchy.ts';

/** All that a server needs of a map. Plain data, of JSON and shared typed arrays, so it can be stored and posted. */
export interface CompiledMap {
  network: Network;
  hierarchy: Hierarchy;
}

/** Raise this when the compiled form changes: stored caches of another number are rebuilt from the roads. */
export const COMPILED_FORMAT = 4;

export async function compileMap(roads: RoadsWithRestrictions, onProgress?: OnProgress): Promise<CompiledMap> {
  const network = buildNetwork(roads);
  return { network, hierarchy: await buildHierarchy(network, onProgress) };
}
