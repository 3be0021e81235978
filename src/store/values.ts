/** Single values on their way to and from PostgreSQL. */
import { UNITS_PER_DEGREE } from '../network/roads.ts';

/** The positions of a `path` as PostgreSQL prints it, in `UNITS_PER_DEGREE`. */
export function readPath(text: string): Int32Array {
  return Int32Array.from(text.match(/[^[\](),]+/g) ?? [], (degrees) => Math.round(Number(degrees) * UNITS_PER_DEGREE));
}

/** PostgreSQL's text holds no NUL and no half of a surrogate pair. */
export const storableText = (text: string): string => text.toWellFormed().replaceAll('\0', '\ufffd');

export const storableJson = (value: unknown): string =>
  JSON.stringify(value, (_, each) => (typeof each === 'string' ? storableText(each) : each));

/** Any other text is an error to PostgreSQL where it expects a `uuid`, so check an id before it is looked up. */
export const isUuid = (text: string): boolean => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/i.test(text);

/** SQL for a time as ISO 8601 text, in UTC. */
export const isoTime = (column: string): string =>
  `to_char(${column} AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`;
