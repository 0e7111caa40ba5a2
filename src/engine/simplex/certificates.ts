import type { Lines } from '../linear-algebra/sparse-lines.ts';
import { restoreCosts } from './alterations.ts';
import { refineDual } from './solution.ts';
import { type Tableau, TOLERANCE } from './tableau.ts';

const NOISE = 1e-9;
/** Larger multipliers come from a nearly singular basis, and excuse no more noise. */
const LONGEST_TRUSTED_RAY = 1e3;

/**
 * Whether a line's product with a ray is what errors in the ray alone could cause. The test is relative to the entries
 * that the ray meets, so a tiny coefficient of the model does not pass for noise.
 */
function isNoise(product: number, lines: Lines, line: number, ray: Float64Array, rayLength: number): boolean {
  const { start, end, index, value } = lines;
  let size = 0;
  for (let k = start[line]; k < end[line]; k++) if (ray[index[k]] !== 0) size = Math.max(size, Math.abs(value[k]));
  return Math.abs(product) <= NOISE * size * rayLength;
}

/**
 * Checks, without the factors, that `sign` times the inverse row proves infeasibility: the rows so combined say that a
 * sum is zero, which the bounds keep negative. Multipliers that are noise are removed from the inverse row.
 */
export function provesInfeasibility(tableau: Tableau, sign: number): boolean {
  const { lower, upper, columnCount, inverseRow, pivotRow } = tableau;
  const { start, end, index, value } = tableau.model.matrix;
  const coefficients = pivotRow.entries.fill(0, 0, columnCount);
  let highest = 0;
  let length = 0;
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
    length = Math.max(length, Math.abs(multiplier));
    for (let k = start[row]; k < end[row]; k++) coefficients[index[k]] += multiplier * value[k];
  }
  for (let column = 0; column < columnCount; column++) {
    const coefficient = coefficients[column];
    if (coefficient === 0) continue;
    let term = coefficient * (coefficient > 0 ? upper[column] : lower[column]);
    if (term === Infinity) {
      const trusted = tableau.toleranceScale * Math.min(length, LONGEST_TRUSTED_RAY);
      if (!isNoise(coefficient, tableau.columns, column, inverseRow.values, trusted)) return false;
      term = Math.abs(coefficient * tableau.value[column]);
    }
    highest += term;
    size += Math.abs(term);
  }
  tableau.work += 2 * columnCount;
  return highest < -(0.1 * NOISE * tableau.toleranceScale + 1e-13 * size);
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

function lagrangianBound({ reducedCost, lower, upper, value, variableCount, toleranceScale }: Tableau): number {
  const tolerance = toleranceScale * TOLERANCE;
  let bound = 0;
  for (let variable = 0; variable < variableCount; variable++) {
    const slope = reducedCost[variable];
    if (slope === 0) continue;
    const cheapest = slope > 0 ? lower[variable] : upper[variable];
    bound += slope * (Math.abs(slope) <= tolerance && !Number.isFinite(cheapest) ? value[variable] : cheapest);
  }
  return bound;
}

/** The unscaled direction of the columns as the entering variable moves. Null unless it proves unboundedness. */
export function improvingRay(tableau: Tableau, entering: number, direction: number): Float64Array | null {
  const { columnCount, rowCount, basic, unit, lower, upper, model } = tableau;
  const { indices, values, count } = tableau.pivotColumn;
  const isBlocked = (variable: number, rate: number): boolean =>
    Number.isFinite(rate > 0 ? upper[variable] : lower[variable]);
  const ray = new Float64Array(columnCount);
  if (entering < columnCount) ray[entering] = direction;
  for (let k = 0; k < count; k++) {
    const variable = basic[indices[k]];
    const rate = -direction * values[indices[k]];
    if (variable < columnCount && !isBlocked(variable, rate)) ray[variable] = rate;
  }
  const length = ray.reduce((largest, rate) => Math.max(largest, Math.abs(rate)), 0);
  const { start, end, index, value } = model.matrix;
  for (let row = 0; row < rowCount; row++) {
    let rate = 0;
    for (let k = start[row]; k < end[row]; k++) rate += value[k] * ray[index[k]];
    if (isBlocked(columnCount + row, rate) && !isNoise(rate, model.matrix, row, ray, length)) return null;
  }
  let slope = 0;
  let size = 0;
  for (let column = 0; column < columnCount; column++) {
    ray[column] *= unit[column];
    slope += model.cost[column] * ray[column];
    size += Math.abs(model.cost[column] * ray[column]);
  }
  return slope < -1e-11 * size ? ray : null;
}
