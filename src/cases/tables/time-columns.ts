// When each row of a weather or load table holds.

import { quote } from '../../model/input-error.ts';
import type { Notes } from '../assembly/notes.ts';
import { DATE_ORDERS, type DateOrder, type LoadOptions } from '../load-options.ts';
import {
  COMMON_YEAR,
  DAY_MINUTES,
  dayMinutes,
  inOrder,
  LEAP_YEAR,
  monthNumber,
  parseStamp,
  type Stamp,
} from './dates.ts';
import type { Row } from './split-rows.ts';
import type { Table } from './table.ts';

/** `typical` has months and days that hold for any year. `undated` counts from the start of the horizon. */
export type Calendar = 'dated' | 'typical' | 'undated';

export interface RowTimes {
  readonly calendar: Calendar;
  /** For each row: in UTC where `zoned`, else on the file's own clock. */
  readonly minutes: readonly number[];
  /** Where the stamps give their zone: each row's offset from UTC. */
  readonly utcOffsetsMinutes?: readonly number[];
  /** Each stamp is the end of the interval that its row describes. */
  readonly intervalEnding: boolean;
  /** The year that a typical calendar was placed in. */
  readonly year?: number;
}

const TAIL = '(utc|gmt|z|local|lst|iso(8601)?|[ecmp][sdp]t|ces?t|[ymdhs]{4,})*';
const ENDING = '(hour|interval|period|time)end(ing)?|he|end(time)?';
const STAMP_KEY = new RegExp(
  `^(utc|local)?(date(and)?time|timestamp|time(ofday)?|valid(time)?|(hour|interval|period)?(start|beginning)(time)?|${ENDING})${TAIL}$`,
);
const HOUR_KEY = /^(hour(ofday|ofyear)?s?|hr|h|t|timeh(ours)?)(utc|local|lst)?$/;
const PERIOD_KEY = /^(period|interval|step)$/;
const DATE_KEY = new RegExp(`^(utc|local)?date${TAIL}$`);
const PART_KEYS = { year: /^(year|yr)$/, month: /^(month|mo)$/, day: /^(day|dy)$/, minute: /^(minute|min)s?$/ };
export const TIME_KEY = new RegExp([STAMP_KEY, HOUR_KEY, PERIOD_KEY, DATE_KEY].map(({ source }) => source).join('|'));

export interface TimeColumns {
  readonly year?: number;
  readonly month?: number;
  readonly day?: number;
  readonly date?: number;
  /** A time of day, a count of hours or a whole stamp. */
  readonly time?: number;
  readonly minute?: number;
}

export function takeTimeColumns(table: Table): TimeColumns {
  const [time, ...others] = [STAMP_KEY, HOUR_KEY, PERIOD_KEY].flatMap((key) => table.matching(key));
  const [year, month, day, minute] = Object.values(PART_KEYS).map((key) => table.column(key));
  const date = table.column(DATE_KEY) ?? (month === undefined ? day : undefined);
  for (const column of others) if (table.keys[column] !== 't') table.take(column);
  const parts = month !== undefined && day !== undefined && date === undefined ? { year, month, day } : { date };
  // A data frame saves its index under an empty heading.
  const first = table.keys[0] === '' ? parseStamp(table.text(table.rows[0], 0)) : undefined;
  const found = time ?? (first?.minute === undefined ? undefined : 0);
  return { ...parts, minute, time: found === undefined ? undefined : table.take(found) };
}

function readStampCell(table: Table, row: Row, column: number): Stamp {
  const cell = table.text(row, column);
  return parseStamp(cell) ?? table.fail(row, column, `${quote(cell)} is not a date or time. Write 2024-07-10 13:00`);
}

function readDate(table: Table, row: Row, { year, month, day, date }: TimeColumns): Stamp {
  if (date !== undefined) {
    const cell = table.text(row, date);
    return /^\d{1,3}$/.test(cell) ? {} : readStampCell(table, row, date);
  }
  if (month === undefined || day === undefined) return {};
  return {
    year: year === undefined ? undefined : table.requiredNumber(row, year, { integer: true, min: 0, max: 9999 }),
    month: monthNumber(table.text(row, month)) ?? table.requiredNumber(row, month, { integer: true }),
    day: table.requiredNumber(row, day, { integer: true }),
  };
}

const HOUR_COUNT = /^(?:he? ?)?(\d{1,4}(?:[.,]\d+)?)$/i;

function readStamp(table: Table, row: Row, columns: TimeColumns): Stamp {
  const date = readDate(table, row, columns);
  const { time, minute } = columns;
  if (time === undefined) return date;
  const count = HOUR_COUNT.exec(table.text(row, time));
  if (!count) {
    const stamp = readStampCell(table, row, time);
    return stamp.month === undefined ? { ...date, ...stamp } : stamp;
  }
  const hours = Number(count[1].replace(',', '.'));
  if (date.month !== undefined) table.checkRange(row, time, hours, { max: 24 });
  return { ...date, minute: Math.round(hours * 60 + (table.number(row, minute, { min: 0, max: 60 }) ?? 0)) };
}

function clockMinutes(stamp: Stamp, year: number): number {
  return dayMinutes(year, stamp.month ?? 1, stamp.day ?? 1) + (stamp.minute ?? 0);
}

/** The order that the dates prove, that the user or the heading gives, or that alone makes the days consecutive. */
function dateOrder(
  table: Table,
  stamps: readonly Stamp[],
  column: number,
  options: LoadOptions,
  notes: Notes,
): DateOrder {
  const first = stamps.findIndex(({ unordered }) => unordered);
  if (first < 0) return 'month-first';
  if (options.dateOrder) return options.dateOrder;
  const telling = stamps.find(({ unordered, month = 0, day = 0 }) => unordered && Math.max(month, day) > 12);
  if (telling) return (telling.month ?? 0) > 12 ? 'day-first' : 'month-first';
  if (/mmdd|ddmm/.test(table.keys[column])) return table.keys[column].includes('mmdd') ? 'month-first' : 'day-first';
  const consecutive = DATE_ORDERS.filter((order) => {
    const days = new Set(
      stamps.map((stamp) => clockMinutes({ ...inOrder(stamp, order), minute: 0 }, stamp.year ?? LEAP_YEAR)),
    );
    return [...days].filter((day) => !days.has(day - DAY_MINUTES)).length === 1;
  });
  if (consecutive.length === 1) {
    notes.assume(
      `Tables: dates in ${table.fileName} are ${consecutive[0]}, which makes them consecutive days (--date-order).`,
    );
    return consecutive[0];
  }
  const cause = `${quote(table.text(table.rows[first], column))} may be day first or month first`;
  return table.fail(table.rows[first], column, `${cause}. Give --date-order day-first or month-first`);
}

/** A typical year is pieced together from the months of different years. */
function isPatchwork(stamps: readonly Stamp[]): boolean {
  let jumps = 0;
  for (let index = 1; index < stamps.length; index++) {
    const [before, after] = [stamps[index - 1], stamps[index]];
    if (before.year === after.year) continue;
    if (after.month !== (before.month ?? 0) + 1) return false;
    jumps++;
  }
  return jumps > 0;
}

/** Times of day with no date run on past midnight. */
function undatedMinutes(
  table: Table,
  stamps: readonly Stamp[],
  columns: TimeColumns,
  groups?: readonly string[],
): number[] {
  const latest = new Map<string | undefined, number>();
  const firstDay = columns.date === undefined ? 0 : table.requiredNumber(table.rows[0], columns.date);
  return stamps.map(({ minute }, index) => {
    const before = latest.get(groups?.[index]);
    let at = minute ?? (before ?? -60) + 60;
    if (columns.date !== undefined)
      at += (table.requiredNumber(table.rows[index], columns.date) - firstDay) * DAY_MINUTES;
    else if (before !== undefined && at <= DAY_MINUTES) {
      at += Math.floor(before / DAY_MINUTES) * DAY_MINUTES;
      if (before - at >= DAY_MINUTES / 2) at += DAY_MINUTES;
    }
    latest.set(groups?.[index], at);
    return at;
  });
}

export interface TimeHints {
  /** The format says that years mean nothing. */
  readonly typical?: boolean;
  /** For each row, the station or bus whose series it belongs to. */
  readonly groups?: readonly string[];
}

export function readRowTimes(
  table: Table,
  columns: TimeColumns,
  hints: TimeHints,
  options: LoadOptions,
  notes: Notes,
): RowTimes {
  const written = table.rows.map((row) => readStamp(table, row, columns));
  const timeKey = table.keys[columns.time ?? -1] ?? '';
  const dateColumn = columns.date ?? columns.day ?? columns.time ?? 0;
  const namedEnding = new RegExp(`^(utc|local)?(${ENDING})${TAIL}$`).test(timeKey);
  const startsAtZero = written.some(({ minute }) => minute === 0);
  const isDated = written[0].month !== undefined;
  const odd = written.findIndex(({ month }) => (month !== undefined) !== isDated);
  if (odd >= 0) table.fail(table.rows[odd], dateColumn, 'some rows have a date and some have none');
  if (!isDated) {
    if (columns.time === undefined)
      notes.assume(`Tables: ${table.fileName} has no time column, so each row is an hour.`);
    const minutes = undatedMinutes(table, written, columns, hints.groups);
    const countsFromOne = !startsAtZero && columns.time !== undefined && minutes[0] <= 60;
    return { calendar: 'undated', minutes, intervalEnding: namedEnding || countsFromOne };
  }
  const order = dateOrder(table, written, dateColumn, options, notes);
  const stamps = written.map((stamp) => inOrder(stamp, order));
  const typical = hints.typical || stamps.some(({ year }) => year === undefined) || isPatchwork(stamps);
  const year = stamps.some(({ month, day }) => month === 2 && day === 29) ? LEAP_YEAR : COMMON_YEAR;
  const headingOffset = /utc|gmt/.test(timeKey + (table.keys[columns.date ?? -1] ?? '')) ? 0 : undefined;
  const zoned = (stamps[0].utcOffsetMinutes ?? headingOffset) !== undefined;
  const offsets = stamps.map(({ utcOffsetMinutes = headingOffset }, index) => {
    if ((utcOffsetMinutes !== undefined) === zoned) return utcOffsetMinutes ?? 0;
    return table.fail(table.rows[index], columns.time, 'some rows have a time zone and some have none');
  });
  const minutes = stamps.map((stamp, index) => {
    const at = Number.isNaN(stamp.year) ? Number.NaN : clockMinutes(stamp, typical ? year : (stamp.year ?? year));
    if (!Number.isNaN(at)) return at - offsets[index];
    const cause = `${quote(table.text(table.rows[index], dateColumn))}: there is no such day`;
    return table.fail(table.rows[index], dateColumn, stamp.unordered ? `${cause} when read ${order}` : cause);
  });
  return {
    calendar: typical ? 'typical' : 'dated',
    minutes,
    utcOffsetsMinutes: zoned ? offsets : undefined,
    intervalEnding: namedEnding || (!startsAtZero && stamps.some(({ minute }) => minute === DAY_MINUTES)),
    year,
  };
}

/** The most common gap between these sorted times, or an hour where there is none. */
export function usualStepMinutes(minutes: readonly number[]): number {
  const counts = new Map<number, number>();
  for (let index = 1; index < minutes.length; index++) {
    const gap = minutes[index] - minutes[index - 1];
    if (gap > 0) counts.set(gap, (counts.get(gap) ?? 0) + 1);
  }
  return [...counts].sort((a, b) => b[1] - a[1] || a[0] - b[0])[0]?.[0] ?? 60;
}
