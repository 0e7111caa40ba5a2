import { BasisStatus } from '../simplex/types.ts';
import { type DualSolution, PRESOLVE_TOLERANCE, type Reduction, sideOf, sideThrough } from './reduction.ts';
import { substitute } from './substitution.ts';

const { basic, atLower, atUpper } = BasisStatus;
/** The most that the two coefficients of a substituted equation may differ by. */
const LARGEST_RATIO = 1e3;

/** A row that shows infeasibility stays, so that the simplex method finds the proof. */
export function reduceRow(reduction: Reduction, row: number): void {
  const { rows, columns } = reduction;
  removeFixedColumns(reduction, row);
  reduction.measureRow(row, -1);
  const { least, most } = reduction;
  const lower = rows.lower[row];
  const upper = rows.upper[row];
  if (lower > upper || least > upper + PRESOLVE_TOLERANCE || most < lower - PRESOLVE_TOLERANCE) return;
  if (least >= lower - PRESOLVE_TOLERANCE && most <= upper + PRESOLVE_TOLERANCE) rows.remove(row, columns);
  else if (rows.length[row] === 1) removeSingleton(reduction, row);
  else if (least >= upper - PRESOLVE_TOLERANCE) removeForcing(reduction, row, atUpper);
  else if (most <= lower + PRESOLVE_TOLERANCE) removeForcing(reduction, row, atLower);
  else if (rows.length[row] === 2 && lower === upper) removeDoubleton(reduction, row);
}

function removeFixedColumns(reduction: Reduction, row: number): void {
  const { start, end, index } = reduction.rows.lines;
  const { lower, upper, alive } = reduction.columns;
  for (let k = start[row]; k < end[row]; k++) {
    if (lower[index[k]] === upper[index[k]] && alive[index[k]]) reduction.fixColumn(index[k], atLower);
  }
}

/**
 * Narrows a column to `low ≤ coefficient·x ≤ high`. Returns a postsolve step: if the column rests on a bound that came
 * from here, it becomes basic, the row's dual takes over its reduced cost, and the step gives the side that binds.
 */
function narrowColumn(
  reduction: Reduction,
  row: number,
  column: number,
  coefficient: number,
  low: number,
  high: number,
): (solution: DualSolution) => number {
  const { columns } = reduction;
  const lower = (coefficient > 0 ? low : high) / coefficient;
  const upper = (coefficient > 0 ? high : low) / coefficient;
  const raised = lower > columns.lower[column];
  const lowered = upper < columns.upper[column];
  if (raised) columns.lower[column] = Math.min(lower, columns.upper[column]);
  if (lowered) columns.upper[column] = Math.max(upper, columns.lower[column]);
  if (raised || lowered) columns.touch(column, reduction.rows);
  return (solution) => {
    const side = solution.columns[column];
    if (!(side === atLower ? raised : side === atUpper && lowered)) return basic;
    solution.duals[row] += solution.reducedCosts[column] / coefficient;
    solution.reducedCosts[column] = 0;
    solution.columns[column] = basic;
    return sideThrough(side, coefficient);
  };
}

function removeSingleton(reduction: Reduction, row: number): void {
  const { rows, columns } = reduction;
  const { start, index, value } = rows.lines;
  const undo = narrowColumn(reduction, row, index[start[row]], value[start[row]], rows.lower[row], rows.upper[row]);
  rows.remove(row, columns);
  reduction.undoSteps.push((solution) => {
    solution.rows[row] = undo(solution);
  });
}

/** The row can reach its bound at `side` only with every column at a bound. */
function removeForcing(reduction: Reduction, row: number, side: number): void {
  const { lines } = reduction.rows;
  const sign = side === atLower ? 1 : -1;
  const isEquation = reduction.rows.lower[row] === reduction.rows.upper[row];
  reduction.rows.remove(row, reduction.columns);
  reduction.undoSteps.push(({ columns, rows, duals, reducedCosts }) => {
    // The least dual that puts every reduced cost on its right side.
    const { start, end, index, value } = lines;
    let entering = -1;
    for (let k = start[row]; k < end[row]; k++) {
      const dual = reducedCosts[index[k]] / value[k];
      if (sign * dual <= sign * duals[row]) continue;
      duals[row] = dual;
      entering = index[k];
    }
    if (entering < 0) return;
    for (let k = start[row]; k < end[row]; k++) reducedCosts[index[k]] -= duals[row] * value[k];
    columns[entering] = basic;
    rows[row] = isEquation ? sideOf(duals[row]) : side;
  });
  for (let k = lines.start[row]; k < lines.end[row]; k++) {
    reduction.fixColumn(lines.index[k], sideOf(-sign * lines.value[k]));
  }
}

/** In an equation of two columns, one hands its bounds to the other and is substituted. */
function removeDoubleton(reduction: Reduction, row: number): void {
  const { rows, columns } = reduction;
  const { start, index, value } = rows.lines;
  const first = start[row];
  const ratio = Math.abs(value[first] / value[first + 1]);
  if (ratio > LARGEST_RATIO || ratio < 1 / LARGEST_RATIO) return;
  const goneAt = columns.length[index[first]] <= columns.length[index[first + 1]] ? first : first + 1;
  const keptAt = 2 * first + 1 - goneAt;
  const gone = index[goneAt];
  const pivot = value[goneAt];
  const low = rows.lower[row] - pivot * (pivot > 0 ? columns.upper[gone] : columns.lower[gone]);
  const high = rows.lower[row] - pivot * (pivot > 0 ? columns.lower[gone] : columns.upper[gone]);
  const undo = narrowColumn(reduction, row, index[keptAt], value[keptAt], low, high);
  reduction.undoSteps.push((solution) => {
    const dualBefore = solution.duals[row];
    const side = undo(solution);
    if (side === basic) return;
    solution.columns[gone] = sideThrough(side, -pivot);
    solution.reducedCosts[gone] = (dualBefore - solution.duals[row]) * pivot;
    solution.rows[row] = sideOf(solution.duals[row]);
  });
  substitute(reduction, row, gone, pivot);
}
