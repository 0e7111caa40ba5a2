// Which stretch of a weather record the horizon covers.
import type { Case } from '../../model/case.ts';
import { InputError } from '../../model/input-error.ts';
import type { Notes } from '../assembly/notes.ts';
import { DAY_MINUTES, dayMinutes, formatMinutes, LEAP_YEAR, parseStamp, stampAt } from '../tables/dates.ts';
import { formatStart, locate, nextMidnight, offsetAtStart, type StartDate } from '../tables/start-date.ts';
import type { WeatherRecord } from './record.ts';

/** With no date given, a file longer than this has no obvious day. */
const LONGEST_FORECAST_MINUTES = 31 * DAY_MINUTES;

function lastOf({ minutes }: WeatherRecord): number {
  return minutes[minutes.length - 1];
}

/** The year that a typical record was placed in. */
export function typicalYear({ minutes }: WeatherRecord): number {
  return stampAt(minutes[(minutes.length - 1) >> 1] - 1).year;
}

export function describeMinute(record: WeatherRecord, minute: number): string {
  if (record.calendar === 'undated') return `hour ${Number((minute / 60).toFixed(2))}`;
  return formatMinutes(minute, record.calendar === 'dated');
}

export function describeSpan(record: WeatherRecord): string {
  return `from ${describeMinute(record, record.minutes[0])} to ${describeMinute(record, lastOf(record))}`;
}

/** The schedule's clock is the user's, or else the local time of the first record that has one. */
export function scheduleOffset(records: readonly WeatherRecord[], start: StartDate | undefined): number | undefined {
  const zoned = records.find(({ localOffsetsMinutes }) => localOffsetsMinutes);
  if (!zoned?.localOffsetsMinutes) return undefined;
  const utc = zoned.minutes.map((minute) => minute - (zoned.clockOffsetMinutes ?? 0));
  return offsetAtStart(utc, zoned.localOffsetsMinutes, start);
}

/** Added to a time on the schedule's clock, this gives the time on the record's. */
function clockShift({ clockOffsetMinutes }: WeatherRecord, utcOffsetMinutes: number | undefined): number {
  return clockOffsetMinutes === undefined || utcOffsetMinutes === undefined ? 0 : clockOffsetMinutes - utcOffsetMinutes;
}

export function startAt({ calendar }: Pick<WeatherRecord, 'calendar'>, minutes: number): StartDate {
  const { year, ...rest } = stampAt(minutes);
  return calendar === 'dated' ? { year, ...rest } : rest;
}

/** The start where the user gives none: the first midnight that leaves room for the horizon, or the first reading. */
export function firstStart(record: WeatherRecord, horizonMinutes: number, utcOffsetMinutes?: number): StartDate {
  const shift = clockShift(record, utcOffsetMinutes);
  const [first, last] = [record.minutes[0] - shift, lastOf(record) - shift];
  if (last - first > horizonMinutes + LONGEST_FORECAST_MINUTES)
    throw new InputError(`${record.fileName} runs ${describeSpan(record)}. Choose the day, as in --date 07-10`);
  const midnight = nextMidnight(first - record.stepMinutes);
  return startAt(record, midnight + horizonMinutes <= last + record.stepMinutes ? midnight : first);
}

/** The whole hours that a record covers. A whole typical year starts on 1 January, whatever its clock. */
export function wholeSpan(record: WeatherRecord, utcOffsetMinutes?: number): { start?: StartDate; hours: number } {
  const span = lastOf(record) - record.minutes[0] + record.stepMinutes;
  if (record.calendar === 'undated') return { hours: Math.max(1, Math.floor(span / 60)) };
  if (record.calendar === 'typical' && span >= 365 * DAY_MINUTES)
    return { start: { month: 1, day: 1, minute: 0 }, hours: Math.floor(span / DAY_MINUTES) * 24 };
  const first = record.minutes[0] - clockShift(record, utcOffsetMinutes);
  const from = Math.floor((first - (record.intervalEnding ? record.stepMinutes : 0)) / 60) * 60;
  return { start: startAt(record, from), hours: Math.max(1, Math.floor(span / 60)) };
}

/** 29 February repeats the day before, in a typical year that has none. */
function typicalDay(record: WeatherRecord, { month, day }: StartDate): number {
  const at = dayMinutes(typicalYear(record), month, day);
  return Number.isNaN(at) ? dayMinutes(typicalYear(record), month, day - 1) : at;
}

/** These minutes of the horizon on the record's clock. A typical year follows the dates of a horizon that has a year. */
export function instantsIn(
  record: WeatherRecord,
  start: StartDate | undefined,
  minutes: readonly number[],
  notes: Notes,
): number[] {
  const origin = originIn(record, start, notes);
  if (record.calendar !== 'typical' || start?.year === undefined) return minutes.map((minute) => origin + minute);
  const first = dayMinutes(start.year, start.month, start.day) + start.minute;
  const shift = clockShift(record, start.utcOffsetMinutes);
  return minutes.map((minute) => {
    const stamp = stampAt(first + minute);
    const midnight = typicalDay(record, stamp);
    if (stampAt(midnight).day === stamp.day) return midnight + stamp.minute + shift;
    // The midnight that begins the leap day still ends the day before.
    if (stamp.minute === 0) return midnight + DAY_MINUTES + shift;
    notes.assume(`Weather: ${record.fileName} has no 29 February, so its 28 February is repeated.`);
    return midnight + stamp.minute + shift;
  });
}

/** The start of the horizon on the record's clock. */
export function originIn(record: WeatherRecord, start: StartDate | undefined, notes: Notes): number {
  if (record.calendar === 'undated' || !start) return 0;
  const shift = clockShift(record, start.utcOffsetMinutes);
  if (record.calendar === 'typical') {
    const at =
      start.year === undefined ? dayMinutes(typicalYear(record), start.month, start.day) : typicalDay(record, start);
    if (Number.isNaN(at)) throw new InputError(`${record.fileName} has no 29 February. Choose --date 02-28 or 03-01`);
    if (start.year !== undefined)
      notes.assume(`Weather: ${record.fileName} is read as a typical year, so the year ${start.year} is not used.`);
    return at + start.minute + shift;
  }
  const first = record.minutes[0] - record.stepMinutes - shift;
  const at = locate(start, first, lastOf(record) - shift - (record.minutes.length > 1 ? 1 : 0), record.fileName);
  if (at !== undefined) return at + shift;
  throw new InputError(`${record.fileName} has no weather for ${formatStart(start)}: it runs ${describeSpan(record)}`);
}

/** The horizon's start as a time on the schedule's clock. A typical year has no year, and no clock need have an offset. */
export interface Clock {
  readonly startMinutes: number;
  readonly hasYear: boolean;
  readonly utcOffsetMinutes?: number;
}

export function clockOf(
  records: readonly WeatherRecord[],
  start: StartDate | undefined,
  notes: Notes,
): Clock | undefined {
  if (!start) return undefined;
  const { year, month, day, minute, utcOffsetMinutes } = start;
  const leading = records.find(({ calendar }) => calendar !== 'undated');
  if (leading?.calendar === 'dated')
    return {
      startMinutes: originIn(leading, start, notes) - clockShift(leading, utcOffsetMinutes),
      hasYear: true,
      utcOffsetMinutes,
    };
  const startMinutes = dayMinutes(year ?? (leading ? typicalYear(leading) : LEAP_YEAR), month, day) + minute;
  return { startMinutes, hasYear: year !== undefined, utcOffsetMinutes };
}

/** In ISO 8601 with its offset, where the year and the offset are known. */
export function instantOf(clock: Clock | undefined, minute: number): string | undefined {
  if (!clock?.hasYear || clock.utcOffsetMinutes === undefined) return undefined;
  const offset = formatMinutes(Math.abs(clock.utcOffsetMinutes), true).slice(-5);
  return `${formatMinutes(clock.startMinutes + minute, true).replace(' ', 'T')}${clock.utcOffsetMinutes < 0 ? '-' : '+'}${offset}`;
}

export function clockOfCase({ start }: Pick<Case, 'start'>): Clock | undefined {
  if (start === undefined) return undefined;
  const utcOffsetMinutes = parseStamp(start)?.utcOffsetMinutes ?? 0;
  return { startMinutes: Date.parse(start) / 60_000 + utcOffsetMinutes, hasYear: true, utcOffsetMinutes };
}

/** A case's own start chooses the day of a file that has it. */
export function startWithin(caseData: Case, records: readonly WeatherRecord[]): string | undefined {
  const clock = clockOfCase(caseData);
  const leading = records.find(({ calendar }) => calendar !== 'undated');
  if (!clock || leading?.calendar !== 'dated') return undefined;
  const minute = clock.startMinutes + clockShift(leading, clock.utcOffsetMinutes);
  const last = minute + caseData.periods * caseData.periodMinutes;
  const covers = minute >= leading.minutes[0] - leading.stepMinutes && last <= lastOf(leading) + leading.stepMinutes;
  return covers ? caseData.start : undefined;
}
