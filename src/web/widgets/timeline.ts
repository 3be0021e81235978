/** A chart with a track of bars for each vehicle, under an axis of clock times. */
import { DAY_S, type Span } from '../text/clock.ts';
import { element, fill, tint } from './dom.ts';
import { windowed } from './windowed.ts';

export interface Bar {
  className: string;
  title: string;
  fromS: number;
  toS: number;
}

export interface Label {
  name: string;
  colour: string;
  isSelected: boolean;
  select(): void;
}

export interface Timeline<Item> {
  show(span: Span | null, items: readonly Item[]): void;
  reveal(position: number): void;
  showCursor(timeS: number | null): void;
}

export const DOCK_ROW_PX = 21;
export const DOCK_HEADING_PX = 26;
const TICK_STEPS_S = [10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 14_400, 21_600, 43_200, DAY_S];
const MOST_TICKS = 8;

/** The list is the keyboard's way to a vehicle, so these add no stops for the Tab key. */
export function vehicleLabel({ name, colour, isSelected, select }: Label): HTMLElement {
  const about = { className: 'vehicle-label', title: name, tabIndex: -1, ariaCurrent: `${isSelected}` };
  return tint(element('button', { type: 'button', ...about, onclick: select }, name), colour);
}

function place(bar: HTMLElement, { endS }: Span, fromS: number, toS = fromS): HTMLElement {
  const [from, to] = [fromS, toS].map((timeS) => (100 * Math.max(0, Math.min(endS, timeS))) / endS);
  bar.style.left = `${from}%`;
  bar.style.width = `${to - from}%`;
  return bar;
}

/** They fall on round clock times. */
function ticks(span: Span): HTMLElement[] {
  const { wallS, endS } = span;
  const leastS = Math.max(endS / MOST_TICKS, wallS === null ? 0 : 60);
  const stepS = TICK_STEPS_S.find((step) => step >= leastS) ?? DAY_S * Math.ceil(leastS / DAY_S);
  const made = [];
  for (let timeS = (stepS - ((wallS ?? 0) % stepS)) % stepS; timeS < 0.94 * endS; timeS += stepS) {
    made.push(place(element('span', {}, span.moment(timeS)), span, timeS));
  }
  return made;
}

export function createTimeline<Item>(
  pane: HTMLElement,
  trackOf: (item: Item) => Label & { bars: Bar[] },
  pick: (item: Item, timeS: number) => void,
): Timeline<Item> {
  const axis = element('div', { className: 'axis' });
  const list = element('div');
  const cursor = element('div', { className: 'cursor' });
  const chart = element('div', { className: 'chart' }, axis, list, element('div', { className: 'over' }, cursor));
  const note = element('p', { className: 'empty' }, 'Each vehicle’s timetable appears here.');
  let shown: Span | null = null;

  const fillTrack = (row: HTMLElement, item: Item): void => {
    const span = shown as Span;
    const { bars, ...label } = trackOf(item);
    const parts = bars.map(({ fromS, toS, ...about }) => place(element('span', about), span, fromS, toS));
    const track = tint(element('div', { className: 'track' }, ...parts), label.colour);
    track.onclick = ({ clientX }) => {
      const { left, width } = track.getBoundingClientRect();
      pick(item, (span.endS * (clientX - left)) / width);
    };
    fill(row, vehicleLabel(label), track);
  };
  const sizes = { rowPx: DOCK_ROW_PX, headingPx: DOCK_HEADING_PX };
  const rows = windowed({ scroller: pane, list, ...sizes, tag: 'div', fill: fillTrack });
  fill(pane, chart, note);
  return {
    show(span: Span | null, items: readonly Item[]): void {
      if (span && span !== shown) fill(axis, ...ticks(span));
      shown = span;
      chart.hidden = !span;
      note.hidden = Boolean(span);
      rows.show(span ? items : []);
    },
    reveal: rows.reveal,
    showCursor(timeS: number | null): void {
      cursor.hidden = timeS === null;
      if (shown) place(cursor, shown, timeS ?? 0);
    },
  };
}
