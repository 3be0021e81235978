/** What was assumed in reading a fleet. An assumption that many rows share is one warning. */
import type { Notice } from '../../planning/describe/document.ts';
import type { WarningCode } from '../../warnings.ts';
import type { FleetTable } from './tables/table.ts';

const LISTED = 5;

/** "2, 3, 4, 5, 6 and 12 more" */
export function someOf(items: readonly (string | number)[]): string {
  const rest = items.length - LISTED;
  return items.slice(0, LISTED).join(', ') + (rest > 0 ? ` and ${rest} more` : '');
}

export class Notes {
  private readonly notes = new Map<string, { code: WarningCode; message: string; rows: Set<number> }>();

  constructor(readonly words: FleetTable['words']) {}

  /** Of the notes with one code and one `topic`, the first is kept. */
  add(code: WarningCode, message: string, topic = message): void {
    if (!this.notes.has(code + topic)) this.notes.set(code + topic, { code, message, rows: new Set() });
  }

  /** The message goes on from the rows' numbers: "Rows 2, 3: …". */
  addForRow(code: WarningCode, message: string, row: number): void {
    this.add(code, message);
    this.notes.get(code + message)?.rows.add(row);
  }

  warnings(): Notice[] {
    return [...this.notes.values()].map(({ code, message, rows }) => {
      const where = rows.size === 0 ? '' : `${this.words.row}${rows.size > 1 ? 's' : ''} ${someOf([...rows])}: `;
      return { code, vehicle: null, message: where + message };
    });
  }
}
