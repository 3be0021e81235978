import { deflateRawSync } from 'node:zlib';
import * as XLSX from '@e965/xlsx';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { PlatoonError } from '../../../src/errors.ts';
import { readSheets } from '../../../src/formats/workbook/read-sheets.ts';
import { book, edited, formatted, MONDAY } from './books.ts';

const cellsOf = (bytes: Buffer) => readSheets(bytes)[0].rows.map(({ cells }) => cells);

describe.each(['xlsx', 'ods', 'xls'] as const)('%s', (kind) => {
  test('dates and times become text that no locale changes', () => {
    const row = [
      formatted(MONDAY, 'm/d/yy'),
      formatted(MONDAY + 0.25, 'dd/mm/yyyy hh:mm'),
      formatted(MONDAY, 'dd/mm/yyyy hh:mm'),
      formatted(14.5 / 24 - 1e-9, 'h:mm AM/PM'),
      formatted(38.5 / 24, '[h]:mm'),
    ];
    expect(cellsOf(book({ a: [row] }, kind))).toEqual([
      ['2027-03-01', '2027-03-01 06:00', '2027-03-01 00:00', '14:30', '38:30'],
    ]);
  });

  test('a number keeps all its digits, and what its format says of its meaning', () => {
    const row = [formatted(45.4912, '0.0'), formatted(12, '0000'), formatted(0.07, '0%'), true, ' Köln '];
    expect(cellsOf(book({ a: [row] }, kind))).toEqual([[45.4912, '0012', '7%', true, 'Köln']]);
  });

  test('rows keep their numbers, and a cell merged downwards holds for each row', () => {
    const rows = [['Title'], [], ['T1', 1], [null, 2], [null, 3]];
    expect(readSheets(book({ a: { rows, merges: ['A1:B1', 'A3:A4'] } }, kind))[0].rows).toEqual([
      { number: 1, cells: ['Title'] },
      { number: 3, cells: ['T1', 1] },
      { number: 4, cells: ['T1', 2] },
      { number: 5, cells: ['', 3] },
    ]);
  });
});

test("an old Mac's workbook counts days from 1904", () => {
  expect(cellsOf(book({ a: [[formatted(MONDAY - 1462, 'm/d/yy')]] }, 'xlsx', true))).toEqual([['2027-03-01']]);
});

test('a unit in the format, an error and a formula with no value are not lost', () => {
  const row = [formatted(850, '#,##0 "kg"'), { t: 'e', v: 0x17 }, 777];
  const bytes = edited(book({ a: [row] }), 'xl/worksheets/sheet1.xml', (xml) =>
    xml.replace('<v>777</v>', '<f>A1*2</f><v/>'),
  );
  expect(cellsOf(bytes)).toEqual([['850 kg', '#REF!', '=A1*2']]);
});

const ods = (rows: string) =>
  edited(book({ a: [['x']] }, 'ods'), 'content.xml', (xml) =>
    xml.replace(/<table:table-row.*<\/table:table-row>/s, rows),
  );

test('an OpenDocument number with no text is read, and a million empty rows cost nothing', () => {
  const cell = '<table:table-cell office:value-type="float" office:value="9.5"/>';
  const empty = '<table:table-cell table:number-columns-repeated="16384"/>';
  const rows = `<table:table-row>${cell}</table:table-row><table:table-row table:number-rows-repeated="1048575">${empty}</table:table-row>`;
  expect(cellsOf(ods(rows))).toEqual([[9.5]]);
});

describe('refusals', () => {
  const tooLarge = expect.objectContaining({ code: 'too_large', message: expect.stringContaining('100 MB') });

  test('a part that unpacks past the limit, whatever size it declares', () => {
    const zip = XLSX.CFB.utils.cfb_new();
    XLSX.CFB.utils.cfb_add(zip, 'content.xml', deflateRawSync(Buffer.alloc(101 * 2 ** 20), { level: 1 }));
    const bytes = XLSX.CFB.write(zip, { fileType: 'zip', type: 'buffer' });
    // Stored as it is, and then marked in the directory as deflated.
    bytes.writeUInt16LE(8, bytes.lastIndexOf('content.xml') - 46 + 10);
    expect(() => readSheets(bytes)).toThrow(tooLarge);
  });

  test('one cell that is repeated over a whole sheet', () => {
    const cell = '<table:table-cell table:number-columns-repeated="16384"><text:p>x</text:p></table:table-cell>';
    const row = `<table:table-row table:number-rows-repeated="1000000">${cell}</table:table-row>`;
    expect(() => readSheets(ods(row))).toThrow(tooLarge);
  });

  test('a file that is cut short, and an archive of something else', () => {
    expect(() => readSheets(book({ a: [[1]] }).subarray(0, 900))).toThrow('cut short');
    const zip = XLSX.CFB.utils.cfb_new();
    XLSX.CFB.utils.cfb_add(zip, 'fleet.csv', Buffer.from('id'));
    expect(() => readSheets(XLSX.CFB.write(zip, { fileType: 'zip', type: 'buffer' }))).toThrow('Unpack it');
  });

  test('a damaged workbook is read or refused, and never crashes the reader', () => {
    const whole = book({ a: [['id', 1]] });
    const property = fc.property(fc.nat(whole.length - 1), fc.nat(255), (at, byte) => {
      try {
        expect(readSheets(Buffer.from(whole).fill(byte, at, at + 1))).toBeInstanceOf(Array);
      } catch (error) {
        expect(error).toBeInstanceOf(PlatoonError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 60 });
  });
});
