import { runToEnd } from './api/steps.ts';
import { sumOfProducts } from './linear-algebra/kernels.ts';
import { EPSILON } from './numerics.ts';
import { hasOverflowed, lift, postsolve, presolve, remainder } from './presolve/presolve.ts';
import type { DualSolution } from './presolve/workspace.ts';
import { Workspace } from './presolve/workspace.ts';
import type { Problem } from './problem.ts';
import { Simplex } from './simplex/simplex.ts';
import { TOLERANCE } from './simplex/tableau.ts';
import { type Basis, BasisStatus, type LpLimits, type LpStatus } from './simplex/types.ts';

const WORK_PER_SLICE = 4_000_000;

/** The arrays are an optimum only where the status says so. Signs are those of `Simplex`. */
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
  return runToEnd(stepLp(problem, limits));
}

/** `solveLp` as a coroutine, which yields after each few milliseconds of work. */
export function* stepLp(problem: Problem, limits: LpLimits = {}): Generator<void, LpResult> {
  const { iterations = Infinity } = limits;
  const model = new Workspace(problem);
  if (!model.infeasible) yield* presolve(model);
  const presolved = remainder(model);
  let spent = 0;
  let found: DualSolution | undefined;
  if (model.changes > 0 && !hasOverflowed(presolved.problem)) {
    const reduced = new Simplex(presolved.problem);
    const status = yield* solveInSlices(reduced, limits, iterations);
    const { duals, reducedCosts } = reduced;
    spent = reduced.iterations;
    if (status !== 'unknown') found = postsolve(model, presolved, { ...reduced.getBasis(), duals, reducedCosts });
    if (found && status === 'optimal') {
      const values = lift(model.columns.lower, model.substitutions, presolved.columns, reduced.values);
      const result = vertexAt(problem, values, found, spent);
      if (result) return result;
    }
  }
  // Whatever else the smaller problem showed is proven again on the original, from the basis that showed it.
  const original = new Simplex(problem);
  if (found) original.setBasis(found);
  return resultOf(original, yield* solveInSlices(original, limits, iterations - spent), spent);
}

/** Whether a value is within its bounds, and if it is not basic, on the one that its dual pushes it against. */
function fits(value: number, lower: number, upper: number, status: number, dual: number): boolean {
  const isOn = (bound: number): boolean => Math.abs(value - bound) <= EPSILON;
  if (status === BasisStatus.basic) return value >= lower - EPSILON && value <= upper + EPSILON;
  if (status === BasisStatus.freeAtZero) return Math.abs(dual) <= TOLERANCE;
  return status === BasisStatus.atLower ? isOn(lower) && dual >= -TOLERANCE : isOn(upper) && dual <= TOLERANCE;
}

/** The restored optimum, if it is so exact in the original problem that solving that again would change nothing. */
function vertexAt(problem: Problem, values: Float64Array, found: DualSolution, iterations: number): LpResult | null {
  const { rowStart, entryColumn, entryValue, rowLower, rowUpper, columnLower, columnUpper, cost } = problem;
  const { rows, columns, duals, reducedCosts } = found;
  const activities = new Float64Array(problem.rowCount);
  for (let i = 0; i < activities.length; i++) {
    activities[i] = sumOfProducts(values, entryColumn, entryValue, rowStart[i], rowStart[i + 1]);
    if (!fits(activities[i], rowLower[i], rowUpper[i], rows[i], duals[i])) return null;
  }
  let objective = problem.offset;
  for (let j = 0; j < values.length; j++) {
    if (!fits(values[j], columnLower[j], columnUpper[j], columns[j], reducedCosts[j])) return null;
    objective += cost[j] * values[j];
  }
  const basis = { columns, rows };
  return Number.isFinite(objective)
    ? { status: 'optimal', objective, values, activities, duals, reducedCosts, basis, iterations }
    : null;
}

/** Solves until the simplex has made so many iterations in all, and yields on the way. The pauses change no result. */
export function* solveInSlices(simplex: Simplex, limits: LpLimits, iterations: number): Generator<void, LpStatus> {
  for (;;) {
    const pauseAt = simplex.work + WORK_PER_SLICE;
    let aborted = false;
    const shouldStop = (): boolean => {
      aborted = limits.shouldStop?.() ?? false;
      return aborted || simplex.work > pauseAt;
    };
    const status = simplex.solve({ cutoff: limits.cutoff, iterations: iterations - simplex.iterations, shouldStop });
    if (status !== 'stopped' || aborted || simplex.iterations >= iterations) return status;
    yield;
  }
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
