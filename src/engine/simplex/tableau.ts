import { grown, NO_BYTES, NO_FLOATS, NO_INTEGERS } from '../linear-algebra/arrays.ts';
import { IndexedVector } from '../linear-algebra/indexed-vector.ts';
import { SparseLines } from '../linear-algebra/sparse-lines.ts';
import { UpdatableLu } from '../linear-algebra/updatable-lu.ts';
import type { Model } from './model.ts';
import { PivotRow } from './pivot-row.ts';

/** Holds for the scaled and for the unscaled model, unless scaling would tighten it past LEAST_TOLERANCE. */
export const TOLERANCE = 1e-7;
const LEAST_TOLERANCE = 1e-10;
/** A bound of this size or more counts as missing. */
export const INFINITE_BOUND = 1e20;
const LEAST_WEIGHT = 1e-4;

/** The way that a variable can leave its bound. A basic or fixed one has none. */
export const NO_MOVE = 0;
export const UP = 1;
export const DOWN = -1;
export const EITHER_WAY = 2;

/**
 * The scaled working form `A·x − r = 0` with a basis. Variables are the columns x and then the rows' activities r, so
 * that a row's dual is its variable's reduced cost.
 */
export class Tableau {
  columnCount = 0;
  rowCount = 0;
  /** The columns of all variables. */
  readonly columns = new SparseLines();
  readonly lu = new UpdatableLu();

  // By variable. Bounds and costs are the working ones, which an algorithm may alter for a while.
  lower = NO_FLOATS;
  upper = NO_FLOATS;
  cost = NO_FLOATS;
  value = NO_FLOATS;
  reducedCost = NO_FLOATS;
  /** The unscaled size of one scaled unit. */
  unit = NO_FLOATS;
  primalTolerance = NO_FLOATS;
  move = NO_BYTES;
  /** −1 for a nonbasic variable. */
  positionOf = NO_INTEGERS;

  // By position.
  basic = NO_INTEGERS;
  /** Dual steepest-edge weights: the squared norms of the rows of B⁻¹. */
  weight = NO_FLOATS;
  /** Differs from the row count only until the next factorisation. */
  basicCount = 0;

  costScale = 1;
  toleranceScale = 1;
  /** Working costs times values. */
  objective = 0;
  costsAltered = false;
  boundsAltered = false;
  perturbed = false;
  factorised = false;
  /** Whether the basic values, and the reduced costs, belong to the basis. */
  primalCurrent = false;
  dualCurrent = false;
  iterations = 0;
  work = 0;

  /** A row of B⁻¹, and that row times the nonbasic columns. */
  readonly inverseRow = new IndexedVector();
  readonly pivotRow = new PivotRow();
  /** B⁻¹ times the entering column. */
  readonly pivotColumn = new IndexedVector();
  /** B⁻¹ times the change of nonbasic values. */
  readonly change = new IndexedVector();
  /** Errors being corrected. */
  readonly residual = new IndexedVector();
  private readonly overlap = new IndexedVector();
  private randomState = 1;

  constructor(readonly model: Model) {}

  get variableCount(): number {
    return this.columnCount + this.rowCount;
  }

  reserve(columnCount: number, rowCount: number): void {
    const count = columnCount + rowCount;
    if (count > this.lower.length) {
      this.lower = grown(this.lower, count);
      this.upper = grown(this.upper, count);
      this.cost = grown(this.cost, count);
      this.value = grown(this.value, count);
      this.reducedCost = grown(this.reducedCost, count);
      this.unit = grown(this.unit, count);
      this.primalTolerance = grown(this.primalTolerance, count);
      this.move = grown(this.move, count);
      this.positionOf = grown(this.positionOf, count);
      this.pivotRow.reserve(count);
    }
    this.columns.reserveLines(count);
    this.reservePositions(Math.max(rowCount, this.basicCount + rowCount - this.rowCount));
  }

  reservePositions(count: number): void {
    if (count <= this.basic.length) return;
    this.basic = grown(this.basic, count + 8);
    this.weight = grown(this.weight, count + 8);
    for (const vector of [this.inverseRow, this.pivotColumn, this.change, this.residual, this.overlap]) {
      vector.reserve(count + 8);
    }
  }

  /** Takes a variable's bounds from the model. */
  loadBounds(variable: number): void {
    const isColumn = variable < this.columnCount;
    const axis = isColumn ? this.model.columns : this.model.rows;
    const index = isColumn ? variable : variable - this.columnCount;
    const unit = this.unit[variable];
    const lower = axis.lower[index];
    const upper = axis.upper[index];
    this.lower[variable] = lower <= -INFINITE_BOUND ? -Infinity : lower / unit;
    this.upper[variable] = upper >= INFINITE_BOUND ? Infinity : upper / unit;
    this.primalTolerance[variable] =
      this.toleranceScale * (unit > 1 ? Math.max(LEAST_TOLERANCE, TOLERANCE / unit) : TOLERANCE);
  }

  dualTolerance(variable: number): number {
    const unit = this.unit[variable];
    return this.toleranceScale * (unit < 1 ? Math.max(LEAST_TOLERANCE, TOLERANCE * unit) : TOLERANCE);
  }

  /** How far a variable's reduced cost is on the wrong side for its move. */
  dualViolation(variable: number): number {
    const move = this.move[variable];
    return move === EITHER_WAY ? Math.abs(this.reducedCost[variable]) : -move * this.reducedCost[variable];
  }

  /** Changes a nonbasic variable's working cost. */
  shiftCost(variable: number, amount: number): void {
    this.cost[variable] += amount;
    this.reducedCost[variable] += amount;
    this.objective += amount * this.value[variable];
    this.costsAltered = true;
  }

  /** Repeatable numbers from 0 up to 1, by xorshift. */
  random(): number {
    let state = this.randomState;
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    this.randomState = state;
    return (state >>> 0) / 2 ** 32;
  }

  addColumnTo(vector: IndexedVector, variable: number, factor: number): void {
    const { start, end, index, value } = this.columns;
    for (let k = start[variable], stop = end[variable]; k < stop; k++) vector.add(index[k], factor * value[k]);
    this.work += end[variable] - start[variable];
  }

  computeInverseRow(position: number): void {
    this.inverseRow.clear();
    this.inverseRow.add(position, 1);
    this.lu.solveTransposed(this.inverseRow, true);
  }

  computePivotColumn(variable: number): void {
    this.pivotColumn.clear();
    this.addColumnTo(this.pivotColumn, variable, 1);
    this.lu.solve(this.pivotColumn, true);
  }

  /** Lowers the basic values by a multiple of a solved column. */
  stepBasics(column: IndexedVector, step: number): void {
    const { basic, value } = this;
    const { indices, values, count } = column;
    for (let k = 0; k < count; k++) value[basic[indices[k]]] -= step * values[indices[k]];
    this.work += count;
  }

  /** The relative difference between the pivot as the row and as the column has it. */
  pivotError(position: number, rowPivot: number): number {
    const columnPivot = this.pivotColumn.values[position];
    return Math.abs(columnPivot - rowPivot) / Math.min(Math.abs(columnPivot), Math.abs(rowPivot));
  }

  /** Whether solves have lost more to the updates than a new factorisation would cost. */
  isRefactorisationDue(): boolean {
    const { updateCount, updateWork, factorWork } = this.lu;
    if (updateCount >= Math.min(2000, 100 + (this.rowCount >> 2))) return true;
    return updateCount >= 10 && updateWork > 0.5 * factorWork + this.model.entryCount + 3 * this.variableCount;
  }

  /**
   * Exchanges the variable at a position, which stops at `bound`, for the entering one. The inverse row, the pivot row
   * and the pivot column must be theirs, and `weight[position]` exact.
   */
  exchange(position: number, entering: number, rowPivot: number, bound: number): void {
    const leaving = this.basic[position];
    const pivot = this.pivotColumn.values[position];
    const step = (this.value[leaving] - bound) / pivot;
    const dualStep = this.reducedCost[entering] / rowPivot;
    this.objective += step * this.reducedCost[entering];
    this.updateWeightsAndValues(position, pivot, step);
    this.value[entering] += step;
    this.value[leaving] = bound;
    if (dualStep !== 0) this.pivotRow.subtractFrom(this.reducedCost, dualStep);
    this.reducedCost[entering] = 0;
    this.reducedCost[leaving] = -dualStep;

    this.basic[position] = entering;
    this.positionOf[entering] = position;
    this.positionOf[leaving] = -1;
    this.move[entering] = NO_MOVE;
    if (this.lower[leaving] < this.upper[leaving]) this.move[leaving] = bound === this.lower[leaving] ? UP : DOWN;
    this.lu.replaceColumn(position, pivot);
    this.iterations++;
    this.work += 100 + 3 * this.pivotRow.count + 4 * this.pivotColumn.count + (this.rowCount >> 5);
  }

  /** The Forrest-Goldfarb update of the weights, and the primal step, in one pass over the pivot column. */
  private updateWeightsAndValues(position: number, pivot: number, step: number): void {
    const { weight, overlap, basic, value } = this;
    const { indices, values, count } = this.pivotColumn;
    overlap.copyFrom(this.inverseRow);
    this.lu.solveAt(overlap, this.pivotColumn);
    const overlaps = overlap.values;
    const pivotWeight = weight[position] / (pivot * pivot);
    const factor = -2 / pivot;
    for (let k = 0; k < count; k++) {
      const other = indices[k];
      const entry = values[other];
      const updated = weight[other] + entry * (pivotWeight * entry + factor * overlaps[other]);
      weight[other] = Math.max(updated, LEAST_WEIGHT);
      value[basic[other]] -= step * entry;
    }
    weight[position] = Math.max(LEAST_WEIGHT, pivotWeight);
  }
}
