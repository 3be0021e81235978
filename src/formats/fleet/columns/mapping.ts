/** The setting `columns`, with which a user says what the headers of a table mean. */
import { errorFromFaults, type Fault } from '../../../errors.ts';
import { fieldFault } from '../../../planning/problem/request.ts';
import { isObject } from '../../text/parse-json.ts';
import { nearMiss, quote } from '../../text/spelling.ts';
import { FIELD_NAMES, FIELDS, fieldName, isOfStop } from './fields.ts';
import { MAPPED, type Meaning, meaningsOf } from './headers.ts';
import { squash } from './patterns.ts';

const OWN = 'own';
const STOPS_OFFERED = 3;

/** The names to offer for a column. With `stops` stops in a table, at least one more is among them. */
export function choicesOf(stops: number): string[] {
  const numbers = Array.from({ length: Math.max(STOPS_OFFERED, stops + 1) }, (_, index) => index + 1);
  return [
    ...FIELD_NAMES.filter((field) => !isOfStop(field)),
    'from_lon_lat',
    'to_lon_lat',
    ...numbers.flatMap((stop) => FIELD_NAMES.filter(isOfStop).map((field) => fieldName(field, stop))),
  ];
}

const fault = (problem: string): Fault => ({ ...fieldFault(['columns'], problem), setting: 'columns' });

function pairsOf(text: string): [string, unknown][] {
  if (text.startsWith('{')) {
    try {
      const parsed: unknown = JSON.parse(text);
      if (isObject(parsed)) return Object.entries(parsed);
    } catch {
      throw errorFromFaults('invalid_request', [fault('it is not valid JSON. Write it like {"Lager": "from"}')]);
    }
  }
  // A header may hold a comma, and a field may not.
  const pair = /([^=]+)=([^,;=]*)(?:[,;]|$)/gy;
  if (text.replace(pair, '') !== '') {
    throw errorFromFaults('invalid_request', [
      fault(`${quote(text)} is no mapping. Write it like Lager=from,Kunde=to`),
    ]);
  }
  return [...text.matchAll(pair)].map(([, header, field]) => [header.trim(), field.trim()]);
}

export interface Mapped {
  /** As the user wrote them. */
  header: string;
  name: string;
  /** None for a column of the user's own. */
  meanings: Meaning[];
}

/** A unit at the end of a header that is not otherwise understood: "Zugmasse [kg]". */
function unitIn(header: string, { field }: Meaning): string | undefined {
  const last = squash(/[([]([^()[\]]+)[)\]]\s*$|[\s_]([^\s_]+)$/.exec(header)?.slice(1).join('') ?? '');
  return FIELDS[field].units?.has(last) ? last : undefined;
}

const keyOf = (header: string): string => (/^#\d+$/.test(header) ? header : squash(header) || header);

export class Mapping {
  readonly entries: Mapped[];
  private readonly byHeader: Map<string, Mapped>;
  private readonly byKey: Map<string, Mapped>;

  constructor(text = '') {
    const faults: Fault[] = [];
    this.entries = pairsOf(text).map(([header, given]) => {
      const name = given === null || given === '' ? OWN : typeof given === 'string' ? given : JSON.stringify(given);
      const all = name === OWN ? [] : meaningsOf(name);
      const exact = all.filter(({ field, stop }) => fieldName(field, stop) === name);
      if (all.length === 0 && name !== OWN) {
        const choices = choicesOf(0);
        const meant = nearMiss(name, choices) ?? `${OWN}, or one of ${choices.join(', ')}`;
        faults.push(fault(`${quote(name)} is no field. Write ${meant}`));
      }
      // A field's own name says nothing of the unit that the user's column is in.
      return { header, name, meanings: exact.length > 0 ? [{ ...exact[0], unit: undefined }] : all };
    });
    if (faults.length > 0) throw errorFromFaults('invalid_request', faults);
    this.byHeader = new Map(this.entries.map((entry) => [entry.header, entry]));
    this.byKey = new Map(this.entries.map((entry) => [keyOf(entry.header), entry]));
  }

  /** What the user said of a column, by its number or its header. */
  find(header: string, index: number): Mapped | undefined {
    if (this.entries.length === 0) return undefined;
    return this.byHeader.get(`#${index + 1}`) ?? this.byHeader.get(header) ?? this.byKey.get(keyOf(header));
  }

  meanings(header: string, index: number): Meaning[] {
    const mapped = this.find(header, index);
    if (!mapped) return meaningsOf(header);
    return mapped.meanings.map((meaning) => ({
      ...meaning,
      rank: MAPPED,
      unit: meaning.unit ?? unitIn(header, meaning),
    }));
  }
}
