import type { Problem } from '../problem.ts';
import type { Basis } from '../simplex/types.ts';
import { fixDominated, reduceColumn } from './column-reductions.ts';
import { type DualSolution, Reduction, type Side } from './reduction.ts';
import { reduceRow } from './row-reductions.ts';

const MOST_PASSES = 30;

export interface Presolved {
  readonly problem: Problem;
  /** Carries a basis of the smaller problem, with its duals, back to the original. An optimal one stays optimal. */
  postsolve(basis: Basis, duals: Float64Array, reducedCosts: Float64Array): DualSolution;
}

/** A smaller LP with the same optimum, or null if a number overflowed. The problem must have no crossed bounds. */
export function presolve(problem: Problem): Presolved | null {
  const reduction = new Reduction(problem);
  const { rows, columns, undoSteps } = reduction;
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const stepsBefore = undoSteps.length;
    const removed = visitChanged(reduction, rows, reduceRow) + visitChanged(reduction, columns, reduceColumn);
    if (removed > 0) continue;
    fixDominated(reduction);
    if (undoSteps.length === stepsBefore) break;
  }
  const keptRows = survivors(rows);
  const keptColumns = survivors(columns);
  const reduced = extract(reduction, keptRows, keptColumns);
  if (hasOverflowed(reduced)) return null;
  return {
    problem: reduced,
    postsolve(basis: Basis, duals: Float64Array, reducedCosts: Float64Array): DualSolution {
      // A removed row starts out basic, with no dual.
      const solution = {
        columns: new Uint8Array(problem.columnCount),
        rows: new Uint8Array(problem.rowCount),
        duals: new Float64Array(problem.rowCount),
        reducedCosts: new Float64Array(problem.columnCount),
      };
      for (let k = 0; k < keptRows.length; k++) {
        solution.rows[keptRows[k]] = basis.rows[k];
        solution.duals[keptRows[k]] = duals[k];
      }
      for (let k = 0; k < keptColumns.length; k++) {
        solution.columns[keptColumns[k]] = basis.columns[k];
        solution.reducedCosts[keptColumns[k]] = reducedCosts[k];
      }
      for (let step = undoSteps.length - 1; step >= 0; step--) undoSteps[step](solution);
      return solution;
    },
  };
}

function hasOverflowed(problem: Problem): boolean {
  let sum = problem.offset;
  for (const values of [problem.cost, problem.entryValue]) for (let k = 0; k < values.length; k++) sum += values[k];
  for (const lower of [problem.rowLower, problem.columnLower]) {
    for (let k = 0; k < lower.length; k++) sum += Math.max(lower[k], 0);
  }
  for (const upper of [problem.rowUpper, problem.columnUpper]) {
    for (let k = 0; k < upper.length; k++) sum += Math.min(upper[k], 0);
  }
  return !Number.isFinite(sum);
}

/** Returns how many of the visited lines went. */
function visitChanged(reduction: Reduction, side: Side, reduce: (reduction: Reduction, line: number) => void): number {
  const { alive, changed } = side;
  let removed = 0;
  for (let line = 0; line < alive.length; line++) {
    if (!alive[line] || !changed[line]) continue;
    changed[line] = 0;
    reduce(reduction, line);
    removed += 1 - alive[line];
  }
  return removed;
}

function survivors({ alive }: Side): Int32Array {
  const kept = new Int32Array(alive.length);
  let count = 0;
  for (let line = 0; line < alive.length; line++) if (alive[line]) kept[count++] = line;
  return kept.subarray(0, count);
}

function pick(values: Float64Array, kept: Int32Array): Float64Array {
  const picked = new Float64Array(kept.length);
  for (let k = 0; k < kept.length; k++) picked[k] = values[kept[k]];
  return picked;
}

function extract({ rows, columns, cost, offset }: Reduction, keptRows: Int32Array, keptColumns: Int32Array): Problem {
  const { start, end, index, value } = rows.lines;
  const newColumn = new Int32Array(cost.length);
  for (let k = 0; k < keptColumns.length; k++) newColumn[keptColumns[k]] = k;
  const rowStart = new Int32Array(keptRows.length + 1);
  for (let k = 0; k < keptRows.length; k++) rowStart[k + 1] = rowStart[k] + rows.length[keptRows[k]];
  const entryColumn = new Int32Array(rowStart[keptRows.length]);
  const entryValue = new Float64Array(entryColumn.length);
  let at = 0;
  for (const row of keptRows) {
    rows.tidy(row, columns);
    for (let k = start[row]; k < end[row]; k++) {
      entryColumn[at] = newColumn[index[k]];
      entryValue[at++] = value[k];
    }
  }
  return {
    columnCount: keptColumns.length,
    rowCount: keptRows.length,
    offset,
    cost: pick(cost, keptColumns),
    columnLower: pick(columns.lower, keptColumns),
    columnUpper: pick(columns.upper, keptColumns),
    integer: new Uint8Array(keptColumns.length),
    rowLower: pick(rows.lower, keptRows),
    rowUpper: pick(rows.upper, keptRows),
    rowStart,
    entryColumn,
    entryValue,
  };
}
