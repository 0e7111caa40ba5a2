// Where the horizon starts, and where that is in a file.
import { InputError, quote } from '../../model/input-error.ts';
import type { LoadOptions } from '../load-options.ts';
import { DAY_MINUTES, dayMinutes, formatMinutes, inOrder, LEAP_YEAR, parseStamp, stampAt } from './dates.ts';

/** On the schedule's clock. */
export interface StartDate {
  readonly year?: number;
  readonly month: number;
  readonly day: number;
  readonly minute: number;
  /** That clock's offset from UTC, where it is known. */
  readonly utcOffsetMinutes?: number;
}

export function parseStartDate({ date, dateOrder }: LoadOptions): StartDate | undefined {
  if (date === undefined) return undefined;
  const written = parseStamp(date);
  const refuse = (cause: string): never => {
    throw new InputError(`--date ${quote(date)} ${cause}`);
  };
  if (written?.month === undefined || written.day === undefined)
    return refuse('is not a day. Write MM-DD or YYYY-MM-DD');
  if (written.unordered && !dateOrder && Math.max(written.month, written.day) <= 12)
    refuse('may be day first or month first. Write MM-DD or YYYY-MM-DD, or give --date-order');
  const order = dateOrder ?? (written.month > 12 ? 'day-first' : 'month-first');
  const { year, month = 1, day = 1, minute = 0, utcOffsetMinutes } = inOrder(written, order);
  if (Number.isNaN(dayMinutes(year ?? LEAP_YEAR, month, day)))
    refuse('is not a day of the calendar. Write MM-DD or YYYY-MM-DD');
  return { year, month, day, minute, utcOffsetMinutes };
}

export function formatStart({ year, month, day, minute }: StartDate): string {
  const text = formatMinutes(dayMinutes(year ?? LEAP_YEAR, month, day) + minute, year !== undefined);
  return text.replace(' 00:00', '');
}

/** The minutes at which this start falls between `first` and `last`: one, none, or with no year several. */
function occurrences(start: StartDate, first: number, last: number): number[] {
  const found: number[] = [];
  for (let year = start.year ?? stampAt(first).year; year <= (start.year ?? stampAt(last).year); year++) {
    const at = dayMinutes(year, start.month, start.day) + start.minute;
    if (at >= first && at <= last) found.push(at);
  }
  return found;
}

/** The one occurrence, if there is one. */
export function locate(start: StartDate, first: number, last: number, fileName: string): number | undefined {
  const found = occurrences(start, first, last);
  if (found.length <= 1) return found[0];
  const example = formatMinutes(found[0], true).slice(0, 10);
  throw new InputError(`${fileName} has ${formatStart(start)} in several years. Give one, as in --date ${example}`);
}

export function nextMidnight(minutes: number): number {
  return Math.ceil(minutes / DAY_MINUTES) * DAY_MINUTES;
}

/**
 * The offset that stamps with a zone have at the start of the horizon. It changes within a file that follows summer
 * time. `minutes` are in UTC.
 */
export function offsetAtStart(minutes: readonly number[], offsets: readonly number[], start?: StartDate): number {
  const onTheDay = minutes.findIndex((utc, index) => {
    const { year, month, day } = stampAt(utc + offsets[index]);
    return month === start?.month && day === start.day && year === (start.year ?? year);
  });
  return offsets[Math.max(0, onTheDay)];
}
