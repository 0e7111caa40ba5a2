// Tables of power by time, with a column for each owner or a row for each owner and time.
import { InputError, quote } from '../../model/input-error.ts';
import type { Notes } from '../assembly/notes.ts';
import type { LoadOptions } from '../load-options.ts';
import { COMMON_YEAR, dayMinutes, LEAP_YEAR } from './dates.ts';
import { convert, DOUBTFUL, type Measure, measure, measureOf, unitsInHeading } from './measures.ts';
import { MAX_CELLS } from './split-rows.ts';
import { hasHeading, headingKey, type Range, type Table } from './table.ts';
import {
  type Calendar,
  type RowTimes,
  readRowTimes,
  TIME_KEY,
  type TimeColumns,
  usualStepMinutes,
} from './time-columns.ts';

/** One value for each interval, NaN where the file has none. */
export interface OwnedSeries {
  /** The id of a bus, an area or a plant. The whole system has none. */
  readonly owner?: string;
  readonly values: Float64Array;
  readonly mvar?: Float64Array;
}

export interface SeriesRecord {
  readonly fileName: string;
  readonly calendar: Calendar;
  /** Where each interval starts, in order: in UTC if there are `utcOffsetsMinutes`. */
  readonly minutes: readonly number[];
  readonly utcOffsetsMinutes?: readonly number[];
  readonly stepMinutes: number;
  readonly lines: readonly number[];
  /** By interval, the line of a second row for it. It is a fault only within the horizon. */
  readonly repeats: ReadonlyMap<number, number>;
  readonly series: readonly OwnedSeries[];
}

/** Which column of the table fills which series. */
export interface SeriesLayout {
  readonly columns: readonly { readonly index: number; readonly owner?: string }[];
  readonly mvar?: number;
  /** In the long layout the owner is a row's, and not a column's. */
  readonly rowOwners?: readonly string[];
  readonly rangeOf: (owner: string | undefined) => Range;
}

export const BUS_KEY = /^(bus|node)(id|i|no|nr|number|name)?$/;
export const POWER_RANGE = { min: -1e8, max: 1e8 };
const MW = measure('MW');

export function isTimedHeader(cells: readonly string[]): boolean {
  if (cells.length < 2) return false;
  return hasHeading(cells, TIME_KEY) || hasHeading(cells, BUS_KEY) || (cells[0] === '' && cells.length > 2);
}

/** Outside brackets, "Zone W" and "Load CT" name places and not units. */
export function unitOfHeading(heading: string, quantity: RegExp): Measure | undefined {
  const isElectric = (unit: Measure): boolean =>
    unit.dimension === DOUBTFUL ||
    ['MW', 'Mvar', 'MVA', '%', 'pu'].some((known) => convert(1, unit, measure(known), { hours: 1 }) !== undefined);
  const found = unitsInHeading(heading).find(
    ({ name, unit }) =>
      /[)\]]$/.test(heading) || (isElectric(unit) && (unit.symbol.length > 1 || quantity.test(headingKey(name)))),
  );
  return found?.unit ?? measureOf(/percent|[kmg]wh?$/.exec(headingKey(heading))?.[0] ?? '');
}

/** An energy becomes the mean power of its interval. */
export function takePower(table: Table, index: number, stated = MW): number {
  if (convert(1, stated, MW, { hours: 1 }) === undefined)
    table.fail(table.header, index, `${quote(stated.symbol)} cannot be converted to MW`);
  table.convertColumn(index, stated, MW);
  return table.take(index);
}

/** What a heading names, and the unit after that. */
export function ownerOfHeading<Owner>(
  heading: string,
  find: (name: string) => Owner | undefined,
): { owner: Owner; unit?: Measure } | undefined {
  const glued = /^(.*\d)([kmg]wh?)$/i.exec(heading);
  const readings = [
    { name: heading.replace(/^'/, ''), unit: undefined },
    ...unitsInHeading(heading),
    ...(glued ? [{ name: glued[1], unit: measureOf(glued[2]) }] : []),
  ];
  for (const { name, unit } of readings) {
    const owner = find(name);
    if (owner !== undefined) return { owner, unit };
  }
  return undefined;
}

/** `Bus 101` is `101`. */
export function withoutNoun(name: string, nouns: string): string {
  return name.replace(new RegExp(`^(${nouns})[\\s_-]*`, 'i'), '');
}

/** Undated rows are the case's periods where they are only counted, and a year where they number one. */
function intervalStarts(
  times: RowTimes,
  periodMinutes: number | undefined,
): { starts: number[]; stepMinutes: number; calendar: Calendar } {
  const scale = times.calendar === 'undated' && periodMinutes !== undefined ? periodMinutes / 60 : 1;
  const sorted = [...new Set(times.minutes)].sort((a, b) => a - b);
  const step = usualStepMinutes(sorted);
  const days = (sorted[sorted.length - 1] - sorted[0] + step) / 1440;
  const isYear = times.calendar === 'undated' && scale === 1 && (days === 365 || days === 366);
  const origin = isYear ? dayMinutes(days === 366 ? LEAP_YEAR : COMMON_YEAR, 1, 1) : 0;
  const starts = times.minutes.map((minute) => origin + (minute - (times.intervalEnding ? step : 0)) * scale);
  return { starts, stepMinutes: step * scale, calendar: isYear ? 'typical' : times.calendar };
}

export function readSeries(
  table: Table,
  timeColumns: TimeColumns,
  { columns, mvar, rowOwners, rangeOf }: SeriesLayout,
  periodMinutes: number,
  options: LoadOptions,
  notes: Notes,
): SeriesRecord {
  table.warnOfUnused(notes);
  const times = readRowTimes(table, timeColumns, { groups: rowOwners }, options, notes);
  const countsPeriods = timeColumns.time !== undefined && /^(period|interval|step)$/.test(table.keys[timeColumns.time]);
  const { starts, ...timing } = intervalStarts(times, countsPeriods ? periodMinutes : undefined);

  const minutes = [...new Set(starts)].sort((a, b) => a - b);
  const owners = new Set(rowOwners ?? columns.map(({ owner }) => owner));
  if (minutes.length * owners.size > MAX_CELLS)
    throw new InputError(`${table.fileName}: its series have more than the limit of ${MAX_CELLS} values`);
  const intervalAt = new Map(minutes.map((minute, interval) => [minute, interval]));
  const empty = (): Float64Array => new Float64Array(minutes.length).fill(Number.NaN);
  const series = [...owners].map((owner) => ({
    owner,
    values: empty(),
    mvar: mvar === undefined ? undefined : empty(),
  }));
  const hours = timing.stepMinutes / 60;
  const targets = new Map(series.map((each) => [each.owner, { ...each, range: { ...rangeOf(each.owner), hours } }]));
  const [lines, offsets, repeats] = [minutes.map(() => 0), minutes.map(() => 0), new Map<number, number>()];
  for (const [at, row] of table.rows.entries()) {
    const interval = intervalAt.get(starts[at]) as number;
    lines[interval] ||= row.line;
    offsets[interval] = times.utcOffsetsMinutes?.[at] ?? 0;
    for (const { index, owner = rowOwners?.[at] } of columns) {
      const target = targets.get(owner) as OwnedSeries & { range: Range };
      if (!Number.isNaN(target.values[interval])) repeats.set(interval, row.line);
      target.values[interval] = table.number(row, index, target.range) ?? Number.NaN;
      if (target.mvar) target.mvar[interval] = table.number(row, mvar, target.range) ?? Number.NaN;
    }
  }
  const utcOffsetsMinutes = times.utcOffsetsMinutes && offsets;
  return { fileName: table.fileName, ...timing, minutes, utcOffsetsMinutes, lines, repeats, series };
}
