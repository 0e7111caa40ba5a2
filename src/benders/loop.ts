import type { LpStatus } from '../engine/simplex/types.ts';
import { masterPoint } from '../model/commitment/solution.ts';
import type { Grid } from '../model/grid.ts';
import type { CheckSettings, MasterPoint, StateOutcome, StateTask } from '../model/network/state-check.ts';
import { type Shadows, shadowsOf } from '../results/prices.ts';
import type { Executor } from '../security/executors/executor.ts';
import type { Phase } from './api.ts';
import { Cutter, type Recheck } from './cuts/cutter.ts';
import { blamed } from './cuts/guards.ts';
import { DEFAULT_STRATEGY } from './cuts/strategies/index.ts';
import type { Normalisation } from './cuts/strategy.ts';
import type { Master } from './master/master.ts';
import { type Care, secureDispatch } from './passes/convex-passes.ts';
import type { Tracker } from './tracker.ts';
import { Watchlist } from './watchlist.ts';

/** Below this many branch flows in all, checking every DC state costs less than one more master solve. */
const CHEAP_SWEEP_FLOWS = 5e6;
const BATCH_STATES = 256;
const ENOUGH_VIOLATED_STATES = 64;
/** A master with more entries than this is too large for the simplex method to be quick. */
const LARGE_ENTRIES = 150_000;
/** So is one with this many, once the states have this many cuts for each period: binding cuts make its pivots dense. */
const MEDIUM_ENTRIES = 15_000;
const CROWDED_CUTS_PER_PERIOD = 2;
const POOLED_PER_USED = 12;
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
  readonly care: Care;
}

export interface CheckOptions extends Partial<Pick<CheckSettings, 'witnesses' | 'buying'>> {
  /** Whether to go through every task, however many fail. */
  readonly whole?: boolean;
}

export interface Checked {
  readonly outcomes: StateOutcome[];
  /** How many of their cuts the master's solution breaks. */
  readonly broken: number;
}

/** The Benders loop: solve the master, check the states, add their cuts. The phases of a solve all run through it. */
export class Loop {
  readonly grid: Grid;
  incumbent: Incumbent | null = null;
  /** Proven for the master's goal. */
  lowerBound = Number.NEGATIVE_INFINITY;
  phase: Phase = 'relaxation';
  readonly cutter: Cutter;
  readonly watchlist: Watchlist;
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
        {},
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
    return this.lowerBound >= this.boundNeeded && this.incumbent !== null;
  }

  /** The bound that would bring the incumbent within the gap. */
  get boundNeeded(): number {
    return this.incumbent ? this.bestCost - this.gap * Math.abs(this.bestCost) : Number.POSITIVE_INFINITY;
  }

  /** Whether it may buy reserves, round its cuts and solve roughly. Any other strategy gets the plain loop, in which only its cuts differ. */
  get takesShortcuts(): boolean {
    const { strategy, goal, formulation } = this.master;
    return strategy === DEFAULT_STRATEGY && goal === 'cost' && !formulation.piecewiseHeat;
  }

  get isCrowded(): boolean {
    const { formulation, pool, cutsAdded } = this.master;
    const crowded =
      Math.max(pool.cuts.length / POOLED_PER_USED, cutsAdded) > CROWDED_CUTS_PER_PERIOD * this.grid.periods;
    return crowded && formulation.problem.entryValue.length > MEDIUM_ENTRIES && this.grid.options.network === 'dc';
  }

  get prefersRough(): boolean {
    return this.takesShortcuts && (this.isCrowded || this.master.formulation.problem.entryValue.length > LARGE_ENTRIES);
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
      if (onObjective && this.isWithinGap) return status;
      const negligible = SETTLED_GAP_SHARE * this.gap * Math.abs(objective);
      if (sweep && objective - objectives[objectives.length - 1] < negligible) return status;
      objectives.push(objective);
      sweep =
        objective - (objectives[objectives.length - 1 - (this.sweepsAreCheap ? 1 : SETTLING_PASSES)] ?? -Infinity) <
        negligible;
      if (await this.pass(sweep)) return status;
    }
  }

  /**
   * With every choice fixed: passes until all states are secure, and keeps the result if it is the best so far.
   * `cutoff` ends it once the cost is proven to be higher.
   */
  secure(cutoff = this.bestCost, care: Care = this.takesShortcuts ? 'close' : 'exact'): Promise<LpStatus> {
    return secureDispatch(this, cutoff, care);
  }

  /** Makes the master's solution the incumbent if its exact cost, which this returns, is the best so far. */
  keepIfBest(outcomes: readonly StateOutcome[], care: Care): number {
    const { master, grid } = this;
    const { values, cost } = master.exactSolution(outcomes);
    if (cost <= this.bestCost) {
      const point = masterPoint(grid, master.formulation, values);
      this.incumbent = { values, cost, point, outcomes, shadows: shadowsOf(master), care };
    }
    this.tracker.report(this);
    return cost;
  }

  /** Checks the master's point. Where no state has anything to add, it returns every state's outcome. */
  async pass(sweep: boolean): Promise<StateOutcome[] | null> {
    if (!sweep && (await this.watchedStatesBreak())) return null;
    const { outcomes, broken } = await this.sweep({});
    return broken > 0 ? null : outcomes;
  }

  /** Checks the states that failed lately, unless a sweep is as cheap. Says whether they gave a broken cut. */
  async watchedStatesBreak(): Promise<boolean> {
    return !(this.sweepsAreCheap && this.swept) && (await this.check(this.watchlist.tasks(), {})).broken > 0;
  }

  sweep(options: CheckOptions): Promise<Checked> {
    this.swept = true;
    return this.check(this.watchlist.everything(), options);
  }

  /** Checks states at the master's point, and offers it their cuts. */
  async check(tasks: StateTask[], options: CheckOptions): Promise<Checked> {
    const { master, tracker } = this;
    const { strategy } = master;
    const slack = master.goal === 'cost' ? (strategy.normalisation ?? 'worst-limit') : 'unserved';
    const outcomes = await this.runWhileFewFail(tasks, slack, options);
    tracker.countPass(outcomes);
    const broken = await this.cutter.offer(outcomes, tracker.passes);
    for (const outcome of outcomes) if (!options.buying || outcome.violations.length > 0) this.watchlist.note(outcome);
    tracker.report(this);
    const violated = outcomes.find(({ violations }) => violations.length > 0);
    if (broken > 0 || !violated || master.goal === 'unserved') return { outcomes, broken };
    const stuck = `no cut of pass ${tracker.passes} removes the violation in ${this.grid.states[violated.state].id ?? 'the base case'}`;
    throw strategy === DEFAULT_STRATEGY ? new Error(stuck) : blamed(strategy, `it makes no progress, since ${stuck}`);
  }

  protected run(
    point: MasterPoint,
    tasks: StateTask[],
    slack: Normalisation,
    { witnesses = false, buying = false }: CheckOptions,
  ): Promise<StateOutcome[]> {
    const { tracker, screening } = this;
    return tracker.timed('subproblemSeconds', () =>
      tracker.clock.race(this.executor.check({ point, tasks, settings: { screening, witnesses, slack, buying } })),
    );
  }

  /** Where very many states fail they mostly fail alike, so the rest wait for a better point. The next check goes on from there. */
  private async runWhileFewFail(
    tasks: StateTask[],
    slack: Normalisation,
    options: CheckOptions,
  ): Promise<StateOutcome[]> {
    const { point, goal } = this.master;
    if (tasks.length <= BATCH_STATES || goal !== 'cost' || options.whole) return this.run(point, tasks, slack, options);
    const batches = Math.ceil(tasks.length / BATCH_STATES);
    const outcomes: StateOutcome[] = [];
    const failed = (): number => outcomes.filter(({ violations }) => violations.length > 0).length;
    for (let done = 0; done < batches && failed() < ENOUGH_VIOLATED_STATES; done++) {
      const batch = this.batchesRun++ % batches;
      const share = tasks.filter((_, index) => index % batches === batch);
      outcomes.push(...(await this.run(point, share, slack, options)));
    }
    return outcomes.sort((a, b) => a.state - b.state);
  }
}
