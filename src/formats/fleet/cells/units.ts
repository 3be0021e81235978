/** The units that a fleet's numbers come in. */
import { spellings } from '../columns/patterns.ts';

/** How many of the field's own unit each unit is. The field's own comes first. */
export type Units = ReadonlyMap<string, number>;

export function units(factors: Record<string, number>): Units {
  return new Map(Object.entries(factors).flatMap(([names, factor]) => spellings(names).map((name) => [name, factor])));
}

export const METRES = units({
  'm metres meters meter metri metros metry mt': 1,
  cm: 0.01,
  mm: 0.001,
  'ft feet foot': 0.3048,
  'in inches': 0.0254,
});

// A ton is left out: it is 907 kg or 1,016 kg, and often a tonne.
export const TONNES = units({
  't tonnes tonne tonnen to tonnellate toneladas tony': 1,
  'kg kgs kilo kilos kilograms': 0.001,
  'q qli ql quintali quintaux dt': 0.1,
  'lb lbs pounds': 0.00045359237,
});

export const KMH = units({ 'kmh kph kmph kmu': 1, mph: 1.609344 });
export const DEGREES = units({ 'deg degrees dd wgs84 grad': 1 });

export const SECONDS = units({
  's sec secs seconds sek sekunden': 1,
  'min mins minutes minuten minuti minutos minuty': 60,
  'h hours hour hr hrs std stunden heures ore horas uur uren godz godziny hhmm hmm': 3600,
});
