/** Chooses the largest type in which a sheet fits one page. No script runs in a sheet, so this is by estimate. */

const MM_PER_POINT = 25.4 / 72;
const PAGE_WIDTH_MM = 186;
/** The page, less the heading and the footer. */
const ROOM_MM = 228;
const LINE_EM = 1.3;
/** Well over the mean of Arial's letters, since lines break short and a computer without Arial has a wider font. */
const LETTER_EM = 0.58;

/** `indentEm` is what stands before a step's words, and `gapEm` what lies between two steps. */
const ONE_COLUMN = { columns: 1, mapMm: 67, factsWidthMm: 72, indentEm: 12.1, gapEm: 0.6 };
const TWO_COLUMNS = { columns: 2, mapMm: 45, factsWidthMm: 108, indentEm: 6.8, gapEm: 0.4 };

const SIZES = [
  { name: 'normal', points: 10.5, ...ONE_COLUMN },
  { name: 'small', points: 9, ...ONE_COLUMN },
  { name: 'smaller', points: 7.5, ...ONE_COLUMN },
  { name: 'columns', points: 7.5, ...TWO_COLUMNS },
  { name: 'smallest', points: 6, ...TWO_COLUMNS },
];

/** The text of a sheet's paragraphs. */
export interface Load {
  /** Beside the map, each with a label above it. */
  facts: string[];
  /** As wide as the page. */
  wide: string[];
  steps: string[][];
}

/** Letters from the scripts of East Asia are twice as wide. */
const widthEm = (text: string): number => LETTER_EM * text.replace(/[\u2e80-\uffff]/g, '..').length;

function heightEm(paragraphs: readonly string[], roomEm: number, gapEm: number): number {
  return paragraphs.reduce((sum, text) => sum + gapEm + LINE_EM * Math.ceil(widthEm(text) / roomEm), 0);
}

/** A class of `SHEET_STYLE`. What does not fit even the smallest runs on to another page, and is never cut. */
export function sizeClass({ facts, wide, steps }: Load): string {
  const fitting = SIZES.find(({ points, columns, mapMm, factsWidthMm, indentEm, gapEm }) => {
    const emMm = points * MM_PER_POINT;
    const stepRoomEm = (PAGE_WIDTH_MM / columns - 2) / emMm - indentEm;
    const stepsEm = steps.map((paragraphs) => {
      // In two columns a step's words run on, beside its time and its distance.
      if (columns === 1) return gapEm + heightEm(paragraphs, stepRoomEm, 0);
      return gapEm + Math.max(2 * LINE_EM, heightEm([paragraphs.join(' ')], stepRoomEm, 0));
    });
    const listEm = stepsEm.reduce((sum, each) => sum + each, 0) / columns + (columns - 1) * Math.max(...stepsEm);
    const topMm = Math.max(mapMm, emMm * heightEm(facts, factsWidthMm / emMm, 2.2));
    const headingsEm = 2 * (LINE_EM + 1.25);
    return topMm + emMm * (headingsEm + listEm + heightEm(wide, PAGE_WIDTH_MM / emMm, 0.3)) <= ROOM_MM;
  });
  return fitting?.name ?? 'smallest';
}
