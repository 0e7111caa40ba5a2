import { hasOverflowed, postsolve, presolve, remainder } from './presolve/presolve.ts';
import { Workspace } from './presolve/workspace.ts';
import type { Problem } from './problem.ts';
import { Simplex } from './simplex/simplex.ts';
import type { Basis, LpLimits, LpStatus } from './simplex/types.ts';

const WORK_PER_SLICE = 4_000_000;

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
  const steps = stepLp(problem, limits);
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

/** `solveLp` as a coroutine, which yields after each few milliseconds of work. */
export function* stepLp(problem: Problem, limits: LpLimits = {}): Generator<void, LpResult> {
  const { iterations = Infinity } = limits;
  const original = new Simplex(problem);
  let spent = 0;
  const model = new Workspace(problem);
  if (!original.hasCrossedBounds) yield* presolve(model);
  const presolved = remainder(model);
  if (model.changes > 0 && !hasOverflowed(presolved.problem)) {
    const reduced = new Simplex(presolved.problem);
    const status = yield* solveInSlices(reduced, limits, iterations);
    spent = reduced.iterations;
    // Whatever the smaller problem showed is proven again on the original, from the basis that showed it.
    if (status !== 'unknown') {
      const { duals, reducedCosts } = reduced;
      original.setBasis(postsolve(model, presolved, { ...reduced.getBasis(), duals, reducedCosts }));
    }
  }
  return resultOf(original, yield* solveInSlices(original, limits, iterations - spent), spent);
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
