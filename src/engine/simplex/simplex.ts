import { grown, NO_FLOATS } from '../linear-algebra/arrays.ts';
import type { Problem } from '../problem.ts';
import { loadCosts, restoreBounds } from './alterations.ts';
import { installBasis, readBasis, SimplexState } from './basis.ts';
import { Driver } from './driver.ts';
import { type Axis, Model } from './model.ts';
import { computeObjective } from './solution.ts';
import { adoptAdditions, dropRows, ensureFactorised, factorise } from './structure.ts';
import { Tableau } from './tableau.ts';
import type { Basis, LpLimits, LpStatus } from './types.ts';
import { UnscaledResult } from './unscaled-result.ts';

export type { SimplexState };

export interface PackedVector {
  readonly count: number;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

/** Bounds may cross by this much, which rounding alone can cause. */
const CROSSING_TOLERANCE = 1e-9;
const isCrossed = (lower: number, upper: number): number => +(lower - upper > CROSSING_TOLERANCE);

/**
 * A linear minimisation by the bounded revised simplex method. Edits are cheap, and the next solve starts from the last
 * basis and pays only for what they changed.
 *
 * Signs: `reducedCosts = cost − Aᵀ·duals`, so a dual is the optimum's derivative by its row's active bound.
 * The result arrays are unscaled views that hold until the next edit or solve, and may be longer than the counts.
 */
export class Simplex {
  private readonly model = new Model();
  private readonly tableau = new Tableau(this.model);
  private readonly driver = new Driver(this.tableau);
  /** Null once the model or the basis has changed since the last solve. */
  private status: LpStatus | null = null;
  private started = false;
  private cold = true;
  private costsChanged = true;
  private crossedCount = 0;
  /** Counts the edits that a saved state does not survive. */
  private revision = 0;
  private readonly primalResult = new UnscaledResult();
  private readonly dualResult = new UnscaledResult();
  private packedValues = NO_FLOATS;

  /** `tight` makes the tolerances a hundred times smaller. */
  constructor(problem?: Problem, tight?: boolean) {
    if (tight) this.tableau.toleranceScale = 0.01;
    if (!problem) return;
    this.model.load(problem);
    for (const { count, lower, upper } of [this.model.columns, this.model.rows]) {
      for (let k = 0; k < count; k++) this.crossedCount += isCrossed(lower[k], upper[k]);
    }
  }

  get columnCount(): number {
    return this.model.columns.count;
  }

  get rowCount(): number {
    return this.model.rows.count;
  }

  get hasCrossedBounds(): boolean {
    return this.crossedCount > 0;
  }

  /** It has no entries until a later row names it. */
  addColumn(lower: number, upper: number, cost: number): number {
    const column = this.model.addColumn(lower, upper, cost);
    this.crossedCount += isCrossed(lower, upper);
    this.costsChanged = true;
    this.revise();
    return column;
  }

  addRow(lower: number, upper: number, columns: ArrayLike<number>, values: ArrayLike<number>): number {
    const row = this.model.addRow(lower, upper, columns, values);
    this.crossedCount += isCrossed(lower, upper);
    this.revise();
    return row;
  }

  /** Takes ascending indices. The remaining rows keep their order. */
  removeRows(rows: ArrayLike<number>): void {
    if (rows.length === 0) return;
    if (this.started) adoptAdditions(this.tableau);
    const { lower, upper } = this.model.rows;
    let crossed = 0;
    for (let k = 0; k < rows.length; k++) crossed += isCrossed(lower[rows[k]], upper[rows[k]]);
    const newIndex = this.model.removeRows(rows);
    this.crossedCount -= crossed;
    if (this.started) dropRows(this.tableau, newIndex);
    this.primalResult.current = this.dualResult.current = false;
    this.revise();
  }

  setColumnBounds(column: number, lower: number, upper: number): void {
    if (!this.changeBounds(this.model.columns, column, lower, upper)) return;
    if (column < this.tableau.columnCount) this.tableau.loadBounds(column);
  }

  setRowBounds(row: number, lower: number, upper: number): void {
    if (!this.changeBounds(this.model.rows, row, lower, upper)) return;
    if (row < this.tableau.rowCount) this.tableau.loadBounds(this.tableau.columnCount + row);
  }

  setCost(column: number, cost: number): void {
    if (column < this.columnCount && this.model.cost[column] === cost) return;
    this.model.setCost(column, cost);
    this.costsChanged = true;
    this.revise();
  }

  columnLower(column: number): number {
    return this.model.columns.lower[column];
  }

  columnUpper(column: number): number {
    return this.model.columns.upper[column];
  }

  /** A copy of the model as it stands, with no integer columns. */
  toProblem(): Problem {
    return this.model.toProblem();
  }

  solve(limits: LpLimits = {}): LpStatus {
    const { status } = this;
    if (status === 'optimal' || status === 'infeasible' || status === 'unbounded') return status;
    this.prepare();
    this.primalResult.current = this.dualResult.current = false;
    if (this.hasCrossedBounds) {
      this.driver.farkasSign = 0;
      this.status = 'infeasible';
      return this.status;
    }
    if (status !== 'stopped') this.driver.start(this.cold);
    this.cold = false;
    this.status = this.driver.run(limits);
    return this.status;
  }

  /** After `stopped`, the objective reached on the way, for perturbed costs; −Infinity if there is none yet. */
  get objective(): number {
    if (this.status === 'infeasible') return Infinity;
    if (this.status === 'unbounded' || this.driver.phase === 'dual phase 1') return -Infinity;
    return this.tableau.objective / this.tableau.costScale + this.model.offset;
  }

  get values(): Float64Array {
    return this.primalResult.read(this.tableau, false).columns;
  }

  get activities(): Float64Array {
    return this.primalResult.read(this.tableau, false).rows;
  }

  get duals(): Float64Array {
    return this.dualResult.read(this.tableau, true).rows;
  }

  get reducedCosts(): Float64Array {
    return this.dualResult.read(this.tableau, true).columns;
  }

  get iterations(): number {
    return this.tableau.iterations;
  }

  /** Deterministic effort since the model was made, roughly the array entries touched. */
  get work(): number {
    return this.tableau.work + this.tableau.lu.work;
  }

  /**
   * After `infeasible`: row multipliers y with max over the column bounds of yᵀA·x below min over the row bounds of yᵀr.
   * All zero where crossed bounds are the proof.
   */
  farkasRay(): Float64Array {
    const ray = new Float64Array(this.rowCount);
    const { farkasSign } = this.driver;
    if (this.status !== 'infeasible' || farkasSign === 0) return ray;
    const { indices, values, count } = this.tableau.inverseRow;
    for (let k = 0; k < count; k++)
      ray[indices[k]] = farkasSign * values[indices[k]] * this.model.rows.scale[indices[k]];
    return ray;
  }

  /** After `unbounded`: a direction of the columns that stays feasible and lowers the objective. */
  unboundedRay(): Float64Array {
    return (this.status === 'unbounded' && this.driver.unboundedRay) || new Float64Array(this.columnCount);
  }

  isRowBasic(row: number): boolean {
    return row >= this.tableau.rowCount || this.tableau.positionOf[this.tableau.columnCount + row] >= 0;
  }

  getBasis(): Basis {
    this.prepare();
    return readBasis(this.tableau);
  }

  /** Rows beyond the basis's length become basic. A singular or miscounted basis is repaired. */
  setBasis(basis: Basis): void {
    this.prepare();
    installBasis(this.tableau, basis);
    this.status = null;
    this.cold = false;
  }

  /** The variable at a position of the basis: a column, or `columnCount` plus a row. */
  basicVariable(position: number): number {
    return this.factorisedTableau().basic[position];
  }

  /**
   * Row multipliers y for which `yᵀA·x − yᵀr` has the coefficient 1 for the position's variable, and 0 for the other
   * basic ones. The arrays are reused.
   */
  basisInverseRow(position: number): PackedVector {
    const tableau = this.factorisedTableau();
    const { residual } = tableau;
    residual.clear();
    residual.add(position, tableau.unit[tableau.basic[position]]);
    tableau.lu.solveTransposed(residual, false);
    const { indices, count } = residual;
    const values = grown(this.packedValues, count);
    for (let k = 0; k < count; k++) values[k] = residual.values[indices[k]] * this.model.rows.scale[indices[k]];
    this.packedValues = values;
    return { count, indices, values };
  }

  /** The basis, weights and solution, but not the bounds. Going back soon after costs no factorisation. */
  saveState(): SimplexState {
    const tableau = this.factorisedTableau();
    // Fresher factors last through the trials that follow, unless a paused solve counts on these.
    if (this.status !== 'stopped' && tableau.lu.updateCount > 20) factorise(tableau);
    return new SimplexState(tableau, this.revision);
  }

  restoreState(state: SimplexState): void {
    if (state.revision !== this.revision) throw new RangeError('The rows, columns or costs changed since this state');
    restoreBounds(this.tableau);
    state.restore(this.tableau);
    computeObjective(this.tableau);
    this.driver.phase = 'dual';
    this.status = null;
    this.primalResult.current = this.dualResult.current = false;
  }

  private revise(): void {
    this.revision++;
    this.status = null;
  }

  private changeBounds(axis: Axis, index: number, lower: number, upper: number): boolean {
    const oldLower = axis.lower[index];
    const oldUpper = axis.upper[index];
    if (lower === oldLower && upper === oldUpper && index < axis.count) return false;
    axis.setBounds(index, lower, upper);
    this.crossedCount += isCrossed(lower, upper) - isCrossed(oldLower, oldUpper);
    this.status = null;
    return true;
  }

  /** Brings the tableau up to date with the edits. */
  private prepare(): void {
    if (!this.started) this.model.scale();
    this.started = true;
    adoptAdditions(this.tableau);
    if (this.costsChanged) loadCosts(this.tableau);
    this.costsChanged = false;
  }

  private factorisedTableau(): Tableau {
    this.prepare();
    ensureFactorised(this.tableau);
    return this.tableau;
  }
}
