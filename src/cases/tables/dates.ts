// Dates and times of day as people spell them. Time is counted in minutes since 1970 on the writer's own clock.
import type { DateOrder } from '../load-options.ts';

export const DAY_MINUTES = 1440;
/** Dates with no year are placed in this one, which has a 29 February. */
export const LEAP_YEAR = 2000;
export const COMMON_YEAR = 2001;

export interface Stamp {
  readonly year?: number;
  readonly month?: number;
  readonly day?: number;
  /** Month and day were read in that order from a spelling that does not tell: they may be swapped. */
  readonly unordered?: boolean;
  /** Up to 1440: 24:00 is the midnight that ends the day. */
  readonly minute?: number;
  readonly utcOffsetMinutes?: number;
}

const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const ZONE_HOURS: Record<string, number> = {
  ...{ z: 0, utc: 0, gmt: 0, cet: 1, cest: 2, eet: 2, eest: 3 },
  ...{ est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 },
};
const LONGEST_STAMP = 64;
const WEEKDAY = /^(mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /;
const ZONE = '(?: ?([a-z]{1,4})? ?(?:([+-])(\\d{1,2}):?(\\d\\d)?)?)';
const TIME_OF_DAY = new RegExp(
  `(?:^|,? at |,? |t|_)(\\d{1,2})(?:[:h](\\d\\d)(?::(\\d\\d(?:[.,]\\d+)?))?(?: ?([ap])\\.?m\\.?)?| ?([ap])\\.?m\\.?)${ZONE}$`,
);
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:[:t _]?(\d\d)(\d\d)?(\d\d)?(z)?)?$/;
/** A spreadsheet's day number of 1970-01-01. */
const SERIAL_OF_1970 = 25569;

export function dayMinutes(year: number, month: number, day: number): number {
  const date = new Date(Date.UTC(year, month - 1, day));
  return date.getUTCMonth() === month - 1 && date.getUTCDate() === day ? date.getTime() / 60_000 : Number.NaN;
}

export function stampAt(minutes: number): Required<Pick<Stamp, 'year' | 'month' | 'day' | 'minute'>> {
  const date = new Date(minutes * 60_000);
  const minute = date.getUTCHours() * 60 + date.getUTCMinutes();
  return { year: date.getUTCFullYear(), month: date.getUTCMonth() + 1, day: date.getUTCDate(), minute };
}

/** `2024-07-10 13:00`, or `07-10 13:00`. */
export function formatMinutes(minutes: number, withYear: boolean): string {
  const text = new Date(minutes * 60_000).toISOString().slice(0, 16).replace('T', ' ');
  return withYear ? text : text.slice(5);
}

export function formatUtcOffset(minutes: number): string {
  return minutes === 0 ? 'UTC' : `UTC${minutes > 0 ? '+' : ''}${minutes / 60}`;
}

export function inOrder(stamp: Stamp, order: DateOrder): Stamp {
  return stamp.unordered && order === 'day-first' ? { ...stamp, month: stamp.day, day: stamp.month } : stamp;
}

export function monthNumber(name: string): number | undefined {
  const index = name.length < 3 ? -1 : MONTHS.findIndex((month) => month.startsWith(name.toLowerCase()));
  return index < 0 ? undefined : index + 1;
}

function fullYear(text: string | undefined): number | undefined {
  if (text === undefined) return undefined;
  const year = Number(text);
  if (text.length === 2) return year + (year < 70 ? 2000 : 1900);
  return text.length === 4 && year >= 1000 ? year : Number.NaN;
}

function parseDate(text: string): Stamp | undefined {
  const parts = text
    .replace(/(\d)(st|nd|rd|th)\b/, '$1')
    .replace(' of ', ' ')
    .match(/[a-z]+|\d+/g);
  if (!parts || parts.length < 2 || parts.length > 3 || /[^a-z\d ,./-]/.test(text)) return undefined;
  const named = parts.findIndex((part) => /[a-z]/.test(part));
  if (named >= 0) {
    const [month] = parts.splice(named, 1).map(monthNumber);
    if (parts[0].length === 4) parts.reverse();
    return month === undefined ? undefined : { year: fullYear(parts[1]), month, day: Number(parts[0]) };
  }
  const [first, second, third] = parts.map(Number);
  if (parts[0].length === 4) return { year: fullYear(parts[0]), month: second, day: third ?? Number.NaN };
  const year = fullYear(parts[2]);
  // Points are written day first everywhere, and MM-DD is the ISO order.
  if (text.includes('.')) return { year, month: second, day: first };
  if (third === undefined && text.includes('-')) return { month: first, day: second };
  return { year, month: first, day: second, unordered: first !== second };
}

function parseTimeOfDay(match: RegExpExecArray): Stamp | undefined {
  const [, hourText, minuteText = '0', secondText = '0', halfAfterMinutes, halfAfterHour, zone, sign, ...shift] = match;
  const half = halfAfterMinutes ?? halfAfterHour;
  if (Number(minuteText) > 59 || (half && Number(hourText) > 12)) return undefined;
  const hour = half ? (Number(hourText) % 12) + (half === 'p' ? 12 : 0) : Number(hourText);
  const minute = hour * 60 + Number(minuteText) + Math.round(Number.parseFloat(secondText) / 60);
  if (minute > DAY_MINUTES || (zone && !Object.hasOwn(ZONE_HOURS, zone))) return undefined;
  if (sign) {
    const offset = Number(shift[0]) * 60 + Number(shift[1] ?? 0);
    return offset > 14 * 60 ? undefined : { minute, utcOffsetMinutes: sign === '-' ? 0 - offset : offset };
  }
  return zone ? { minute, utcOffsetMinutes: ZONE_HOURS[zone] * 60 } : { minute };
}

/** A spreadsheet's day number, or Unix seconds or milliseconds. */
function parseCount(text: string): Stamp | undefined {
  if (/^\d{5}([.,]\d+)?$/.test(text))
    return stampAt(Math.round((Number(text.replace(',', '.')) - SERIAL_OF_1970) * DAY_MINUTES));
  if (!/^(\d{9,10}|\d{13})$/.test(text)) return undefined;
  return { ...stampAt(Math.round(Number(text) / (text.length === 13 ? 60_000 : 60))), utcOffsetMinutes: 0 };
}

function parseCompact(text: string): Stamp | undefined {
  const match = COMPACT.exec(text);
  if (!match || !/^(19|20)/.test(text)) return undefined;
  const [year, month, day, hour, minute] = match.slice(1, 6).map((part) => Number(part ?? 0));
  if (minute > 59 || hour * 60 + minute > DAY_MINUTES) return undefined;
  return {
    year,
    month,
    day,
    minute: match[4] ? hour * 60 + minute : undefined,
    utcOffsetMinutes: match[7] ? 0 : undefined,
  };
}

/** A date, a time of day or both. Whether the day exists is left to `dayMinutes`. */
export function parseStamp(given: string): Stamp | undefined {
  if (given.length > LONGEST_STAMP) return undefined;
  const text = given
    .trim()
    .toLowerCase()
    .replace(/\s+/g, ' ')
    .replace(/[‐-–−]/g, '-')
    .replace(WEEKDAY, '');
  const whole = parseCompact(text) ?? parseCount(text);
  if (whole) return whole;
  const timeMatch = TIME_OF_DAY.exec(text);
  if (!timeMatch) return parseDate(text);
  const time = parseTimeOfDay(timeMatch);
  if (!time || timeMatch.index === 0) return time;
  const dateText = text.slice(0, timeMatch.index);
  const date = parseCompact(dateText) ?? parseDate(dateText);
  return date && { ...date, ...time };
}
