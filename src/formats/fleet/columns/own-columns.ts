/** The columns that are the user's own, which travel with a vehicle as its `properties`. */
import { PlatoonError } from '../../../errors.ts';
import type { OwnProperties } from '../../../planning/problem/request.ts';
import { quote } from '../../text/spelling.ts';
import type { Notes } from '../notes.ts';
import type { FleetTable, Row } from '../tables/table.ts';
import type { Columns } from './match-columns.ts';

const LONGEST_NAME = 200;
/** Of all rows' own cells, each with its column's name, which every route repeats. */
const MOST_MB = 200;

export function ownReader(
  { headers, rows, words }: FleetTable,
  columns: Columns,
  notes: Notes,
): (row: Row) => OwnProperties | undefined {
  const used = new Set(columns.all.map(({ index }) => index));
  // "Sattelzug" says more than that it is a truck.
  const type = columns.find('profile');
  const alsoOwn =
    type && type.rank >= 0 && [...type.values].some((value) => !/^(car|truck)$/i.test(String(value))) ? type.index : -1;
  const taken = new Set<string>();
  const own = headers.flatMap((header, index) => {
    if (used.has(index) && index !== alsoOwn) return [];
    if (header === '' && rows.every(({ cells }) => (cells[index] ?? '') === '')) return [];
    const given = header.replace(/\s+/g, ' ').slice(0, LONGEST_NAME).toWellFormed() || `column ${index + 1}`;
    let name = given;
    for (let count = 2; taken.has(name); count++) name = `${given} (${count})`;
    taken.add(name);
    return [{ name, index }];
  });
  const unread = own.filter(({ index }) => index !== alsoOwn).map(({ name }) => quote(name));
  if (unread.length > 0) {
    notes.add(
      'ignored_columns',
      `Taken for your own, and passed on without being read: ${words.column} ${unread.join(', ')}. If the plan should heed one, say what it is with the setting columns.`,
    );
  }

  let size = 0;
  return ({ cells }) => {
    const entries = own.flatMap(({ name, index }) => {
      const cell = cells[index] ?? '';
      if (cell === '') return [];
      size += name.length + String(cell).length + 8;
      return [[name, cell] as const];
    });
    if (size > MOST_MB * 2 ** 20) {
      throw new PlatoonError(
        'too_large',
        `Your own ${words.column}s would add over ${MOST_MB} MB to the plan. Remove some.`,
      );
    }
    return entries.length > 0 ? Object.fromEntries(entries) : undefined;
  };
}
