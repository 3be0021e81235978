/** A list of any length, of which only the rows in sight exist. All rows are of one height. */

export interface Windowed<Item> {
  /** Also call it when what the rows show has changed. */
  show(items: readonly Item[]): void;
  /** Scrolls the list, and nothing else, to a row. */
  reveal(position: number): HTMLElement | undefined;
}

export interface Rows<Item> {
  /** What scrolls. It may have a heading that sticks to its top, of this height. */
  scroller: HTMLElement;
  headingPx?: number;
  /** The rows' parent, whose style sheet makes room for `--above` and `--below`. */
  list: HTMLElement;
  rowPx: number;
  tag: 'li' | 'tr' | 'div';
  /** Rows are kept and filled again, so that the keyboard's focus survives a new plan. */
  fill(row: HTMLElement, item: Item): void;
}

const SPARE_ROWS = 8;

export function windowed<Item>({ scroller, headingPx = 0, list, rowPx, tag, fill }: Rows<Item>): Windowed<Item> {
  const rows = new Map<number, HTMLElement>();
  let items: readonly Item[] = [];

  const draw = (refill: boolean): void => {
    const inSight = Math.ceil(scroller.clientHeight / rowPx) + 2 * SPARE_ROWS;
    const first = Math.max(0, Math.min(Math.floor(scroller.scrollTop / rowPx) - SPARE_ROWS, items.length - inSight));
    const end = Math.min(items.length, first + inSight);
    list.style.setProperty('--above', `${first * rowPx}px`);
    list.style.setProperty('--below', `${(items.length - end) * rowPx}px`);
    for (const [position, row] of rows) {
      if (position >= first && position < end) continue;
      row.remove();
      rows.delete(position);
    }
    for (let position = end - 1; position >= first; position--) {
      const kept = rows.get(position);
      const row = kept ?? list.insertBefore(document.createElement(tag), rows.get(position + 1) ?? null);
      rows.set(position, row);
      if (refill || !kept) fill(row, items[position]);
    }
  };

  const reveal = (position: number): HTMLElement | undefined => {
    if (position < 0 || position >= items.length) return undefined;
    const leastTop = (position + 1) * rowPx + headingPx - scroller.clientHeight;
    scroller.scrollTop = Math.min(position * rowPx, Math.max(leastTop, scroller.scrollTop));
    draw(false);
    return rows.get(position);
  };

  list.classList.add('windowed');
  list.style.setProperty('--row', `${rowPx}px`);
  scroller.addEventListener('scroll', () => draw(false));
  // On a narrow screen the scroller grows with its rows, so drawing at once would resize what is being observed.
  new ResizeObserver(() => requestAnimationFrame(() => draw(false))).observe(scroller);
  list.addEventListener('keydown', (event) => {
    const [position] = [...rows].find(([, row]) => row.contains(event.target as Node)) ?? [];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (position === undefined || !step) return;
    event.preventDefault();
    reveal(position + step)
      ?.querySelector('button')
      ?.focus();
  });
  return {
    show(given: readonly Item[]): void {
      items = given;
      draw(true);
    },
    reveal,
  };
}
