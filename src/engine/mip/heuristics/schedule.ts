import { clamp } from '../numerics.ts';
import type { SearchState } from '../state.ts';
import type { Task } from '../types.ts';
import { type DiveRule, dive, guidedRule, nearestRule, pseudocostRule, upwardRule } from './dive.ts';
import { searchNeighbourhood } from './neighbourhood.ts';

const MAX_SUB_MIP_DEPTH = 2;

/** Decides which heuristic runs when, and with how much work. Each starts from the state's last LP solution. */
export class Heuristics {
  hasRunSubMip = false;
  private readonly state: SearchState;
  private readonly startWork: number;
  private fixedShare = 0.8;
  private calls = 0;
  private successes = 0;
  private treeStartWork = -1;
  private treeWork = 0;

  constructor(state: SearchState) {
    this.state = state;
    this.startWork = state.session.work;
  }

  *beforeCuts(): Task {
    if (this.state.session.values === null) yield* this.dive(upwardRule());
  }

  /** The caller solves the root LP again before it runs each. */
  *afterCuts(): Generator<Task> {
    const { session, run } = this.state;
    yield this.dive(upwardRule());
    if (session.values === null) yield this.dive(nearestRule(0));
    if (run.depth > 0) return;
    if (run.restarts === 0) yield this.searchAround(null, 1);
    for (let before = Infinity; session.objective < before; ) {
      before = session.objective;
      yield this.searchAround(this.state.incumbent(), 1);
    }
  }

  /** Returns whether a heuristic ran, after which the node has to be solved again. */
  *atNode(): Task<boolean> {
    const { state } = this;
    const { session, run } = state;
    const { work, objective } = session;
    if (this.treeStartWork < 0) this.treeStartWork = work;
    const share = 0.05 + (0.4 * (this.successes + 1)) / (this.calls + 2);
    if (this.treeWork > share * (work - this.treeStartWork)) return false;
    const guide = state.incumbent();
    const turn = this.calls++;
    if (turn % 2 === 1 && run.depth === 0) yield* this.searchAround(turn % 8 === 7 ? null : guide, this.fixedShare);
    else if (guide && turn % 4 === 0) yield* this.dive(guidedRule(state.point, guide));
    else yield* this.dive(turn % 3 === 0 ? nearestRule(turn) : turn % 3 === 1 ? upwardRule() : pseudocostRule(state));
    if (session.objective < objective) this.successes++;
    this.treeWork += session.work - work;
    return true;
  }

  /** The work at which a heuristic that starts now gives up. */
  private workLimit(factor: number): number {
    const { session, run } = this.state;
    return session.work + 2e6 + factor * (session.work - this.startWork - run.heuristicWork);
  }

  private *dive(rule: DiveRule): Task {
    yield* dive(this.state, rule, this.workLimit(this.state.session.values ? 1 : 5));
  }

  private *searchAround(guide: Float64Array | null, fixedShare: number): Task {
    const { state } = this;
    if (state.run.depth >= MAX_SUB_MIP_DEPTH) return;
    this.hasRunSubMip = true;
    const outcome = yield* searchNeighbourhood(state, guide, fixedShare, this.workLimit(1));
    if (outcome !== 'improved') {
      this.fixedShare = clamp(1 - (1 - this.fixedShare) * (outcome === 'exhausted' ? 1.3 : 0.7), 0.4, 0.98);
    }
  }
}
