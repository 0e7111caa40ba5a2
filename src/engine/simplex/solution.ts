import { subtractScaled } from '../linear-algebra/kernels.ts';
import { DOWN, EITHER_WAY, NO_MOVE, type Tableau, TOLERANCE, UP } from './tableau.ts';

/** Errors are measured in tolerances. One below this is left alone. */
const NEGLIGIBLE_ERROR = 1e-3;
/** After the correction of an error below this, no second look is needed. */
const SMALL_ERROR = 0.1;
const ROUNDING = 1e-14;
const REFINEMENTS = 4;

/** Corrects the basic values until they satisfy the rows. False if the factors are too inexact for that. */
export function refinePrimal(tableau: Tableau): boolean {
  tableau.primalCurrent = true;
  for (let pass = 0; pass < REFINEMENTS; pass++) {
    const error = measureRowErrors(tableau);
    if (error < NEGLIGIBLE_ERROR) return true;
    if (Number.isFinite(error)) {
      tableau.lu.solve(tableau.residual, false);
      tableau.stepBasics(tableau.residual, 1);
      if (error < (pass > 1 ? 1 : SMALL_ERROR)) return true;
    } else for (let position = 0; position < tableau.rowCount; position++) tableau.value[tableau.basic[position]] = 0;
  }
  return false;
}

function measureRowErrors(tableau: Tableau): number {
  const { start, end, index, value: entry } = tableau.model.matrix;
  const { value, residual, primalTolerance, columnCount, rowCount } = tableau;
  residual.clear();
  let worst = 0;
  for (let row = 0; row < rowCount; row++) {
    let error = -value[columnCount + row];
    let size = 0;
    for (let k = start[row], stop = end[row]; k < stop; k++) {
      const term = entry[k] * value[index[k]];
      error += term;
      size += Math.abs(term);
    }
    if (Math.abs(error) < ROUNDING) continue;
    residual.add(row, error);
    worst = Math.max(worst, Math.abs(error) / (primalTolerance[columnCount + row] + 10 * ROUNDING * size));
  }
  tableau.work += tableau.model.entryCount + 2 * rowCount;
  return worst;
}

/** Recomputes the reduced costs from the duals, and corrects both until the basic ones vanish. False if they do not. */
export function refineDual(tableau: Tableau): boolean {
  const { residual, pivotRow, reducedCost } = tableau;
  tableau.dualCurrent = true;
  for (let pass = 0; pass < REFINEMENTS; pass++) {
    const error = measureCostErrors(tableau);
    if (error < NEGLIGIBLE_ERROR) return true;
    if (Number.isFinite(error)) {
      tableau.lu.solveTransposed(residual, false);
      pivotRow.compute(tableau, residual);
      pivotRow.subtractFrom(reducedCost, 1);
      if (error < (pass > 1 ? 1 : SMALL_ERROR)) return true;
    } else reducedCost.fill(0);
  }
  return false;
}

function measureCostErrors(tableau: Tableau): number {
  const { start, end, index, value } = tableau.model.matrix;
  const { reducedCost, cost, residual, basic, columnCount, rowCount } = tableau;
  reducedCost.set(cost.subarray(0, columnCount));
  let largestDual = 0;
  let work = columnCount + 3 * rowCount;
  for (let row = 0; row < rowCount; row++) {
    const dual = reducedCost[columnCount + row] - cost[columnCount + row];
    if (Math.abs(dual) < ROUNDING) {
      reducedCost[columnCount + row] = cost[columnCount + row];
      continue;
    }
    largestDual = Math.max(largestDual, Math.abs(dual));
    subtractScaled(reducedCost, dual, index, value, start[row], end[row]);
    work += end[row] - start[row];
  }
  residual.clear();
  let worst = 0;
  for (let position = 0; position < rowCount; position++) {
    const variable = basic[position];
    const error = reducedCost[variable];
    reducedCost[variable] = 0;
    if (Math.abs(error) < ROUNDING) continue;
    residual.add(position, error);
    worst = Math.max(worst, Math.abs(error) / (tableau.dualTolerance(variable) + 10 * ROUNDING * largestDual));
  }
  tableau.work += work;
  return worst;
}

/**
 * Puts each nonbasic variable on a bound, and lets the basic values follow. With `flip`, a boxed variable goes to the
 * bound that its reduced cost asks for. Returns the number of dual infeasibilities that remain.
 */
export function placeNonbasics(tableau: Tableau, flip: boolean): number {
  const { lower, upper, value, move, reducedCost, positionOf, change, variableCount } = tableau;
  let infeasibilities = 0;
  change.clear();
  for (let variable = 0; variable < variableCount; variable++) {
    if (positionOf[variable] >= 0) continue;
    const low = lower[variable];
    const high = upper[variable];
    const slope = reducedCost[variable];
    let way = UP;
    if (low === high) way = NO_MOVE;
    else if (low === -Infinity) way = high === Infinity ? EITHER_WAY : DOWN;
    else if (high < Infinity) {
      if (flip && Math.abs(slope) > TOLERANCE) way = slope > 0 ? UP : DOWN;
      else if (move[variable] === DOWN) way = DOWN;
      else if (move[variable] !== UP && high - value[variable] < value[variable] - low) way = DOWN;
    }
    move[variable] = way;
    if ((way === EITHER_WAY ? Math.abs(slope) : -way * slope) > TOLERANCE) infeasibilities++;
    const target = way === DOWN ? high : way === EITHER_WAY ? 0 : low;
    if (target === value[variable]) continue;
    if (tableau.primalCurrent) tableau.addColumnTo(change, variable, target - value[variable]);
    value[variable] = target;
  }
  if (!tableau.primalCurrent) refinePrimal(tableau);
  else if (change.count > 0) {
    tableau.lu.solve(change, false);
    tableau.stepBasics(change, 1);
  }
  tableau.work += 2 * variableCount;
  return infeasibilities;
}

export function computeObjective(tableau: Tableau): void {
  const { cost, value } = tableau;
  let sum = 0;
  for (let k = 0, count = tableau.costsAltered ? tableau.variableCount : tableau.columnCount; k < count; k++) {
    sum += cost[k] * value[k];
  }
  tableau.objective = sum;
}

export function isPrimalFeasible(tableau: Tableau): boolean {
  const { basic, value, lower, upper, primalTolerance, rowCount } = tableau;
  for (let position = 0; position < rowCount; position++) {
    const variable = basic[position];
    const tolerance = primalTolerance[variable];
    if (!(lower[variable] - value[variable] <= tolerance && value[variable] - upper[variable] <= tolerance))
      return false;
  }
  return true;
}

export function isDualFeasible(tableau: Tableau): boolean {
  for (let variable = 0, count = tableau.variableCount; variable < count; variable++) {
    const violation = tableau.dualViolation(variable);
    if (!(violation <= 0 || violation <= tableau.dualTolerance(variable))) return false;
  }
  return true;
}
