import { hasOverflowed, presolve } from '../presolve/presolve.ts';
import { Workspace } from '../presolve/workspace.ts';
import { Cut } from './cuts/pool.ts';
import { Root } from './root.ts';
import { LENIENT, type Session } from './session.ts';
import { nest, Reduction } from './space.ts';
import { isFeasible, withRows } from './sparse.ts';
import { type Run, SearchState, type Subproblem } from './state.ts';
import { Tree } from './tree/tree.ts';
import type { Task } from './types.ts';

/** The share of the columns that probing must remove for another presolve. */
const REPRESOLVE_SHARE = 0.03;

export function newRun(depth: number, gap: number, nodeLimit: number): Run {
  const start = { nodes: 0, restarts: 0, bound: -Infinity, abandonedBound: Infinity, unbounded: false };
  return { depth, gap, nodeLimit, workLimit: Infinity, ...start, search };
}

/** Presolves, solves the root and searches the tree, starting again whenever many columns have been fixed. */
function* search(session: Session, first: Subproblem, run: Run): Task {
  let subproblem: Subproblem | undefined = first;
  for (let presolves = 0; subproblem && !session.isOver; presolves++) {
    const reduction: Reduction | null = yield* presolved(session, subproblem);
    if (!reduction) {
      run.bound = Infinity;
      break;
    }
    if (session.isOver || hasOverflowed(reduction.problem)) break;
    const reduced = reduce(subproblem, reduction);
    const state = new SearchState(session, run, reduced);
    const known = state.debugSolution();
    if (known && !isFeasible(state.problem, known, LENIENT)) throw new Error('A reduction removes the debug solution');
    const removed = yield* probe(state);
    if (state.domain.infeasible) {
      run.bound = Infinity;
      break;
    }
    if (
      !session.options.plain &&
      removed > REPRESOLVE_SHARE * state.problem.columnCount &&
      presolves < run.restarts + 3
    ) {
      subproblem = withEquations(state, { ...reduced, problem: state.subproblem().problem });
    } else if (yield* branchAndCut(state, reduced)) {
      run.restarts++;
      run.abandonedBound = Infinity;
      subproblem = withEquations(state, state.subproblem());
    } else subproblem = undefined;
  }
  if (run.depth === 0) session.bound = Math.max(session.bound, run.bound);
}

/** Null if the subproblem is infeasible. */
function* presolved(session: Session, subproblem: Subproblem): Task<Reduction | null> {
  const model = new Workspace(subproblem.problem, subproblem);
  const sweeps = presolve(model);
  while (!session.options.plain && !model.infeasible && !session.isOver && !sweeps.next().done) {
    session.work += model.work;
    model.work = 0;
    yield* session.pulse();
  }
  return model.infeasible ? null : new Reduction(model);
}

/** Returns true to ask for a restart. */
function* branchAndCut(state: SearchState, { cuts, basis }: Subproblem): Task<boolean> {
  if (state.session.isOver) return false;
  state.relaxation.add(cuts.map((row) => new Cut(row, false)));
  for (const cut of state.relaxation.cuts) state.pool.add(cut);
  if (basis) state.relaxation.rows.setBasis(basis);
  state.relaxation.rows.retire();
  const root = new Root(state);
  const status = yield* root.solve();
  if (status === 'pruned') state.raiseBound(Infinity);
  state.run.unbounded = status === 'unbounded';
  if (status === 'pruned' || status === 'unbounded' || state.isOver) return false;
  return yield* new Tree(state, root).search();
}

function reduce(subproblem: Subproblem, reduction: Reduction): Subproblem & Required<Pick<Subproblem, 'space'>> {
  const { problem, lazy, columns } = reduction;
  const former = subproblem.basis;
  const rows = Array.from(reduction.basis.rows);
  const cuts = subproblem.cuts
    .map((cut) => reduction.projectRow(cut))
    .filter((cut, k) => cut.indices.length > 0 && rows.push(former?.rows[subproblem.problem.rowCount + k] ?? 0));
  const basis = former && { columns: reduction.basis.columns, rows: Uint8Array.from(rows) };
  const pseudocosts = subproblem.pseudocosts.project(columns);
  return { problem, lazy, cuts, basis, pseudocosts, space: nest(subproblem.space, reduction) };
}

/** Adds the equations that probing found, for presolve to substitute. */
function withEquations({ probing }: SearchState, subproblem: Subproblem): Subproblem {
  const { problem, basis } = subproblem;
  const extended = { ...subproblem, problem: withRows(problem, probing.equations) };
  if (!basis) return extended;
  const rows = new Uint8Array(basis.rows.length + probing.equations.length);
  rows.set(basis.rows.subarray(0, problem.rowCount));
  rows.set(basis.rows.subarray(problem.rowCount), extended.problem.rowCount);
  return { ...extended, basis: { columns: basis.columns, rows } };
}

/** Probes binary columns for as long as that pays. Returns how many columns it fixed or tied to others. */
function* probe(state: SearchState): Task<number> {
  const { domain, probing, session, problem } = state;
  if (!domain.propagate()) return 0;
  domain.commit();
  const allowance = 1e5 + (state.run.depth > 0 ? 30 : 100) * problem.entryValue.length;
  let workLimit = session.work + allowance;
  const hardLimit = session.work + 20 * allowance;
  for (const column of state.integers) {
    if (probing.probe(column)) workLimit += allowance / 20;
    state.charge();
    yield* session.pulse();
    if (session.work > Math.min(workLimit, hardLimit) || session.isOver) break;
  }
  return domain.lower.reduce((count, _, j) => count + (domain.isFixed(j) ? 1 : 0), probing.equations.length);
}
