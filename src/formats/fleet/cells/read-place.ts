/** A place in one cell: a position as web maps and GIS programs copy it, or else a name. */
import type { StopRequest } from '../../../planning/problem/request.ts';
import { quote, Unreadable } from '../../text/spelling.ts';
import type { Notes } from '../notes.ts';
import type { Cell } from '../tables/table.ts';
import { plain, readCoordinate } from './read-number.ts';

export type Place = [number, number] | string;
type Axis = 'lon' | 'lat';

const DECIMAL = String.raw`[-+]?\d+(?:\.\d+)?`;
const ANGLE = String.raw`\d+(?:[.,]\d+)? ?(?:°(?: ?[\d.,]+ ?['′’](?: ?[\d.,]+ ?(?:"|”|''|′′))?)?)?`;
const WITH_COMMA = String.raw`[-+]?\d+,\d+`;

/** Each with the axis that its form puts first, if it does. */
const FORMS: [RegExp, Axis?][] = [
  [
    new RegExp(String.raw`^(?:srid=4326;)?point(?: z)? ?\( ?(${DECIMAL}) (${DECIMAL})(?: ${DECIMAL})? ?\)$`, 'i'),
    'lon',
  ],
  [new RegExp(String.raw`^\[ ?(${DECIMAL}) ?, ?(${DECIMAL}) ?\]$`), 'lon'],
  // In a link to a place, what follows the @ is the middle of the view.
  [new RegExp(`^https?://.*!3d(${DECIMAL})!4d(${DECIMAL})`), 'lat'],
  [new RegExp(`^(?:geo:|https?://.*?(?:@|[?&](?:q|ll|query)=))(${DECIMAL})(?:,|%2C)[ +]?(${DECIMAL})`, 'i'), 'lat'],
  [new RegExp(String.raw`^\(? ?(${DECIMAL})°?(?: ?[,;/|] ?| )(${DECIMAL})°? ?\)?$`)],
  [new RegExp(String.raw`^\(? ?(${WITH_COMMA})°?(?: ?[,;/|] ?| )(${WITH_COMMA})°? ?\)?$`)],
  [new RegExp(`^(${ANGLE} ?[NS])[,; ]*(${ANGLE} ?[EW])$|^([NS] ?${ANGLE})[,; ]*([EW] ?${ANGLE})$`, 'i'), 'lat'],
  [new RegExp(`^(${ANGLE} ?[EW])[,; ]*(${ANGLE} ?[NS])$|^([EW] ?${ANGLE})[,; ]*([NS] ?${ANGLE})$`, 'i'), 'lon'],
];
const LONGEST_LINK = 2000;
const LONGEST_NAME = 200;

function split(cell: Cell): { parts: string[]; first?: Axis } | undefined {
  if (typeof cell !== 'string' || cell.length > LONGEST_LINK || !/\d/.test(cell)) return undefined;
  const text = plain(cell).replace(/\s+/g, ' ');
  for (const [form, first] of FORMS) {
    const parts = form.exec(text)?.slice(1).filter(Boolean);
    if (parts) return { parts, first };
  }
  return undefined;
}

export const isPosition = (cell: Cell): boolean => split(cell) !== undefined;

const pastThePole = (degrees: string): boolean => Math.abs(Number(degrees.replace(',', '.'))) > 90;

/** A reader for one column. With no `stated` order, the latitude is first unless some first number cannot be one. */
export function placeReader(
  header: string,
  stated: Axis | undefined,
  cells: Iterable<Cell>,
  notes: Notes,
): (cell: Cell) => Place {
  const open = stated ? [] : [...cells].flatMap((cell) => split(cell) ?? []).filter(({ first }) => !first);
  const shown = (['lon', 'lat'] as const).find((_, index) => open.some(({ parts }) => pastThePole(parts[index])));
  if (open.length > 0 && !shown) {
    const message = `The ${notes.words.column} ${quote(header)} was read as latitude, then longitude. If it is the other way round, add "lon lat" to its name.`;
    notes.add('assumed_order', message);
  }
  return (cell) => {
    const position = split(cell);
    if (position) {
      const lonFirst = (position.first ?? stated ?? shown) === 'lon';
      const [lon, lat] = lonFirst ? position.parts : position.parts.toReversed();
      return [readCoordinate(lon.trim(), 'lon'), readCoordinate(lat.trim(), 'lat')];
    }
    const name = String(cell)
      .slice(0, LONGEST_LINK)
      .replace(/\s*[\r\n]+\s*/g, ', ')
      .replace(/\s+/g, ' ');
    if (/^[\p{L}\d]/u.test(name.replace(/^['’(]/, '')) && /\p{L}|^[\d -]+$/u.test(name) && name.length <= LONGEST_NAME)
      return name;
    throw new Unreadable(`${quote(name)} is neither a place's name nor a position. Write it like 45.46, 9.19`);
  };
}

/** A list of places between semicolons, bars, arrows or line ends; or the stops of a request, as JSON. */
export function readStops(cell: Cell, readPlace: (cell: Cell) => Place): StopRequest[] {
  const text = String(cell);
  if (!/^\[\s*[[\]{"]/.test(text)) return splitPlaces(text).map((place) => ({ at: readPlace(place) }) as StopRequest);
  try {
    // The request's schema names any fault in them.
    return JSON.parse(text).map((stop: unknown) =>
      Array.isArray(stop) || typeof stop === 'string' ? { at: stop } : stop,
    );
  } catch {
    throw new Unreadable(`${quote(text)} is not valid JSON. Write the stops like Parma; Modena`);
  }
}

export function splitPlaces(text: string): string[] {
  if (isPosition(text)) return [text];
  return text
    .split(/[;|\n→]|-?>/)
    .map((place) => place.trim())
    .filter(Boolean);
}
