/** Reads a column of measures into its field's own unit. What no vehicle could be is not believed. */
import { quote, Unreadable } from '../../text/spelling.ts';
import { FIELDS, fieldName, schemaOf } from '../columns/fields.ts';
import { MAPPED } from '../columns/headers.ts';
import type { Column } from '../columns/match-columns.ts';
import type { Notes } from '../notes.ts';
import type { Cell } from '../tables/table.ts';
import { type Amount, type DecimalMark, readAmount } from './read-number.ts';
import type { Units } from './units.ts';

export function quantityReader(
  column: Column,
  cells: Iterable<Cell>,
  mark: DecimalMark,
  notes: Notes,
): (cell: Cell) => number[] {
  const { field, header } = column;
  const { usual, obvious } = FIELDS[field];
  const units = FIELDS[field].units as Units;
  const [ownUnit] = units.keys();
  const name = fieldName(field, column.stop);

  const inOwnUnit = ({ values }: Amount, unit: string): number[] => {
    const factor = units.get(unit) as number;
    return factor === 1 ? values : values.map((value) => Number((value * factor).toPrecision(12)));
  };
  const isUsual = (value: number): boolean => !usual || (value >= usual.least && value <= usual.most);
  const fits = (amount: Amount, unit: string): boolean => inOwnUnit(amount, unit).some(isUsual);

  /** The unit in which most of the bare numbers are usual ones. */
  function assumeUnit(): string {
    const bare = [...cells].flatMap((cell) => {
      try {
        const amount = readAmount(cell, units, mark);
        return amount.unit ? [] : [amount];
      } catch (error) {
        if (error instanceof Unreadable) return [];
        throw error;
      }
    });
    const tried = (usual?.units ?? [ownUnit]).map((unit) => ({
      unit,
      count: bare.filter((amount) => fits(amount, unit)).length,
    }));
    const { unit } = tried.sort((a, b) => b.count - a.count)[0];
    if (bare.length > 0 && !obvious && !(column.rank === MAPPED && unit === ownUnit)) {
      const reading = unit === ownUnit ? `as ${name}` : `in ${unit}, as its values suggest`;
      notes.add('assumed_unit', `The ${notes.words.column} ${quote(header)} names no unit, so it was read ${reading}.`);
    }
    return unit;
  }
  const columnUnit = column.unit ?? assumeUnit();

  return (cell) => {
    const amount = readAmount(cell, units, mark);
    const unit = amount.unit ?? columnUnit;
    const values = inOwnUnit(amount, unit);
    if (values.some(isUsual)) return values.filter(isUsual);
    if (!usual || values[0] <= 0) return values;
    const likely = usual.units.find((other) => fits(amount, other));
    const doubt = `too ${values[0] > usual.most ? 'much' : 'little'} in ${unit}${likely ? `, and may be in ${likely}` : ''}`;
    // A small value in a stated unit is harmless, and a column with the field's own name means what it says.
    const stated = amount.unit !== undefined || column.unit !== undefined;
    if (stated && (values[0] < usual.least || header === name) && schemaOf(field).safeParse(values[0]).success) {
      notes.add(
        'doubtful_value',
        `In the ${notes.words.column} ${quote(header)}, ${quote(String(cell))} is ${doubt}. It was taken as it stands.`,
        header,
      );
      return values;
    }
    throw new Unreadable(
      `${quote(String(cell))} will not do as ${name}: it is ${doubt}. Correct it, or write its unit in the header or the cell`,
    );
  };
}
