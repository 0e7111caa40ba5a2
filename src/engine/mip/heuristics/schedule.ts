import { clamp } from '../../numerics.ts';
import type { SearchState } from '../state.ts';
import type { Task } from '../types.ts';
import { type DiveRule, dive, guidedRule, nearestRule, pseudocostRule, upwardRule } from './dive.ts';
import { searchNeighbourhood } from './neighbourhood.ts';

/** Decides which heuristic runs when, and with how much work. Each starts from the state's last LP solution. */
export class Heuristics {
  private readonly state: SearchState;
  private readonly startWork: number;
  private readonly isLarge: boolean;
  /** Grows while the neighbourhoods are searched to the end in vain, and shrinks when they are too large. */
  private spared: number;
  private subMips = 0;
  private calls = 0;
  private successes = 0;
  private treeStartWork = -1;
  private treeWork = 0;

  constructor(state: SearchState) {
    this.state = state;
    this.startWork = state.session.work;
    this.isLarge = state.isLarge;
    this.spared = this.isLarge ? 0.05 : 0.2;
  }

  /** The caller solves the root LP again before it runs each. */
  *beforeCuts(): Generator<Task> {
    const { session, run, fractional, integers } = this.state;
    if (session.values) return;
    const isNearlyWhole = fractional.length < 0.1 * integers.length;
    if (this.isLarge && isNearlyWhole && run.depth === 0 && run.restarts === 0) yield this.searchAround(false, 0);
    if (session.values === null) yield this.dive(upwardRule);
  }

  /** `restartIsDue` is asked between heuristics, which do better on the smaller model. */
  *afterCuts(restartIsDue: () => boolean): Generator<Task> {
    const { session, run } = this.state;
    if (!this.isLarge) yield this.dive(upwardRule);
    if (run.depth === 0 && (run.restarts === 0 || this.isLarge)) yield this.searchAround(false, 0);
    if (session.values === null) yield this.dive(nearestRule(0));
    if (run.depth > 0 || session.values === null) return;
    for (let misses = 0; misses < (this.isLarge ? 2 : 1) && !restartIsDue() && this.treeWork === 0; ) {
      const before = session.objective;
      yield this.searchAround(true, this.isLarge ? this.spared : 0);
      if (session.objective === before) misses++;
    }
  }

  /** Returns whether a heuristic ran, after which the node has to be solved again. */
  *atNode(): Task<boolean> {
    const { state } = this;
    const { session, run } = state;
    const { work, objective } = session;
    // In a large sub-MIP the plunges are dives enough.
    if (this.isLarge && run.depth > 0) return false;
    if (this.treeStartWork < 0) this.treeStartWork = work;
    const share = (this.isLarge ? 0.2 : 0.05) + (0.4 * (this.successes + 1)) / (this.calls + 2);
    if (this.treeWork > share * (work - this.treeStartWork)) return false;
    const guide = state.incumbent();
    const turn = this.calls++;
    const prefersSubMip = turn % 2 === 1 || (this.isLarge && turn % 8 !== 6);
    if (prefersSubMip && run.depth === 0) yield* this.searchAround(turn % 8 !== 3, this.spared);
    else if (guide && turn % 4 === 0) yield* this.dive(guidedRule(state.point, guide));
    else yield* this.dive(turn % 3 === 0 ? nearestRule(turn) : turn % 3 === 1 ? upwardRule : pseudocostRule(state));
    if (session.objective < objective) this.successes++;
    this.treeWork += session.work - work;
    return true;
  }

  /** The work at which a heuristic that starts now gives up. */
  private workLimit(factor: number): number {
    const { session, problem } = this.state;
    const effort = session.work - this.startWork;
    const allowance = Math.min(2000 * problem.entryValue.length, 25_000 * problem.columnCount);
    return session.work + 2e6 + factor * (this.isLarge ? Math.max(allowance, effort / 4) : effort);
  }

  private *dive(rule: DiveRule): Task {
    yield* dive(this.state, rule, this.workLimit(this.state.session.values ? 1 : 10));
  }

  private *searchAround(isGuided: boolean, spared: number): Task {
    const { state } = this;
    const neighbourhood = {
      guide: isGuided ? state.incumbent() : null,
      spared,
      byLinks: spared > 0 && this.subMips++ % 2 === 0,
    };
    const { work } = state.session;
    const outcome = yield* searchNeighbourhood(state, neighbourhood, this.workLimit(1));
    // After a large sub-MIP that was too hard, the tree gets its turn first.
    if (this.isLarge && this.treeStartWork < 0)
      this.treeWork = outcome === 'unfinished' ? state.session.work - work : 0;
    if (spared > 0 && outcome !== 'improved')
      this.spared = clamp(spared * (outcome === 'exhausted' ? 1.5 : 0.7), 0.01, 0.6);
  }
}
