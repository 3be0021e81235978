import type { Database } from '../sessions.ts';

/** The embedded database does one thing at a time, and its other users would only wait longer. */
export const writesAtOnce = (db: Database): number => (db.embedded ? 1 : 3);

/**
 * Does `work` for each item, so many at a time, so that the database stores one while this process makes the next. After
 * a failure it starts no more, and throws once the others have ended: the caller may then drop what they write to.
 */
export async function overlap<Item>(
  items: Iterable<Item>,
  atOnce: number,
  work: (item: Item) => Promise<unknown>,
): Promise<void> {
  const left = items[Symbol.iterator]();
  const failures: unknown[] = [];
  const takeEach = async (): Promise<void> => {
    for (let next = left.next(); !next.done && failures.length === 0; next = left.next()) await work(next.value);
  };
  await Promise.all(Array.from({ length: atOnce }, () => takeEach().catch((error) => failures.push(error))));
  if (failures.length > 0) throw failures[0];
}
