import type { Problem } from '../problem.ts';
import { searchQuadratic } from './quadratic.ts';
import { newRun } from './run.ts';
import { Session } from './session.ts';
import { withRows } from './sparse.ts';
import { Pseudocosts } from './tree/pseudocosts.ts';
import type { MipOptions, MipResult, MipSearch, Task } from './types.ts';

/** Where an unbounded relaxation is cut short, to give the caller a candidate that its lazy rows can refuse. */
const BOX = 1e7;

/** Branch and cut as a coroutine. See docs/branch-and-bound.md. */
export function searchMip(problem: Problem, options: MipOptions = {}): MipSearch {
  const isQuadratic = problem.quadratic?.some((coefficient) => coefficient !== 0);
  return isQuadratic ? searchQuadratic(problem, options, searchLinear) : searchLinear(problem, options);
}

function* searchLinear(problem: Problem, options: MipOptions): MipSearch {
  const session = new Session(problem, options);
  let unbounded = yield* searchModel(session, problem, 0);
  if (unbounded && !options.lazyColumns) return yield* settleUnbounded(session);
  for (let known = -1; unbounded && session.lazyRows.length > known && !session.isOver; ) {
    known = session.lazyRows.length;
    const columnLower = problem.columnLower.map((bound, j) =>
      Math.max(bound, Math.min(0, problem.columnUpper[j]) - BOX),
    );
    const columnUpper = problem.columnUpper.map((bound, j) =>
      Math.min(bound, Math.max(0, problem.columnLower[j]) + BOX),
    );
    yield* searchModel(session, { ...problem, columnLower, columnUpper }, 1);
    unbounded = yield* searchModel(session, withRows(problem, session.lazyRows), 0);
  }
  const { values, isClosed } = session;
  const status = values ? (isClosed ? 'optimal' : 'feasible') : isClosed ? 'infeasible' : 'unknown';
  return { status, values, ...session.progress };
}

/** Returns whether the relaxation is unbounded. Only a search at depth 0 proves a bound. */
function* searchModel(session: Session, problem: Problem, depth: number): Task<boolean> {
  const { nodeLimit, lazyColumns, basis } = session.options;
  const run = newRun(depth, session.gap, nodeLimit ?? Infinity);
  const lazy = lazyColumns ?? new Uint8Array(problem.columnCount);
  yield* run.search(
    session,
    { problem, lazy, cuts: [], basis, pseudocosts: new Pseudocosts(problem.columnCount) },
    run,
  );
  return run.unbounded;
}

/** With an unbounded relaxation, a model is unbounded if it has any solution at all (Meyer, 1974). */
function* settleUnbounded({ problem, options, work }: Session): Task<MipResult> {
  const search = searchLinear({ ...problem, cost: new Float64Array(problem.columnCount) }, options);
  let step = search.next();
  for (; !step.done; step = search.next()) {
    yield {
      kind: 'progress',
      bound: -Infinity,
      objective: Infinity,
      nodes: step.value.nodes,
      work: work + step.value.work,
    };
  }
  const result = { ...step.value, work: work + step.value.work };
  if (result.values) return { ...result, status: 'unbounded', objective: -Infinity, bound: -Infinity };
  return result.status === 'infeasible' ? result : { ...result, bound: -Infinity };
}
