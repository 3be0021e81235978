/** Chooses the largest type in which a sheet fits one page. No script runs in a sheet, so this is by estimate. */

const MM_PER_POINT = 25.4 / 72;
const PAGE_WIDTH_MM = 186;
/** The page, less the heading and the footer. */
const ROOM_MM = 228;
const MAP_MM = 67;
const FACTS_WIDTH_MM = 72;
const LINE_EM = 1.3;
/** A little over the mean of Arial's letters, since lines break short. */
const LETTER_EM = 0.53;
/** The number, the time and the distance that stand before a step's words. */
const STEP_INDENT_EM = 12.1;

const SIZES = [
  { name: 'normal', points: 10.5, columns: 1 },
  { name: 'small', points: 9, columns: 1 },
  { name: 'smaller', points: 7.5, columns: 1 },
  { name: 'columns', points: 7.5, columns: 2 },
  { name: 'smallest', points: 6, columns: 2 },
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
  const fitting = SIZES.find(({ points, columns }) => {
    const emMm = points * MM_PER_POINT;
    const stepRoomEm = (PAGE_WIDTH_MM / columns - 2) / emMm - STEP_INDENT_EM;
    const stepsEm = steps.map((paragraphs) => 0.6 + heightEm(paragraphs, stepRoomEm, 0));
    const listEm = stepsEm.reduce((sum, each) => sum + each, 0) / columns + (columns - 1) * Math.max(...stepsEm);
    const topMm = Math.max(MAP_MM, emMm * heightEm(facts, FACTS_WIDTH_MM / emMm, 2.2));
    const headingsEm = 2 * (LINE_EM + 1.25);
    return topMm + emMm * (headingsEm + listEm + heightEm(wide, PAGE_WIDTH_MM / emMm, 0.3)) <= ROOM_MM;
  });
  return fitting?.name ?? 'smallest';
}
