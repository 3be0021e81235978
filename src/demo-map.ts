import { fileURLToPath } from 'node:url';

/** The path of a real map of Gothenburg that comes with the package, for a first plan. © OpenStreetMap contributors, ODbL. */
export const DEMO_MAP: string = fileURLToPath(new URL('../dist/demo/gothenburg.geojson.gz', import.meta.url));
