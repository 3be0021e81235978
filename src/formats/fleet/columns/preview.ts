/** How a table was understood, for a client that lets its user say which column is which. */
import { z } from 'zod';
import type { FleetTable } from '../tables/table.ts';
import { fieldName } from './fields.ts';
import { choicesOf } from './mapping.ts';
import type { Columns } from './match-columns.ts';

const ROWS_SHOWN = 5;
const CHARACTERS_SHOWN = 200;

export const previewSchema = z
  .object({
    sheet: z.string().nullable().describe('The sheet that was read, of a workbook'),
    sheets: z.array(z.string()),
    headers: z.array(z.string()),
    fields: z.array(z.string().nullable()).describe('What each header was read as. Null for a column of your own'),
    rows: z.array(z.array(z.string())).describe('The first five'),
    choices: z.array(z.string()).describe('The fields that the setting columns can name, beside "own"'),
  })
  .meta({ id: 'Table' });

export type TablePreview = z.infer<typeof previewSchema>;

export function previewOf({ sheet, headers, rows }: FleetTable, columns: Columns): TablePreview {
  const fields: TablePreview['fields'] = headers.map(() => null);
  for (const { index, field, stop, firstAxis } of columns.all) {
    const isLonFirst = (field === 'from' || field === 'to') && firstAxis === 'lon';
    fields[index] = fieldName(field, stop) + (isLonFirst ? '_lon_lat' : '');
  }
  const shown = (cell: unknown = ''): string => String(cell).slice(0, CHARACTERS_SHOWN).toWellFormed();
  return {
    sheet: sheet?.name ?? null,
    sheets: sheet?.among ?? [],
    headers: headers.map(shown),
    fields,
    rows: rows.slice(0, ROWS_SHOWN).map(({ cells }) => headers.map((_, index) => shown(cells[index]))),
    choices: [...new Set([...choicesOf(columns.stops.at(-1) ?? 0), ...fields.filter((field) => field !== null)])],
  };
}
