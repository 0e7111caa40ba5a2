import type { Problem, SparseRow } from '../problem.ts';

/** `cutoff`: the optimum is proven to be above the cutoff. `stopped`: a limit was hit. `unknown`: numerical trouble. */
export type LpStatus = 'optimal' | 'infeasible' | 'unbounded' | 'cutoff' | 'stopped' | 'unknown';

export interface LpLimits {
  /** Iterations allowed in this call. The next `solve` goes on from where it stopped. */
  readonly iterations?: number;
  readonly cutoff?: number;
  /** Polled every few milliseconds of work. */
  readonly shouldStop?: () => boolean;
}

/** Where each column, and each row's activity, stands: one of `BasisStatus`. */
export interface Basis {
  readonly columns: Uint8Array;
  readonly rows: Uint8Array;
}

export const BasisStatus = { basic: 0, atLower: 1, atUpper: 2, freeAtZero: 3 } as const;

/**
 * A linear minimisation that is edited and solved again from its last basis.
 *
 * Signs: `reducedCosts = cost − Aᵀ·duals`, so a dual is the optimum's derivative by its row's active bound.
 * The result arrays are unscaled views that hold until the next edit or solve, and may be longer than the counts.
 */
export interface IncrementalLp {
  readonly columnCount: number;
  readonly rowCount: number;
  addColumn(lower: number, upper: number, cost: number, rows?: ArrayLike<number>, values?: ArrayLike<number>): number;
  addRow(lower: number, upper: number, columns: ArrayLike<number>, values: ArrayLike<number>): number;
  /** Takes ascending indices. The remaining rows keep their order. */
  removeRows(rows: ArrayLike<number>): void;
  setColumnBounds(column: number, lower: number, upper: number): void;
  setRowBounds(row: number, lower: number, upper: number): void;
  setCost(column: number, cost: number): void;
  columnLower(column: number): number;
  columnUpper(column: number): number;
  row(row: number): SparseRow;
  /** A copy of the model as it stands, with no integer columns. */
  toProblem(): Problem;

  solve(limits?: LpLimits): LpStatus;
  readonly objective: number;
  readonly values: Float64Array;
  readonly activities: Float64Array;
  readonly duals: Float64Array;
  readonly reducedCosts: Float64Array;
  /** Simplex iterations since the model was made. */
  readonly iterations: number;
  /** Deterministic effort since the model was made, roughly the array entries touched. */
  readonly work: number;
  /** After `infeasible`: row multipliers y with max over the column bounds of yᵀA·x below min over the row bounds of yᵀr. */
  farkasRay(): Float64Array;

  isRowBasic(row: number): boolean;
  getBasis(): Basis;
  /** Rows beyond the basis's length become basic. A singular or miscounted basis is repaired. */
  setBasis(basis: Basis): void;
}
