// The days of a study: their dates, their slices of the case, and what each is made from.
import { createHash } from 'node:crypto';
import type { Case } from '../../model/case.ts';
import { numberBetween } from '../../model/check-options.ts';
import { InputError, quote } from '../../model/input-error.ts';
import { sliceCase } from '../../model/slice.ts';
import { DAY_HOURS, periodsPerDay } from './day.ts';

export const DEFAULT_LOOK_AHEAD_HOURS = 12;
export const MOST_LOOK_AHEAD_HOURS = 168;
const DAY_MS = DAY_HOURS * 3_600_000;
/** Dates with no year are counted in one with no 29 February. */
const PLAIN_YEAR = '2001-';

export interface CalendarOptions {
  /** `YYYY-MM-DD`, or `MM-DD`. The date of the case's `start` where not given. A case with none starts on it. */
  readonly from?: string;
  /** All that the case has where not given. */
  readonly days?: number;
  /** 12 where not given, and less where the case ends sooner. */
  readonly lookAheadHours?: number;
  /** The same case with the weather that really came, in which each kept day's minutes over the limit are counted. */
  readonly actual?: Case;
}

export function digest(...values: unknown[]): string {
  return createHash('sha256').update(JSON.stringify(values)).digest('hex');
}

function midnightMs(date: string): number {
  const ms = /^\d{4}-\d\d-\d\d$/.test(date) ? Date.parse(date) : Number.NaN;
  return !Number.isNaN(ms) && new Date(ms).toISOString().startsWith(date) ? ms : Number.NaN;
}

function checkActual(source: Case, actual: Case, periods: number): void {
  const ids = ({ branches }: Case): string => JSON.stringify(branches.map(({ id }) => id));
  if (ids(actual) !== ids(source) || actual.periodMinutes !== source.periodMinutes)
    throw new InputError(`${source.name}: the case with the actual weather must have the same branches and periods`);
  if (actual.start && source.start && Date.parse(actual.start) !== Date.parse(source.start))
    throw new InputError(`${source.name} starts at ${source.start}, and its actual weather at ${actual.start}`);
  if (actual.periods < periods)
    throw new InputError(`${source.name}: the actual weather ends before the last day does`);
}

export class Calendar {
  readonly dates: string[];
  readonly lookAheadHours: number;
  /** By day: a digest of all that it and every earlier day are made from. */
  readonly inputs: string[];
  private readonly skippedDays: number;
  private readonly actual: Case | undefined;

  /** `settings` is whatever else a day's result depends on. */
  constructor(
    readonly source: Case,
    { from, days, lookAheadHours = DEFAULT_LOOK_AHEAD_HOURS, actual }: CalendarOptions,
    settings: unknown,
  ) {
    const { name, periods, periodMinutes } = source;
    const perDay = periodsPerDay(source);
    if (!Number.isInteger(perDay))
      throw new InputError(`${name}: periods of ${periodMinutes} minutes do not divide a day`);
    const own = source.start?.slice(0, 10);
    const first = from ?? own;
    if (first === undefined) throw new InputError(`${name} has no "start", so a study needs its first date (--from)`);
    const hasYear = first.length > 'MM-DD'.length;
    const firstMs = midnightMs(hasYear ? first : (own?.slice(0, 5) ?? PLAIN_YEAR) + first);
    if (Number.isNaN(firstMs)) throw new InputError(`the first date must be YYYY-MM-DD or MM-DD, not ${quote(first)}`);
    this.skippedDays = own ? (firstMs - midnightMs(own)) / DAY_MS : 0;
    if (this.skippedDays < 0) throw new InputError(`${name} starts on ${own}, which is after ${first}`);
    const most = Math.max(
      0,
      Math.min(Math.floor(periods / perDay) - this.skippedDays, hasYear || own ? Infinity : 365),
    );
    const count = days ?? Math.max(1, most);
    if (!(Number.isInteger(count) && count >= 1))
      throw new InputError(`the number of days must be a whole number of at least 1, not ${count}`);
    if (count > most)
      throw new InputError(
        `${name} has ${most} whole ${most === 1 ? 'day' : 'days'} from ${first}, and the study needs ${count}`,
      );
    if (actual) checkActual(source, actual, (this.skippedDays + count) * perDay);
    this.actual = actual;
    this.lookAheadHours = numberBetween('the look-ahead', lookAheadHours, 0, MOST_LOOK_AHEAD_HOURS);
    this.dates = Array.from({ length: count }, (_, day) =>
      new Date(firstMs + day * DAY_MS).toISOString().slice(hasYear || own ? 0 : 5, 10),
    );
    let earlier = digest(settings);
    this.inputs = this.dates.map((date, day) => {
      // The notes name files and the study's length, and change no result.
      const { assumptions: _notes, source: _origin, ...horizon } = this.horizon(day);
      const weather = this.actualDay(day);
      earlier = digest(
        earlier,
        date,
        horizon,
        weather?.stations,
        weather?.branches.map(({ station, spans }) => [station, spans]),
      );
      return earlier;
    });
  }

  private slice(source: Case, day: number, extraHours: number): Case {
    const first = (this.skippedDays + day) * periodsPerDay(source);
    const periods = Math.ceil(((DAY_HOURS + extraHours) * 60) / source.periodMinutes - 1e-9);
    return sliceCase(source, first, Math.min(source.periods, first + periods));
  }

  /** The day with its look-ahead. */
  horizon(day: number): Case {
    return this.slice(this.source, day, this.lookAheadHours);
  }

  keptDay(day: number): Case {
    return this.slice(this.source, day, 0);
  }

  actualDay(day: number): Case | undefined {
    return this.actual && this.slice(this.actual, day, 0);
  }
}
