import { EPSILON, FEASIBILITY, strictTolerance } from '../numerics.ts';
import type { Problem, SparseRow } from '../problem.ts';

/** A sum of sparse vectors. An index stays listed even if its value cancels. */
export class Accumulator {
  readonly values: Float64Array;
  readonly indices: Int32Array;
  count = 0;
  private readonly listed: Uint8Array;

  constructor(size: number) {
    this.values = new Float64Array(size);
    this.indices = new Int32Array(size);
    this.listed = new Uint8Array(size);
  }

  add(index: number, value: number): void {
    if (this.listed[index] === 0) {
      this.listed[index] = 1;
      this.indices[this.count++] = index;
    }
    this.values[index] += value;
  }

  addRow(problem: Problem, row: number, weight: number): void {
    const { rowStart, entryColumn, entryValue } = problem;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) this.add(entryColumn[k], weight * entryValue[k]);
  }

  clear(): void {
    for (let k = 0; k < this.count; k++) {
      this.values[this.indices[k]] = 0;
      this.listed[this.indices[k]] = 0;
    }
    this.count = 0;
  }
}

/** A longer copy of `values`, padded with `fill`. */
export function extended(values: ArrayLike<number>, length: number, fill: number = 0): Float64Array {
  const copy = new Float64Array(length).fill(fill);
  copy.set(values);
  return copy;
}

export function withRows(problem: Problem, rows: readonly SparseRow[]): Problem {
  if (rows.length === 0) return problem;
  const rowCount = problem.rowCount + rows.length;
  const rowLower = extended(problem.rowLower.subarray(0, problem.rowCount), rowCount);
  const rowUpper = extended(problem.rowUpper.subarray(0, problem.rowCount), rowCount);
  const rowStart = new Int32Array(rowCount + 1);
  rowStart.set(problem.rowStart.subarray(0, problem.rowCount + 1));
  let end = rowStart[problem.rowCount];
  const size = rows.reduce((sum, row) => sum + row.indices.length, end);
  const entryColumn = new Int32Array(size);
  entryColumn.set(problem.entryColumn.subarray(0, end));
  const entryValue = extended(problem.entryValue.subarray(0, end), size);
  let i = problem.rowCount;
  for (const row of rows) {
    rowLower[i] = row.lower;
    rowUpper[i] = row.upper;
    entryColumn.set(row.indices, end);
    entryValue.set(row.values, end);
    end += row.indices.length;
    rowStart[++i] = end;
  }
  return { ...problem, rowCount, rowLower, rowUpper, rowStart, entryColumn, entryValue };
}

/** A multiplier of the usual tolerance, or the strict one. */
type Leniency = number | 'strict';

function isOutside(activity: number, magnitude: number, lower: number, upper: number, leniency: Leniency): boolean {
  const tolerance = leniency === 'strict' ? strictTolerance(magnitude) : leniency * (FEASIBILITY + EPSILON * magnitude);
  return !(activity >= lower - tolerance && activity <= upper + tolerance);
}

export function violatesRow(row: SparseRow, point: ArrayLike<number>, leniency: number): boolean {
  let activity = 0;
  let magnitude = 0;
  for (let k = 0; k < row.indices.length; k++) {
    const term = row.values[k] * point[row.indices[k]];
    activity += term;
    magnitude += Math.abs(term);
  }
  return isOutside(activity, magnitude, row.lower, row.upper, leniency);
}

export function isFeasible(problem: Problem, point: Float64Array, leniency: Leniency): boolean {
  const { rowStart, entryColumn, entryValue, columnLower, columnUpper } = problem;
  for (let j = 0; j < problem.columnCount; j++) {
    if (isOutside(point[j], Math.abs(point[j]), columnLower[j], columnUpper[j], leniency)) return false;
  }
  for (let i = 0; i < problem.rowCount; i++) {
    let activity = 0;
    let magnitude = 0;
    for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
      const term = entryValue[k] * point[entryColumn[k]];
      activity += term;
      magnitude += Math.abs(term);
    }
    if (isOutside(activity, magnitude, problem.rowLower[i], problem.rowUpper[i], leniency)) return false;
  }
  return true;
}

export function linearObjective(problem: Problem, point: ArrayLike<number>): number {
  let sum = problem.offset;
  for (let j = 0; j < problem.columnCount; j++) sum += problem.cost[j] * point[j];
  return sum;
}
