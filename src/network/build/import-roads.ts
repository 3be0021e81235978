import { createReadStream } from 'node:fs';
import { loadOutliner } from '../../osm/outlines.ts';
import { counted } from '../../osm/read/byte-source.ts';
import { readMap } from '../../osm/read/read-map.ts';
import { explain, type MapFile, withFiles } from '../../osm/read/sources.ts';
import type { RoadSet } from '../../osm/rule.ts';
import type { OnProgress } from '../../progress.ts';
import type { Bounds, RoadsWithRestrictions } from '../roads.ts';
import { buildRoads } from './build-roads.ts';
import { type Cut, findCuts } from './cuts.ts';
import { Extract } from './extract/extract.ts';
import type { Report } from './report.ts';

export interface ImportOptions {
  bbox?: Bounds;
  roads?: RoadSet;
  /** The stages `downloading`, `reading` and `reading nodes` count bytes. `building` is announced once. */
  onProgress?: OnProgress;
  /** How many nodes to hold before the ways are known. A map with more is read twice. */
  heldNodes?: number;
}

const CHUNK_BYTES = 512 * 1024;

async function readAll(
  files: MapFile[],
  extract: Extract,
  onBytes: (done: number, total: number) => void,
): Promise<void> {
  const total = files.reduce((sum, file) => sum + file.bytes, 0);
  let done = 0;
  for (const { name, path } of files) {
    const stream = createReadStream(path, { highWaterMark: CHUNK_BYTES });
    const report = (bytes: number): void => {
      done += bytes;
      onBytes(done, total);
    };
    try {
      await readMap(name, counted(stream, report), extract);
    } catch (error) {
      throw explain(name, error);
    } finally {
      stream.destroy();
    }
  }
}

/** Reads paths or URLs, which may overlap, into one road graph. A bad file throws a PlatoonError `invalid_map`. */
export async function importRoads(
  sources: readonly string[],
  options: ImportOptions = {},
): Promise<{ roads: RoadsWithRestrictions; report: Report & { cuts: Cut[] } }> {
  const { bbox, onProgress = () => undefined } = options;
  const extract = new Extract(options.roads, options.heldNodes);
  await withFiles(sources, onProgress, async (files) => {
    for (const { name, bytes } of files.filter(({ mayBeCut }) => mayBeCut)) {
      extract.warn(`The server gave no length for ${name}, so it may be cut short. Check that it has ${bytes} bytes.`);
    }
    await readAll(files, extract, (done, total) => onProgress({ stage: 'reading', done, total }));
    if (!extract.closeWays()) return;
    await readAll(files, extract, (done, total) => onProgress({ stage: 'reading nodes', done, total }));
  });
  onProgress({ stage: 'building', done: 0 });
  const roads = buildRoads(extract, bbox, extract.places.hasOutlines ? await loadOutliner() : undefined);
  const { warnings } = extract.tally;
  if (!extract.nodes.sawTags) {
    warnings.push(
      'The map has no node tags, so barriers, traffic signals and limits on nodes are unknown. Export the nodes with their tags too.',
    );
  }
  if (extract.relations.size === 0) {
    warnings.push(
      'The map has no turn restrictions, so routes may take banned turns. Export the restriction relations too, in any format but GeoJSON.',
    );
  }
  if (extract.hasPositions && roads.nodeOsmId.some((id) => id !== 0)) {
    warnings.push('Roads from GeoJSON have no node ids, so they do not join the roads from the other files.');
  }
  return { roads, report: { ...extract.tally.report(), cuts: findCuts(roads) } };
}
