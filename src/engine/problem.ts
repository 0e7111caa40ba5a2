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

export const NO_ROWS = {
  rowCount: 0,
  rowLower: new Float64Array(0),
  rowUpper: new Float64Array(0),
  rowStart: new Int32Array(1),
  entryColumn: new Int32Array(0),
  entryValue: new Float64Array(0),
};

/** Its entries are views of the problem's. */
export function rowAt({ rowLower, rowUpper, rowStart, entryColumn, entryValue }: Problem, row: number): SparseRow {
  const indices = entryColumn.subarray(rowStart[row], rowStart[row + 1]);
  const values = entryValue.subarray(rowStart[row], rowStart[row + 1]);
  return { lower: rowLower[row], upper: rowUpper[row], indices, values };
}

export function activityOf(row: SparseRow, values: ArrayLike<number>): number {
  let sum = 0;
  for (let k = 0; k < row.indices.length; k++) sum += row.values[k] * values[row.indices[k]];
  return sum;
}
