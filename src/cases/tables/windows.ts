// Rows of `--lines` and `--units` that hold for some hours only: planned outages and deratings.
import { InputError, quote } from '../../model/input-error.ts';
import type { Notes } from '../assembly/notes.ts';
import type { LoadOptions } from '../load-options.ts';
import { DAY_MINUTES, dayMinutes, inOrder, LEAP_YEAR, parseStamp, type Stamp } from './dates.ts';
import { MAX_CELLS, type Row } from './split-rows.ts';
import type { StartDate } from './start-date.ts';
import type { Table } from './table.ts';

export interface Periods {
  readonly start?: StartDate;
  readonly periods: number;
  readonly periodMinutes: number;
}

export const IN_SERVICE_KEY = /^inservice$/;
export const OUTAGE_START_KEY = /^out(age)?(start|from)(hour|time|date)?$/;
const OUTAGE_KEYS = [OUTAGE_START_KEY, /^out(age)?(end|to|until)(hour|time|date)?$/];
const WINDOW_KEYS = [/^(start|from)(hour|time|date)$/, /^(end|to|until)(hour|time|date)$/];
const HOUR_COUNT = /^\d{1,4}([.,]\d+)?$/;

/** What a table's rows give by period, gathered for each element and key. Where rows overlap the least value holds. */
export class Windows<Element, Key extends string> {
  /** The hours are an outage's, and the row's other values hold throughout. */
  readonly areOutages: boolean;
  private readonly columns: readonly number[];
  private readonly given = new Map<Element, Map<Key, Float64Array>>();
  private work = 0;

  constructor(
    private readonly table: Table,
    private readonly horizon: Periods,
    private readonly options: LoadOptions,
    private readonly notes: Notes,
  ) {
    const keys = [OUTAGE_KEYS, WINDOW_KEYS].find((pair) => pair.every((key) => table.matching(key).length > 0));
    this.areOutages = keys === OUTAGE_KEYS;
    this.columns = (keys ?? []).flatMap((key) => table.column(key) ?? []);
  }

  isTimed(row: Row): boolean {
    return this.columns.some((column) => this.table.text(row, column) !== '');
  }

  /** Whether the row's ratings and status are for its hours only. */
  scopes(row: Row): boolean {
    return !this.areOutages && this.isTimed(row);
  }

  /** Sets the values in every period that the row's hours touch. */
  add(row: Row, element: Element, values: Partial<Record<Key, number>>): void {
    const entries = Object.entries(values).filter(([, value]) => value !== undefined) as [Key, number][];
    if (entries.length === 0) this.table.fail(row, undefined, 'this row has hours, but no status or limit for them');
    const [first, end] = this.periodsOf(row);
    if (first >= end) {
      this.notes.warn(`${this.table.fileName}: rows whose hours are outside the horizon have no effect`);
      return;
    }
    const byKey = this.given.get(element) ?? new Map<Key, Float64Array>();
    this.given.set(element, byKey);
    for (const [key, value] of entries) {
      this.work += byKey.has(key) ? end - first : this.horizon.periods;
      if (this.work > MAX_CELLS)
        throw new InputError(`${this.table.fileName}: its hours make more than the limit of ${MAX_CELLS} values`);
      const series = byKey.get(key) ?? new Float64Array(this.horizon.periods).fill(Infinity);
      byKey.set(key, series);
      for (let period = first; period < end; period++) series[period] = Math.min(series[period], value);
    }
  }

  /** By period, with `otherwise` outside the rows' hours. Undefined where no row gave this key. */
  series(element: Element, key: Key, otherwise: (period: number) => number): number[] | undefined {
    const series = this.given.get(element)?.get(key);
    return series && Array.from(series, (value, period) => (value === Infinity ? otherwise(period) : value));
  }

  elements(): Element[] {
    return [...this.given.keys()];
  }

  private periodsOf(row: Row): [first: number, end: number] {
    const { periods, periodMinutes } = this.horizon;
    const [from, to] = this.columns.map((column) => this.stampIn(row, column));
    if (this.horizon.start?.year === undefined && from?.year && to?.year && from.year !== to.year)
      this.table.fail(row, undefined, 'these hours span two years. Give the year in --date');
    const start = this.minutesFromStart(row, this.columns[0], from, 0) ?? -Infinity;
    let end = this.minutesFromStart(row, this.columns[1], to, DAY_MINUTES) ?? Infinity;
    // A time of day is the first one after the start.
    if (to && to.month === undefined && start > -Infinity)
      end += Math.floor((start - end) / DAY_MINUTES + 1) * DAY_MINUTES;
    if (end <= start) this.table.fail(row, this.columns[1], 'the end must come after the start');
    return [Math.max(0, Math.floor(start / periodMinutes)), Math.min(periods, Math.ceil(end / periodMinutes))];
  }

  /** Undefined for an empty cell and for a count of hours. */
  private stampIn(row: Row, column: number): Stamp | undefined {
    const cell = this.table.text(row, column);
    if (cell === '' || HOUR_COUNT.test(cell)) return undefined;
    const refuse = (cause: string): never => this.table.fail(row, column, `${quote(cell)} ${cause}`);
    const stamp = parseStamp(cell) ?? refuse('is not an hour or a time. Write 8, 08:00 or 2024-07-10 08:00');
    const { unordered, month = 0, day = 0 } = stamp;
    if (unordered && !this.options.dateOrder && month !== day && Math.max(month, day) <= 12)
      refuse('may be day first or month first. Give --date-order day-first or month-first');
    return inOrder(stamp, this.options.dateOrder ?? (month > 12 ? 'day-first' : 'month-first'));
  }

  /** `usualMinute` stands for a date with no time of day. */
  private minutesFromStart(
    row: Row,
    column: number,
    stamp: Stamp | undefined,
    usualMinute: number,
  ): number | undefined {
    const cell = this.table.text(row, column);
    if (!stamp) return cell === '' ? undefined : Math.round(60 * Number(cell.replace(',', '.')));
    const refuse = (cause: string): never => this.table.fail(row, column, `${quote(cell)}: ${cause}`);
    const { start } = this.horizon;
    const shift =
      stamp.utcOffsetMinutes === undefined
        ? 0
        : (start?.utcOffsetMinutes ?? refuse('the horizon has no time zone. Give --date and --utc-offset')) -
          stamp.utcOffsetMinutes;
    const minutes = (stamp.minute ?? usualMinute) + shift - (start?.minute ?? 0);
    if (stamp.month === undefined) return minutes;
    if (!start) return refuse('the horizon has no date. Give --date');
    const year = stamp.year ?? start.year ?? LEAP_YEAR;
    const days = dayMinutes(year, stamp.month, stamp.day ?? 1) - dayMinutes(start.year ?? year, start.month, start.day);
    return Number.isNaN(days) ? refuse('there is no such day') : days + minutes;
  }
}
