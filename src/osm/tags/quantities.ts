/** Numbers with units, as mappers write them. Each parser returns undefined for text that it cannot read. */
import type { Size } from '../rule.ts';

const FOOT_M = 0.3048;
const INCH_M = 0.0254;
const POUND_T = 0.00045359237;
const MILE_KM = 1.609344;

type Units = [names: RegExp, factor: number][];

const LENGTHS: Units = [
  [/^(mt?|met(er|re)s?|metri)?$/, 1],
  [/^cm$/, 0.01],
  [/^(ft|feet|foot|')$/, FOOT_M],
  [/^(in|")$/, INCH_M],
];
// "ton" is left out: it is 907, 1000 or 1016 kg, depending on who wrote it.
const WEIGHTS: Units = [
  [/^(t|to|mt|tonnes?)?$/, 1],
  [/^kg$/, 0.001],
  [/^st$/, 2000 * POUND_T],
  [/^lt$/, 2240 * POUND_T],
  [/^lbs?$/, POUND_T],
];
const SPEEDS: Units = [
  [/^(km\/h|kmh|kph)?$/, 1],
  [/^mph$/, MILE_KM],
  [/^knots$/, 1.852],
];

/** Rounded, so that 3500 kg is exactly 3.5 t. */
const tidy = (value: number): number => Number(value.toFixed(6));

function measure(text: string, units: Units): number | undefined {
  const match = /^(\d+(?:[.,]\d+)?|\.\d+) *(\D*)$/.exec(text);
  const factor = match && units.find(([names]) => names.test(match[2]))?.[1];
  if (!factor) return undefined;
  // Nobody gives pounds or kilograms to three decimals, so there the mark parts thousands.
  const thousands = factor <= 0.001 && /^\d{1,3}[.,]\d{3}$/.test(match[1]);
  return tidy(Number(match[1].replace(/[.,]/, thousands ? '' : '.')) * factor);
}

export function parseLengthM(text: string): number | undefined {
  const plain = text
    .replace(/[’′]/g, "'")
    .replace(/[”″]|''/g, '"')
    .replace(/^(\d) ?m ?(\d\d)$/, '$1.$2');
  const imperial = /^(\d+) *(?:'|ft) *((?:\d|0\d|1[01])(?:\.\d+)?) *(?:"|in)?$/.exec(plain);
  return imperial ? tidy(Number(imperial[1]) * FOOT_M + Number(imperial[2]) * INCH_M) : measure(plain, LENGTHS);
}

export function parseWeightT(text: string): number | undefined {
  return measure(text, WEIGHTS);
}

/** A greater figure is in a unit that the mapper left out, as in `maxheight=190` or `maxweight=3500`. */
const MOST: Record<Size, number> = { heightM: 99, widthM: 99, lengthM: 499, weightT: 999, axleLoadT: 999 };

export function parseSize(size: Size, text: string): number | undefined {
  const value = size.endsWith('M') ? parseLengthM(text) : parseWeightT(text);
  return value !== undefined && value <= MOST[size] ? value : undefined;
}

/** The least and the most that a size may be whose unit is unclear. Undefined for any other text. */
export function meaningsOf(size: Size, text: string): { least: number; most: number; lacksUnit: boolean } | undefined {
  const isLength = size.endsWith('M');
  const tons = isLength ? undefined : measure(text, [[/^tons?$/, 1]]);
  if (tons) return { least: tidy(tons * 2000 * POUND_T), most: tidy(tons * 2240 * POUND_T), lacksUnit: false };
  const figure = /^\d{3,5}$/.test(text) ? Number(text) : 0;
  if (figure <= MOST[size]) return undefined;
  // Centimetres or millimetres, whichever a road could have; or else pounds or kilograms.
  const metres = figure / (size !== 'lengthM' && figure >= 1000 ? 1000 : 100);
  const [least, most] = isLength ? [metres, metres] : [figure * POUND_T, figure / 1000];
  return { least: tidy(least), most: tidy(most), lacksUnit: true };
}

export function parseSpeedKmh(text: string): number | undefined {
  return measure(text, SPEEDS);
}

/** `mm`, `hh:mm`, `hh:mm:ss` or ISO 8601. */
export function parseDurationS(text: string): number | undefined {
  const match =
    /^()()(\d+)()$/.exec(text) ??
    /^()(\d+):([0-5]?\d)(?::([0-5]\d))?$/.exec(text) ??
    /^p(?:(\d+)d)?(?:t(?:(\d+)h)?(?:(\d+)m)?(?:(\d+)s)?)?$/.exec(text);
  if (!match) return undefined;
  const [days, hours, minutes, seconds] = match.slice(1).map((part) => Number(part ?? 0));
  return ((days * 24 + hours) * 60 + minutes) * 60 + seconds || undefined;
}

/** The least of a list such as `50;30`, which is what merging two ways leaves behind. */
export function leastOf(text: string, parse: (text: string) => number | undefined): number | undefined {
  const least = text.split(';').reduce((low, part) => Math.min(low, parse(part.trim()) ?? Number.NaN), Infinity);
  return least > 0 ? least : undefined;
}
