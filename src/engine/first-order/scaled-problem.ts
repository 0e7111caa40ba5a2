import { pick } from '../linear-algebra/arrays.ts';
import type { Problem } from '../problem.ts';

/** A problem without its fixed columns and the rows that cannot bind, scaled so that its matrix has a norm of at most 1. */
export interface ScaledProblem extends Omit<Problem, 'offset' | 'integer'> {
  /** Where each column and row stands in the original. */
  readonly columns: Int32Array;
  readonly rows: Int32Array;
  /** An original value is the scaled one times its column's scale, and an original dual times its row's. */
  readonly columnScale: Float64Array;
  readonly rowScale: Float64Array;
}

function reduced(problem: Problem): ScaledProblem {
  const { columnLower, columnUpper, rowStart, entryColumn, entryValue } = problem;
  const columns = new Int32Array(problem.columnCount);
  const newColumn = new Int32Array(problem.columnCount).fill(-1);
  let columnCount = 0;
  for (let column = 0; column < problem.columnCount; column++) {
    if (columnLower[column] >= columnUpper[column]) continue;
    newColumn[column] = columnCount;
    columns[columnCount++] = column;
  }
  const kept = {
    rows: new Int32Array(problem.rowCount),
    rowLower: new Float64Array(problem.rowCount),
    rowUpper: new Float64Array(problem.rowCount),
    rowStart: new Int32Array(problem.rowCount + 1),
    entryColumn: new Int32Array(rowStart[problem.rowCount]),
    entryValue: new Float64Array(rowStart[problem.rowCount]),
  };
  let rowCount = 0;
  for (let row = 0; row < problem.rowCount; row++) {
    let at = kept.rowStart[rowCount];
    let fixed = 0;
    let least = 0;
    let most = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const column = entryColumn[k];
      const value = entryValue[k];
      if (newColumn[column] < 0 || value === 0) {
        fixed += value === 0 ? 0 : value * columnLower[column];
        continue;
      }
      least += value * (value > 0 ? columnLower : columnUpper)[column];
      most += value * (value > 0 ? columnUpper : columnLower)[column];
      kept.entryColumn[at] = newColumn[column];
      kept.entryValue[at++] = value;
    }
    const lower = problem.rowLower[row] - fixed;
    const upper = problem.rowUpper[row] - fixed;
    if (at === kept.rowStart[rowCount] || (least >= lower && most <= upper)) continue;
    kept.rows[rowCount] = row;
    kept.rowLower[rowCount] = lower;
    kept.rowUpper[rowCount++] = upper;
    kept.rowStart[rowCount] = at;
  }
  const free = columns.subarray(0, columnCount);
  return {
    ...kept,
    columnCount,
    rowCount,
    columns,
    cost: pick(problem.cost, free),
    columnLower: pick(columnLower, free),
    columnUpper: pick(columnUpper, free),
    columnScale: new Float64Array(columnCount),
    rowScale: new Float64Array(rowCount),
  };
}

/** Measures each column by its range, and each row by its largest term. A column with no range takes the size of its rows. */
function scaleByRanges(problem: ScaledProblem): void {
  const { columnCount, rowCount, rowStart, entryColumn, entryValue, columnScale, rowScale } = problem;
  for (let column = 0; column < columnCount; column++) {
    const range = problem.columnUpper[column] - problem.columnLower[column];
    columnScale[column] = range < Infinity ? range : 0;
  }
  const largest = new Float64Array(columnCount);
  for (let row = 0; row < rowCount; row++) {
    let size = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
      size = Math.max(size, Math.abs(entryValue[k]) * columnScale[entryColumn[k]]);
    rowScale[row] = 1 / (size || 1);
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
      largest[entryColumn[k]] = Math.max(largest[entryColumn[k]], Math.abs(entryValue[k]) * rowScale[row]);
  }
  for (let column = 0; column < columnCount; column++) columnScale[column] ||= 1 / (largest[column] || 1);
}

/** Divides each row and column by the root of its entries' sum (Pock and Chambolle 2011), which bounds the norm by 1. */
function scaleBySums(problem: ScaledProblem): void {
  const { columnCount, rowCount, rowStart, entryColumn, entryValue, columnScale, rowScale } = problem;
  const columnSums = new Float64Array(columnCount);
  for (let row = 0; row < rowCount; row++) {
    let sum = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const size = Math.abs(entryValue[k]) * rowScale[row] * columnScale[entryColumn[k]];
      sum += size;
      columnSums[entryColumn[k]] += size;
    }
    rowScale[row] /= Math.sqrt(sum);
  }
  for (let column = 0; column < columnCount; column++) columnScale[column] /= Math.sqrt(columnSums[column] || 1);
}

export function scaledProblem(original: Problem): ScaledProblem {
  const problem = reduced(original);
  const { columnCount, rowCount, rowStart, entryColumn, entryValue, columnScale, rowScale } = problem;
  scaleByRanges(problem);
  scaleBySums(problem);
  for (let column = 0; column < columnCount; column++) {
    problem.cost[column] *= columnScale[column];
    problem.columnLower[column] /= columnScale[column];
    problem.columnUpper[column] /= columnScale[column];
  }
  for (let row = 0; row < rowCount; row++) {
    problem.rowLower[row] *= rowScale[row];
    problem.rowUpper[row] *= rowScale[row];
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++)
      entryValue[k] *= rowScale[row] * columnScale[entryColumn[k]];
  }
  return problem;
}
