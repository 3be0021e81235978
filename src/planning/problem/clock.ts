/** Reads and writes a request's times. Inside the planner a time is a number of seconds since 1970. */
import { DateTime, FixedOffsetZone, IANAZone, type Zone } from 'luxon';

const ISO_TIME =
  /^(?:19|2\d)\d\d-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:[.,]\d{1,9})?)?(Z|[+-](?:[01]\d|2[0-3])(?::?[0-5]\d)?)?$/i;

function read(time: string, zone: Zone): DateTime {
  return DateTime.fromISO(time.replace(' ', 'T'), { zone, setZone: true });
}

export function isTime(time: string): boolean {
  return ISO_TIME.test(time) && read(time, FixedOffsetZone.utcInstance).isValid;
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

  constructor(timezone: string | null | undefined, times: readonly string[]) {
    let earliest: DateTime | undefined;
    for (const time of timezone ? [] : times) {
      const withOffset = ISO_TIME.exec(time)?.[1] ? read(time, FixedOffsetZone.utcInstance) : undefined;
      if (withOffset && (!earliest || withOffset < earliest)) earliest = withOffset;
    }
    this.name = timezone ?? earliest?.toFormat('ZZ') ?? null;
    this.zone = (this.name && findZone(this.name)) || FixedOffsetZone.utcInstance;
  }

  seconds(time: string): number {
    return read(time, this.zone).toSeconds();
  }

  /** Seconds since 1970 on the wall clock, for the parts of the day. */
  localS(timeS: number): number {
    return timeS + 60 * this.offsetAt(timeS).offset(0);
  }

  /** To the nearest second. */
  format(timeS: number): string {
    const wholeS = Math.round(timeS);
    const local = new Date(1000 * this.localS(wholeS)).toISOString().replace('.000Z', '');
    return this.name === null ? local : local + this.offsetAt(wholeS).formatOffset(0, 'short');
  }

  private offsetAt(timeS: number): FixedOffsetZone {
    const quarter = Math.floor(timeS / QUARTER_HOUR_S);
    const offset = this.offsets.get(quarter) ?? FixedOffsetZone.instance(this.zone.offset(1000 * timeS));
    this.offsets.set(quarter, offset);
    return offset;
  }
}
