import { FEASIBILITY } from '../../numerics.ts';
import type { Problem } from '../../problem.ts';
import { extended, withRows } from '../sparse.ts';
import type { SearchState } from '../state.ts';

/**
 * The LP solution to cut off, with global bounds. The variables are the columns, then the rows' activities.
 * Each side of a continuous column also has its tightest variable bound, `constant + slope·x[controller]`.
 */
export class LpPoint {
  /** The model's rows, then the cuts. */
  readonly matrix: Problem;
  readonly columnCount: number;
  readonly value: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly integer: Uint8Array;
  /** The squared norm of what a variable stands for, in columns. */
  readonly weight: Float64Array;
  /** By side, or -1. */
  readonly controller: Int32Array;
  readonly slope: Float64Array;
  readonly constant: Float64Array;
  /** By side: how far the value is from the nearer of the plain and the variable bound. */
  readonly distance: Float64Array;

  constructor(state: SearchState) {
    const matrix = withRows(state.problem, state.relaxation.cuts);
    const { columnCount, rowCount } = matrix;
    const size = columnCount + rowCount;
    this.matrix = matrix;
    this.columnCount = columnCount;
    this.value = extended(state.point, size);
    this.lower = extended(state.domain.globalLower, size);
    this.upper = extended(state.domain.globalUpper, size);
    this.lower.set(matrix.rowLower, columnCount);
    this.upper.set(matrix.rowUpper, columnCount);
    this.integer = new Uint8Array(size);
    this.integer.set(matrix.integer);
    this.weight = new Float64Array(size).fill(1);
    for (let i = 0; i < rowCount; i++) this.measureRow(i);
    this.controller = new Int32Array(2 * columnCount).fill(-1);
    this.slope = new Float64Array(2 * columnCount);
    this.constant = new Float64Array(2 * columnCount);
    this.distance = new Float64Array(2 * size);
    for (let v = 0; v < size; v++) {
      this.distance[2 * v] = Math.max(0, this.value[v] - this.lower[v]);
      this.distance[2 * v + 1] = Math.max(0, this.upper[v] - this.value[v]);
    }
    this.findVariableBounds(state);
    state.charge(4 * matrix.entryValue.length + 10 * size);
  }

  /** How far a variable is from its nearest bound. */
  slack(variable: number): number {
    return Math.min(this.distance[2 * variable], this.distance[2 * variable + 1]);
  }

  private measureRow(row: number): void {
    const { rowStart, entryColumn, entryValue } = this.matrix;
    const variable = this.columnCount + row;
    let activity = 0;
    let squares = 0;
    let whole = true;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const j = entryColumn[k];
      activity += entryValue[k] * this.value[j];
      squares += entryValue[k] * entryValue[k];
      whole &&= this.integer[j] === 1 && Number.isInteger(entryValue[k]);
    }
    this.value[variable] = activity;
    this.weight[variable] = squares;
    if (!whole) return;
    this.integer[variable] = 1;
    this.lower[variable] = Math.ceil(this.lower[variable] - FEASIBILITY);
    this.upper[variable] = Math.floor(this.upper[variable] + FEASIBILITY);
  }

  private findVariableBounds({ problem, probing, integers }: SearchState): void {
    const { rowStart, entryColumn, entryValue, rowLower, rowUpper } = problem;
    const { integer, lower, upper } = this;
    for (const column of integers) {
      if (lower[column] === upper[column]) continue;
      for (let isZero = 0; isZero < 2; isZero++) {
        const implied = probing.implied[2 * column + isZero];
        for (let k = 0; implied && k < implied.sides.length; k++) {
          const side = implied.sides[k];
          if (integer[side >> 1]) continue;
          const plain = side & 1 ? upper[side >> 1] : lower[side >> 1];
          const bound = implied.bounds[k];
          if (isZero) this.consider(side, column, plain - bound, bound);
          else this.consider(side, column, bound - plain, plain);
        }
      }
    }
    for (let i = 0; i < problem.rowCount; i++) {
      const first = rowStart[i];
      if (rowStart[i + 1] - first !== 2 || integer[entryColumn[first]] === integer[entryColumn[first + 1]]) continue;
      const own = first + integer[entryColumn[first]];
      const other = 2 * first + 1 - own;
      const side = 2 * entryColumn[own] + (entryValue[own] > 0 ? 1 : 0);
      const slope = -entryValue[other] / entryValue[own];
      this.consider(side, entryColumn[other], slope, rowUpper[i] / entryValue[own]);
      this.consider(side ^ 1, entryColumn[other], slope, rowLower[i] / entryValue[own]);
    }
  }

  private consider(side: number, controller: number, slope: number, constant: number): void {
    if (!(Math.abs(slope) + Math.abs(constant) < 1e9) || Math.abs(slope) < FEASIBILITY) return;
    const sign = side & 1 ? 1 : -1;
    const distance = Math.max(0, sign * (constant + slope * this.value[controller] - this.value[side >> 1]));
    const excess = distance - this.distance[side];
    if (excess > FEASIBILITY) return;
    // Among equals, the steeper bound says more once its controller moves.
    if (excess > -FEASIBILITY && this.controller[side] >= 0 && Math.abs(slope) < Math.abs(this.slope[side])) return;
    this.controller[side] = controller;
    this.slope[side] = slope;
    this.constant[side] = constant;
    this.distance[side] = distance;
  }
}
