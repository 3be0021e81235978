/** Reads and writes a request's times. Inside the planner a time is a number of seconds since 1970. */
import { FixedOffsetZone, IANAZone, type Zone } from 'luxon';

const ISO_TIME =
  /^(?:19|2\d)\d\d-\d\d-\d\d[T ]\d\d:[0-5]\d(?::[0-5]\d(?:[.,](\d{1,9}))?)?(Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?$/i;
const DAY_S = 86_400;

interface Reading {
  /** Milliseconds since 1970 on the wall clock. */
  wallMs: number;
  /** In minutes, or null if the time has none. */
  offset: number | null;
}

const twoDigits = (text: string, at: number): number => 10 * (text.charCodeAt(at) - 48) + text.charCodeAt(at + 1) - 48;

function readOffset(zone: string): number {
  if (zone.length === 1) return 0;
  const minutes = 60 * twoDigits(zone, 1) + (zone.length > 3 ? twoDigits(zone, zone.length - 2) : 0);
  return zone[0] === '-' ? 0 - minutes : minutes;
}

/** Not by Luxon, which takes seconds over a large fleet's times. */
function read(time: string): Reading | null {
  const match = ISO_TIME.exec(time);
  if (!match) return null;
  const year = 100 * twoDigits(time, 0) + twoDigits(time, 2);
  const month = twoDigits(time, 5);
  const day = twoDigits(time, 8);
  const dayMs = Date.UTC(year, month - 1, day);
  if (month < 1 || month > 12 || day < 1 || (day > 28 && dayMs >= Date.UTC(year, month))) return null;
  const wholeS = 3600 * twoDigits(time, 11) + 60 * twoDigits(time, 14) + (time[16] === ':' ? twoDigits(time, 17) : 0);
  const sinceMs = 1000 * wholeS + (match[1] ? Number(match[1].padEnd(3, '0').slice(0, 3)) : 0);
  return sinceMs > 1000 * DAY_S ? null : { wallMs: dayMs + sinceMs, offset: match[2] ? readOffset(match[2]) : null };
}

export function isTime(time: string): boolean {
  return read(time) !== null;
}

/** The offset of the earliest time that has one. */
function firstOffset(times: readonly string[]): string | null {
  let [firstMs, first]: [number, number | null] = [Infinity, null];
  for (const time of times) {
    const { wallMs = 0, offset = null } = read(time) ?? {};
    if (offset !== null && wallMs - 60_000 * offset < firstMs) [firstMs, first] = [wallMs - 60_000 * offset, offset];
  }
  return first === null ? null : FixedOffsetZone.instance(first).formatOffset(0, 'short');
}

function findZone(name: string): Zone | null {
  const offset = /^(?:UTC)?([+-](?:[01]\d|2[0-3])(?::[0-5]\d)?)$/i.exec(name);
  if (offset) return FixedOffsetZone.parseSpecifier(`UTC${offset[1]}`);
  return IANAZone.isValidZone(name) ? IANAZone.create(name) : null;
}

export function isTimezone(name: string): boolean {
  return findZone(name) !== null;
}

const QUARTER_HOUR_S = 900;

export class Clock {
  /** Null when times are plain clock times, which are read and written as if in UTC. */
  readonly name: string | null;
  private readonly zone: Zone;
  /** Zones change their offset on a quarter of an hour, and asking `Intl` for one is slow. */
  private readonly offsets = new Map<number, FixedOffsetZone>();
  /** A large plan writes a hundred times in each minute. */
  private readonly minutes = new Map<number, { before: string; offset: string }>();

  constructor(timezone: string | null | undefined, times: readonly string[]) {
    this.name = timezone ?? firstOffset(times);
    this.zone = (this.name && findZone(this.name)) || FixedOffsetZone.utcInstance;
  }

  /** A time that a change of the clocks repeats is its first occurrence, and one that it skips is read as before it. */
  seconds(time: string): number {
    const { wallMs, offset } = read(time) ?? { wallMs: Number.NaN, offset: 0 };
    const by = (minutes: number): number => (wallMs - 60_000 * minutes) / 1000;
    if (offset !== null) return by(offset);
    const offsetOf = (timeS: number): number => this.offsetAt(timeS).offset(0);
    const midnightS = DAY_S * Math.floor(wallMs / 1000 / DAY_S);
    const [before, after] = [offsetOf(midnightS - DAY_S), offsetOf(midnightS + 2 * DAY_S)];
    return by(before !== after && offsetOf(by(before)) !== before && offsetOf(by(after)) === after ? after : before);
  }

  /** What a change of the clocks does to a time that has no offset of its own, if anything. */
  doubt(time: string): 'repeated' | 'skipped' | null {
    const reading = this.zone.isUniversal ? null : read(time);
    if (!reading || reading.offset !== null) return null;
    const [wallS, timeS] = [reading.wallMs / 1000, this.seconds(time)];
    if (Math.abs(this.localS(timeS) - wallS) > 1) return 'skipped';
    const laterS = wallS - 60 * this.offsetAt(timeS + DAY_S).offset(0);
    return laterS > timeS + 1 && Math.abs(this.localS(laterS) - wallS) < 1 ? 'repeated' : null;
  }

  /** Seconds since 1970 on the wall clock, for the parts of the day. */
  localS(timeS: number): number {
    return timeS + 60 * this.offsetAt(timeS).offset(0);
  }

  /** From UTC. Null where times are plain clock times. */
  offsetS(timeS: number): number | null {
    return this.name === null ? null : this.localS(timeS) - timeS;
  }

  /** To the nearest second. */
  format(timeS: number): string {
    const wholeS = Math.round(timeS);
    const minute = Math.floor(wholeS / 60);
    let parts = this.minutes.get(minute);
    if (!parts) {
      const local = new Date(1000 * this.localS(60 * minute)).toISOString();
      const offset = this.name === null ? '' : this.offsetAt(wholeS).formatOffset(0, 'short');
      parts = { before: local.slice(0, -7), offset };
      this.minutes.set(minute, parts);
    }
    return parts.before + String(wholeS - 60 * minute).padStart(2, '0') + parts.offset;
  }

  private offsetAt(timeS: number): FixedOffsetZone {
    const quarter = Math.floor(timeS / QUARTER_HOUR_S);
    const offset = this.offsets.get(quarter) ?? FixedOffsetZone.instance(this.zone.offset(1000 * timeS));
    this.offsets.set(quarter, offset);
    return offset;
  }
}
