/** Patterns of words, for headers. As regular expressions, those of seven languages take most of a second to compile. */
import { fold } from '../../text/spelling.ts';

/** `Max. speed (km/h)` and `maxSpeedKmh` both become `maxspeedkmh`. */
export function squash(name: string): string {
  return fold(name.replace('%', 'pct'))
    .replaceAll('ß', 'ss')
    .replaceAll('ł', 'l')
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** Words between spaces, squashed. An umlaut is also typed as two letters. */
export function spellings(words: string): string[] {
  const typed = (word: string): string => word.replace(/[äöü]/g, (letter) => `${fold(letter)}e`);
  const spell = (word: string): string[] => (/^[a-z]+$/.test(word) ? [word] : [squash(word), squash(typed(word))]);
  return [...new Set(words.split(/\s+/).flatMap(spell))];
}

/** Gives each place in squashed text at which a match that starts at `at` can end. */
export type Pattern = (text: string, at: number) => number[];

/** Any one of the words. A phrase is written with dashes. */
export function any(words: string): Pattern {
  const byInitial = new Map<string, string[]>();
  for (const word of spellings(words)) byInitial.set(word[0], [...(byInitial.get(word[0]) ?? []), word]);
  return (text, at) =>
    (byInitial.get(text[at]) ?? []).filter((word) => text.startsWith(word, at)).map((word) => at + word.length);
}

export function either(...patterns: Pattern[]): Pattern {
  return (text, at) => patterns.flatMap((pattern) => pattern(text, at));
}

function inOrder(...patterns: Pattern[]): Pattern {
  return (text, at) => patterns.reduce((ends, pattern) => ends.flatMap((end) => pattern(text, end)), [at]);
}

const joint = either((_, at) => [at], any('of at de de-la du del della dell di d à au van der w'));

/** Both, in either order and with any small word between: "Abfahrtszeit", "heure de départ". */
export function pair(a: Pattern, b: Pattern): Pattern {
  return either(inOrder(a, joint, b), inOrder(b, joint, a));
}

/** Both, in either order and with nothing between. */
export function adjacent(a: Pattern, b: Pattern): Pattern {
  return either(inOrder(a, b), inOrder(b, a));
}

export function occursIn(header: string, pattern: Pattern): boolean {
  const text = squash(header);
  return [...text].some((_, at) => pattern(text, at).length > 0);
}

export function isWhole(header: string, pattern: Pattern): boolean {
  const text = squash(header);
  return pattern(text, 0).includes(text.length);
}
