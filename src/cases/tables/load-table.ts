// `--load`: a shape or a total for the system, a column for each bus, or a row for each bus and time.
import type { Bus, Case } from '../../model/case.ts';
import { InputError, quote } from '../../model/input-error.ts';
import { listed, type Notes } from '../assembly/notes.ts';
import type { LoadOptions } from '../load-options.ts';
import { COMMON_YEAR, dayMinutes, LEAP_YEAR } from './dates.ts';
import { IdLookup } from './id-lookup.ts';
import { convert, DOUBTFUL, type Measure, measure, measureOf, unitsInHeading } from './measures.ts';
import { findHeader, MAX_CELLS } from './split-rows.ts';
import { hasHeading, hasQuantity, headingKey, type Range, Table, type TextFile } from './table.ts';
import {
  type Calendar,
  type RowTimes,
  readRowTimes,
  TIME_KEY,
  takeTimeColumns,
  usualStepMinutes,
} from './time-columns.ts';

/** One value for each interval, NaN where the file has none. */
export interface LoadSeries {
  readonly bus?: string;
  readonly values: Float64Array;
  readonly mvar?: Float64Array;
}

export interface LoadRecord {
  readonly fileName: string;
  /** A `shape` multiplies the network's load. A `total` is in MW, as is the load of `buses`. */
  readonly kind: 'shape' | 'total' | 'buses';
  readonly calendar: Calendar;
  /** Where each interval starts, in order: in UTC if there are `utcOffsetsMinutes`. */
  readonly minutes: readonly number[];
  readonly utcOffsetsMinutes?: readonly number[];
  readonly stepMinutes: number;
  readonly lines: readonly number[];
  /** By interval, the line of a second row for it. It is a fault only within the horizon. */
  readonly repeats: ReadonlyMap<number, number>;
  readonly series: readonly LoadSeries[];
}

const BUS_KEY = /^(bus|node)(id|i|no|nr|number|name)?$/;
const POWER_KEY = /^(?=.)(system|total|forecast|actual)*(load|demand|pd?)?(forecast|value)?(in)?([kmg]wh?)?$/;
const SHAPE_KEY =
  /^(system|load|demand)*(factor|shape|multiplier|scale|scaling|pu|perunit|fraction|share|profile|percent)+(ofpeak)?$/;
const MVAR_KEY = /^(load|reactive|qd?)*(mvar|qd?)$/;
const [MW, PER_CENT, PER_UNIT] = ['MW', '%', 'pu'].map(measure);
/** A bare `load` column that never passes this is a shape. */
const LARGEST_SHAPE = 3;
const POWER_RANGE = { min: -1e8, max: 1e8 };

function isTimedHeader(cells: readonly string[]): boolean {
  if (cells.length < 2) return false;
  return hasHeading(cells, TIME_KEY) || hasHeading(cells, BUS_KEY) || (cells[0] === '' && cells.length > 2);
}

function isBareHeader(cells: readonly string[]): boolean {
  return hasQuantity(cells, [POWER_KEY, SHAPE_KEY, /^(bus|node)\d+(mw)?$/]);
}

export function isLoadFile(text: string): boolean {
  return findHeader(text, isBareHeader) !== undefined;
}

/** Columns of buses may have any headings, so a column of times is all that tells such a file. */
export function isTimedFile(text: string): boolean {
  return findHeader(text, (cells) => cells.length > 1 && hasHeading(cells, TIME_KEY)) !== undefined;
}

/** Outside brackets, "Zone W" and "Load CT" name places and not units. */
function unitOfHeading(heading: string): Measure | undefined {
  const isElectric = (unit: Measure): boolean =>
    unit.dimension === DOUBTFUL ||
    ['MW', 'Mvar', 'MVA', '%', 'pu'].some((known) => convert(1, unit, measure(known), { hours: 1 }) !== undefined);
  const found = unitsInHeading(heading).find(
    ({ name, unit }) =>
      /[)\]]$/.test(heading) || (isElectric(unit) && (unit.symbol.length > 1 || POWER_KEY.test(headingKey(name)))),
  );
  return found?.unit ?? measureOf(/percent|[kmg]wh?$/.exec(headingKey(heading))?.[0] ?? '');
}

/** Which column of the table fills which series. In the long layout the bus is a row's, and not a column's. */
interface Layout {
  readonly kind: LoadRecord['kind'];
  readonly columns: readonly { readonly index: number; readonly bus?: string }[];
  readonly mvar?: number;
}

/** An energy becomes the mean power of its interval. */
function takePower(table: Table, index: number, stated = MW): number {
  if (convert(1, stated, MW, { hours: 1 }) === undefined)
    table.fail(table.header, index, `${quote(stated.symbol)} cannot be converted to MW`);
  table.convertColumn(index, stated, MW);
  return table.take(index);
}

function systemLayout(table: Table, index: number, notes: Notes): Layout {
  const key = table.keys[index];
  const labelled = table.rows.find((row) => table.unitIn(row, index));
  const stated = unitOfHeading(table.header.cells[index] ?? '') ?? (labelled && table.unitIn(labelled, index));
  if (stated?.dimension === PER_CENT.dimension) {
    table.convertColumn(index, stated, PER_UNIT);
    return { kind: 'shape', columns: [{ index }] };
  }
  if (stated && stated.dimension !== PER_UNIT.dimension)
    return { kind: 'total', columns: [{ index: takePower(table, index, stated) }] };
  const largest = table.rows.reduce((most, row) => Math.max(most, table.number(row, index) ?? 0), 0);
  const kind = largest <= LARGEST_SHAPE ? 'shape' : 'total';
  const isFactor = stated !== undefined || SHAPE_KEY.test(key);
  if (isFactor && kind === 'total')
    table.fail(table.header, index, `a factor of ${largest} is too large. Name the column "percent" or "load_mw"`);
  if (!isFactor) {
    const reading = kind === 'shape' ? 'a factor' : 'MW';
    notes.assume(
      `Load: column ${quote(table.header.cells[index] ?? '')} of ${table.fileName} names no unit, and is read as ${reading}.`,
    );
  }
  return { kind, columns: [{ index }] };
}

/** The bus that a heading names, and the unit after it. */
function busOfHeading(heading: string, buses: IdLookup<Bus>): { bus: Bus; unit?: Measure } | undefined {
  const glued = /^(.*\d)([kmg]wh?)$/i.exec(heading);
  const readings = [
    { name: heading.replace(/^'/, ''), unit: undefined },
    ...unitsInHeading(heading),
    ...(glued ? [{ name: glued[1], unit: measureOf(glued[2]) }] : []),
  ];
  for (const { name, unit } of readings) {
    const bus = buses.find(name) ?? buses.find(name.replace(/^(bus|node)[\s_-]*/i, ''));
    if (bus) return { bus, unit };
  }
  return undefined;
}

function wideLayout(table: Table, buses: IdLookup<Bus>, notes: Notes): Layout {
  const free = table.unused();
  const found = new Map(free.map((index) => [index, busOfHeading(table.header.cells[index], buses)]));
  const hasBuses = [...found.values()].some(Boolean);
  const looksLikeBus = (index: number): boolean => /^(bus|node|b|n)?\d+([kmg]wh?)?$/.test(table.keys[index]);
  const stray = free.find(
    (index) => !found.get(index) && (looksLikeBus(index) || (hasBuses && isLoadOfNoBus(table, index))),
  );
  if (stray !== undefined) table.fail(table.header, stray, buses.unknown(table.header.cells[stray] ?? ''));
  if (!hasBuses) {
    const index =
      powerColumn(table) ?? table.column(SHAPE_KEY) ?? (free.length === 1 ? table.take(free[0]) : undefined);
    if (index !== undefined) return systemLayout(table, index, notes);
    const others = free.length > 0 ? `, and found ${listed(free.map((at) => table.header.cells[at]))}` : '';
    table.fail(table.header, undefined, `expected a column "load_mw" or "factor", or one for each bus${others}`);
  }
  const seen = new Set<Bus>();
  const columns = [...found].flatMap(([index, named]) => {
    if (!named) return [];
    if (seen.has(named.bus)) table.fail(table.header, index, 'this bus already has a column');
    seen.add(named.bus);
    return [{ index: takePower(table, index, named.unit), bus: named.bus.id }];
  });
  return { kind: 'buses', columns };
}

function powerColumn(table: Table): number | undefined {
  return table.column(POWER_KEY) ?? table.quantity(POWER_KEY, 'MW', { hours: 1 });
}

/** Beside the columns of buses, a column of numbers is load that would be dropped, unless it is their total. */
function isLoadOfNoBus(table: Table, index: number): boolean {
  const isTotal = hasQuantity([table.header.cells[index]], [POWER_KEY]) || /^(sum|index|)$/.test(table.keys[index]);
  return !isTotal && /^[-+]?[\d.,\s]+$/.test(table.text(table.rows[0], index));
}

function longLayout(table: Table): Layout {
  const mvar = table.quantity(MVAR_KEY, 'Mvar', { hours: 1 });
  const index = powerColumn(table);
  if (index === undefined)
    return table.fail(
      table.header,
      undefined,
      'with a "bus" column, expected "hour" and "load_mw": a row for each bus and time',
    );
  return {
    kind: 'buses',
    columns: [{ index: takePower(table, index, unitOfHeading(table.header.cells[index])) }],
    mvar,
  };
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

export function parseLoad(file: TextFile, caseData: Case, options: LoadOptions, notes: Notes): LoadRecord {
  const isHeader = findHeader(file.text, isTimedHeader) ? isTimedHeader : isBareHeader;
  const table = Table.read(file, isHeader, 'columns such as "hour" and "load_mw"', options, notes);
  const buses = new IdLookup('bus', caseData.buses);
  const busColumn = table.column(BUS_KEY);
  const timeColumns = takeTimeColumns(table);
  const layout = busColumn === undefined ? wideLayout(table, buses, notes) : longLayout(table);
  table.warnOfUnused(notes);
  const groups = busColumn === undefined ? undefined : table.rows.map((row) => buses.inCell(table, row, busColumn).id);
  const times = readRowTimes(table, timeColumns, { groups }, options, notes);
  const countsPeriods = timeColumns.time !== undefined && /^(period|interval|step)$/.test(table.keys[timeColumns.time]);
  const { starts, ...timing } = intervalStarts(times, countsPeriods ? caseData.periodMinutes : undefined);

  const minutes = [...new Set(starts)].sort((a, b) => a - b);
  if (minutes.length * (groups ? new Set(groups).size : layout.columns.length) > MAX_CELLS)
    throw new InputError(`${file.name}: its times and buses make more than the limit of ${MAX_CELLS} values`);
  const intervalAt = new Map(minutes.map((minute, interval) => [minute, interval]));
  const empty = (): Float64Array => new Float64Array(minutes.length).fill(Number.NaN);
  const series = new Map<string | undefined, LoadSeries>();
  const [lines, offsets, repeats] = [minutes.map(() => 0), minutes.map(() => 0), new Map<number, number>()];
  const range: Range = {
    ...POWER_RANGE,
    ...(layout.kind !== 'buses' && { min: 0 }),
    ...(layout.kind === 'shape' ? { whole: 1 } : { hours: timing.stepMinutes / 60 }),
  };
  for (const [at, row] of table.rows.entries()) {
    const interval = intervalAt.get(starts[at]) as number;
    lines[interval] ||= row.line;
    offsets[interval] = times.utcOffsetsMinutes?.[at] ?? 0;
    for (const { index, bus = groups?.[at] } of layout.columns) {
      const target = series.get(bus) ?? { bus, values: empty(), mvar: layout.mvar === undefined ? undefined : empty() };
      series.set(bus, target);
      if (!Number.isNaN(target.values[interval])) repeats.set(interval, row.line);
      target.values[interval] = table.number(row, index, range) ?? Number.NaN;
      if (target.mvar) target.mvar[interval] = table.number(row, layout.mvar, range) ?? Number.NaN;
    }
  }
  const utcOffsetsMinutes = times.utcOffsetsMinutes && offsets;
  return {
    fileName: file.name,
    kind: layout.kind,
    ...timing,
    minutes,
    utcOffsetsMinutes,
    lines,
    repeats,
    series: [...series.values()],
  };
}
