import type { Problem } from './problem.ts';
import { Simplex } from './simplex/simplex.ts';
import type { Basis, LpLimits, LpStatus } from './simplex/types.ts';

/** The arrays are an optimum only where the status says so. Signs are those of `IncrementalLp`. */
export interface LpResult {
  readonly status: LpStatus;
  readonly objective: number;
  readonly values: Float64Array;
  readonly activities: Float64Array;
  readonly duals: Float64Array;
  readonly reducedCosts: Float64Array;
  readonly basis: Basis;
  readonly farkasRay?: Float64Array;
  readonly unboundedRay?: Float64Array;
  readonly iterations: number;
}

/** Solves the linear relaxation of a problem once. */
export function solveLp(problem: Problem, limits: LpLimits = {}): LpResult {
  const simplex = new Simplex(problem);
  return resultOf(simplex, simplex.solve(limits), 0);
}

function resultOf(simplex: Simplex, status: LpStatus, earlierIterations: number): LpResult {
  const { columnCount, rowCount } = simplex;
  return {
    status,
    objective: simplex.objective,
    values: simplex.values.slice(0, columnCount),
    activities: simplex.activities.slice(0, rowCount),
    duals: simplex.duals.slice(0, rowCount),
    reducedCosts: simplex.reducedCosts.slice(0, columnCount),
    basis: simplex.getBasis(),
    ...(status === 'infeasible' && { farkasRay: simplex.farkasRay() }),
    ...(status === 'unbounded' && { unboundedRay: simplex.unboundedRay() }),
    iterations: earlierIterations + simplex.iterations,
  };
}
