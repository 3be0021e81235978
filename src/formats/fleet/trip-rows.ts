/** Tells a table's trips from its totals, notes and headings, which are passed over with a warning. */
import { PlatoonError } from '../../errors.ts';
import { quote } from '../text/spelling.ts';
import { FIELDS } from './columns/fields.ts';
import { type Column, type Columns, cellOf } from './columns/match-columns.ts';
import { spellings, squash } from './columns/patterns.ts';
import { type Notes, someOf } from './notes.ts';
import type { FleetTable, Row } from './tables/table.ts';

const TOTALS = new Set(
  spellings(`total totals subtotal sum grand average count summe summen gesamt gesamtsumme zwischensumme insgesamt ergebnis
    gesamtergebnis totaux somme totale totali somma totales suma totaal subtotaal razem łącznie ogółem`),
);

/** A sum, a mean and a count may follow each other. */
const FOOT_ROWS = 3;

const textsOf = ({ cells }: Row): string[] => cells.filter((cell) => cell !== '').map(String);
const saysTotal = (row: Row): boolean =>
  textsOf(row).some((text) => TOTALS.has(squash(/\p{L}+/u.exec(text)?.[0] ?? '')));

/** Whether a row's coordinates are the sums or means of those above it, as when a whole table is summed at once. */
function sumsUp(row: Row, above: readonly Row[], coordinates: readonly Column[]): boolean {
  return (
    coordinates.length > 0 &&
    above.length > 1 &&
    coordinates.every((column) => {
      const degrees = (each: Row): number => Number(String(cellOf(each, column)).replace(',', '.'));
      const sum = above.reduce((total, each) => total + degrees(each), 0);
      return [sum, sum / above.length].some((value) => Math.abs(value - degrees(row)) < 0.01);
    })
  );
}

export function rowsWithTrips({ rows, words }: FleetTable, columns: Columns, notes: Notes): Row[] {
  const both = ['from', 'to'].map((end) => columns.all.filter(({ field }) => field.replace(/_l(on|at)$/, '') === end));
  const coordinates = both.flat().filter(({ field }) => FIELDS[field].kind === 'degrees');
  const id = columns.find('truck') ?? columns.find('id');
  const kept: Row[] = [];

  function isTrip(row: Row, index: number): boolean {
    const ends = both.filter((end) => end.some((column) => cellOf(row, column) !== '')).length;
    if (ends === 2) return index < rows.length - FOOT_ROWS || !saysTotal(row) || !sumsUp(row, kept, coordinates);
    const texts = textsOf(row);
    const isNote = texts.length === 1 && (ends === 0 || row.cells[0] !== '');
    const isBlank = ends === 0 && (!id || cellOf(row, id) === '');
    const isSums = texts.every((text) => /^[-\d\s.,'’]+$/.test(text));
    const isUnits = index === 0 && !texts.some((text) => /^\d/.test(text));
    return !saysTotal(row) && !isNote && !(isBlank && (isSums || isUnits));
  }

  const skipped: string[] = [];
  for (const [index, row] of rows.entries()) {
    if (isTrip(row, index)) kept.push(row);
    else skipped.push(`${row.number} (${quote(textsOf(row).join(', '))})`);
  }
  const word = words.row.toLowerCase();
  if (kept.length === 0)
    throw new PlatoonError('invalid_request', `The fleet has no vehicles. Add a ${word} for each.`);
  if (skipped.length > 0)
    notes.add('ignored_rows', `Taken for totals or notes, and not planned: ${word} ${someOf(skipped)}.`);
  return kept;
}
