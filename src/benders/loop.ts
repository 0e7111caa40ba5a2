import type { LpStatus } from '../engine/simplex/types.ts';
import { masterPoint } from '../model/commitment/solution.ts';
import type { Grid } from '../model/grid.ts';
import {
  type CheckSettings,
  isSecureOutcome,
  type MasterPoint,
  type StateOutcome,
  type StateTask,
} from '../model/network/state-check.ts';
import type { Executor } from '../security/executors/executor.ts';
import { baseFirst } from '../security/immediate/base-first.ts';
import type { Phase } from './api.ts';
import { Cutter, type Recheck } from './cuts/cutter.ts';
import type { Master } from './master/master.ts';
import { type Shadows, shadowsOf } from './master/shadows.ts';
import type { Buying, Passes } from './passes/passes.ts';
import { type Plan, type PlanRequest, planFor } from './plan.ts';
import { SETTINGS } from './settings.ts';
import type { Tracker } from './tracker.ts';
import { Watchlist } from './watchlist.ts';

/** A whole-number solution that every state has been checked against. */
export interface Incumbent {
  readonly values: Float64Array;
  readonly point: MasterPoint;
  /** The master's objective with exact costs. */
  readonly cost: number;
  /** By state, with witnesses. */
  readonly outcomes: readonly StateOutcome[];
  readonly shadows: Shadows;
  readonly buying: Buying;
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

/** What all the loops of one solve have in common. */
export interface Setting extends PlanRequest {
  readonly executor: Executor;
  readonly tracker: Tracker;
  /** A secure schedule to hold each cut against. */
  readonly knownSecure: MasterPoint | null;
  readonly onFirstSchedule?: (loop: Loop, incumbent: Incumbent) => void;
}

/** A violation that no cut removes is the numerical methods' failure, and no finding. */
function withoutVerdict(outcome: StateOutcome): StateOutcome {
  const stuck = outcome.violations.map(({ period }) => ({ period, why: 'no cut removes its violation' }));
  return { ...outcome, violations: [], undecided: [...outcome.undecided, ...stuck] };
}

/** One master, the states that it is checked against, and what they have shown: a bound, and the best schedule. */
export class Loop {
  readonly grid: Grid;
  readonly gap: number;
  readonly tracker: Tracker;
  readonly cutter: Cutter;
  readonly watchlist: Watchlist;
  readonly passes: Passes;
  phase: Phase = 'relaxation';
  mayUseFirstOrder = true;
  /** Until the base case is clean every outage would only repeat its violations. */
  hasSwept = false;
  /** Of the checks and the master together. Repairing passes stop there, once there is a schedule. */
  workLimit: number;
  /** What a convex relaxation proves of the cost, where the equations are not convex. */
  relaxedBound = Number.NEGATIVE_INFINITY;
  private best: Incumbent | null = null;
  private bound = -Infinity;
  private batchesRun = 0;
  private readonly executor: Executor;

  constructor(
    readonly master: Master,
    private readonly setting: Setting,
    createPasses: (loop: Loop) => Passes,
  ) {
    this.grid = master.grid;
    this.gap = setting.gap;
    this.workLimit = SETTINGS.repairing.workTimesGap / setting.gap;
    this.executor = baseFirst(master.grid, setting.executor);
    this.tracker = setting.tracker;
    this.watchlist = new Watchlist(master.grid);
    const recheck: Recheck = (point, states, slack) =>
      this.run(
        point,
        states.map((state) => ({ state, periods: null })),
        {},
        slack,
      );
    this.cutter = new Cutter(master, recheck, setting.knownSecure);
    this.passes = createPasses(this);
  }

  get plan(): Plan {
    return planFor(this.master, this.setting, this.mayUseFirstOrder);
  }

  get work(): number {
    return this.tracker.checkWork + this.master.lp.work;
  }

  get incumbent(): Incumbent | null {
    return this.best;
  }

  /** For the master's goal. It is proven where the loop `proves`, and otherwise only says when to stop looking. */
  get lowerBound(): number {
    return this.bound;
  }

  /** Whether its strategy's cuts are as valid as the subproblems' own. */
  get hasValidCuts(): boolean {
    return this.master.strategy.valid && this.cutter.invalidCuts.length === 0;
  }

  /** Whether no cut removes a secure schedule, so that its bound, and its finding none, are proofs. */
  get proves(): boolean {
    return this.hasValidCuts && this.grid.network.convex && !this.cutter.hasLocalCuts;
  }

  /** Of the cost. Null where there is none. */
  get provenBound(): number | null {
    const bound = this.proves ? this.bound : this.relaxedBound;
    return this.master.goal === 'cost' && Number.isFinite(bound) ? bound : null;
  }

  get bestCost(): number {
    return this.best?.cost ?? Infinity;
  }

  get isWithinGap(): boolean {
    return this.bound >= this.boundNeeded && this.best !== null;
  }

  /** The bound that would bring the incumbent within the gap. */
  get boundNeeded(): number {
    return this.best ? this.best.cost - this.gap * Math.abs(this.best.cost) : Infinity;
  }

  raiseBound(bound: number): void {
    this.bound = Math.max(this.bound, bound);
  }

  /** At the end, in place of a bound that local cuts have raised. */
  replaceBound(proven: number): void {
    this.bound = proven;
    this.cutter.hasLocalCuts = false;
    this.report();
  }

  solveMaster(cutoff = Number.POSITIVE_INFINITY, exactCosts = false): Promise<LpStatus> {
    return this.tracker.timed('masterSeconds', () => this.master.solve(cutoff, exactCosts));
  }

  /** Fixes the choices at these values, and submits their best secure dispatch if it costs less than `cutoff`. */
  secure(values: ArrayLike<number>, buying = this.plan.buying, cutoff = this.bestCost): Promise<LpStatus> {
    this.master.fixChoices(values);
    return this.passes.secure(cutoff, buying);
  }

  /** Makes a checked solution the incumbent unless its exact cost, which this returns, is worse by more than `tie`. */
  submit(solved: Float64Array, outcomes: readonly StateOutcome[], buying: Buying, tie = 0): number {
    const { master, grid } = this;
    const values = master.withExactCosts(solved, outcomes);
    const cost = master.costOf(values);
    if (cost <= this.bestCost + tie) {
      const point = masterPoint(grid, master.formulation, values);
      const isFirst = this.best === null;
      this.best = { values, cost, point, outcomes, shadows: shadowsOf(master), buying };
      if (isFirst) this.setting.onFirstSchedule?.(this, this.best);
    }
    this.report();
    return cost;
  }

  /** One pass: checks states at the master's point, and offers it their cuts. */
  async check(tasks: StateTask[], options: CheckOptions = {}): Promise<Checked> {
    const found = await this.sweep(this.master.point, tasks, options);
    this.tracker.countPass(found);
    const broken = await this.cutter.offer(found, this.tracker.passes);
    const outcomes = broken === 0 && this.master.goal === 'cost' ? found.map(withoutVerdict) : found;
    for (const outcome of outcomes) if (!options.buying || !isSecureOutcome(outcome)) this.watchlist.note(outcome);
    this.report();
    return { outcomes, broken };
  }

  checkAll(options: CheckOptions = {}): Promise<Checked> {
    this.hasSwept = true;
    return this.check(this.watchlist.everything(), options);
  }

  /** Checks states at any point. */
  async run(
    point: MasterPoint,
    asked: StateTask[],
    { witnesses = false, buying = false }: CheckOptions,
    slack = this.master.normalisation,
  ): Promise<StateOutcome[]> {
    const { tracker, screening } = this.setting;
    const tasks = asked.map((task) => ({ setAside: this.grid.states[task.state].setAside, ...task }));
    const outcomes = await tracker.timed('subproblemSeconds', () =>
      tracker.clock.race(this.executor.check({ point, tasks, settings: { screening, witnesses, slack, buying } })),
    );
    tracker.countIterations(outcomes);
    return outcomes;
  }

  report(): void {
    const { master, bestCost, provenBound } = this;
    const known = (value: number): number | null => (master.goal === 'cost' && Number.isFinite(value) ? value : null);
    this.tracker.report({
      phase: master.goal === 'cost' ? this.phase : 'least-unserved',
      lowerBound: provenBound === null ? null : Math.min(provenBound, bestCost),
      bestCost: known(bestCost),
      cutsAdded: master.cutsAdded,
      cutsDropped: master.cutsDropped,
      simplexIterations: master.lp.iterations,
    });
  }

  /** In batches, until enough states have failed. Those left out wait for a better point, and the next sweep goes on from there. */
  async sweep(point: MasterPoint, tasks: StateTask[], options: CheckOptions): Promise<StateOutcome[]> {
    const { batchStates, enoughFailures, failingShare } = SETTINGS.sweeps[this.plan.passes];
    if (tasks.length <= batchStates || this.master.goal !== 'cost' || options.whole)
      return this.run(point, tasks, options);
    const batches = Math.ceil(tasks.length / batchStates);
    const outcomes: StateOutcome[] = [];
    const hasFailed = (): boolean =>
      outcomes.filter(({ violations }) => violations.length > 0).length >=
      Math.max(enoughFailures, failingShare * outcomes.length);
    for (let done = 0; done < batches && !hasFailed(); done++) {
      const batch = this.batchesRun++ % batches;
      const inBatch = tasks.filter((_, index) => index % batches === batch);
      outcomes.push(...(await this.run(point, inBatch, options)));
    }
    return outcomes.sort((a, b) => a.state - b.state);
  }
}
