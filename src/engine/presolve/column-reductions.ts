import { BasisStatus } from '../simplex/types.ts';
import { PRESOLVE_TOLERANCE, type Reduction, sideOf, sideThrough } from './reduction.ts';
import { substitute } from './substitution.ts';

const { basic, atLower, atUpper, freeAtZero } = BasisStatus;
/** Longer rows are not searched for implied bounds, which keeps presolve linear in the nonzeros. */
const LONGEST_ROW = 300;
const LONGEST_SUBSTITUTED_COLUMN = 12;
const MOST_FILL = 4;
const PIVOT_THRESHOLD = 0.01;
const DUAL_MARGIN = 1e-6;

export function reduceColumn(reduction: Reduction, column: number): void {
  const { rows, columns } = reduction;
  columns.tidy(column, rows);
  if (columns.lower[column] === columns.upper[column]) reduction.fixColumn(column, atLower);
  else if (fixUnopposed(reduction, column)) return;
  else if (columns.length[column] === 1) reduceSingleton(reduction, column);
  else if (columns.length[column] <= LONGEST_SUBSTITUTED_COLUMN) aggregate(reduction, column);
}

/** Fixes a column at a bound if neither its cost nor any row is against moving there. */
function fixUnopposed(reduction: Reduction, column: number): boolean {
  const { rows, columns, cost } = reduction;
  const { start, end, index, value } = columns.lines;
  let mayFall = cost[column] >= 0;
  let mayRise = cost[column] <= 0;
  for (let k = start[column]; k < end[column] && (mayFall || mayRise); k++) {
    const hasLower = rows.lower[index[k]] > -Infinity;
    const hasUpper = rows.upper[index[k]] < Infinity;
    if (value[k] > 0 ? hasLower : hasUpper) mayFall = false;
    if (value[k] > 0 ? hasUpper : hasLower) mayRise = false;
  }
  if (mayFall && columns.lower[column] > -Infinity) reduction.fixColumn(column, atLower);
  else if (mayRise && columns.upper[column] < Infinity) reduction.fixColumn(column, atUpper);
  else if (mayFall && mayRise) reduction.fixColumn(column, freeAtZero);
  return !columns.alive[column];
}

/** Whether the rows and the other columns' bounds keep a column within its own. */
function isImpliedFree(reduction: Reduction, column: number): boolean {
  const { rows, columns } = reduction;
  const { start, end, index, value } = columns.lines;
  let needsLower = columns.lower[column] > -Infinity;
  let needsUpper = columns.upper[column] < Infinity;
  for (let k = start[column]; k < end[column] && (needsLower || needsUpper); k++) {
    const row = index[k];
    if (rows.length[row] > LONGEST_ROW) continue;
    reduction.measureRow(row, column);
    const low = (rows.lower[row] - reduction.most) / value[k];
    const high = (rows.upper[row] - reduction.least) / value[k];
    if ((value[k] > 0 ? low : high) >= columns.lower[column] - PRESOLVE_TOLERANCE) needsLower = false;
    if ((value[k] > 0 ? high : low) <= columns.upper[column] + PRESOLVE_TOLERANCE) needsUpper = false;
  }
  return !needsLower && !needsUpper;
}

function isStablePivot({ rows, columns }: Reduction, row: number, pivot: number): boolean {
  rows.tidy(row, columns);
  const { start, end, value } = rows.lines;
  for (let k = start[row]; k < end[row]; k++) if (Math.abs(pivot) < PIVOT_THRESHOLD * Math.abs(value[k])) return false;
  return true;
}

function reduceSingleton(reduction: Reduction, column: number): void {
  const { rows, columns } = reduction;
  const { start, index, value } = columns.lines;
  const row = index[start[column]];
  const pivot = value[start[column]];
  if (rows.lower[row] === rows.upper[row]) {
    if (isImpliedFree(reduction, column)) substitute(reduction, row, column, pivot);
    else if (reduction.cost[column] === 0 && rows.length[row] <= LONGEST_ROW && isStablePivot(reduction, row, pivot)) {
      removeSlack(reduction, row, column, pivot);
    }
    return;
  }
  // A free singleton sets its row's dual, and so the side that the row rests on.
  const dual = reduction.cost[column] / pivot;
  const side = dual === 0 && rows.lower[row] === -Infinity ? atUpper : sideOf(dual);
  const bound = side === atLower ? rows.lower[row] : rows.upper[row];
  if (!Number.isFinite(bound) || !isImpliedFree(reduction, column)) return;
  reduction.fixRow(row, side);
  substitute(reduction, row, column, pivot);
}

/**
 * A singleton in an equation is that row's slack: its bounds become the row's. One with a cost stays, since a penalty
 * spread over the row's other columns would swamp their own costs.
 */
function removeSlack(reduction: Reduction, row: number, column: number, pivot: number): void {
  const { rows, columns } = reduction;
  columns.remove(column, rows);
  rows.lower[row] -= pivot * (pivot > 0 ? columns.upper[column] : columns.lower[column]);
  rows.upper[row] -= pivot * (pivot > 0 ? columns.lower[column] : columns.upper[column]);
  rows.touch(row, columns);
  reduction.undoSteps.push((solution) => {
    const side = solution.rows[row];
    solution.columns[column] = side === basic ? basic : sideThrough(side, -pivot);
    solution.reducedCosts[column] = -pivot * solution.duals[row];
    solution.rows[row] = sideOf(solution.duals[row]);
  });
}

/** Substitutes an implied free column by its shortest equation, if that adds few entries. */
function aggregate(reduction: Reduction, column: number): void {
  const { rows, columns } = reduction;
  const { start, end, index, value } = columns.lines;
  const height = columns.length[column];
  let best = -1;
  let shortest = LONGEST_ROW;
  for (let k = start[column]; k < end[column]; k++) {
    const row = index[k];
    const width = rows.length[row];
    if (rows.lower[row] !== rows.upper[row] || width >= shortest) continue;
    if ((height - 1) * (width - 1) - height - width + 1 > MOST_FILL || !isStablePivot(reduction, row, value[k]))
      continue;
    best = k;
    shortest = width;
  }
  if (best >= 0 && isImpliedFree(reduction, column)) substitute(reduction, index[best], column, value[best]);
}

/** Bounds the duals by the singleton columns, and fixes the rows and columns whose dual then has a known sign. */
export function fixDominated(reduction: Reduction): void {
  const { rows, columns, cost } = reduction;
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
    if (least > DUAL_MARGIN && columns.lower[column] > -Infinity) reduction.fixColumn(column, atLower);
    else if (most < -DUAL_MARGIN && columns.upper[column] < Infinity) reduction.fixColumn(column, atUpper);
  }
  for (let row = 0; row < leastDual.length; row++) {
    if (!rows.alive[row] || rows.lower[row] === rows.upper[row]) continue;
    if (leastDual[row] > DUAL_MARGIN && rows.lower[row] > -Infinity) reduction.fixRow(row, atLower);
    else if (mostDual[row] < -DUAL_MARGIN && rows.upper[row] < Infinity) reduction.fixRow(row, atUpper);
  }
}
