import { grown, NO_FLOATS, NO_INTEGERS } from '../linear-algebra/arrays.ts';
import { SparseLines } from '../linear-algebra/sparse-lines.ts';
import type { Problem } from '../problem.ts';
import { chooseColumnScales, scaleRow } from './scaling.ts';

/** The bounds and scale factors of all rows, or of all columns. */
export class Axis {
  count = 0;
  lower = NO_FLOATS;
  upper = NO_FLOATS;
  scale = NO_FLOATS;
  private seenAt = NO_INTEGERS;
  private visit = 0;

  constructor(readonly kind: 'row' | 'column') {}

  reserve(count: number): void {
    if (count <= this.lower.length) return;
    this.lower = grown(this.lower, count + 24);
    this.upper = grown(this.upper, count + 24);
    this.scale = grown(this.scale, count + 24);
    this.seenAt = grown(this.seenAt, count + 24);
  }

  add(lower: number, upper: number): number {
    this.checkBounds(this.count, lower, upper);
    this.reserve(this.count + 1);
    this.lower[this.count] = lower;
    this.upper[this.count] = upper;
    this.scale[this.count] = 1;
    return this.count++;
  }

  setBounds(index: number, lower: number, upper: number): void {
    this.checkIndex(index);
    this.checkBounds(index, lower, upper);
    this.lower[index] = lower;
    this.upper[index] = upper;
  }

  checkIndex(index: number): void {
    if (index >>> 0 !== index || index >= this.count) throw new RangeError(`There is no ${this.kind} ${index}`);
  }

  /** Checks a row's entries, which index this axis. */
  checkEntries(row: number, indices: ArrayLike<number>, values: ArrayLike<number>, from: number, to: number): void {
    const { seenAt, count } = this;
    const visit = ++this.visit;
    for (let k = from; k < to; k++) {
      const index = indices[k];
      let fault = '';
      if (index >>> 0 !== index || index >= count) fault = 'does not exist';
      else if (seenAt[index] === visit) fault = 'appears twice';
      else if (!Number.isFinite(values[k])) fault = `has the coefficient ${values[k]}`;
      if (fault) throw new RangeError(`In row ${row}, ${this.kind} ${index} ${fault}`);
      seenAt[index] = visit;
    }
  }

  private checkBounds(index: number, lower: number, upper: number): void {
    if (lower < Infinity && upper > -Infinity) return;
    throw new RangeError(`The bounds of ${this.kind} ${index} are ${lower} and ${upper}`);
  }
}

function checkCost(column: number, cost: number): void {
  if (!Number.isFinite(cost)) throw new RangeError(`The cost of column ${column} is ${cost}`);
}

/**
 * The checked, editable LP. Bounds and costs are the caller's. Once `scale` has run, the matrix is held as
 * `rows.scale[i]·a·columns.scale[j]`. A rejected edit changes nothing.
 */
export class Model {
  readonly rows = new Axis('row');
  readonly columns = new Axis('column');
  readonly matrix = new SparseLines();
  cost = NO_FLOATS;
  offset = 0;
  entryCount = 0;
  private scaled = false;

  load(problem: Problem): void {
    const { columnCount, rowCount, rowStart, entryColumn, entryValue } = problem;
    if (!Number.isFinite(problem.offset)) throw new RangeError(`The objective's constant is ${problem.offset}`);
    this.offset = problem.offset;
    this.columns.reserve(columnCount);
    this.rows.reserve(rowCount);
    this.cost = grown(this.cost, columnCount);
    this.matrix.reserveLines(rowCount);
    this.matrix.reserveEntries(rowStart[rowCount]);
    for (let j = 0; j < columnCount; j++) {
      this.addColumn(problem.columnLower[j], problem.columnUpper[j], problem.cost[j]);
    }
    for (let i = 0; i < rowCount; i++) {
      this.appendRow(problem.rowLower[i], problem.rowUpper[i], entryColumn, entryValue, rowStart[i], rowStart[i + 1]);
    }
  }

  addColumn(lower: number, upper: number, cost: number): number {
    checkCost(this.columns.count, cost);
    const column = this.columns.add(lower, upper);
    this.cost = grown(this.cost, this.columns.lower.length);
    this.cost[column] = cost;
    return column;
  }

  addRow(lower: number, upper: number, columns: ArrayLike<number>, values: ArrayLike<number>): number {
    if (columns.length !== values.length)
      throw new RangeError(
        `In row ${this.rows.count}, ${columns.length} indices come with ${values.length} coefficients`,
      );
    return this.appendRow(lower, upper, columns, values, 0, columns.length);
  }

  setCost(column: number, cost: number): void {
    this.columns.checkIndex(column);
    checkCost(column, cost);
    this.cost[column] = cost;
  }

  /** Returns each old row's new index, or −1. */
  removeRows(removed: ArrayLike<number>): Int32Array {
    const { rows, matrix } = this;
    const newIndex = new Int32Array(rows.count);
    for (let k = 0; k < removed.length; k++) {
      rows.checkIndex(removed[k]);
      if (k > 0 && removed[k] <= removed[k - 1]) throw new RangeError(`Row ${removed[k]} is not in ascending order`);
      newIndex[removed[k]] = -1;
    }
    let kept = 0;
    for (let row = 0; row < rows.count; row++) {
      if (newIndex[row] < 0) {
        this.entryCount -= matrix.end[row] - matrix.start[row];
        continue;
      }
      rows.lower[kept] = rows.lower[row];
      rows.upper[kept] = rows.upper[row];
      rows.scale[kept] = rows.scale[row];
      matrix.start[kept] = matrix.start[row];
      matrix.end[kept] = matrix.end[row];
      matrix.limit[kept] = matrix.limit[row];
      newIndex[row] = kept++;
    }
    rows.count = kept;
    if (matrix.used > 2 * this.entryCount + 1000) matrix.compact(kept);
    return newIndex;
  }

  /** Fixes the scale factors. Later rows are scaled to fit as they come. */
  scale(): void {
    const { rows, columns, matrix } = this;
    this.scaled = true;
    chooseColumnScales(matrix, rows.count, columns.count, columns.scale);
    for (let row = 0; row < rows.count; row++) rows.scale[row] = scaleRow(matrix, row, columns.scale);
  }

  toProblem(): Problem {
    const { rows, columns } = this;
    const rowStart = new Int32Array(rows.count + 1);
    const entryColumn = new Int32Array(this.entryCount);
    const entryValue = new Float64Array(this.entryCount);
    const { start, end, index, value } = this.matrix;
    for (let row = 0, at = 0; row < rows.count; row++) {
      for (let k = start[row]; k < end[row]; k++) {
        entryColumn[at] = index[k];
        entryValue[at++] = value[k] / (rows.scale[row] * columns.scale[index[k]]);
      }
      rowStart[row + 1] = at;
    }
    return {
      columnCount: columns.count,
      rowCount: rows.count,
      offset: this.offset,
      cost: this.cost.slice(0, columns.count),
      columnLower: columns.lower.slice(0, columns.count),
      columnUpper: columns.upper.slice(0, columns.count),
      integer: new Uint8Array(columns.count),
      rowLower: rows.lower.slice(0, rows.count),
      rowUpper: rows.upper.slice(0, rows.count),
      rowStart,
      entryColumn,
      entryValue,
    };
  }

  private appendRow(
    lower: number,
    upper: number,
    columns: ArrayLike<number>,
    values: ArrayLike<number>,
    from: number,
    to: number,
  ): number {
    const { matrix } = this;
    this.columns.checkEntries(this.rows.count, columns, values, from, to);
    const row = this.rows.add(lower, upper);
    matrix.reserveLines(this.rows.lower.length);
    matrix.open(row, to - from);
    const { index, value } = matrix;
    let at = matrix.start[row];
    for (let k = from; k < to; k++) {
      index[at] = columns[k];
      value[at] = values[k];
      if (value[at] !== 0) at++;
    }
    matrix.close(row, at);
    this.entryCount += at - matrix.start[row];
    if (this.scaled) this.rows.scale[row] = scaleRow(matrix, row, this.columns.scale);
    return row;
  }
}
