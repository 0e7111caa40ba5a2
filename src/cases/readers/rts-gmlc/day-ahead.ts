// The day-ahead series, which `timeseries_pointers.csv` ties to the system's objects.
import { join, posix } from 'node:path';
import { InputError, quote } from '../../../model/input-error.ts';
import { DAY_MINUTES, dayMinutes, formatMinutes } from '../../tables/dates.ts';
import { asTyped } from '../../tables/id-lookup.ts';
import type { Row } from '../../tables/split-rows.ts';
import { hasHeading, headingKey } from '../../tables/table.ts';
import { findIn } from '../folder/paths.ts';
import { SeriesFile } from '../folder/series-file.ts';
import type { Entry, FolderImport, Sheet } from '../folder/sheet.ts';
import { type ChosenSpan, chooseSpan, type FolderOptions, type Span } from '../folder/span.ts';

/** A file has a row for each period and a column for each object, or a row for each day and a column for each period. */
class DatedFile {
  readonly span: Required<Span>;
  readonly #file: SeriesFile;
  readonly #dateColumns: number[];
  readonly #periodColumn: number | undefined;
  readonly #periodMinutes: number;
  readonly #columns: Map<string, number>;
  #values: Map<string, number[]> | undefined;

  constructor(path: string, periodMinutes: number, options: FolderOptions) {
    this.#file = new SeriesFile(path, (cells) => hasHeading(cells, /^year$/), 'Year, Month and Day', options);
    const { table, length } = this.#file;
    this.#dateColumns = ['year', 'month', 'day'].map(
      (key) =>
        table.column(new RegExp(`^${key}$`)) ??
        table.fail(table.header, undefined, `there is no column for the ${key}`),
    );
    this.#periodColumn = table.column(/^period$/);
    this.#periodMinutes = periodMinutes;
    this.#columns = new Map([...this.#file.namedColumns()].map(([name, column]) => [asTyped(name), column]));
    for (const column of [...this.#dateColumns, this.#periodColumn])
      this.#columns.delete(table.text(table.header, column));
    this.span = {
      startMinutes: this.#minutesAt(this.#file.row(0)),
      periods: length * this.#periodsInRow,
      periodMinutes,
    };
  }

  get #periodsInRow(): number {
    return this.#periodColumn === undefined ? DAY_MINUTES / this.#periodMinutes : 1;
  }

  /** Undefined where the file has no column of this name. */
  values(name: string, horizon: Span): number[] | undefined {
    this.#values ??= this.#read(horizon);
    return this.#values.get(this.#periodColumn === undefined ? '' : name);
  }

  #minutesAt(row: Row): number {
    const { table } = this.#file;
    const [year, month, day] = this.#dateColumns.map((column) => this.#file.number(row, column));
    const period = this.#periodColumn === undefined ? 1 : this.#file.number(row, this.#periodColumn);
    const midnight = year >= 1000 && year <= 9999 ? dayMinutes(year, month, day) : Number.NaN;
    if (Number.isNaN(midnight)) table.fail(row, undefined, `${year}-${month}-${day} is not a day of the calendar`);
    if (!Number.isInteger(period) || period < 1 || period * this.#periodMinutes > DAY_MINUTES)
      table.fail(row, this.#periodColumn, `a day has the periods 1 to ${DAY_MINUTES / this.#periodMinutes}`);
    return midnight + (period - 1) * this.#periodMinutes;
  }

  #read({ startMinutes = 0, periods }: Span): Map<string, number[]> {
    const [file, inRow] = [this.#file, this.#periodsInRow];
    const { table } = file;
    const first = (startMinutes - this.span.startMinutes) / this.#periodMinutes;
    const series = (this.#periodColumn === undefined ? [''] : [...this.#columns.keys()]).map((name) => ({
      name,
      columns: Array.from({ length: inRow }, (_, period) => {
        const heading = this.#periodColumn === undefined ? String(period + 1) : name;
        return (
          this.#columns.get(heading) ??
          table.fail(table.header, undefined, `there is no column "Period" or ${quote(heading)}`)
        );
      }),
      values: [] as number[],
    }));
    for (let index = Math.floor(first / inRow); index * inRow < first + periods; index++) {
      const row = file.row(index);
      const expected = this.span.startMinutes + index * inRow * this.#periodMinutes;
      if (this.#minutesAt(row) !== expected)
        table.fail(
          row,
          undefined,
          `expected the row for ${formatMinutes(expected, true)}. Rows must be in order, with none missing`,
        );
      for (const { columns, values } of series) for (const column of columns) values.push(file.number(row, column));
    }
    return new Map(series.map(({ name, values }) => [name, values.slice(first % inRow, (first % inRow) + periods)]));
  }
}

const keyOf = (category: string, object: string, parameter: string): string =>
  [headingKey(category), object, headingKey(parameter)].join('\n');

/** A pointer is relative to `SourceData`, and may lead no higher than its parent. */
function pointedPath(pointer: Entry, sourceData: string): string {
  const parts = posix.normalize(pointer.text('Data File').replaceAll('\\', '/')).split('/');
  const path = parts[0] === '..' ? findIn(join(sourceData, '..'), ...parts.slice(1)) : findIn(sourceData, ...parts);
  return path ?? pointer.fail('Data File', "the system's folder has no such file");
}

export class DayAheadSeries {
  readonly span: ChosenSpan;
  /** Those that nothing has asked for yet. */
  readonly #pointers = new Map<string, { pointer: Entry; file: DatedFile }>();

  constructor(
    pointers: Sheet,
    sourceData: string,
    periodMinutes: number,
    options: FolderOptions,
    result: FolderImport,
  ) {
    const files = new Map<string, DatedFile>();
    for (const pointer of pointers.require('Category', 'Parameter', 'Data File', 'Simulation').entries) {
      if (headingKey(pointer.text('Simulation')) !== 'dayahead') continue;
      const path = pointedPath(pointer, sourceData);
      const file = files.get(path) ?? new DatedFile(path, periodMinutes, options);
      files.set(path, file);
      const key = keyOf(pointer.text('Category'), pointer.id, pointer.text('Parameter'));
      if (this.#pointers.has(key)) pointer.fail(undefined, 'this series already has a pointer');
      this.#pointers.set(key, { pointer, file });
    }
    const spans = [...files.values()].map(({ span }) => span);
    if (spans.length === 0) throw new InputError(`${pointers.table.fileName}: there is no DAY_AHEAD series`);
    const startMinutes = Math.max(...spans.map((span) => span.startMinutes));
    const endMinutes = Math.min(...spans.map((span) => span.startMinutes + span.periods * periodMinutes));
    if (endMinutes <= startMinutes)
      throw new InputError(`${pointers.table.fileName}: the series have no period in common`);
    this.span = chooseSpan(
      { startMinutes, periods: (endMinutes - startMinutes) / periodMinutes, periodMinutes },
      options,
      result,
    );
  }

  /** In MW, over the horizon. `column` is the series' heading, where that is not the object's name. */
  take(category: string, object: string, parameter: string, column = object): number[] | undefined {
    const key = keyOf(category, object, parameter);
    const found = this.#pointers.get(key);
    if (!found) return undefined;
    this.#pointers.delete(key);
    const { pointer, file } = found;
    return (
      file.values(object, this.span) ??
      file.values(column, this.span) ??
      pointer.fail('Data File', `this file has no column ${quote(column)}`)
    );
  }

  /** A series that nothing took would have changed the result. */
  refuseUntaken(): void {
    for (const { pointer } of this.#pointers.values())
      pointer.fail(
        undefined,
        `the system has no ${quote(pointer.id)} whose ${quote(pointer.text('Parameter'))} can follow a series`,
      );
  }
}
