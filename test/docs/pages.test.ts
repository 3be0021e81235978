/** The manual's tables against the code, and its links against its pages. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ERROR_STATUS } from '../../src/errors.ts';
import { WARNING_CODES } from '../../src/warnings.ts';
import { ROOT } from '../cli/package.ts';

const read = (page: string) => readFileSync(join(ROOT, page), 'utf8');
const DOCS = readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' }).filter((path) =>
  path.endsWith('.md'),
);
const PAGES = ['README.md', ...DOCS.map((path) => join('docs', path))];

/** The cells of each row of the table whose first heading this is. */
function rowsOf(page: string, heading: string) {
  const [table] = read(page).split(`\n| ${heading} |`)[1].split('\n\n');
  return table
    .trimEnd()
    .split('\n')
    .slice(2)
    .map((row) =>
      row
        .split('|')
        .slice(1)
        .map((cell) => cell.trim()),
    );
}

test('the tables of warnings have every code, and no other', () => {
  const rows = [...rowsOf('docs/api.md', 'Warning'), ...rowsOf('docs/fleets.md', 'Warning')];
  expect([...new Set(rows.flatMap(([codes]) => codes.match(/\w+/g)))].sort()).toEqual([...WARNING_CODES].sort());
});

test('the table of errors has every code, with its status', () => {
  const rows = rowsOf('docs/api.md', 'Code').map(([code, status]) => [code.replaceAll('`', ''), Number(status)]);
  expect(Object.fromEntries(rows)).toEqual(ERROR_STATUS);
});

test('every link leads to a file, and to a heading of it', () => {
  const anchorsOf = (page: string) =>
    [...read(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\p{L}\d _-]/gu, '')
        .replaceAll(' ', '-'),
    );
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(join(ROOT, target)) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page} ${link}`;
    }),
  );
  expect(broken).toEqual([]);
});

test('the README links every page', () => {
  expect(PAGES.slice(1).filter((page) => !read('README.md').includes(`](${page}`))).toEqual([]);
});
