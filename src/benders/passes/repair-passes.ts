import type { LpStatus } from '../../engine/simplex/types.ts';
import { masterPoint } from '../../model/commitment/solution.ts';
import type { StateOutcome, StateTask } from '../../model/network/state-check.ts';
import { shadowsOf } from '../../results/prices.ts';
import { buyReserves } from '../master/buy-reserves.ts';
import { Loop } from '../loop.ts';
import type { Care } from './convex-passes.ts';
import { type Balanced, BaseDispatch } from './base-dispatch.ts';
import { repairCost } from './repair-cost.ts';
import { dropStaleCuts } from './stale-cuts.ts';

/** Contingencies wait while balancing adds more than this share to the master's cost. */
const ROUGH_SHARE = 0.01;
/** A solution is close enough once making it secure adds less than this share of the gap to its cost. */
const CLOSE_GAP_SHARE = 0.1;
/** After this many passes on one commitment any secure dispatch will do, and after the second it is given up. */
const PATIENT_PASSES = 12;
const MOST_PASSES = 60;
/** Stale cuts can come back for ever, so after this many purges they stay. */
const MOST_PURGES = 25;

/** What one pass found. */
interface Pass {
  readonly balanced: Balanced;
  /** By state, where all were checked. */
  readonly outcomes: StateOutcome[] | null;
  /** Whether it can be made secure within the allowance. */
  readonly close: boolean;
  /** Whether the master's solution breaks any new cut. */
  readonly learned: boolean;
}

/**
 * The Benders loop under the exact equations. The master only closes in on a curved set from outside, so each pass
 * mends its solution: it moves the MW until they balance true losses, and buys the reserve that contingencies lack.
 * The cuts teach the master what that costs. They are local: `lowerBound` says when to stop looking, and proves nothing.
 */
export class AcLoop extends Loop {
  private readonly dispatch = new BaseDispatch(this.master, () => this.tracker.clock.pause());
  private purges = 0;
  /** Whether every state has been checked since the relaxation began. */
  hasSwept = false;

  /** Checks the base case and the watched states alone. Says whether the master's solution breaks a new cut. */
  async glance(): Promise<boolean> {
    return (await this.examine(false, false, 0, true)).learned;
  }

  override async pass(sweep: boolean): Promise<StateOutcome[] | null> {
    const { outcomes, close, learned } = await this.examine(sweep, false, CLOSE_GAP_SHARE * this.gap);
    return close || !learned ? outcomes : null;
  }

  override async secure(cutoff = this.bestCost, care: Care = 'close'): Promise<LpStatus> {
    const measuring = this.master.goal === 'unserved';
    let found = false;
    for (let passes = 1; passes <= MOST_PASSES; passes++) {
      const status = await this.solveMaster(found ? Number.POSITIVE_INFINITY : cutoff, true);
      if (status !== 'optimal') return found ? 'optimal' : status;
      const share =
        passes <= PATIENT_PASSES && care !== 'hasty' ? (CLOSE_GAP_SHARE * this.gap) / 2 : Number.POSITIVE_INFINITY;
      const { balanced, outcomes, learned } = await this.examine(measuring, true, share);
      if (outcomes && (measuring || Number.isFinite(repairCost(outcomes)))) {
        found = true;
        const cost = this.keep(balanced.values, outcomes, care);
        if (cost - this.master.objective <= share * Math.abs(cost)) break;
      }
      if (!learned) break;
    }
    return found ? 'optimal' : 'unknown';
  }

  private costOf(values: Float64Array): number {
    return this.master.formulation.problem.cost.reduce((sum, cost, column) => sum + cost * values[column], 0);
  }

  /** Makes it the incumbent if it is the best so far, and returns its cost. */
  private keep(values: Float64Array, outcomes: StateOutcome[], care: Care): number {
    const { grid, master } = this;
    buyReserves(grid, master.formulation, values, outcomes);
    master.formulation.unserved.forEach((columns, state) => {
      for (const column of columns) values[column] = 0;
      for (const { period, slackMw } of outcomes[state].violations) values[columns[period]] = slackMw;
    });
    const cost = this.costOf(values);
    // Among equals the later one has the better prices, from a master with more cuts.
    if (cost <= this.bestCost + master.costTolerance(grid.periods)) {
      const point = masterPoint(grid, master.formulation, values);
      this.incumbent = { values, cost, point, outcomes, shadows: shadowsOf(master), care };
    }
    this.tracker.report(this);
    return cost;
  }

  /** Checks the base case, then the watched states, then all, for as long as mending adds less than `share` to the cost. */
  private async examine(sweep: boolean, witnesses: boolean, share: number, glancing = false): Promise<Pass> {
    const { master, tracker, watchlist } = this;
    const balanced = await tracker.timed('subproblemSeconds', () => this.dispatch.balance());
    const base = balanced.outcome;
    if (this.purges < MOST_PURGES && dropStaleCuts(master, balanced)) this.purges++;
    let learned = await this.offer([base]);
    const added = this.costOf(balanced.values) - master.objective;
    const scale = Math.abs(master.objective) || 1;
    const isWithin = (outages: StateOutcome[], allowed: number): boolean => {
      const mending = added + repairCost([base, ...outages]);
      return Number.isFinite(mending) && mending <= allowed * scale;
    };
    if (!sweep) {
      const rough = learned && !isWithin([], Math.max(share, ROUGH_SHARE));
      const tasks = rough ? [] : watchlist.tasks().slice(1);
      if (rough || tasks.length > 0) {
        const watched = await this.checkOutages(balanced, tasks, false);
        learned = (await this.offer(watched)) || learned;
        if (learned && !isWithin(watched, share)) return { balanced, outcomes: null, close: false, learned };
      }
    }
    if (glancing) return { balanced, outcomes: null, close: false, learned };
    this.hasSwept = true;
    const outages = await this.checkOutages(balanced, watchlist.everything().slice(1), witnesses);
    learned = (await this.offer(outages)) || learned;
    return { balanced, outcomes: [base, ...outages], close: isWithin(outages, share), learned };
  }

  private async offer(outcomes: readonly StateOutcome[]): Promise<boolean> {
    return (await this.cutter.offer(outcomes, this.tracker.passes)) > 0;
  }

  private async checkOutages(
    { point, outcome }: Balanced,
    tasks: StateTask[],
    witnesses: boolean,
  ): Promise<StateOutcome[]> {
    const { tracker } = this;
    const outcomes =
      tasks.length === 0
        ? []
        : await this.run(point, tasks, this.master.goal === 'cost' ? 'worst-limit' : 'unserved', { witnesses });
    for (const each of outcomes) this.watchlist.note(each);
    tracker.countPass([outcome, ...outcomes]);
    tracker.report(this);
    return outcomes;
  }
}
