import { EPSILON } from '../numerics.ts';
import { BasisStatus } from '../simplex/types.ts';
import { keepsWhole, roundSides, tightenRow } from './integer-rules.ts';
import { RULES_DUE } from './side.ts';
import { isStablePivot, substitute } from './substitution.ts';
import { sideOf, sideThrough, type Workspace } from './workspace.ts';

const { basic, atLower, atUpper } = BasisStatus;
const FORCING_TOLERANCE = 1e-11;

/** Applies every rule that needs one row alone. `boundContinuous` also gives continuous columns their implied bounds. */
export function reduceRow(model: Workspace, row: number, boundContinuous: boolean): void {
  const { rows, activities } = model;
  model.work += 30 + 12 * rows.length[row];
  visitColumns(model, row);
  activities.measure(row);
  if (!model.isLp) roundSides(model, row);
  const least = activities.least(row);
  const most = activities.most(row);
  const lower = rows.lower[row];
  const upper = rows.upper[row];
  const tolerance = model.tolerance + (model.isLp ? 0 : 1e-12 * activities.magnitude[row]);
  if (least > upper + tolerance || most < lower - tolerance || lower > upper + tolerance) model.infeasible = true;
  else if (rows.length[row] === 0 || (least >= lower - EPSILON && most <= upper + EPSILON)) model.removeRow(row);
  else if (rows.length[row] === 1) removeSingleton(model, row);
  else if (least >= upper - FORCING_TOLERANCE) removeForcing(model, row, atUpper);
  else if (most <= lower + FORCING_TOLERANCE) removeForcing(model, row, atLower);
  else if (rows.length[row] === 2 && lower === upper && removeDoubleton(model, row)) return;
  else if (!model.isLp) tightenRow(model, row, boundContinuous);
}

/** Removes a changed row's fixed columns, and marks those that it may now keep within their bounds. */
function visitColumns(model: Workspace, row: number): void {
  const { start, end, index } = model.rows.lines;
  const { lower, upper, alive, length, due } = model.columns;
  const isEquation = model.rows.lower[row] === model.rows.upper[row];
  for (let k = start[row]; k < end[row]; k++) {
    const column = index[k];
    if (!alive[column]) continue;
    if (lower[column] === upper[column]) model.fixColumn(column, atLower);
    else if (isEquation || length[column] === 1) due[column] |= RULES_DUE;
  }
}

function removeSingleton(model: Workspace, row: number): void {
  const { rows, columns } = model;
  const column = rows.lines.index[rows.lines.start[row]];
  const entry = rows.lines.value[rows.lines.start[row]];
  const lower = (entry > 0 ? rows.lower : rows.upper)[row] / entry;
  const upper = (entry > 0 ? rows.upper : rows.lower)[row] / entry;
  const raised = lower > columns.lower[column];
  const lowered = upper < columns.upper[column];
  model.restrict(column, lower, upper);
  if (rows.status[row] !== basic) columns.status[column] = rows.status[row];
  model.removeRow(row);
  // If the column rests on a bound that came from here, it becomes basic, and the row takes over its reduced cost.
  model.undoSteps?.push((solution) => {
    const side = solution.columns[column];
    if (!(side === atLower ? raised : side === atUpper && lowered)) return;
    solution.duals[row] = solution.reducedCosts[column] / entry;
    solution.reducedCosts[column] = 0;
    solution.columns[column] = basic;
    solution.rows[row] = sideThrough(side, entry);
  });
}

/** The row can reach its bound at `side` only with every column at a bound. */
function removeForcing(model: Workspace, row: number, side: number): void {
  const { lines } = model.rows;
  const sign = side === atLower ? 1 : -1;
  const isEquation = model.rows.lower[row] === model.rows.upper[row];
  model.removeRow(row);
  model.undoSteps?.push(({ columns, rows, duals, reducedCosts }) => {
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
    model.fixColumn(lines.index[k], sideOf(-sign * lines.value[k]));
  }
}

/** In an equation of two columns, the shorter is substituted and hands its bounds to the other. */
function removeDoubleton(model: Workspace, row: number): boolean {
  const { rows, columns } = model;
  const { start, end, index, value } = rows.lines;
  let best = -1;
  for (let k = start[row]; k < end[row]; k++) {
    if (best >= 0 && columns.length[index[k]] >= columns.length[index[best]]) continue;
    const isStable = isStablePivot(model, row, value[k]);
    if (isStable && (!model.integer[index[k]] || keepsWhole(model, row, index[k], value[k]))) best = k;
  }
  if (best < 0) return false;
  substitute(model, row, index[best], value[best]);
  removeSingleton(model, row);
  return true;
}
