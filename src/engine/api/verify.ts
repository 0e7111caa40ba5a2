// Checks an LP's answer against the model as it was given. Each returns what is wrong, or null.
import { strictTolerance } from '../numerics.ts';
import type { ModelData } from './model-data.ts';

/** Of the objective: how far the duals' bound may lie below it. */
const DUALITY_GAP = 1e-6;
/** A sum this much smaller than its terms has cancelled. */
const CANCELLED = 1e-11;

/** `Aᵀ·weights`, and the sizes of each sum's terms. */
function combineRows({ rows, columns }: ModelData, weights: Float64Array): { sums: Float64Array; sizes: Float64Array } {
  const sums = new Float64Array(columns.length);
  const sizes = new Float64Array(columns.length);
  for (let row = 0; row < rows.length; row++) {
    const weight = weights[row];
    if (weight === 0) continue;
    const { indices, values } = rows[row];
    for (let k = 0; k < indices.length; k++) {
      const term = weight * values[k];
      sums[indices[k]] += term;
      sizes[indices[k]] += Math.abs(term);
    }
  }
  return { sums, sizes };
}

/** What a dual could still gain on the way to the bound that it points at. With none, the value may double. */
function gainAlong(slope: number, value: number, lower: number, upper: number): number {
  const distance = slope > 0 ? value - lower : upper - value;
  return Math.abs(slope) * (distance < Infinity ? distance : 1 + Math.abs(value));
}

/** The point must be feasible, and the duals must bound the objective from below, whatever the rounding. */
export function optimumFault(data: ModelData, point: Float64Array, duals: Float64Array): string | null {
  const { rows, columns } = data;
  let gap = 0;
  for (let row = 0; row < rows.length; row++) {
    const { lower, upper, indices, values } = rows[row];
    let activity = 0;
    let size = 0;
    for (let k = 0; k < indices.length; k++) {
      const term = values[k] * point[indices[k]];
      activity += term;
      size += Math.abs(term);
    }
    const excess = Math.max(lower - activity, activity - upper);
    if (!(excess <= strictTolerance(size))) return breach(data.constraintNames.label(row), excess);
    gap += Math.max(0, gainAlong(duals[row], activity, lower, upper) + Math.abs(duals[row]) * Number.EPSILON * size);
  }
  const { sums, sizes } = combineRows(data, duals);
  let objective = data.offset;
  let objectiveSize = 0;
  for (let column = 0; column < columns.length; column++) {
    const { lower, upper, cost } = columns[column];
    const value = point[column];
    const excess = Math.max(lower - value, value - upper);
    if (!(excess <= strictTolerance(Math.abs(value)))) return breach(data.variableNames.label(column), excess);
    const reducedCost = cost - sums[column];
    if (Math.abs(reducedCost) > CANCELLED * sizes[column]) gap += gainAlong(reducedCost, value, lower, upper);
    objective += cost * value;
    objectiveSize += Math.abs(cost * value);
  }
  if (gap <= DUALITY_GAP * (1 + Math.abs(objective)) + 1e-13 * objectiveSize) return null;
  return `the duals leave room for an objective that is better by ${gap.toPrecision(2)}`;
}

const breach = (label: string, excess: number): string => `the point found breaks ${label} by ${excess.toPrecision(2)}`;

/** The rows, weighted by the ray, must ask for more than the columns' bounds allow, by more than rounding error. */
export function infeasibilityFault(data: ModelData, ray: Float64Array): string | null {
  const { rows, columns } = data;
  const { sums, sizes } = combineRows(data, ray);
  const noise = 1e-14 * sizes.reduce((largest, size) => Math.max(largest, size), 0);
  let shortfall = 0;
  let size = 0;
  rows.forEach(({ lower, upper }, row) => {
    const term = ray[row] === 0 ? 0 : ray[row] * (ray[row] > 0 ? lower : upper);
    shortfall += term;
    size += Math.abs(term);
  });
  columns.forEach(({ lower, upper }, column) => {
    const bound = sums[column] > 0 ? upper : lower;
    if (!Number.isFinite(bound) && Math.abs(sums[column]) <= CANCELLED * sizes[column] + noise) return;
    shortfall -= sums[column] * bound;
    size += sizes[column] * Math.abs(bound);
  });
  return shortfall > 1e-15 * size ? null : 'the proof of infeasibility does not hold in the model as given';
}
