import * as XLSX from '@e965/xlsx';

/** A cell of a number with a format, as spreadsheets keep dates and times. */
export const formatted = (v: number, z: string) => ({ t: 'n', v, z });

/** 1 March 2027, as a spreadsheet counts days. */
export const MONDAY = 46447;

type Drawn = unknown[][] | { rows: unknown[][]; merges?: string[]; hidden?: boolean };

export function book(sheets: Record<string, Drawn>, bookType: XLSX.BookType = 'xlsx', date1904 = false): Buffer {
  const workbook = XLSX.utils.book_new();
  workbook.Workbook = { WBProps: { date1904 }, Sheets: [] };
  for (const [name, drawn] of Object.entries(sheets)) {
    const { rows, merges = [], hidden = false } = Array.isArray(drawn) ? { rows: drawn } : drawn;
    const sheet = XLSX.utils.aoa_to_sheet(rows);
    sheet['!merges'] = merges.map(XLSX.utils.decode_range);
    XLSX.utils.book_append_sheet(workbook, sheet, name);
    workbook.Workbook.Sheets.push({ Hidden: hidden ? 1 : 0 });
  }
  return XLSX.write(workbook, { type: 'buffer', bookType, compression: true });
}

/** The same archive, with one part edited. */
export function edited(archive: Buffer, part: string, edit: (xml: string) => string): Buffer {
  const zip = XLSX.CFB.read(archive, { type: 'buffer' });
  const xml = Buffer.from(XLSX.CFB.find(zip, `/${part}`).content).toString();
  XLSX.CFB.utils.cfb_add(zip, `/${part}`, Buffer.from(edit(xml)));
  return XLSX.CFB.write(zip, { fileType: 'zip', type: 'buffer', compression: true });
}
