/** Counts the ways and nodes on which each key bars, limits or troubles a default truck: see docs/osm.md. */
import { importRoads } from '../src/network/build/import-roads.ts';
import { DEFAULT_BODIES, passage } from '../src/osm/rule.ts';

const files = process.argv.slice(2);
if (files.length === 0) {
  console.error('Usage: npx tsx scripts/audit-tags.ts <file>...');
  process.exit(2);
}

/** By effect and key. Maps may overlap, so objects are counted by their ids. */
const found = new Map<string, Map<string, Set<string>>>();
function note(effect: string, tag: string | undefined, object: string): void {
  if (!tag) return;
  const keys = found.get(effect) ?? new Map<string, Set<string>>();
  const key = tag.endsWith(' before it')
    ? '(behind such a road)'
    : tag.split('=')[0].replace(/:(forward|backward)/, '');
  found.set(effect, keys.set(key, (keys.get(key) ?? new Set()).add(object)));
}

for (const file of files) {
  const { rules, edgeRule, edgeSegment, segmentWayId, nodeRule, nodeOsmId } = (await importRoads([file])).roads;
  const passages = rules.map((rule) => passage(rule, DEFAULT_BODIES.truck));
  const count = (rule: number, object: string): void => {
    const { access, tag, timed, doubt, shunned, private: isPrivate } = passages[rule];
    note(access === 'no' ? 'Closed' : isPrivate ? 'Private' : 'Only for the ends of a trip', tag, object);
    note('Part-time', timed, object);
    note(shunned ? 'A doubt, gone round' : 'A doubt, only warned of', doubt, object);
    note('A car park or a driveway', rules[rule].yard, object);
  };
  for (const [edge, rule] of edgeRule.entries()) count(rule, `way ${segmentWayId[edgeSegment[edge]]}`);
  for (const [node, rule] of nodeRule.entries()) count(rule, `node ${nodeOsmId[node]}`);
}

console.log('| For a default truck | Ways and nodes, by key |\n|---|---|');
for (const [effect, keys] of [...found].sort()) {
  const counts = [...keys].sort((a, b) => b[1].size - a[1].size);
  console.log(
    `| ${effect} | ${counts.map(([key, { size }]) => `\`${key}\` ${size.toLocaleString('en')}`).join(', ')} |`,
  );
}
