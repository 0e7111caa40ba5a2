import { EPSILON } from '../numerics.ts';
import { BasisStatus } from '../simplex/types.ts';
import { keepsWhole } from './integer-rules.ts';
import { isStablePivot, substitute } from './substitution.ts';
import { sideOf, type Workspace } from './workspace.ts';

const { atLower, atUpper, freeAtZero } = BasisStatus;
const LONGEST_SUBSTITUTED_COLUMN = 12;
/** The entries that a substitution may add. A search takes fewer, since its cuts rely on the rows' structure. */
const MOST_LP_FILL = 4;
const MOST_SEARCH_FILL = 0;
const DUAL_MARGIN = 1e-6;

export function reduceColumn(model: Workspace, column: number): void {
  const { rows, columns } = model;
  columns.tidy(column, rows);
  model.work += 2 * columns.length[column];
  if (columns.lower[column] === columns.upper[column]) model.fixColumn(column, atLower);
  else if (model.lazy[column] || fixUnopposed(model, column)) return;
  else if (columns.length[column] === 1 && !model.integer[column]) reduceSingleton(model, column);
  else if (columns.length[column] <= LONGEST_SUBSTITUTED_COLUMN) aggregate(model, column);
}

/** Fixes a column at a bound if neither its cost nor any row is against moving there. */
function fixUnopposed(model: Workspace, column: number): boolean {
  const { rows, columns, cost } = model;
  const { start, end, index, value } = columns.lines;
  let mayFall = cost[column] >= 0;
  let mayRise = cost[column] <= 0;
  for (let k = start[column]; k < end[column] && (mayFall || mayRise); k++) {
    const hasLower = rows.lower[index[k]] > -Infinity;
    const hasUpper = rows.upper[index[k]] < Infinity;
    if (value[k] > 0 ? hasLower : hasUpper) mayFall = false;
    if (value[k] > 0 ? hasUpper : hasLower) mayRise = false;
  }
  if (mayFall && columns.lower[column] > -Infinity) model.fixColumn(column, atLower);
  else if (mayRise && columns.upper[column] < Infinity) model.fixColumn(column, atUpper);
  else if (mayFall && mayRise) model.fixColumn(column, freeAtZero);
  return !columns.alive[column];
}

/** Whether a column's rows (or only one of them) and the other columns' bounds keep it within its own on one side. */
function isImplied({ columns, activities }: Workspace, column: number, isUpper: boolean, onlyRow: number): boolean {
  const { start, end, index, value } = columns.lines;
  const bound = (isUpper ? columns.upper : columns.lower)[column];
  if (Math.abs(bound) === Infinity) return true;
  for (let k = start[column]; k < end[column]; k++) {
    if (onlyRow >= 0 && index[k] !== onlyRow) continue;
    activities.measure(index[k]);
    const implied = activities.impliedBound(index[k], column, value[k], isUpper);
    if (isUpper ? implied <= bound + EPSILON : implied >= bound - EPSILON) return true;
  }
  return false;
}

/** Substitutes a column if its bounds cannot bind, which leaves nothing of the equation. */
function substituteIfFree(model: Workspace, row: number, column: number, pivot: number): boolean {
  const onlyRow = model.isLp ? -1 : row;
  if (!isImplied(model, column, false, onlyRow) || !isImplied(model, column, true, onlyRow)) return false;
  if (model.integer[column] && !keepsWhole(model, row, column, pivot)) return false;
  substitute(model, row, column, pivot);
  model.removeRow(row);
  return true;
}

function reduceSingleton(model: Workspace, column: number): void {
  const { rows, columns, cost } = model;
  const row = columns.lines.index[columns.lines.start[column]];
  const pivot = columns.lines.value[columns.lines.start[column]];
  if (rows.lower[row] !== rows.upper[row]) {
    // A row is tight at an optimum if it is all that stops a column that cost pushes against it.
    const side = cost[column] === 0 && rows.lower[row] === -Infinity ? atUpper : sideOf(cost[column] / pivot);
    const rises = pivot > 0 === (side === atUpper);
    if (!Number.isFinite((side === atLower ? rows.lower : rows.upper)[row]) || !isImplied(model, column, rises, row))
      return;
    // The duals of an LP survive this only if the column goes too.
    if (model.isLp && !isImplied(model, column, !rises, row)) return;
    model.fixRow(row, side);
  }
  const isStable = isStablePivot(model, row, pivot);
  if ((isStable || model.isLp) && substituteIfFree(model, row, column, pivot)) return;
  // It is the row's slack. One with a cost stays, since a penalty spread over the other columns would swamp their own.
  if (isStable && cost[column] === 0) substitute(model, row, column, pivot);
}

/** Substitutes an implied free column by its shortest equation, if that adds few entries. */
function aggregate(model: Workspace, column: number): void {
  const { rows, columns } = model;
  const { start, end, index, value } = columns.lines;
  const mostFill = model.isLp ? MOST_LP_FILL : MOST_SEARCH_FILL;
  let best = -1;
  for (let k = start[column]; k < end[column]; k++) {
    const row = index[k];
    const width = rows.length[row];
    if (rows.lower[row] !== rows.upper[row] || (best >= 0 && width >= rows.length[index[best]])) continue;
    if ((columns.length[column] - 1) * (width - 2) - width > mostFill || !isStablePivot(model, row, value[k])) continue;
    if (!model.isLp && substituteIfFree(model, row, column, value[k])) return;
    if (model.isLp) best = k;
  }
  if (best >= 0) substituteIfFree(model, index[best], column, value[best]);
}

/** Bounds the duals by the singleton columns, and fixes the rows and columns whose dual then has a known sign. */
export function fixDominated(model: Workspace): void {
  const { rows, columns, cost } = model;
  const { start, end, index, value } = columns.lines;
  const leastDual = rows.upper.map((upper) => (upper < Infinity ? -Infinity : 0));
  const mostDual = rows.lower.map((lower) => (lower > -Infinity ? Infinity : 0));
  for (let column = 0; column < cost.length; column++) {
    if (!columns.alive[column] || columns.length[column] !== 1) continue;
    columns.tidy(column, rows);
    const row = index[start[column]];
    const entry = value[start[column]];
    const unboundedAbove = columns.upper[column] === Infinity;
    const unboundedBelow = columns.lower[column] === -Infinity;
    if (entry > 0 ? unboundedAbove : unboundedBelow) mostDual[row] = Math.min(mostDual[row], cost[column] / entry);
    if (entry > 0 ? unboundedBelow : unboundedAbove) leastDual[row] = Math.max(leastDual[row], cost[column] / entry);
  }
  for (let column = 0; column < cost.length; column++) {
    if (!columns.alive[column]) continue;
    columns.tidy(column, rows);
    let least = cost[column];
    let most = least;
    for (let k = start[column]; k < end[column] && (least > -Infinity || most < Infinity); k++) {
      least -= value[k] * (value[k] > 0 ? mostDual[index[k]] : leastDual[index[k]]);
      most -= value[k] * (value[k] > 0 ? leastDual[index[k]] : mostDual[index[k]]);
    }
    if (least > DUAL_MARGIN && columns.lower[column] > -Infinity) model.fixColumn(column, atLower);
    else if (most < -DUAL_MARGIN && columns.upper[column] < Infinity) model.fixColumn(column, atUpper);
  }
  for (let row = 0; row < leastDual.length; row++) {
    if (!rows.alive[row] || rows.lower[row] === rows.upper[row]) continue;
    if (leastDual[row] > DUAL_MARGIN && rows.lower[row] > -Infinity) model.fixRow(row, atLower);
    else if (mostDual[row] < -DUAL_MARGIN && rows.upper[row] < Infinity) model.fixRow(row, atUpper);
  }
}
