/** A column of time zones, which says where each row's clock times hold. */
import { DateTime } from 'luxon';
import { isTimezone } from '../../../planning/problem/clock.ts';
import { quote, Unreadable } from '../../text/spelling.ts';

/** The names and letters that are not in doubt. Others are: IST is of India, Ireland and Israel. */
const NAMED: [RegExp, string][] = [
  [/^(?:utc|gmt|z)$/i, 'UTC'],
  [/^(?:cet|mez)$/i, 'Europe/Berlin'],
  [/^(?:cest|mesz)$/i, '+02:00'],
  [/^eet$/i, 'Europe/Athens'],
  [/^wet$/i, 'Europe/Lisbon'],
  [/^(?:et|eastern(?: time)?)$/i, 'America/New_York'],
  [/^(?:ct|central(?: time)?)$/i, 'America/Chicago'],
  [/^(?:mt|mountain(?: time)?)$/i, 'America/Denver'],
  [/^(?:pt|pacific(?: time)?)$/i, 'America/Los_Angeles'],
];

export function zoneOf(text: string): string | undefined {
  const offset = /^(?:utc|gmt)? ?([+-])(\d\d?)(?::?(\d\d))?$/i.exec(text);
  const name = offset ? `${offset[1]}${offset[2].padStart(2, '0')}:${offset[3] ?? '00'}` : text;
  return (
    NAMED.find(([spelling]) => spelling.test(text))?.[1] ??
    ((offset || text.includes('/')) && isTimezone(name) ? name : undefined)
  );
}

export function readZone(text: string): string {
  const zone = zoneOf(text);
  if (zone) return zone;
  throw new Unreadable(`${quote(text)} is not one time zone. Write it like Europe/Rome or +01:00`);
}

export interface Zoned {
  offset: string;
  /** The clocks repeat or skip that time, and the offset is the one before the change. */
  changing: boolean;
}

/** Finds offsets by the quarter of an hour, on which zones change them, since asking `Intl` is slow. */
export function offsetFinder(): (day: string, clock: string, zone: string) => Zoned {
  const found = new Map<string, Zoned>();
  return (day, clock, zone) => {
    if (/^[+-]/.test(zone)) return { offset: zone, changing: false };
    const quarter = `${clock.slice(0, 3)}${['00', '15', '30', '45'][Math.floor(Number(clock.slice(3, 5)) / 15)]}`;
    let zoned = found.get(day + quarter + zone);
    if (!zoned) {
      const time = DateTime.fromISO(`${day}T${quarter}`, { zone });
      const isSkipped = time.toFormat('HH:mm') !== quarter;
      const offsets = (isSkipped ? [time.minus({ days: 1 })] : time.getPossibleOffsets()).map((each) =>
        each.toFormat('ZZ'),
      );
      zoned = { offset: offsets[0], changing: isSkipped || offsets.length > 1 };
      found.set(day + quarter + zone, zoned);
    }
    return zoned;
  };
}
