import { pick } from '../linear-algebra/arrays.ts';
import type { Problem } from '../problem.ts';
import { fixDominated, reduceColumn } from './column-rules.ts';
import { mergeParallelRows } from './parallel-rows.ts';
import { reduceRow } from './row-rules.ts';
import { RULES_DUE } from './side.ts';
import type { DualSolution, Substitution, Workspace } from './workspace.ts';

const MOST_PASSES = 20;
const MOST_ROW_SWEEPS = 20;

/** Shrinks and tightens a problem, keeping at least one optimum. Yields between sweeps, and may be left at any. */
export function* presolve(model: Workspace): Generator<void> {
  // Bounds on continuous columns come last, since they hide the columns that are free to substitute.
  for (const isLate of [false, true]) {
    if (isLate) mergeParallelRows(model);
    if (isLate && !model.isLp) model.rows.due.set(model.rows.due.map((flags) => flags | RULES_DUE));
    for (let pass = 0; pass < MOST_PASSES; pass++) {
      for (let sweep = 0; sweep < MOST_ROW_SWEEPS && sweepRows(model, isLate); sweep++) yield;
      const before = model.changes;
      sweepColumns(model);
      if (model.isLp && model.changes === before) fixDominated(model);
      yield;
      if (model.changes === before) break;
    }
  }
}

/** Returns whether anything changed. */
function sweepRows(model: Workspace, boundContinuous: boolean): boolean {
  const { alive, due } = model.rows;
  const before = model.changes;
  for (let row = 0; row < alive.length; row++) {
    if (!alive[row] || !(due[row] & RULES_DUE)) continue;
    due[row] ^= RULES_DUE;
    reduceRow(model, row, boundContinuous);
  }
  return model.changes > before;
}

function sweepColumns(model: Workspace): void {
  const { alive, due } = model.columns;
  for (let column = 0; column < alive.length; column++) {
    if (!alive[column] || !due[column]) continue;
    due[column] = 0;
    reduceColumn(model, column);
  }
}

/** What presolve has left, with the former index of each row and column. */
export interface Remainder {
  readonly problem: Problem;
  readonly rows: Int32Array;
  readonly columns: Int32Array;
}

export function remainder({ rows, columns, cost, offset, integer }: Workspace): Remainder {
  const { start, end, index, value } = rows.lines;
  const keptRows = rows.survivors();
  const keptColumns = columns.survivors();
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
  const problem = {
    columnCount: keptColumns.length,
    rowCount: keptRows.length,
    offset,
    cost: pick(cost, keptColumns),
    columnLower: pick(columns.lower, keptColumns),
    columnUpper: pick(columns.upper, keptColumns),
    integer: new Uint8Array(pick(integer, keptColumns)),
    rowLower: pick(rows.lower, keptRows),
    rowUpper: pick(rows.upper, keptRows),
    rowStart,
    entryColumn,
    entryValue,
  };
  return { problem, rows: keptRows, columns: keptColumns };
}

/** The point of the original problem that has `values` in the columns that were kept. */
export function lift(
  fixedValues: Float64Array,
  substitutions: readonly Substitution[],
  kept: Int32Array,
  values: ArrayLike<number>,
): Float64Array {
  const full = fixedValues.slice();
  for (let j = 0; j < kept.length; j++) full[kept[j]] = values[j];
  for (let place = substitutions.length - 1; place >= 0; place--) {
    const { column, constant, indices, values: weights } = substitutions[place];
    full[column] = constant;
    for (let k = 0; k < indices.length; k++) full[column] += weights[k] * full[indices[k]];
  }
  return full;
}

/** Carries a basis of the smaller LP, with its duals, back to the original. An optimal one stays optimal. */
export function postsolve(model: Workspace, { rows, columns }: Remainder, found: DualSolution): DualSolution {
  // A removed row starts out basic, with no dual.
  const solution = {
    columns: new Uint8Array(model.cost.length),
    rows: new Uint8Array(model.rows.alive.length),
    duals: new Float64Array(model.rows.alive.length),
    reducedCosts: new Float64Array(model.cost.length),
  };
  for (let k = 0; k < rows.length; k++) {
    solution.rows[rows[k]] = found.rows[k];
    solution.duals[rows[k]] = found.duals[k];
  }
  for (let k = 0; k < columns.length; k++) {
    solution.columns[columns[k]] = found.columns[k];
    solution.reducedCosts[columns[k]] = found.reducedCosts[k];
  }
  for (const undo of model.undoSteps?.toReversed() ?? []) undo(solution);
  return solution;
}

export function hasOverflowed(problem: Problem): boolean {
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
