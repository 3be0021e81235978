/** The files that a study leaves: its figures as CSV, and counterparts of the paper's pictures as SVG. */
import { csvFile } from '../formats/text/csv.ts';
import { costFigure, joinedFigure } from './figures/grid-figures.ts';
import { networkFigure } from './figures/network-figure.ts';
import { Iterations } from './iteration.ts';
import type { Study } from './study.ts';

/** Where the paper quotes its saving. */
const PAPER_POINT = { tau: 1, xi: 0.18 };

/** The only text in these rows is an algorithm's name, which needs no quoting. */
function table(rows: readonly object[]): string {
  return csvFile([Object.keys(rows[0]), ...rows.map((row) => Object.values(row).map((value) => String(value ?? '')))]);
}

/** Of the first iteration in which half of the members join, at the point of the grid nearest to the paper's. */
async function exampleFigure({ design, samples, results }: Study, where: string): Promise<string> {
  const apart = ({ tau, xi }: typeof PAPER_POINT): number => Math.hypot(tau - PAPER_POINT.tau, xi - PAPER_POINT.xi);
  const { algorithm, tau, xi } = results.reduce((best, result) => (apart(result) < apart(best) ? result : best));
  const there = samples.filter((sample) => sample.algorithm === algorithm && sample.tau === tau && sample.xi === xi);
  const sample = there.find(({ joined, members }) => 2 * joined >= members) ?? there[0];
  const iterations = new Iterations(design);
  const scene = iterations.scene(sample.iteration);
  const plan = await iterations.plan(scene, sample, ['routes', 'legs']);
  const joined = `${sample.joined} of ${sample.members} members join`;
  const subtitle = `${where}, iteration ${sample.iteration}, τ = ${tau}, ξ = ${xi}, ${algorithm}: ${joined}.`;
  return networkFigure(
    scene.router.network.roads,
    plan,
    design.map ? `${subtitle} © OpenStreetMap contributors` : subtitle,
  );
}

/** Each file's name and text. */
export async function studyFiles(study: Study, mapName?: string): Promise<Map<string, string>> {
  const { algorithms, iterations, pruning, seed } = study.design.options;
  const where = `${mapName ?? `Pruning ${pruning}`}, seed ${seed}`;
  const subtitle = `${where}, ${iterations} ${mapName ? 'fleets' : 'networks'}`;
  return new Map([
    ['results.csv', table(study.results)],
    ['iterations.csv', table(study.samples)],
    ['network.svg', await exampleFigure(study, where)],
    ['cost.svg', costFigure(study, subtitle)],
    ...algorithms.map((name): [string, string] => [`joined-${name}.svg`, joinedFigure(study, name, subtitle)]),
  ]);
}
