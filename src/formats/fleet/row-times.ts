/** Puts a row's dates, times of day, windows and zones together into the times of a request. */

import type { WarningCode } from '../../warnings.ts';
import { quote, Unreadable } from '../text/spelling.ts';
import { addDays, type DateOrder, dateReader, dateReadings, EXAMPLE } from './cells/read-date.ts';
import { type Moment, readSpan, type Span, whyNotATime } from './cells/read-time.ts';
import { offsetFinder } from './cells/zones.ts';
import { FIELDS, type Field } from './columns/fields.ts';
import type { Column, Columns } from './columns/match-columns.ts';
import type { Notes } from './notes.ts';
import type { RowReader } from './row-reader.ts';

export interface TimeSettings {
  date_order?: DateOrder;
  /** The day of the times that have none. */
  date?: string;
}

/** A moment whose date has been read, with where it came from. */
interface Time {
  day?: string;
  clock?: string;
  offset: string;
  column: Column;
}

type Placed = Required<Time>;

export interface RowTimes {
  depart_earliest?: string;
  depart_latest?: string;
  arrive_by?: string;
  /** By the stop's number. */
  stops: Map<number, { earliest?: string; latest?: string }>;
}

const HALF_DAY_MIN = 720;
const minutes = (clock = ''): number => 60 * Number(clock.slice(0, 2)) + Number(clock.slice(3, 5));
/** How far the clock goes on from one time of day to the next other. */
const ahead = (from?: string, to?: string): number => (minutes(to) - minutes(from) + 1440) % 1440;

/**
 * A reader for the dates and times of a table. `2027-03-01 06:00-07:00` is a window, unless the table gives its windows
 * another way, or some such cell would be no window of up to half a day.
 */
export function spanReader(
  columns: Columns,
  order: DateOrder | undefined,
  notes: Notes,
): (cell: string, column: Column) => Time[] {
  const timed = columns.all.filter(({ field }) => ['time', 'date'].includes(FIELDS[field].kind));
  const spans = new Map<string, Span | undefined>();
  for (const column of timed) for (const cell of column.values) spans.set(String(cell), readSpan(String(cell)));
  const dates = new Set<string>();
  const doubtful: [string, Span][] = [];
  for (const [cell, span] of spans) {
    if (span?.start.date) dates.add(span.start.date);
    if (span?.end?.date) dates.add(span.end.date);
    if (span?.orOffset) doubtful.push([cell, span]);
  }
  const isWindow = ({ start, end }: Span): boolean =>
    ahead(start.clock, end?.clock) > 0 && ahead(start.clock, end?.clock) <= HALF_DAY_MIN;
  const sureWindows = [...spans.values()].some((span) => span?.end && !span.orOffset);
  const asOffsets =
    !sureWindows && (columns.find('depart_latest') !== undefined || !doubtful.every(([, span]) => isWindow(span)));
  if (doubtful.length > 0 && !sureWindows) {
    const reading = asOffsets
      ? 'a time with an offset from UTC. For a window, put a space on each side of the dash'
      : 'a window. For an offset from UTC, write a T before the time';
    notes.add('assumed_time', `${quote(doubtful[0][0])} was read as ${reading}.`);
  }
  const readDate = dateReader(dates, order);

  return (cell, column) => {
    const span = spans.get(cell);
    if (!span) throw new Unreadable(whyNotATime(cell));
    const { start, end, orOffset } = span;
    if (!start.clock && FIELDS[column.field].kind === 'time') {
      const days = new Set([...dateReadings(cell)].flatMap(([each, day]) => (each === 'ymd' ? [] : day)));
      throw new Unreadable(
        `${quote(cell)} ${days.size > 1 ? `may be ${[...days].join(' or ')}, and ` : ''}has no time of day. ${EXAMPLE}`,
      );
    }
    const read = ({ date, clock, offset }: Moment): Time => ({
      day: date && readDate(date, cell),
      clock,
      offset,
      column,
    });
    return (orOffset && asOffsets ? [orOffset] : end ? [start, end] : [start]).map(read);
  };
}

export function timesReader(
  columns: Columns,
  settings: TimeSettings,
  zoned: boolean,
  notes: Notes,
): (row: RowReader) => RowTimes {
  const offsetAt = offsetFinder();

  return (row) => {
    const times = (field: Field, stop = 0): Time[] => row.read<Time[]>(field, stop) ?? [];
    const note = (code: WarningCode, message: string): void => notes.addForRow(code, message, row.number);
    const [departDate, latestDate, arriveDate] = [
      times(columns.find('depart_date') ? 'depart_date' : 'date'),
      times('depart_latest_date'),
      times('arrive_date'),
    ];
    const rowDay = departDate[0]?.day ?? latestDate[0]?.day ?? settings.date;

    /** On its own day, or that of its column of dates, or else the first time that the clock shows it from `after` on. */
    function place(time: Time | undefined, day: string | undefined, after?: Placed): Placed | undefined {
      if (!time?.clock) return undefined;
      const known = time.day ?? day;
      const base = known ?? after?.day ?? rowDay;
      if (!base) {
        const remedy = 'Add a column of dates, or set date to the day of the trips';
        if (!row.failed)
          row.complain(
            time.column,
            new Unreadable(`${quote(String(row.cell(time.column)))} has no date. ${remedy}`, 'date'),
          );
        return undefined;
      }
      if (time.clock.startsWith('24')) return { ...time, day: addDays(base, 1), clock: '00:00:00' };
      const isNextDay = !known && after !== undefined && minutes(time.clock) < minutes(after.clock);
      if (isNextDay)
        note(
          'assumed_time',
          `${quote(time.column.header)} is earlier in the day than the time before it, so it was read as of the next day.`,
        );
      return { ...time, day: isNextDay ? addDays(base, 1) : base, clock: time.clock };
    }

    function written(time: Placed | undefined, zone: string | undefined): string | undefined {
      if (!time) return undefined;
      if (time.offset || !zone) return `${time.day}T${time.clock}${time.offset}`;
      const { offset, changing } = offsetAt(time.day, time.clock, zone);
      if (changing)
        note(
          'clock_change',
          `the clocks repeat or skip ${quote(time.column.header)}, so it was read as before their change.`,
        );
      return `${time.day}T${time.clock}${offset}`;
    }

    /** A column of dates may hold the times too. */
    const orClocks = (given: Time[], dates: Time[]): Time[] => (given.length === 0 && dates[0]?.clock ? dates : given);
    let [opens, closes] = orClocks(times('depart_earliest'), departDate);
    const latest = orClocks(times('depart_latest'), latestDate);
    let deadline = orClocks(times('arrive_by'), arriveDate);
    if (latest.length > 0 && (closes || latest.length > 1)) {
      row.complain(
        latest[0].column,
        new Unreadable('the window for leaving is given twice. Keep the window, or its two ends'),
      );
    }
    closes = latest[0] ?? closes;
    const lastDay = latestDate[0] ?? departDate[0];
    if (!opens && !closes && lastDay?.day && (deadline.length === 0 || !columns.find('date'))) {
      note(
        'assumed_time',
        'there is a date but no time for leaving, so the vehicle may leave at any time of that day.',
      );
      [opens, closes] = [
        { ...(departDate[0] ?? lastDay), clock: '00:00:00' },
        { ...lastDay, clock: '23:59:59' },
      ];
    }
    if (deadline.length === 0 && arriveDate[0]?.day) {
      note('assumed_time', `${quote(arriveDate[0].column.header)} has no time, so it was read as the end of that day.`);
      deadline = [{ ...arriveDate[0], clock: '23:59:59' }];
    }
    if (deadline.length > 1)
      note(
        'assumed_time',
        `the end of ${quote(deadline[0].column.header)} is the deadline, and the vehicle may arrive before its start.`,
      );

    const zone = zoned ? row.read<string>('timezone') : undefined;
    const earliest = place(opens, undefined);
    const lastDeparture = place(closes, latestDate[0]?.day, earliest);
    let after = earliest ?? lastDeparture;
    const stops: RowTimes['stops'] = new Map();
    for (const stop of columns.stops) {
      const [given, until] = [times('stop_earliest', stop), times('stop_latest', stop)];
      const [first, last] = [given[0] ?? (until.length > 1 ? until[0] : undefined), until.at(-1) ?? given[1]];
      const end = place(last, undefined, last && first?.day ? place(first, undefined) : after);
      // A window may well open before the vehicle sets out.
      const isOpen =
        after && ahead(first?.clock, after.clock) < HALF_DAY_MIN && minutes(first?.clock) <= minutes(after.clock);
      const startDay = end
        ? addDays(end.day, minutes(first?.clock) > minutes(end.clock) ? -1 : 0)
        : isOpen
          ? after?.day
          : undefined;
      const start = place(first, startDay, after);
      stops.set(stop, { earliest: written(start, zone), latest: written(end, zone) });
      if (start && (!after || start.day + start.clock > after.day + after.clock)) after = start;
    }
    const arrival =
      deadline.length > 1 && (deadline[0].day || arriveDate[0]?.day)
        ? place(deadline[1], undefined, place(deadline[0], arriveDate[0]?.day))
        : place(deadline.at(-1), arriveDate[0]?.day, after);
    return {
      depart_earliest: written(earliest, zone),
      depart_latest: written(lastDeparture, zone),
      arrive_by: written(arrival, row.read<string>('to_timezone') ?? zone),
      stops,
    };
  };
}
