/** Has the server read a fleet file, in the way that the user chose for the last table with the same headers. */

import type { Fault } from '../../errors.ts';
import type { TablePreview } from '../../formats/fleet/columns/preview.ts';
import { type ParsedFleet, parseFleet } from '../server/api.ts';
import { faultsOf, Refusal } from '../server/call.ts';
import { recall, remember } from './memory.ts';

export interface Choices {
  /** From a header to the field that it holds. */
  columns: Record<string, string>;
  /** Such as `date_order` and `sheet`, by the names of their query parameters. */
  settings: Record<string, string | undefined>;
}

export interface Reading {
  file: File;
  choices: Choices;
  isRecalled: boolean;
  table?: TablePreview;
  /** Unless there are faults. */
  parsed?: ParsedFleet;
  faults: Fault[];
}

/** The settings that hold for next week's table too. Its sheet and its date will differ. */
const LASTING = ['date_order', 'encoding', 'timezone', 'profile'];

const keyOf = ({ headers }: TablePreview): string => `columns-${JSON.stringify(headers)}`;

export async function readAs(file: File, choices: Choices): Promise<Reading> {
  const { columns, settings } = choices;
  const query = { ...settings, columns: Object.keys(columns).length > 0 ? JSON.stringify(columns) : undefined };
  const asked = { file, choices, isRecalled: false };
  try {
    const parsed = await parseFleet(file, query);
    return { ...asked, parsed, table: parsed.table, faults: [] };
  } catch (error) {
    return { ...asked, table: error instanceof Refusal ? error.problem.table : undefined, faults: faultsOf(error) };
  }
}

export async function readFile(file: File): Promise<Reading> {
  const plain = await readAs(file, { columns: {}, settings: {} });
  const choices = plain.table && recall<Choices>(keyOf(plain.table));
  return choices ? { ...(await readAs(file, choices)), isRecalled: true } : plain;
}

export function rememberChoices({ table, choices: { columns, settings } }: Reading): void {
  if (!table) return;
  remember(keyOf(table), { columns, settings: Object.fromEntries(LASTING.map((name) => [name, settings[name]])) });
}

/** A column that was passed over may hold a weight or a deadline, so the user sees it, once. */
export function needsReview({ parsed, table, isRecalled }: Reading): boolean {
  if (!parsed || !table || isRecalled) return false;
  return table.fields.some((field, index) => table.headers[index] && field === null);
}
