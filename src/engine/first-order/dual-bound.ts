import { subtractScaled, sumOfProducts } from '../linear-algebra/kernels.ts';
import type { Problem } from '../problem.ts';

const MOST_SHRINKS = 3;
/** Shrinking goes this much further than it must, so that rounding cannot undo it. */
const SHRINK_MARGIN = 1 - 1e-9;

export function reducedCosts(
  { cost, rowCount, rowStart, entryColumn, entryValue }: Omit<Problem, 'offset' | 'integer'>,
  duals: Float64Array,
): Float64Array {
  const reduced = cost.slice();
  for (let row = 0; row < rowCount; row++)
    if (duals[row] !== 0)
      subtractScaled(reduced, duals[row], entryColumn, entryValue, rowStart[row], rowStart[row + 1]);
  return reduced;
}

/** Shrinks the duals of the rows that would send a column to a missing bound. Says whether there were any. */
function shrinkDuals(problem: Problem, duals: Float64Array, reduced: Float64Array): boolean {
  const { cost, columnLower, columnUpper, rowStart, entryColumn } = problem;
  const shares = new Float64Array(problem.columnCount).fill(1);
  let any = false;
  for (let column = 0; column < problem.columnCount; column++) {
    if (reduced[column] === 0 || Number.isFinite((reduced[column] > 0 ? columnLower : columnUpper)[column])) continue;
    const share = cost[column] / (cost[column] - reduced[column]);
    shares[column] = share > 0 && share <= 1 ? SHRINK_MARGIN * share : 0;
    any = true;
  }
  for (let row = 0; any && row < problem.rowCount; row++) {
    let share = 1;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) share = Math.min(share, shares[entryColumn[k]]);
    duals[row] *= share;
  }
  return any;
}

/** What weak duality proves of the optimum from any duals with the right signs, however far from optimal they are. */
export function dualBound(problem: Problem, given: Float64Array): number {
  const duals = given.slice();
  let reduced = reducedCosts(problem, duals);
  for (let shrinks = 0; shrinks < MOST_SHRINKS && shrinkDuals(problem, duals, reduced); shrinks++)
    reduced = reducedCosts(problem, duals);
  let bound = problem.offset;
  for (let row = 0; row < problem.rowCount; row++)
    if (duals[row] !== 0) bound += duals[row] * (duals[row] > 0 ? problem.rowLower : problem.rowUpper)[row];
  for (let column = 0; column < problem.columnCount; column++) {
    const cost = reduced[column];
    if (cost !== 0) bound += cost * (cost > 0 ? problem.columnLower : problem.columnUpper)[column];
  }
  return Number.isNaN(bound) ? -Infinity : bound;
}

/** What the rows' violations would cost at these duals. */
export function pricedViolation(problem: Problem, values: Float64Array, duals: Float64Array): number {
  const { rowStart, entryColumn, entryValue, rowLower, rowUpper } = problem;
  let sum = 0;
  for (let row = 0; row < problem.rowCount; row++) {
    if (duals[row] === 0) continue;
    const activity = sumOfProducts(values, entryColumn, entryValue, rowStart[row], rowStart[row + 1]);
    sum += Math.abs(duals[row]) * Math.max(0, rowLower[row] - activity, activity - rowUpper[row]);
  }
  return sum;
}
