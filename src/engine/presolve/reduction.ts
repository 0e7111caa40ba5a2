import { SparseLines } from '../linear-algebra/sparse-lines.ts';
import type { Problem } from '../problem.ts';
import { INFINITE_BOUND } from '../simplex/tableau.ts';
import { BasisStatus } from '../simplex/types.ts';

export const PRESOLVE_TOLERANCE = 1e-9;

/** A basis with its duals, in the original indices. Postsolve fills it in. */
export interface DualSolution {
  readonly columns: Uint8Array;
  readonly rows: Uint8Array;
  readonly duals: Float64Array;
  readonly reducedCosts: Float64Array;
}

/** The bound that a dual or a reduced cost holds its variable at. */
export const sideOf = (slope: number): number => (slope < 0 ? BasisStatus.atUpper : BasisStatus.atLower);

/** `side` as seen through a coefficient: a negative one swaps lower and upper. */
export const sideThrough = (side: number, coefficient: number): number =>
  sideOf(side === BasisStatus.atLower ? coefficient : -coefficient);

function copyBounds(bounds: Float64Array, count: number, sign: number): Float64Array {
  const copy = bounds.slice(0, count);
  for (let k = 0; k < count; k++) if (sign * copy[k] >= INFINITE_BOUND) copy[k] = sign * Infinity;
  return copy;
}

/** The rows, or the columns, of a problem being reduced. A line drops its dead entries when it is next visited. */
export class Side {
  readonly lines = new SparseLines();
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly alive: Uint8Array;
  /** Live entries. */
  readonly length: Int32Array;
  /** 1 if the line has changed since its reductions were last tried. */
  readonly changed: Uint8Array;

  constructor(count: number, lower: Float64Array, upper: Float64Array) {
    this.lower = copyBounds(lower, count, -1);
    this.upper = copyBounds(upper, count, 1);
    this.alive = new Uint8Array(count).fill(1);
    this.changed = new Uint8Array(count).fill(1);
    this.length = new Int32Array(count);
  }

  /** Leaves only the entries that are alive on the other side. */
  tidy(line: number, other: Side): void {
    const { start, end, index, value } = this.lines;
    if (end[line] - start[line] === this.length[line]) return;
    let kept = start[line];
    for (let k = kept; k < end[line]; k++) {
      if (!other.alive[index[k]]) continue;
      index[kept] = index[k];
      value[kept++] = value[k];
    }
    end[line] = kept;
  }

  /** The line stays readable as it is now, which postsolve relies on. */
  remove(line: number, other: Side): void {
    const { start, end, index } = this.lines;
    this.tidy(line, other);
    this.alive[line] = 0;
    for (let k = start[line]; k < end[line]; k++) {
      other.length[index[k]]--;
      other.changed[index[k]] = 1;
    }
  }

  /** Marks the lines of the other side that cross this one. */
  touch(line: number, other: Side): void {
    const { start, end, index } = this.lines;
    this.changed[line] = 1;
    for (let k = start[line]; k < end[line]; k++) other.changed[index[k]] = 1;
  }
}

/** A problem being reduced, with the steps that undo the reductions. */
export class Reduction {
  readonly rows: Side;
  readonly columns: Side;
  readonly cost: Float64Array;
  offset: number;
  readonly undoSteps: ((solution: DualSolution) => void)[] = [];
  /** The range of a row's activity, as `measureRow` left it. */
  least = 0;
  most = 0;

  constructor(problem: Problem) {
    const { rowCount, columnCount, rowStart, entryColumn, entryValue } = problem;
    this.rows = new Side(rowCount, problem.rowLower, problem.rowUpper);
    this.columns = new Side(columnCount, problem.columnLower, problem.columnUpper);
    this.cost = problem.cost.slice(0, columnCount);
    this.offset = problem.offset;
    const { lines } = this.rows;
    lines.reserveLines(rowCount);
    lines.reserveEntries(rowStart[rowCount] + 2 * rowCount);
    for (let row = 0; row < rowCount; row++) {
      lines.open(row, rowStart[row + 1] - rowStart[row] + 2);
      for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
        if (entryValue[k] === 0) continue;
        lines.push(row, entryColumn[k], entryValue[k]);
        this.rows.length[row]++;
        this.columns.length[entryColumn[k]]++;
      }
    }
    this.columns.lines.transpose(lines, 0, rowCount, columnCount, 2);
  }

  /** Finds the range of a row's activity over the columns' bounds, leaving out one column (or −1). */
  measureRow(row: number, skipped: number): void {
    this.rows.tidy(row, this.columns);
    const { start, end, index, value } = this.rows.lines;
    const { lower, upper } = this.columns;
    let least = 0;
    let most = 0;
    for (let k = start[row]; k < end[row] && (least > -Infinity || most < Infinity); k++) {
      const column = index[k];
      if (column === skipped) continue;
      least += value[k] * (value[k] > 0 ? lower[column] : upper[column]);
      most += value[k] * (value[k] > 0 ? upper[column] : lower[column]);
    }
    this.least = least;
    this.most = most;
  }

  /** A removed column's cost less the duals of the rows that it had then. */
  reducedCostOf(column: number, duals: Float64Array): number {
    const { start, end, index, value } = this.columns.lines;
    let reducedCost = this.cost[column];
    for (let k = start[column]; k < end[column]; k++) reducedCost -= duals[index[k]] * value[k];
    return reducedCost;
  }

  /** Removes a column at one of its bounds, or at zero if it is free. */
  fixColumn(column: number, side: number): void {
    const { rows, columns } = this;
    const { start, end, index, value } = columns.lines;
    const wasFixed = columns.lower[column] === columns.upper[column];
    const bound = side === BasisStatus.atUpper ? columns.upper[column] : columns.lower[column];
    const level = side === BasisStatus.freeAtZero ? 0 : bound;
    columns.remove(column, rows);
    this.offset += this.cost[column] * level;
    for (let k = start[column]; k < end[column]; k++) {
      rows.lower[index[k]] -= value[k] * level;
      rows.upper[index[k]] -= value[k] * level;
    }
    this.undoSteps.push((solution) => {
      solution.reducedCosts[column] = this.reducedCostOf(column, solution.duals);
      solution.columns[column] = wasFixed ? sideOf(solution.reducedCosts[column]) : side;
    });
  }

  /** Makes a row an equation at the side that its dual is known to hold it at. */
  fixRow(row: number, side: number): void {
    const { rows } = this;
    if (side === BasisStatus.atLower) rows.upper[row] = rows.lower[row];
    else rows.lower[row] = rows.upper[row];
    rows.touch(row, this.columns);
    this.undoSteps.push((solution) => {
      if (solution.rows[row] !== BasisStatus.basic) solution.rows[row] = side;
    });
  }

  /** Takes a multiple of an equation off the costs. */
  priceOut(row: number, dual: number): void {
    if (dual === 0) return;
    const { start, end, index, value } = this.rows.lines;
    for (let k = start[row]; k < end[row]; k++) {
      if (this.columns.alive[index[k]]) this.cost[index[k]] -= dual * value[k];
    }
    this.offset += dual * this.rows.lower[row];
  }
}
