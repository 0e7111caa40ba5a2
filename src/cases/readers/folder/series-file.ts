// A table with a row for each time. A year has millions of cells, so only the rows that are asked for are split.
import { InputError, quote } from '../../../model/input-error.ts';
import { readTextFile } from '../../files/read-text.ts';
import type { LoadOptions } from '../../load-options.ts';
import {
  findHeader,
  type HeaderTest,
  MAX_LINE_CHARACTERS,
  MAX_ROWS,
  type Row,
  splitLine,
} from '../../tables/split-rows.ts';
import { Table } from '../../tables/table.ts';

/** The first rows, which settle the decimal mark. */
const SAMPLE_ROWS = 100;
const PLAIN_NUMBER = /^-?\d{1,15}(\.\d+)?(e-\d+)?$/;
const CONTENT = /[^\s,;|"]/;

export class SeriesFile {
  readonly table: Table;
  readonly #lines: { readonly line: number; readonly text: string }[] = [];
  readonly #delimiter: string;
  /** Whether `1.234` can only be a little over one. */
  readonly #hasDecimalPoints: boolean;

  /** `expected` completes "no header row with ...". */
  constructor(path: string, isHeader: HeaderTest, expected: string, options: LoadOptions) {
    const text = readTextFile(path);
    const place = findHeader(text, isHeader);
    if (!place) throw new InputError(`${path}: found no header row with ${expected}`);
    const { delimiter } = place;
    const lines = text.slice(place.offset).split('\n', MAX_ROWS + 2);
    if (lines.length > MAX_ROWS + 1)
      throw new InputError(`${path}: the table has more than the limit of ${MAX_ROWS} rows`);
    for (const [index, lineText] of lines.entries()) {
      const line = place.above.length + index + 1;
      if (lineText.length > MAX_LINE_CHARACTERS)
        throw new InputError(`${path}, line ${line}: longer than the limit of ${MAX_LINE_CHARACTERS} characters`);
      if (index > 0 && CONTENT.test(lineText) && !lineText.startsWith('#')) this.#lines.push({ line, text: lineText });
    }
    this.#delimiter = delimiter;
    this.#hasDecimalPoints = (options.decimalMark ?? (delimiter === ';' ? 'comma' : 'point')) === 'point';
    // A table's index has no heading, and may stand last.
    const unnamed = lines[0].trimEnd().endsWith(delimiter) ? [''] : [];
    const header = { line: place.above.length + 1, cells: [...splitLine(lines[0], delimiter), ...unnamed] };
    const rows = this.#lines
      .slice(0, SAMPLE_ROWS)
      .map(({ line, text }) => ({ line, cells: splitLine(text, delimiter) }));
    this.table = new Table(path, { delimiter, preamble: [], header, rows }, options);
    this.table.checkShape();
  }

  get length(): number {
    return this.#lines.length;
  }

  row(index: number): Row {
    const { line, text } = this.#lines[index];
    const row = { line, cells: splitLine(text, this.#delimiter) };
    const width = this.table.keys.length;
    if (row.cells.length > width)
      this.table.fail(row, undefined, `${row.cells.length} cells, where the header has ${width}`);
    return row;
  }

  /** The columns that have a heading. */
  namedColumns(): Map<string, number> {
    const { table } = this;
    const columns = new Map<string, number>();
    for (let column = 0; column < table.keys.length; column++) {
      const name = table.text(table.header, column);
      if (columns.has(name)) table.fail(table.header, column, `${quote(name)} already has a column`);
      if (name !== '') columns.set(name, column);
    }
    return columns;
  }

  /** Undefined where the cell holds no value. */
  optional(row: Row, column: number): number | undefined {
    const cell = row.cells[column] ?? '';
    return this.#hasDecimalPoints && PLAIN_NUMBER.test(cell) ? Number(cell) + 0 : this.table.number(row, column);
  }

  number(row: Row, column: number): number {
    return this.optional(row, column) ?? this.table.fail(row, column, 'a number is needed here');
  }
}
