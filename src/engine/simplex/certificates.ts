import { restoreCosts } from './alterations.ts';
import { refineDual } from './solution.ts';
import { type Tableau, TOLERANCE } from './tableau.ts';

/** A smaller coefficient of an unbounded variable is taken for rounding noise. */
const NOISE = 1e-9;

/**
 * Checks, without the factors, that `sign` times the inverse row proves infeasibility: the rows so combined say that a
 * sum is zero, which the bounds keep negative. Multipliers that are noise are removed from the inverse row.
 */
export function provesInfeasibility(tableau: Tableau, sign: number): boolean {
  const { lower, upper, columnCount, inverseRow, pivotRow } = tableau;
  const { start, end, index, value } = tableau.model.matrix;
  const coefficients = pivotRow.entries.fill(0, 0, columnCount);
  let highest = 0;
  let size = 0;
  for (let at = 0; at < inverseRow.count; at++) {
    const row = inverseRow.indices[at];
    const multiplier = sign * inverseRow.values[row];
    const term = -multiplier * (multiplier > 0 ? lower[columnCount + row] : upper[columnCount + row]);
    if (!Number.isFinite(term)) {
      inverseRow.values[row] = 0;
      continue;
    }
    highest += term;
    size += Math.abs(term);
    for (let k = start[row]; k < end[row]; k++) coefficients[index[k]] += multiplier * value[k];
  }
  for (let column = 0; column < columnCount; column++) {
    const coefficient = coefficients[column];
    if (coefficient === 0) continue;
    let term = coefficient * (coefficient > 0 ? upper[column] : lower[column]);
    if (term === Infinity && Math.abs(coefficient) < NOISE) term = Math.abs(coefficient * tableau.value[column]);
    highest += term;
    size += Math.abs(term);
  }
  tableau.work += 2 * columnCount;
  return highest < -(0.1 * NOISE + 1e-13 * size);
}

/** The lower bound on the scaled objective that the basis's duals give for the true costs. Changes nothing. */
export function provenBound(tableau: Tableau): number {
  const { costsAltered, perturbed, variableCount } = tableau;
  if (!costsAltered) return refineDual(tableau) ? lagrangianBound(tableau) : -Infinity;
  const cost = tableau.cost.slice(0, variableCount);
  const reducedCost = tableau.reducedCost.slice(0, variableCount);
  restoreCosts(tableau);
  const bound = provenBound(tableau);
  tableau.cost.set(cost);
  tableau.reducedCost.set(reducedCost);
  tableau.costsAltered = true;
  tableau.perturbed = perturbed;
  return bound;
}

function lagrangianBound({ reducedCost, lower, upper, value, variableCount }: Tableau): number {
  let bound = 0;
  for (let variable = 0; variable < variableCount; variable++) {
    const slope = reducedCost[variable];
    if (slope === 0) continue;
    const cheapest = slope > 0 ? lower[variable] : upper[variable];
    bound += slope * (Math.abs(slope) <= TOLERANCE && !Number.isFinite(cheapest) ? value[variable] : cheapest);
  }
  return bound;
}

/** The unscaled direction of the columns as the entering variable moves, if it lowers the cost; else null. */
export function improvingRay(tableau: Tableau, entering: number, direction: number): Float64Array | null {
  const { columnCount, basic, unit } = tableau;
  const { indices, values, count } = tableau.pivotColumn;
  const ray = new Float64Array(columnCount);
  if (entering < columnCount) ray[entering] = direction * unit[entering];
  for (let k = 0; k < count; k++) {
    const variable = basic[indices[k]];
    const rate = values[indices[k]];
    if (variable < columnCount) ray[variable] = -direction * rate * unit[variable];
  }
  let slope = 0;
  let size = 0;
  for (let column = 0; column < columnCount; column++) {
    const term = tableau.model.cost[column] * ray[column];
    slope += term;
    size += Math.abs(term);
  }
  return slope < -1e-11 * size ? ray : null;
}
