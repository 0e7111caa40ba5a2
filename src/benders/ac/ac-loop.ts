import type { LpStatus } from '../../engine/simplex/types.ts';
import type { DualCut, StateOutcome, StateTask } from '../../model/network/state-check.ts';
import { masterCuts } from '../cuts/master-cut.ts';
import { Loop } from '../loop.ts';
import { shadowsOf } from '../prices.ts';
import { type Balanced, BaseDispatch } from './base-dispatch.ts';
import { dropStaleCuts } from './stale-cuts.ts';

/** Contingencies wait while balancing adds more than this share to the master's cost. */
const ROUGH_SHARE = 0.003;
/** A dispatch is finished once balancing adds less than this share of the gap. */
const FINISHED_GAP_SHARE = 0.05;
/** After this many passes on one commitment any secure dispatch will do, and after the second it is given up. */
const PATIENT_PASSES = 15;
const MOST_PASSES = 60;

/** What one pass found. */
interface Pass {
  readonly balanced: Balanced;
  /** By state, where all were checked. */
  readonly outcomes: StateOutcome[] | null;
  readonly secure: boolean;
  /** Whether the master's solution breaks any new cut. */
  readonly learned: boolean;
}

/**
 * The Benders loop under the exact equations. The master's MW never balance true losses exactly, so each pass first
 * moves them until they do, and checks the contingencies there. Its cuts are local: `lowerBound` says when to stop
 * looking, and proves nothing.
 */
export class AcLoop extends Loop {
  private readonly dispatch = new BaseDispatch(this.master, () => this.tracker.clock.pause());

  override async pass(sweep: boolean): Promise<StateOutcome[] | null> {
    const { outcomes, learned } = await this.examine(sweep, false, ROUGH_SHARE);
    return learned ? null : outcomes;
  }

  override async secure(cutoff = this.bestCost): Promise<LpStatus> {
    const { master } = this;
    const finishedShare = Math.min(ROUGH_SHARE, FINISHED_GAP_SHARE * this.gap);
    const measuring = master.goal === 'unserved';
    let found = false;
    for (let passes = 1; passes <= MOST_PASSES; passes++) {
      const status = await this.solveMaster(found ? Number.POSITIVE_INFINITY : cutoff, true);
      if (status !== 'optimal') return found ? 'optimal' : status;
      const patient = passes <= PATIENT_PASSES;
      const { balanced, outcomes, secure, learned } = await this.examine(measuring, true, patient ? ROUGH_SHARE : 1);
      if (outcomes && (secure || measuring)) {
        found = true;
        const cost = this.keep(balanced, outcomes);
        if (!patient || cost - master.objective <= finishedShare * Math.abs(cost)) break;
      }
      if (!learned) break;
    }
    return found ? 'optimal' : 'unknown';
  }

  private costOf(values: Float64Array): number {
    return this.master.formulation.problem.cost.reduce((sum, cost, column) => sum + cost * values[column], 0);
  }

  /** Makes it the incumbent if it is the best so far, and returns its cost. */
  private keep({ values, point }: Balanced, outcomes: StateOutcome[]): number {
    const { master } = this;
    master.formulation.unserved.forEach((columns, state) => {
      for (const column of columns) values[column] = 0;
      for (const { period, slackMw } of outcomes[state].violations) values[columns[period]] = slackMw;
    });
    const cost = this.costOf(values);
    // Among equals the later one has the better prices, from a master with more cuts.
    if (cost <= this.bestCost + master.costTolerance(this.grid.periods))
      this.incumbent = { values, cost, point, outcomes, shadows: shadowsOf(master) };
    this.tracker.report(this);
    return cost;
  }

  private async examine(sweep: boolean, witnesses: boolean, roughShare: number): Promise<Pass> {
    const { master, tracker, watchlist } = this;
    const balanced = await tracker.timed('subproblemSeconds', () => this.dispatch.balance());
    const base = balanced.outcome;
    dropStaleCuts(master, balanced);
    let learned = this.offer(base.cuts);
    const added = this.costOf(balanced.values) - master.objective;
    const rough = base.violations.length > 0 || added > roughShare * Math.abs(master.objective);
    if (learned && rough && !sweep) {
      await this.checkOutages(balanced, [], false);
      return { balanced, outcomes: null, secure: false, learned };
    }
    const watched = sweep ? [] : watchlist.tasks().slice(1);
    if (watched.length > 0 && this.offerAll(await this.checkOutages(balanced, watched, false)))
      return { balanced, outcomes: null, secure: false, learned: true };
    const outages = await this.checkOutages(balanced, watchlist.everything().slice(1), witnesses);
    learned = this.offerAll(outages) || learned;
    const outcomes = [base, ...outages];
    return { balanced, outcomes, secure: outcomes.every(({ violations }) => violations.length === 0), learned };
  }

  private offer(cuts: readonly DualCut[]): boolean {
    return this.master.offer(cuts.flatMap((cut) => masterCuts(this.grid, cut, true))) > 0;
  }

  private offerAll(outcomes: readonly StateOutcome[]): boolean {
    return this.offer(outcomes.flatMap(({ cuts }) => cuts));
  }

  private async checkOutages(
    { point, outcome }: Balanced,
    tasks: StateTask[],
    witnesses: boolean,
  ): Promise<StateOutcome[]> {
    const { tracker, screening } = this;
    const settings = { screening, witnesses, slack: this.master.goal === 'cost' ? 'worst-limit' : 'unserved' } as const;
    const outcomes = await tracker.timed('subproblemSeconds', () =>
      tasks.length === 0 ? [] : tracker.clock.race(this.executor.check({ point, tasks, settings })),
    );
    for (const each of outcomes) this.watchlist.note(each);
    tracker.countPass([outcome, ...outcomes]);
    tracker.report(this);
    return outcomes;
  }
}
