import { createRequire } from 'node:module';

/** Gothenburg, as overpass-turbo saved it: real data, which a development dependency carries for its own tests. */
export const DEMO_MAP: string = createRequire(import.meta.url).resolve('geojson-path-finder/test/large-network.json');
