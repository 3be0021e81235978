/** Checks routes against the OSM file that they came from: see docs/osm.md. */
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import { audit } from './audit/audit.ts';

const { values, positionals } = parseArgs({
  options: {
    routes: { type: 'string', default: '1000' },
    joint: { type: 'string' },
    seed: { type: 'string', default: '1' },
  },
  allowPositionals: true,
});
const [routes, joints, seed] = [values.routes, values.joint ?? values.routes, values.seed].map(Number);
if (positionals.length === 0 || !(routes > 0 && joints >= 0) || !Number.isInteger(seed)) {
  console.error('Usage: npx tsx scripts/audit.ts <file>... [--routes 1000] [--joint <as many>] [--seed 1]');
  process.exit(2);
}

console.log(
  '| Map | Solo routes | Joint routes | Steps | Trips with no route | Illegal steps |\n|---|---|---|---|---|---|',
);
for (const file of positionals) {
  const { solo, joint, steps, unroutable, faults } = await audit(file, routes, seed, joints);
  const figures = [solo, joint, steps, unroutable, faults.length].map((count) => count.toLocaleString('en'));
  console.log(`| ${basename(file)} | ${figures.join(' | ')} |`);
  for (const fault of faults) console.error(fault);
  if (faults.length > 0 || solo < routes || joint < joints) process.exitCode = 1;
}
