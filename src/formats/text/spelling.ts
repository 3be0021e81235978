/** How people spell names and simple values, wherever they type them: in a header, a cell, a flag or a query string. */

/** Thrown for a value that cannot be read. Its message gives the remedy; whoever catches it adds the place. */
export class Unreadable extends Error {
  constructor(
    message: string,
    /** The setting that would mend it. */
    readonly setting?: string,
  ) {
    super(message);
  }
}

/** A user's text inside a message. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 60 ? `${text.slice(0, 60)}…` : text);
}

/** In lower case, with no accents. */
export function fold(text: string): string {
  return text.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
}

/** Spreadsheets save TRUE and FALSE in their own language. */
const YES = new Set(
  'true yes y t 1 1.0 on x ja j wahr waar sant oui vrai si vero verdadero sim verdadeiro tak prawda'.split(' '),
);
const NO = new Set('false no n f 0 0.0 off nein nee nej falsch onwaar falskt non faux falso nao nie fałsz'.split(' '));

export function readBoolean(text: string): boolean {
  const word = fold(text).replace(/\.$/, '');
  if (YES.has(word) || NO.has(word)) return YES.has(word);
  throw new Unreadable(`${quote(text)} is neither yes nor no. Write true or false`);
}

/** Items between any of the usual separators. The brackets, quotes and count that GIS programs add are dropped. */
export function readList(text: string): string[] {
  return text
    .replace(/^\(\d+:/, '')
    .split(/[\s,;|/+&[\](){}"']+/)
    .filter(Boolean);
}

export function readChoice(text: string, choices: readonly string[]): string {
  const choice = choices.find((each) => fold(each) === fold(text));
  if (choice === undefined) throw new Unreadable(`${quote(text)} is not known. Write one of ${choices.join(', ')}`);
  return choice;
}

/** Whether so few letters, each added, dropped, changed or swapped with the next, turn one text into the other. */
function withinEdits(a: string, b: string, edits: number): boolean {
  if (a === b) return true;
  if (edits === 0 || Math.abs(a.length - b.length) > edits) return false;
  let same = 0;
  while (a[same] === b[same]) same++;
  const rest = (fromA: number, fromB: number): boolean =>
    withinEdits(a.slice(same + fromA), b.slice(same + fromB), edits - 1);
  return rest(1, 0) || rest(0, 1) || rest(1, 1) || (a[same] === b[same + 1] && a[same + 1] === b[same] && rest(2, 2));
}

/** The name that `text` is probably a slip of the keys for. Short names are too like other words to tell. */
export function nearMiss(text: string, names: readonly string[]): string | undefined {
  return (
    names.find((name) => name.length >= 5 && withinEdits(text, name, 1)) ??
    names.find((name) => name.length >= 10 && withinEdits(text, name, 2))
  );
}
