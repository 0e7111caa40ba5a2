/** `lower ≤ Σ values[k]·x[indices[k]] ≤ upper`. No index appears twice. */
export interface SparseRow {
  readonly lower: number;
  readonly upper: number;
  readonly indices: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

/**
 * A model as plain data: minimise `offset + Σ cost·x + Σ quadratic·x²` over bounded rows and columns.
 * The matrix is stored by rows. A missing bound is ±Infinity.
 */
export interface Problem {
  readonly columnCount: number;
  readonly rowCount: number;
  readonly offset: number;
  readonly cost: Float64Array;
  /** Non-negative coefficients of x², where the objective has any. */
  readonly quadratic?: Float64Array;
  readonly columnLower: Float64Array;
  readonly columnUpper: Float64Array;
  /** 1 for an integer column. */
  readonly integer: Uint8Array;
  readonly rowLower: Float64Array;
  readonly rowUpper: Float64Array;
  /** Row i holds the entries from rowStart[i] up to rowStart[i + 1]. */
  readonly rowStart: Int32Array;
  readonly entryColumn: Int32Array;
  readonly entryValue: Float64Array;
}
