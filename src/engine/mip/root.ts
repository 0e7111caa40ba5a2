import { Separator } from './cuts/separator.ts';
import { Heuristics } from './heuristics/schedule.ts';
import { type DualProof, dualProof, fixByReducedCost } from './reduced-costs.ts';
import type { NodeStatus, SearchState } from './state.ts';
import type { Task } from './types.ts';

const MAX_ROUNDS = 60;
const MAX_SUB_MIP_ROUNDS = 8;
const MAX_STALLS = 3;
const MAX_RESTARTS = 8;
/** The share of the integer columns that must be fixed for a restart. */
const RESTART_SHARE = 0.2;

/** The root node: the first LP, rounds of cuts, the heuristics, and the columns that its duals fix. */
export class Root {
  readonly separator: Separator;
  readonly heuristics: Heuristics;
  /** Of the LP solves and cuts. */
  work = 0;
  private readonly proofs: DualProof[] = [];
  private fixedAtCutoff = Infinity;
  private fixedCount = 0;

  constructor(private readonly state: SearchState) {
    this.separator = new Separator(state);
    this.heuristics = new Heuristics(state);
  }

  get deservesRestart(): boolean {
    const { run, integers, session } = this.state;
    return !session.options.plain && run.restarts < MAX_RESTARTS && this.fixedCount > RESTART_SHARE * integers.length;
  }

  *solve(): Task<NodeStatus> {
    const { state, heuristics } = this;
    let status = yield* this.evaluate();
    if (status !== 'fractional' || state.isOver) return status;
    this.proofs.push(dualProof(state, true));
    status = yield* this.runEach(heuristics.beforeCuts());
    if (status !== 'fractional' || state.isOver) return status;
    if (!state.session.options.plain) status = yield* this.cutLoop();
    if (status !== 'fractional' || state.isOver) return status;
    this.proofs.push(dualProof(state, true));
    state.relaxation.removeIdleCuts(0);
    return yield* this.runEach(heuristics.afterCuts(() => this.deservesRestart));
  }

  /** Applies the root's proofs to a new incumbent. Returns false if nothing better is left. */
  fixColumns(): boolean {
    const { state } = this;
    if (state.cutoff >= this.fixedAtCutoff) return true;
    this.fixedAtCutoff = state.cutoff;
    for (const proof of this.proofs) fixByReducedCost(state, proof);
    return this.commit();
  }

  private *runEach(heuristics: Iterable<Task>): Task<NodeStatus> {
    let status = yield* this.evaluate();
    for (const heuristic of heuristics) {
      if (status !== 'fractional' || this.state.isOver) break;
      yield* heuristic;
      if (!this.state.isOver) status = yield* this.evaluate();
    }
    return status;
  }

  private commit(): boolean {
    const { domain, integers } = this.state;
    if (!domain.propagate()) return false;
    domain.commit();
    this.fixedCount = integers.reduce((count, j) => count + (domain.isFixed(j) ? 1 : 0), 0);
    return true;
  }

  private *evaluate(): Task<NodeStatus> {
    const { state } = this;
    const before = state.session.work;
    const status = this.fixColumns() ? yield* state.evaluate() : 'pruned';
    this.work += state.session.work - before;
    if (status !== 'fractional') return status;
    state.raiseBound(state.objective);
    fixByReducedCost(state, dualProof(state, false));
    return this.commit() ? status : 'pruned';
  }

  private *cutLoop(): Task<NodeStatus> {
    const { state } = this;
    const { session, run } = state;
    const rounds = run.depth > 0 ? MAX_SUB_MIP_ROUNDS : MAX_ROUNDS;
    let status = yield* this.evaluate();
    const first = state.objective;
    for (let round = 0, stalls = 0; round < rounds && stalls < MAX_STALLS; round++) {
      if (status !== 'fractional' || state.isOver) break;
      const before = state.objective;
      const { work, lazyRows } = session;
      const known = lazyRows.length;
      if (run.depth === 0) yield* session.pulse(state.space.lift(state.point));
      state.relaxation.ageCuts();
      const added = yield* this.separator.separateAtRoot();
      this.work += session.work - work;
      status = yield* this.evaluate();
      if (!added && lazyRows.length === known) break;
      const gain = state.objective - before;
      const remaining = session.values && state.isLarge ? session.closingBound(run.gap) - state.objective : 0;
      const worthwhile = Math.max(0.01 * (state.objective - first + remaining), 1e-7 * Math.abs(first));
      stalls = gain > worthwhile ? 0 : stalls + (state.isLarge ? 1.5 : 1);
    }
    return status;
  }
}
