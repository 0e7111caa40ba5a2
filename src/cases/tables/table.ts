import { InputError, quote } from '../../model/input-error.ts';
import { listed, type Notes } from '../assembly/notes.ts';
import { readTextFile } from '../files/read-text.ts';
import type { DecimalMark, LoadOptions } from '../load-options.ts';
import { type Basis, convert, DOUBTFUL, type Measure, measure, measureOf, unitsInHeading } from './measures.ts';
import { parseNumber, provenMark } from './numbers.ts';
import { type HeaderTest, MAX_TABLE_BYTES, type Row, type SplitText, splitRows } from './split-rows.ts';

export interface TextFile {
  readonly name: string;
  readonly text: string;
}

/** Western words seldom have four such letters in a row. Text in another code page has little else. */
const MISREAD_TEXT = /[\u00a1-\u00ff\u0152-\u02dc\u2013-\u2122]{4}/;

export function readTableFile(path: string, notes: Notes): TextFile {
  const text = readTextFile(path, MAX_TABLE_BYTES);
  const misread = MISREAD_TEXT.exec(text);
  if (misread)
    notes.warn(
      `${path} has the text ${quote(misread[0])}. If it is in a code page other than Windows-1252, save it as UTF-8`,
    );
  return { name: path, text };
}

/** A heading without case, accents, spaces and punctuation: `Wind Speed (m/s)` is `windspeedms`. */
export function headingKey(heading: string): string {
  return heading
    .slice(0, 200)
    .replaceAll('º', '')
    .normalize('NFKD')
    .toLowerCase()
    .replace(/%/g, 'percent')
    .replace(/[^a-z0-9]/g, '');
}

export function hasHeading(cells: readonly string[], pattern: RegExp): boolean {
  return cells.some((cell) => pattern.test(headingKey(cell)));
}

/** As `hasHeading`, whatever unit follows the name. */
export function hasQuantity(cells: readonly string[], patterns: readonly RegExp[]): boolean {
  const names = cells.flatMap((cell) => [cell, ...unitsInHeading(cell).map(({ name }) => name)]).map(headingKey);
  return names.some((name) => patterns.some((pattern) => pattern.test(name)));
}

const BLANK_MARK = /^(|-+|–|—|none|m)$/i;
const MISSING_MARK = /^(n\/?a|#n\/a|nan|null|missing|\?)$/i;
const CURRENCY = /^[$€£]\s?|(?<=\d)\s?[$€£]$/g;
/** A number, and what follows it from the first letter or sign of a unit. */
const WITH_UNIT = /^([^\p{L}%°¢$€£/]*\d\.?(?:e[+-]?\d+)?)\s?((?!e[+-]?\d)[\p{L}%°¢$€£/].*)$/iu;
const LONGEST_MEASURED_CELL = 100;

const unbracketed = (cell: string): string => cell.replace(/[[\]()]/g, '');
/** Without brackets, these units are more likely to be names. */
const NAME_LIKE = /^([djsv]|[kmgt]?a|ct|in)$/i;
const isUnitCell = (cell: string): boolean =>
  /^-?$/.test(unbracketed(cell)) || (!NAME_LIKE.test(cell) && measureOf(cell) !== undefined);

function splitCell(cell: string): [digits: string, unit?: string] {
  const match = /[^\d.,+-]/.test(cell) && cell.length <= LONGEST_MEASURED_CELL ? WITH_UNIT.exec(cell) : null;
  return match ? [match[1], match[2]] : [cell];
}

/** Loggers and spreadsheets put the units in a row of their own, below the headings. */
function withUnitsRow(split: SplitText): SplitText {
  const units = split.rows[0]?.cells ?? [];
  if (units.length < 2 || units.length > split.header.cells.length || !units.every(isUnitCell)) return split;
  const cells = split.header.cells.map((heading, column) => {
    const unit = unbracketed(units[column] ?? '');
    return /^(-?|h|hours)$/.test(unit) || /[([]/.test(heading) ? heading : `${heading} (${unit})`;
  });
  return { ...split, header: { ...split.header, cells }, rows: split.rows.slice(1) };
}

export interface Range extends Basis {
  readonly min?: number;
  readonly max?: number;
  readonly above?: number;
  readonly integer?: boolean;
}

/** A table with named columns. Its errors give the file, the line and the column. */
export class Table {
  readonly preamble: readonly Row[];
  readonly header: Row;
  readonly rows: readonly Row[];
  readonly keys: readonly string[];
  private readonly delimiter: string;
  private readonly givenMark: DecimalMark | undefined;
  private readonly columnMarks = new Map<number, DecimalMark | undefined>();
  private wholeMark?: { readonly mark: DecimalMark | undefined };
  private labels?: { readonly column: number; readonly key: string; readonly stated: Measure }[];
  private readonly used = new Set<number>();
  private readonly units = new Map<number, { readonly stated: Measure; readonly wanted: Measure }>();
  /** Columns whose name was sought and whose unit does not fit, with the unit that would. */
  private readonly misfits = new Map<number, string>();

  constructor(
    readonly fileName: string,
    split: SplitText,
    options: LoadOptions,
  ) {
    this.preamble = split.preamble;
    this.header = split.header;
    this.rows = split.rows;
    this.delimiter = split.delimiter;
    this.keys = split.header.cells.map(headingKey);
    this.givenMark = options.decimalMark;
  }

  /** `expected` completes "no header row with ...". */
  static read(file: TextFile, isHeader: HeaderTest, expected: string, options: LoadOptions, notes: Notes): Table {
    const split = Table.split(file, isHeader, expected);
    const isRemark = ({ cells }: Row): boolean =>
      split.header.cells.length > 1 && cells.length === 1 && !/^\d/.test(cells[0]);
    const end = split.rows.findLastIndex((row) => !isRemark(row)) + 1;
    if (end < split.rows.length) notes.warn(`${file.name}: the text from line ${split.rows[end].line} on is not used`);
    const table = new Table(file.name, { ...split, rows: split.rows.slice(0, end) }, options);
    table.checkShape();
    return table;
  }

  static split(file: TextFile, isHeader: HeaderTest, expected: string): SplitText {
    if (file.text.trim() === '') throw new InputError(`${file.name}: the file is empty`);
    const split = splitRows(file.text, file.name, isHeader);
    if (!split) throw new InputError(`${file.name}: found no header row with ${expected}`);
    return withUnitsRow(split);
  }

  /** A cell too many shifts every value after it into the wrong column. */
  checkShape(): void {
    if (this.rows.length === 0) this.fail(this.header, undefined, 'there are no rows below the header');
    const long = this.rows.find(({ cells }) => cells.length > this.keys.length);
    if (!long) return;
    const advice = this.delimiter === ',' ? '. A number with a comma in it needs quotes' : '';
    this.fail(long, undefined, `${long.cells.length} cells, where the header has ${this.keys.length}${advice}`);
  }

  fail(row: Row, column: number | undefined, cause: string): never {
    const heading = column === undefined ? '' : (this.header.cells[column] ?? '');
    const place = column === undefined ? '' : `, column ${column + 1}${heading && ` (${quote(heading)})`}`;
    throw new InputError(`${this.fileName}, line ${row.line}${place}: ${cause}`);
  }

  /** The columns not yet taken whose key matches. */
  matching(pattern: RegExp): number[] {
    return this.keys.flatMap((key, column) => (!this.used.has(column) && pattern.test(key) ? [column] : []));
  }

  /** Takes the column that matches the earliest pattern. Two that match alike are refused. */
  column(...patterns: RegExp[]): number | undefined {
    for (const pattern of patterns) {
      const column = this.only(this.matching(pattern));
      if (column !== undefined) return column;
    }
    return undefined;
  }

  /**
   * Takes the column of a quantity, whose numbers are then given in `unit` whatever unit its heading or a cell names.
   * `pattern` matches its name, alone or with `unit`. `basis` says what else it may be in.
   */
  quantity(pattern: RegExp, unit: string, basis: Basis = {}): number | undefined {
    const wanted = measure(unit);
    this.labels ??= this.header.cells.flatMap((heading, column) =>
      unitsInHeading(heading).map(({ name, unit: stated }) => ({ column, key: headingKey(name), stated })),
    );
    const unitKey = headingKey(unit);
    const labels = this.labels
      .filter(({ column, key }) => !this.used.has(column) && (pattern.test(key) || pattern.test(key + unitKey)))
      .map((label) => ({ ...label, fits: convert(1, label.stated, wanted, basis) !== undefined }));
    const fitting = new Set(labels.filter(({ fits }) => fits).map((label) => label.column));
    const column = this.column(pattern) ?? this.only([...fitting]);
    if (column === undefined) {
      for (const label of labels) if (pattern.test(label.key)) this.misfits.set(label.column, unit);
      return undefined;
    }
    const label = labels.find((one) => one.column === column && (one.fits || one.stated.dimension === DOUBTFUL));
    this.convertColumn(column, label?.stated ?? wanted, wanted);
    return column;
  }

  /** From now on `number` converts this column. A cell that names its own unit outranks `stated`. */
  convertColumn(column: number, stated: Measure, wanted: Measure): void {
    this.units.set(column, { stated, wanted });
  }

  private only([first, second]: readonly number[]): number | undefined {
    if (second !== undefined)
      this.fail(this.header, second, `this repeats column ${first + 1}. Remove or rename one of the two`);
    return first === undefined ? undefined : this.take(first);
  }

  take(column: number): number {
    this.used.add(column);
    return column;
  }

  /** The columns that nothing has taken and that hold something. */
  unused(): number[] {
    const filled = new Set<number>();
    for (const { cells } of this.rows) for (const [column, cell] of cells.entries()) if (cell) filled.add(column);
    return [...this.keys.keys()].filter((column) => !this.used.has(column) && filled.has(column));
  }

  /** A quantity that would be dropped only for its unit is refused. */
  warnOfUnused(notes: Notes): void {
    const unused = this.unused();
    const misfit = unused.find((column) => this.misfits.has(column));
    if (misfit !== undefined)
      this.fail(this.header, misfit, `this unit cannot be converted to ${this.misfits.get(misfit)}`);
    const headings = unused.map((column) => this.header.cells[column] || `column ${column + 1}`);
    if (headings.length > 0) notes.warn(`${this.fileName}: these columns are not used: ${listed(headings, 8)}`);
  }

  /** For tables in which an empty cell means "as it is". */
  warnOfMissing(notes: Notes): void {
    const isMarked = (cell: string, column: number): boolean => this.used.has(column) && MISSING_MARK.test(cell);
    const row = this.rows.find(({ cells }) => cells.some(isMarked));
    if (row)
      notes.warn(
        `${this.fileName}: cells such as ${quote(row.cells.find(isMarked) ?? '')} on line ${row.line} are read as empty`,
      );
  }

  /** Without the apostrophe that keeps a spreadsheet from reading a formula. */
  text(row: Row, column: number | undefined): string {
    const cell = column === undefined ? '' : (row.cells[column] ?? '');
    return /^'|\u00a0/.test(cell) ? cell.replace(/^'(?=[=+\-@'])/, '').replaceAll('\u00a0', ' ') : cell;
  }

  /** Undefined where the cell holds no value. */
  number(row: Row, column: number | undefined, range?: Range): number | undefined {
    const cell = this.text(row, column);
    if (column === undefined || BLANK_MARK.test(cell) || MISSING_MARK.test(cell)) return undefined;
    const isMoney = this.units.get(column)?.wanted.symbol.startsWith('$') ?? true;
    const value = this.converted(row, column, isMoney ? cell.replace(CURRENCY, '') : cell, range);
    if (range) this.checkRange(row, column, value, range);
    return value;
  }

  /** The unit that a cell names after its number. */
  unitIn(row: Row, column: number): Measure | undefined {
    return measureOf(splitCell(this.text(row, column))[1] ?? '');
  }

  private converted(row: Row, column: number, cell: string, basis?: Basis): number {
    const units = this.units.get(column);
    const [digits, spelling] = splitCell(cell);
    const own = spelling === undefined ? undefined : measureOf(spelling);
    const value = this.parse(row, column, own ? digits : cell);
    if (!units) {
      if (!own) return value;
      const ofHeading = unitsInHeading(this.header.cells[column] ?? '');
      if (ofHeading.some(({ unit }) => unit && convert(1, own, unit) === 1)) return value;
      return this.fail(row, column, `${quote(cell)} must be a plain number: ${quote(own.symbol)} has no meaning here`);
    }
    const { stated, wanted } = units;
    const from = own ?? stated;
    return (
      convert(value, from, wanted, basis) ??
      this.fail(row, column, `${quote(cell)}: ${quote(from.symbol)} cannot be converted to ${wanted.symbol} here`)
    );
  }

  requiredNumber(row: Row, column: number, range?: Range): number {
    return this.number(row, column, range) ?? this.fail(row, column, 'a number is needed here');
  }

  checkRange(row: Row, column: number, value: number, { min, max, above, integer }: Range): void {
    const refuse = (wanted: string): never =>
      this.fail(row, column, `${quote(this.text(row, column))} must be ${wanted}`);
    if (integer && !Number.isInteger(value)) refuse('a whole number');
    const unit = this.units.has(column) ? ` ${this.units.get(column)?.wanted.symbol}` : '';
    if (min !== undefined && value < min) refuse(`at least ${min}${unit}`);
    if (above !== undefined && value <= above) refuse(`above ${above}${unit}`);
    if (max !== undefined && value > max) refuse(`at most ${max}${unit}`);
  }

  flag(row: Row, column: number | undefined): boolean | undefined {
    const cell = this.text(row, column);
    if (cell === '') return undefined;
    if (/^(true|yes|y|x|1)$/i.test(cell)) return true;
    return /^(false|no|n|0)$/i.test(cell) ? false : this.fail(row, column, `${quote(cell)} must be yes or no`);
  }

  private parse(row: Row, column: number, text: string): number {
    const withPoint = parseNumber(text, 'point');
    const withComma = /[.,]/.test(text) ? parseNumber(text, 'comma') : withPoint;
    if (Number.isNaN(withPoint) && Number.isNaN(withComma))
      this.fail(row, column, `${quote(this.text(row, column))} is not a number`);
    if (Number.isNaN(withComma) || withPoint === withComma) return withPoint;
    if (Number.isNaN(withPoint)) return withComma;
    const usual = text.includes('.') && (this.delimiter !== ';' || this.keys.length === 1) ? 'point' : undefined;
    const mark = this.givenMark ?? this.markProvenFor(column) ?? usual;
    if (mark) return mark === 'point' ? withPoint : withComma;
    const cause = `${quote(text)} may be ${withPoint} or ${withComma}. Give --decimal-mark point or comma`;
    return this.fail(row, column, cause);
  }

  private markProvenFor(column: number): DecimalMark | undefined {
    if (!this.columnMarks.has(column))
      this.columnMarks.set(column, provenMark(this.rows.map(({ cells }) => cells[column] ?? '')));
    const mark = this.columnMarks.get(column);
    if (mark) return mark;
    this.wholeMark ??= { mark: provenMark(this.rows.flatMap(({ cells }) => cells)) };
    return this.wholeMark.mark;
  }
}
