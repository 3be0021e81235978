/** The user's own values, which come back beside a route's properties and never in the place of one. */
import { PlatoonError } from '../../errors.ts';
import type { Feature } from '../../planning/describe/document.ts';

type Owner = Pick<Feature, 'extra'>;
export type OwnValue = NonNullable<Feature['extra']>[string];

/** SQLite takes 2,000 columns in all. */
const MOST_COLUMNS = 1000;

/**
 * The name that each of the user's is written under. One that is taken gets `own_` before it. Case is ignored, as it is
 * by SQLite and GDAL.
 */
export function ownNames(features: readonly Owner[], ours: readonly string[]): Map<string, string> {
  const given = new Set<string>();
  for (const { extra } of features) for (const key in extra) given.add(key);
  const taken = new Set(['', ...ours.map((name) => name.toLowerCase())]);
  const take = (name: string): boolean => taken.size < taken.add(name.toLowerCase()).size;
  const names = new Map([...given].map((key) => [key, key]));
  for (const key of [...given].filter((each) => !take(each))) {
    let name = `own_${key}`;
    for (let count = 2; !take(name); count++) name = `own_${key}_${count}`;
    names.set(key, name);
  }
  return names;
}

/** For a table, which has a cell for each name in each row. */
export function ownColumns(features: readonly Owner[], ours: readonly string[]): { key: string; name: string }[] {
  const names = ownNames(features, ours);
  if (names.size <= MOST_COLUMNS) return [...names].map(([key, name]) => ({ key, name }));
  const problem = `The vehicles' own properties have ${names.size} names, and a table takes ${MOST_COLUMNS}`;
  throw new PlatoonError('too_large', `${problem}. Ask for GeoJSON, or give fewer.`);
}

export function ownValue({ extra }: Owner, key: string): OwnValue {
  return extra && Object.hasOwn(extra, key) ? extra[key] : null;
}
