import type { LpStatus } from '../engine/simplex/types.ts';
import type { Grid } from '../model/grid.ts';
import type { MasterPoint, StateOutcome, StateTask } from '../model/network/state-check.ts';
import type { Phase } from './api.ts';
import { Cutter, type Recheck } from './cuts/cutter.ts';
import { blamed } from './cuts/guards.ts';
import { DEFAULT_STRATEGY } from './cuts/strategies/index.ts';
import type { Normalisation } from './cuts/strategy.ts';
import type { Executor } from './executors/executor.ts';
import type { Master } from './master.ts';
import { type Shadows, shadowsOf } from './prices.ts';
import type { Tracker } from './tracker.ts';
import { Watchlist } from './watchlist.ts';

/** Below this many branch flows in all, checking every DC state costs less than one more master solve. */
const CHEAP_SWEEP_FLOWS = 5e6;
/** Curved cuts keep a margin of this share of the gap, times the load, while a schedule is being secured. */
const MARGIN_GAP_SHARE = 0.01;
const BATCH_STATES = 256;
const ENOUGH_VIOLATED_STATES = 64;
const MOST_MEASURING_PASSES = 30;
/** The objective has settled once this many passes together raise it by less than this share of the gap. */
const SETTLED_GAP_SHARE = 0.03;
const SETTLING_PASSES = 3;

/** A whole-number solution that every state has been checked against. */
export interface Incumbent {
  readonly values: Float64Array;
  readonly point: MasterPoint;
  /** The master's objective with exact costs. */
  readonly cost: number;
  /** By state, with witnesses. */
  readonly outcomes: readonly StateOutcome[];
  readonly shadows: Shadows;
}

/** The Benders loop: solve the master, check the states, add their cuts. The phases of a solve all run through it. */
export class Loop {
  readonly grid: Grid;
  incumbent: Incumbent | null = null;
  /** Proven for the master's goal. */
  lowerBound = Number.NEGATIVE_INFINITY;
  phase: Phase = 'relaxation';
  readonly cutter: Cutter;
  protected readonly watchlist: Watchlist;
  private readonly sweepsAreCheap: boolean;
  /** Until the base case is clean every outage would only repeat its violations. */
  private swept = false;
  private batchesRun = 0;

  constructor(
    readonly master: Master,
    protected readonly executor: Executor,
    readonly tracker: Tracker,
    readonly gap: number,
    protected readonly screening: boolean,
    knownSecure: MasterPoint | null,
  ) {
    const { grid } = master;
    this.grid = grid;
    const recheck: Recheck = (point, states, slack) =>
      this.run(
        point,
        states.map((state) => ({ state, periods: null })),
        slack,
        false,
      ).then((outcomes) => {
        tracker.countIterations(outcomes);
        return outcomes;
      });
    this.cutter = new Cutter(master, recheck, knownSecure);
    this.watchlist = new Watchlist(grid);
    const flows = grid.states.length * grid.periods * grid.branches.count;
    this.sweepsAreCheap =
      grid.states.length === 1 || (grid.options.network === 'dc' && screening && flows < CHEAP_SWEEP_FLOWS);
  }

  /** Whether its cuts remove no secure schedule, so that its bound, and its finding none, are proofs. */
  get proves(): boolean {
    return this.master.strategy.valid && this.cutter.invalidCuts.length === 0 && this.grid.options.network !== 'ac';
  }

  get bestCost(): number {
    return this.incumbent?.cost ?? Number.POSITIVE_INFINITY;
  }

  get isWithinGap(): boolean {
    return this.incumbent !== null && this.bestCost - this.lowerBound <= this.gap * Math.abs(this.bestCost);
  }

  raiseBound(bound: number): void {
    this.lowerBound = Math.max(this.lowerBound, bound);
  }

  solveMaster(cutoff = Number.POSITIVE_INFINITY, exactCosts = false): Promise<LpStatus> {
    return this.tracker.timed('masterSeconds', () => this.master.solve(cutoff, exactCosts));
  }

  /**
   * Passes at the master's present bounds until a check of all states finds nothing, or the objective has settled.
   * `onObjective` hears each pass's objective.
   */
  async settle(cutoff: number, onObjective?: (objective: number) => void): Promise<LpStatus> {
    const objectives: number[] = [];
    let sweep = false;
    for (;;) {
      const status = await this.solveMaster(cutoff);
      if (status !== 'optimal') return status;
      const { objective } = this.master;
      onObjective?.(objective);
      const negligible = SETTLED_GAP_SHARE * this.gap * Math.abs(objective);
      if (sweep && objective - objectives[objectives.length - 1] < negligible) return status;
      objectives.push(objective);
      sweep =
        objective - (objectives[objectives.length - 1 - (this.sweepsAreCheap ? 1 : SETTLING_PASSES)] ?? -Infinity) <
        negligible;
      if (await this.pass(sweep, false)) return status;
    }
  }

  /**
   * With every choice fixed: passes until all states are secure, and keeps the result if it is the best so far.
   * `cutoff` ends it once the cost is proven to be higher.
   */
  async secure(cutoff = this.bestCost): Promise<LpStatus> {
    const { master } = this;
    if (master.goal === 'unserved') return this.measureUnserved(cutoff);
    master.setMargin(MARGIN_GAP_SHARE * this.gap);
    try {
      return await this.secureWithMargin(cutoff);
    } finally {
      master.setMargin(0);
    }
  }

  private async secureWithMargin(cutoff: number): Promise<LpStatus> {
    const { master } = this;
    for (;;) {
      let status = await this.solveMaster(cutoff, true);
      if (status === 'infeasible' || status === 'cutoff') {
        master.setMargin(0);
        status = await this.solveMaster(cutoff, true);
      }
      if (status !== 'optimal') return status;
      const outcomes = await this.pass(false, true);
      if (!outcomes) continue;
      this.keepIfBest(outcomes);
      return status;
    }
  }

  /** Where load may go unserved every dispatch is a solution, once its slacks are measured. */
  private async measureUnserved(cutoff: number): Promise<LpStatus> {
    for (let passes = 1; ; passes++) {
      const status = await this.solveMaster(passes === 1 ? cutoff : Number.POSITIVE_INFINITY, true);
      if (status !== 'optimal') return status;
      const { outcomes, broken } = await this.check(this.watchlist.everything(), true);
      const cost = this.keepIfBest(outcomes);
      const close = cost - this.master.objective <= MARGIN_GAP_SHARE * this.gap * Math.abs(cost);
      if (broken === 0 || close || passes === MOST_MEASURING_PASSES) return status;
    }
  }

  /** Makes the master's solution the incumbent if its exact cost, which this returns, is the best so far. */
  private keepIfBest(outcomes: readonly StateOutcome[]): number {
    const { master } = this;
    const { values, cost } = master.exactSolution(outcomes);
    if (cost <= this.bestCost)
      this.incumbent = { values, cost, point: master.point, outcomes, shadows: shadowsOf(master) };
    this.tracker.report(this);
    return cost;
  }

  /** Checks the master's point. Where no state has anything to add, it returns every state's outcome. */
  async pass(sweep: boolean, witnesses: boolean): Promise<StateOutcome[] | null> {
    const watchedFirst = !sweep && !(this.sweepsAreCheap && this.swept);
    if (watchedFirst && (await this.check(this.watchlist.tasks(), false)).broken > 0) return null;
    this.swept = true;
    const { outcomes, broken } = await this.check(this.watchlist.everything(), witnesses);
    return broken > 0 ? null : outcomes;
  }

  protected run(
    point: MasterPoint,
    tasks: StateTask[],
    slack: Normalisation,
    witnesses: boolean,
  ): Promise<StateOutcome[]> {
    const { tracker, screening } = this;
    return tracker.timed('subproblemSeconds', () =>
      tracker.clock.race(this.executor.check({ point, tasks, settings: { screening, witnesses, slack } })),
    );
  }

  /** Where very many states fail they mostly fail alike, so the rest wait for a better point. The next check goes on from there. */
  private async runWhileFewFail(tasks: StateTask[], slack: Normalisation, witnesses: boolean): Promise<StateOutcome[]> {
    const { point, goal } = this.master;
    if (tasks.length <= BATCH_STATES || goal !== 'cost') return this.run(point, tasks, slack, witnesses);
    const batches = Math.ceil(tasks.length / BATCH_STATES);
    const outcomes: StateOutcome[] = [];
    for (
      let done = 0;
      done < batches && outcomes.filter(({ violations }) => violations.length > 0).length < ENOUGH_VIOLATED_STATES;
      done++
    ) {
      const batch = this.batchesRun++ % batches;
      outcomes.push(
        ...(await this.run(
          point,
          tasks.filter((_, index) => index % batches === batch),
          slack,
          witnesses,
        )),
      );
    }
    return outcomes.sort((a, b) => a.state - b.state);
  }

  private async check(tasks: StateTask[], witnesses: boolean): Promise<{ outcomes: StateOutcome[]; broken: number }> {
    const { master, tracker } = this;
    const { strategy } = master;
    const slack = master.goal === 'cost' ? (strategy.normalisation ?? 'worst-limit') : 'unserved';
    const outcomes = await this.runWhileFewFail(tasks, slack, witnesses);
    tracker.countPass(outcomes);
    const broken = await this.cutter.offer(outcomes, tracker.passes);
    for (const outcome of outcomes) this.watchlist.note(outcome);
    tracker.report(this);
    const violated = outcomes.find(({ violations }) => violations.length > 0);
    if (broken > 0 || !violated || master.goal === 'unserved') return { outcomes, broken };
    const stuck = `no cut of pass ${tracker.passes} removes the violation in ${this.grid.states[violated.state].id ?? 'the base case'}`;
    throw strategy === DEFAULT_STRATEGY ? new Error(stuck) : blamed(strategy, `it makes no progress, since ${stuck}`);
  }
}
