import { commonStep, isWhole } from '../numerics.ts';
import type { Problem, SparseRow } from '../problem.ts';
import type { Basis, LpStatus } from '../simplex/types.ts';
import { Cut, CutPool } from './cuts/pool.ts';
import { Domain } from './domain.ts';
import { Probing } from './probing.ts';
import { Relaxation } from './relaxation.ts';
import { LENIENT, type Session, type Verdict } from './session.ts';
import type { Space } from './space.ts';
import { linearObjective, violatesRow } from './sparse.ts';
import type { Pseudocosts } from './tree/pseudocosts.ts';
import type { Task } from './types.ts';

/** A model to search, with what an earlier search learnt about it. */
export interface Subproblem {
  readonly problem: Problem;
  readonly lazy: Uint8Array;
  /** The way to the caller's columns, where they differ. */
  readonly space?: Space;
  readonly cuts: readonly SparseRow[];
  /** Over the problem's rows, then the cuts. */
  readonly basis?: Basis;
  readonly pseudocosts: Pseudocosts;
}

/** One search, through all its restarts: the main one, or a heuristic's sub-MIP. */
export interface Run {
  /** 0 for the main search. */
  readonly depth: number;
  readonly gap: number;
  readonly nodeLimit: number;
  /** The session's work at which to give up. */
  readonly workLimit: number;
  nodes: number;
  restarts: number;
  /** No solution of this run's model is below both this and the incumbent. */
  bound: number;
  /** The least bound of the nodes that were given up: those within the gap, and those whose LP failed. */
  abandonedBound: number;
  unbounded: boolean;
  /** How a heuristic starts a run of its own. */
  readonly search: (session: Session, subproblem: Subproblem, run: Run) => Task;
}

/** `pruned`: nothing better lies within the node's bounds. `failed`: nothing is known. */
export type NodeStatus = 'fractional' | 'pruned' | 'failed' | 'unbounded';

const LARGE_ROWS = 3000;

/** Everything that the root, the tree and the heuristics share while they work on one presolved model. */
export class SearchState {
  readonly session: Session;
  readonly run: Run;
  readonly problem: Problem;
  readonly lazy: Uint8Array;
  readonly space: Space;
  readonly pseudocosts: Pseudocosts;
  readonly domain: Domain;
  readonly probing: Probing;
  readonly pool: CutPool;
  readonly integers: number[] = [];
  /** The last LP solution that `evaluate` found. */
  readonly point: Float64Array;
  objective = -Infinity;
  /** The integer columns that are fractional in `point`. */
  fractional: number[] = [];
  private builtRelaxation: Relaxation | undefined;
  /** Every solution's objective is the offset plus a multiple of this, unless it is 0. */
  private readonly objectiveStep: number;
  private lazyRowsSeen = 0;

  constructor(session: Session, run: Run, subproblem: Subproblem & { readonly space: Space }) {
    const { problem } = subproblem;
    this.session = session;
    this.run = run;
    this.problem = problem;
    this.lazy = subproblem.lazy;
    this.space = subproblem.space;
    this.pseudocosts = subproblem.pseudocosts;
    this.domain = new Domain(problem);
    this.probing = new Probing(this.domain);
    this.pool = new CutPool(problem.columnCount);
    this.point = new Float64Array(problem.columnCount);
    for (let j = 0; j < problem.columnCount; j++) if (problem.integer[j]) this.integers.push(j);
    const isDiscrete = problem.cost.every((cost, j) => cost === 0 || problem.integer[j]);
    this.objectiveStep = isDiscrete ? commonStep(problem.cost) : 0;
  }

  /** Built on first use, since probing may call for another presolve first. */
  get relaxation(): Relaxation {
    this.builtRelaxation ??= new Relaxation(this.session, this.problem, this.domain);
    return this.builtRelaxation;
  }

  /** In a large model a sub-MIP costs less than a dive, a round of cuts or a few nodes. */
  get isLarge(): boolean {
    return this.problem.rowCount > LARGE_ROWS;
  }

  /** A node whose bound is above this holds nothing better than the incumbent. */
  get cutoff(): number {
    const limit = this.session.closingBound(0);
    const step = this.objectiveStep;
    if (step === 0 || limit === Infinity) return limit;
    const { offset } = this.problem;
    const nextBetter = offset + step * (Math.ceil((this.session.objective - offset) / step - 1e-4) - 1);
    return Math.min(limit, nextBetter + Math.max(1e-3 * step, 1e-6 + 1e-8 * Math.abs(nextBetter)));
  }

  get isOver(): boolean {
    const { session, run } = this;
    return session.isOver || session.work > run.workLimit || run.bound >= session.closingBound(run.gap);
  }

  /** Gives up a node that may still hold something better. */
  abandon(bound: number): void {
    this.run.abandonedBound = Math.min(this.run.abandonedBound, bound);
  }

  /** Records the least bound of the open nodes. */
  raiseBound(openBound: number): void {
    const { run, session, objectiveStep: step } = this;
    const { offset } = this.problem;
    const bound = Math.min(openBound, run.abandonedBound);
    const noise = 1e-6 + 1e-8 * Math.abs(bound);
    const rounded = step > 0 ? offset + step * Math.ceil((bound - noise - offset) / step - 1e-3) : bound;
    run.bound = Math.max(run.bound, bound > this.cutoff || bound === Infinity ? Infinity : Math.max(bound, rounded));
    if (run.depth === 0) session.bound = Math.max(session.bound, run.bound);
  }

  /** The incumbent in this model's columns. It is a guide, and may lie outside the model. */
  incumbent(): Float64Array | null {
    return this.session.values && this.space.project(this.session.values);
  }

  /** Books the effort of propagation and of the pool. */
  charge(work: number = 0): void {
    this.session.work += work + this.domain.work + this.pool.work;
    this.domain.work = 0;
    this.pool.work = 0;
  }

  /** Propagates, then solves the LP until it satisfies the lazy rows, and offers its solution if that is whole. */
  *evaluate(iterationLimit: number = Infinity): Task<NodeStatus> {
    if (!this.domain.propagate()) return 'pruned';
    for (;;) {
      const status = yield* this.solveLp(iterationLimit);
      if (status === 'infeasible' || status === 'cutoff') return 'pruned';
      if (status !== 'optimal') return status === 'unbounded' ? status : 'failed';
      const { lp } = this.relaxation;
      this.objective = lp.objective;
      if (this.objective > this.cutoff) return 'pruned';
      this.point.set(lp.values.subarray(0, this.point.length));
      if (this.addViolatedLazyRows()) continue;
      this.fractional = this.integers.filter((j) => !isWhole(this.point[j]));
      if (this.fractional.length > 0) return 'fractional';
      const outcome = yield* this.settleWholePoint();
      if (outcome) return outcome;
      if (this.session.isOver) return 'failed';
    }
  }

  offer(point: Float64Array, leniency: number = 1): Task<Verdict> {
    return this.session.offer(this.space.lift(point), leniency);
  }

  /** Adds a cut to the pool, checking it against the debug solution. */
  addCut(row: SparseRow): void {
    const known = this.debugSolution();
    if (known && violatesRow(row, known, 10)) throw new Error('A cut removes the debug solution');
    this.pool.add(new Cut(row, false));
  }

  /** The caller's optimum in this model's columns, for as long as the search has to keep it. */
  debugSolution(): Float64Array | undefined {
    const { options, problem } = this.session;
    if (!options.debugSolution || this.run.depth > 0) return undefined;
    const isNeeded = linearObjective(problem, options.debugSolution) < this.session.closingBound(1e-6);
    return isNeeded ? this.space.project(options.debugSolution) : undefined;
  }

  /** The model within the present bounds, for a restart or a sub-MIP. */
  subproblem(): Subproblem {
    const { domain, problem, lazy, space, pseudocosts, builtRelaxation } = this;
    // A derived bound on a continuous column adds nothing to the LP but degeneracy.
    const keeps = (j: number): boolean => problem.integer[j] === 1 || domain.isFixed(j);
    const columnLower = problem.columnLower.map((bound, j) => (keeps(j) ? domain.lower[j] : bound));
    const columnUpper = problem.columnUpper.map((bound, j) => (keeps(j) ? domain.upper[j] : bound));
    const start = builtRelaxation?.warmStart() ?? { cuts: [] };
    return { problem: { ...problem, columnLower, columnUpper }, lazy, space, pseudocosts, ...start };
  }

  private *solveLp(iterationLimit: number): Task<LpStatus> {
    this.charge(3 * this.point.length);
    const status = yield* this.relaxation.solve(this.cutoff, iterationLimit);
    if (status !== 'unknown' || iterationLimit < Infinity) return status;
    this.relaxation.rebuild();
    return yield* this.relaxation.solve(this.cutoff);
  }

  private addViolatedLazyRows(): boolean {
    const { lazyRows } = this.session;
    if (lazyRows.length === 0) return false;
    for (const row of lazyRows.slice(this.lazyRowsSeen)) this.pool.add(new Cut(this.space.projectRow(row), true));
    this.lazyRowsSeen = lazyRows.length;
    const rows = this.pool.violatedLazyRows(this.point);
    this.relaxation.add(rows);
    return rows.length > 0;
  }

  /** Returns nothing if the LP has to be solved again. */
  private *settleWholePoint(): Task<NodeStatus | undefined> {
    const { point, domain, session } = this;
    // Rounding a nearly whole column can break a row with a large coefficient, or cost more than the LP says.
    const nearlyWhole = this.integers.filter(
      (j) => !isWhole(point[j], 0) && point[j] > domain.lower[j] && point[j] < domain.upper[j],
    );
    let verdict = yield* this.offer(point);
    if (verdict === 'inexact' && nearlyWhole.length === 0) verdict = yield* this.offer(point, LENIENT);
    if (this.objective >= this.cutoff) return 'pruned';
    if (this.objective >= session.closingBound(Math.min(session.gap, 1e-7))) {
      this.abandon(this.objective);
      return 'pruned';
    }
    if (verdict === 'cut-off' && this.addViolatedLazyRows()) return undefined;
    this.fractional = nearlyWhole;
    if (nearlyWhole.length > 0) return 'fractional';
    return verdict === 'accepted' || verdict === 'no-better' ? 'pruned' : 'failed';
  }
}
