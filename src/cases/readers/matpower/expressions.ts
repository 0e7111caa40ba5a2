// Arithmetic on tables, for the unit conversions that follow them. There are no loops and no calls to outside code.
import type { InputError } from '../../../model/input-error.ts';
import { quote } from '../../../model/input-error.ts';
import { combine, isScalar, type Matrix, mapMatrix, type Selection, scalar, select } from './matrix.ts';
import type { Tokens } from './tokens.ts';

/** Cell arrays hold names and fuels, which a case has no use for. */
export const CELL_ARRAY = Symbol('cell array');
export type Value = Matrix | string | typeof CELL_ARRAY;

export const isMatrix = (value: Value | undefined): value is Matrix => typeof value === 'object';

export const MAX_EXPRESSION_DEPTH = 32;
/** Arithmetic may touch this many numbers per character of the file, which keeps reading linear. */
const WORK_PER_CHARACTER = 16;
const LEAST_WORK = 100_000;

const NAMED_NUMBERS = new Map(
  Object.entries({ Inf: Infinity, inf: Infinity, NaN: Number.NaN, nan: Number.NaN, pi: Math.PI, true: 1, false: 0 }),
);
const FUNCTIONS = new Map(
  (['sqrt', 'abs', 'sin', 'cos', 'tan', 'asin', 'acos', 'atan'] as const).map((name) => [name as string, Math[name]]),
);

export class Expressions {
  /** By full name, such as `mpc.bus`. */
  readonly variables = new Map<string, Value>();
  readonly #tokens: Tokens;
  #depth = 0;
  #workLeft: number;
  #inBrackets = false;
  /** What `end` stands for within an index. */
  #lastIndex: number | undefined;

  constructor(tokens: Tokens) {
    this.#tokens = tokens;
    this.#workLeft = LEAST_WORK + WORK_PER_CHARACTER * tokens.source.text.length;
  }

  spend(numbers: number): void {
    this.#workLeft -= numbers;
    if (this.#workLeft >= 0) return;
    throw this.#error(this.#tokens.start, 'the arithmetic in this file is over the limit: save the case with savecase');
  }

  unsupported(offset: number, what: string): InputError {
    const advice = 'The file is read as data and never run: load it in MATPOWER, and write it again with savecase';
    return this.#error(offset, `cannot read ${what}. ${advice}`);
  }

  value(): Value {
    const tokens = this.#tokens;
    if (tokens.is('{')) return this.#skipCellArray();
    if (!tokens.at('text')) return this.matrix();
    const { word } = tokens;
    tokens.advance();
    return word;
  }

  matrix(): Matrix {
    const { start } = this.#tokens;
    const bounds = [this.#sum()];
    while (bounds.length < 3 && this.#tokens.accept(':')) bounds.push(this.#sum());
    if (bounds.length === 1) return bounds[0];
    const [first, step, last] = (bounds.length === 2 ? [bounds[0], scalar(1), bounds[1]] : bounds).map((bound) =>
      isScalar(bound) ? bound.values[0] : Number.NaN,
    );
    const length = Math.max(0, Math.floor((last - first) / step + 1e-10) + 1);
    if (!Number.isFinite(length)) throw this.#error(start, 'a range needs finite numbers');
    this.spend(length);
    return { rows: 1, columns: length, values: Array.from({ length }, (_, k) => first + k * step) };
  }

  fullName(): string {
    let name = this.#tokens.takeName();
    while (this.#tokens.accept('.')) name += `.${this.#tokens.takeName()}`;
    return name;
  }

  /** Reads `(rows, columns)`. */
  selection(matrix: Matrix): Selection {
    const tokens = this.#tokens;
    tokens.expect('(');
    const rows = this.#indices(matrix.rows, 'row');
    tokens.expect(',');
    const columns = this.#indices(matrix.columns, 'column');
    tokens.expect(')');
    this.spend(rows.length * columns.length);
    const cells = rows.flatMap((row) => columns.map((column) => row * matrix.columns + column));
    return { rows: rows.length, columns: columns.length, cells };
  }

  #indices(count: number, kind: string): number[] {
    const { start } = this.#tokens;
    if (this.#tokens.accept(':')) {
      this.spend(count);
      return Array.from({ length: count }, (_, index) => index);
    }
    const outerLastIndex = this.#lastIndex;
    this.#lastIndex = count;
    const { values } = this.#nested(false, () => this.matrix());
    this.#lastIndex = outerLastIndex;
    this.spend(values.length);
    return values.map((index) => {
      if (Number.isInteger(index) && index >= 1 && index <= count) return index - 1;
      throw this.#error(start, `there is no ${kind} ${index}: the table has ${count}`);
    });
  }

  #error(offset: number, cause: string): InputError {
    return this.#tokens.source.error(offset, cause);
  }

  #nested(inBrackets: boolean, read: () => Matrix): Matrix {
    if (++this.#depth > MAX_EXPRESSION_DEPTH) {
      throw this.#error(this.#tokens.start, `nested deeper than the limit of ${MAX_EXPRESSION_DEPTH} levels`);
    }
    const outer = this.#inBrackets;
    this.#inBrackets = inBrackets;
    const result = read();
    this.#inBrackets = outer;
    this.#depth--;
    return result;
  }

  /** Takes the current operator and its right side. */
  #apply(left: Matrix, readRight: () => Matrix): Matrix {
    const { word, start } = this.#tokens;
    this.#tokens.advance();
    const result = combine(left, word, readRight());
    if (!result) throw this.unsupported(start, `"${word}" between tables of these sizes`);
    this.spend(result.values.length);
    return result;
  }

  #sum(): Matrix {
    const tokens = this.#tokens;
    let result = this.#product();
    while (tokens.is('+') || tokens.is('-')) {
      if (this.#inBrackets && tokens.spaceBefore && !tokens.spaceAfter) break;
      result = this.#apply(result, () => this.#product());
    }
    return result;
  }

  #product(): Matrix {
    const tokens = this.#tokens;
    let result = this.#signed(true);
    while (tokens.is('*') || tokens.is('/') || tokens.is('.*') || tokens.is('./')) {
      result = this.#apply(result, () => this.#signed(true));
    }
    return result;
  }

  /** In MATLAB `-2^2` is −4, and powers group from the left. */
  #signed(withPowers: boolean): Matrix {
    const tokens = this.#tokens;
    let negative = false;
    for (; tokens.is('-') || tokens.is('+'); tokens.advance()) negative = negative !== tokens.is('-');
    let result = this.#operand();
    while (withPowers && (tokens.is('^') || tokens.is('.^'))) result = this.#apply(result, () => this.#signed(false));
    if (!negative) return result;
    this.spend(result.values.length);
    return mapMatrix(result, (value) => 0 - value);
  }

  #operand(): Matrix {
    const tokens = this.#tokens;
    if (tokens.at('name')) return this.#named();
    if (tokens.is('[')) return this.#nested(true, () => this.#brackets());
    if (tokens.is('(')) return this.#parenthesised();
    if (!tokens.at('number')) throw tokens.unexpected('a number');
    const value = Number(tokens.word);
    const result = scalar(Number.isNaN(value) ? Number(tokens.word.replace(/d/i, 'e')) : value);
    tokens.advance();
    return result;
  }

  #parenthesised(): Matrix {
    this.#tokens.expect('(');
    const result = this.#nested(false, () => this.matrix());
    this.#tokens.expect(')');
    return result;
  }

  #named(): Matrix {
    const tokens = this.#tokens;
    const { start } = tokens;
    const name = this.fullName();
    const variable = this.variables.get(name);
    if (isMatrix(variable)) {
      const indexed = tokens.is('(') && !(this.#inBrackets && tokens.spaceBefore);
      return indexed ? select(variable, this.selection(variable)) : variable;
    }
    const number = name === 'end' ? this.#lastIndex : NAMED_NUMBERS.get(name);
    if (number !== undefined) return scalar(number);
    const map = FUNCTIONS.get(name);
    if (!map) throw this.unsupported(start, `${quote(name)}, which is not a number or a table`);
    const argument = this.#parenthesised();
    this.spend(argument.values.length);
    return mapMatrix(argument, map);
  }

  #brackets(): Matrix {
    const tokens = this.#tokens;
    const opening = tokens.start;
    const values: number[] = [];
    const offsets: number[] = [];
    let [rows, columns] = [0, 0];
    const endRow = (): void => {
      const rowStart = rows * columns;
      const length = values.length - rowStart;
      if (length === 0) return;
      if (rows++ === 0) columns = length;
      if (length === columns) return;
      throw this.#error(offsets[rowStart], `this row has ${length} values, but the rows above it have ${columns}`);
    };

    tokens.advance();
    for (let separated = true; !tokens.is(']'); ) {
      if (tokens.at('end')) throw this.#error(opening, 'this table has no closing "]"');
      if (tokens.at('newline') || tokens.is(';') || (tokens.is(',') && !separated)) {
        if (!tokens.is(',')) endRow();
        tokens.advance();
        separated = true;
        continue;
      }
      if (!separated && !tokens.spaceBefore) throw tokens.unexpected('a space or a comma after the number');
      const { start } = tokens;
      const entry = this.matrix();
      if (entry.rows > 1) throw this.unsupported(start, 'a table within a table');
      this.spend(entry.values.length);
      for (const value of entry.values) {
        values.push(value);
        offsets.push(start);
      }
      separated = false;
    }
    endRow();
    tokens.advance();
    return { rows, columns, values, offsets };
  }

  #skipCellArray(): typeof CELL_ARRAY {
    const tokens = this.#tokens;
    const opening = tokens.start;
    let depth = 0;
    do {
      if (tokens.at('end')) throw this.#error(opening, 'this list has no closing "}"');
      if (tokens.is('{')) depth++;
      if (tokens.is('}')) depth--;
      tokens.advance();
    } while (depth > 0);
    return CELL_ARRAY;
  }
}
