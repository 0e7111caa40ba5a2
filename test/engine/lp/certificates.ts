import type { Problem } from '../../../src/engine/problem.ts';

// These checks share no code with the solver. Each returns what is wrong, or an empty list.

export interface Solution {
  objective: number;
  values: Float64Array;
  activities: Float64Array;
  duals: Float64Array;
  reducedCosts: Float64Array;
}

const TOLERANCE = 1e-6;

/** A·x or Aᵀ·y, with the sum of the terms' sizes. */
function multiply(problem: Problem, vector: Float64Array, transposed: boolean) {
  const sums = new Float64Array(transposed ? problem.columnCount : problem.rowCount);
  const sizes = new Float64Array(sums.length);
  for (let row = 0; row < problem.rowCount; row++) {
    for (let k = problem.rowStart[row]; k < problem.rowStart[row + 1]; k++) {
      const column = problem.entryColumn[k];
      const term = problem.entryValue[k] * vector[transposed ? row : column];
      sums[transposed ? column : row] += term;
      sizes[transposed ? column : row] += Math.abs(term);
    }
  }
  return { sums, sizes };
}

/** Primal and dual feasibility, complementary slackness and strong duality. */
export function optimalityFaults(problem: Problem, solution: Solution): string[] {
  const { values, activities, duals, reducedCosts } = solution;
  const faults: string[] = [];
  let primalObjective = problem.offset;
  let dualObjective = problem.offset;
  let objectiveSize = 0;
  const check = (name: string, value: number, lower: number, upper: number, slope: number, size: number) => {
    const tolerance = TOLERANCE + 1e-11 * size;
    if (!(value >= lower - tolerance && value <= upper + tolerance)) faults.push(`${name} is outside its bounds`);
    const bound = Math.abs(slope) <= TOLERANCE ? value : slope > 0 ? lower : upper;
    if (!(Math.abs(value - bound) <= tolerance)) faults.push(`${name} has the dual ${slope} off its bound`);
    dualObjective += slope * bound;
    objectiveSize += Math.abs(slope * bound);
  };
  const rows = multiply(problem, values, false);
  for (let i = 0; i < problem.rowCount; i++) {
    if (!(Math.abs(rows.sums[i] - activities[i]) <= TOLERANCE + 1e-11 * rows.sizes[i])) faults.push(`activity ${i}`);
    check(`row ${i}`, rows.sums[i], problem.rowLower[i], problem.rowUpper[i], duals[i], rows.sizes[i]);
  }
  const columns = multiply(problem, duals, true);
  for (let j = 0; j < problem.columnCount; j++) {
    const error = problem.cost[j] - columns.sums[j] - reducedCosts[j];
    if (!(Math.abs(error) <= TOLERANCE + 1e-11 * columns.sizes[j])) faults.push(`reduced cost ${j}`);
    check(`column ${j}`, values[j], problem.columnLower[j], problem.columnUpper[j], reducedCosts[j], 0);
    primalObjective += problem.cost[j] * values[j];
  }
  for (const objective of [primalObjective, dualObjective]) {
    const tolerance = TOLERANCE * (1 + Math.abs(objective)) + 1e-11 * objectiveSize;
    if (!(Math.abs(objective - solution.objective) <= tolerance)) faults.push(`${objective} ≠ ${solution.objective}`);
  }
  return faults;
}

export function farkasFaults(problem: Problem, ray: Float64Array): string[] {
  const { sums } = multiply(problem, ray, true);
  const noise = 1e-9 * ray.reduce((largest, y) => Math.max(largest, Math.abs(y)), 0);
  let highest = 0;
  let lowest = 0;
  sums.forEach((sum, j) => {
    const bound = sum > 0 ? problem.columnUpper[j] : problem.columnLower[j];
    if (Number.isFinite(bound) || Math.abs(sum) > noise) highest += sum * bound;
  });
  ray.forEach((y, i) => {
    if (y !== 0) lowest += y * (y > 0 ? problem.rowLower[i] : problem.rowUpper[i]);
  });
  return highest < lowest ? [] : [`the columns reach ${highest} and the rows need ${lowest}`];
}

/** The point is feasible, and stays so along the ray while the objective falls. */
export function unboundedFaults(problem: Problem, point: Float64Array, ray: Float64Array): string[] {
  const faults: string[] = [];
  const noise = 1e-9 * ray.reduce((largest, x) => Math.max(largest, Math.abs(x)), 0);
  const check = (name: string, value: number, rate: number, lower: number, upper: number, size: number) => {
    if (value < lower - 1e-5 - 1e-9 * size || value > upper + 1e-5 + 1e-9 * size) faults.push(`${name} is infeasible`);
    if (Math.abs(rate) > noise && Number.isFinite(rate > 0 ? upper : lower)) faults.push(`${name} blocks the ray`);
  };
  const activities = multiply(problem, point, false);
  const rates = multiply(problem, ray, false);
  for (let i = 0; i < problem.rowCount; i++) {
    const rate = Math.abs(rates.sums[i]) < 1e-9 * rates.sizes[i] ? 0 : rates.sums[i];
    check(`row ${i}`, activities.sums[i], rate, problem.rowLower[i], problem.rowUpper[i], activities.sizes[i]);
  }
  for (let j = 0; j < problem.columnCount; j++) {
    check(`column ${j}`, point[j], ray[j], problem.columnLower[j], problem.columnUpper[j], 0);
  }
  if (!(ray.reduce((slope, x, j) => slope + x * problem.cost[j], 0) < 0)) faults.push('the objective does not fall');
  return faults;
}
