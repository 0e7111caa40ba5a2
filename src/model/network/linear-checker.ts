import type { Grid, State } from '../grid.ts';
import { cutValue } from './cut-value.ts';
import type { NetworkModel } from './network-model.ts';
import { dearestMvarCost, reactiveCost } from './reactive-cost.ts';
import { brokenHeatTangents, SecurityLp } from './security-lp.ts';
import type {
  CheckSettings,
  DualCut,
  MasterPoint,
  StateChecker,
  StateOutcome,
  StateTask,
  Witness,
} from './state-check.ts';

/** A cut from another period stands in for this period's LP if it shows at least this share of its own violation. */
const BORROWED_SHARE = 0.7;
/** Slack starts at this many times the dearest Mvar, and its price rises by the same factor while it is still used. */
const SLACK_PRICE_FACTOR = 50;
const SLACK_PRICE_RISES = 3;

/** One call of `check`. */
interface Run {
  readonly state: State;
  readonly point: MasterPoint;
  readonly settings: CheckSettings;
  readonly violations: Map<number, number>;
  readonly cuts: DualCut[];
  /** The slack that each of the LPs' shareable cuts showed where it was found. */
  readonly lenders: { cut: DualCut; slackMw: number }[];
  readonly witnesses: Witness[];
  /** Whether any flow is past its inner cap. */
  warm: boolean;
  iterations: number;
}

/** Checks states under a linear network: by screening, then by one LP a period, then by the periods together. */
export class LinearChecker implements StateChecker {
  private readonly flowsMva: Float64Array[];
  private readonly warmLps = new Map<string, SecurityLp>();
  private readonly dearestMvar: number;

  constructor(
    private readonly grid: Grid,
    private readonly model: NetworkModel,
  ) {
    this.flowsMva = Array.from({ length: grid.periods }, () => new Float64Array(grid.branches.count));
    this.dearestMvar = dearestMvarCost(grid);
  }

  check(point: MasterPoint, task: StateTask, settings: CheckSettings): StateOutcome {
    const state = this.grid.states[task.state];
    const run: Run = {
      state,
      point,
      settings,
      violations: new Map(),
      cuts: [],
      lenders: [],
      witnesses: [],
      warm: false,
      iterations: 0,
    };
    const periods = task.periods ?? point.map((_, period) => period);
    for (const period of periods) this.checkPeriod(run, period);
    const complete = task.periods === null;
    if (complete && run.warm && (run.violations.size === 0 || this.mustMeasure(run))) this.checkHeatBalance(run);
    const costed = this.isCharged(state) ? periods.filter((period) => run.witnesses[period]) : [];
    return {
      state: state.index,
      violations: [...run.violations].map(([period, slackMw]) => ({ period, slackMw })),
      cuts: run.cuts,
      witnesses:
        settings.witnesses && complete && (run.violations.size === 0 || this.mustMeasure(run)) ? run.witnesses : null,
      reactiveCosts: costed.map((period) => ({ period, cost: reactiveCost(this.grid, run.witnesses[period]) })),
      simplexIterations: run.iterations,
    };
  }

  /** Whether every slack is wanted in full, and not only the proof that there is some. */
  private mustMeasure({ settings }: Run): boolean {
    return settings.slack === 'unserved';
  }

  private isCharged(state: State): boolean {
    return state.index === 0 && this.dearestMvar > 0;
  }

  private checkPeriod(run: Run, period: number): void {
    const { state, point, settings } = run;
    if (settings.screening && !this.isCharged(state)) {
      const witness = this.model.screen(state, period, point, (flowsMva) => this.takeFlows(run, period, flowsMva));
      if (witness) {
        run.witnesses[period] = witness;
        return;
      }
      if (!this.mustMeasure(run) && (this.takePlainCuts(run, period) || this.borrowCut(run, period))) return;
    }
    const lp = this.lpFor(run, period);
    const slackMw = this.solve(run, lp, null);
    const { block } = lp.blocks[0];
    this.flowsMva[period].set(block.flowsMva);
    run.warm = true;
    if (slackMw > this.model.slackToleranceMw) run.violations.set(period, slackMw);
  }

  private takeFlows(run: Run, period: number, flowsMva: Float64Array): boolean {
    const { limits, failedBranches } = run.state;
    const inner = limits.innerMva[period];
    const outer = limits.outerMva[period];
    const { overloadMva } = run.point[period];
    for (let branch = 0; branch < flowsMva.length; branch++) {
      if (flowsMva[branch] <= inner[branch] || failedBranches.includes(branch)) continue;
      // Not `>`, so that a NaN fails.
      if (!(flowsMva[branch] <= outer[branch] + (overloadMva?.[branch] ?? 0) + this.model.flowToleranceMva))
        return false;
      run.warm = true;
    }
    this.flowsMva[period].set(flowsMva);
    return true;
  }

  private takePlainCuts(run: Run, period: number): boolean {
    const cuts = this.model.plainCuts?.(run.state, period, run.point) ?? [];
    if (cuts.length === 0) return false;
    run.violations.set(period, cutValue(this.grid, cuts[0], run.point));
    for (const cut of cuts) {
      if (!run.cuts.some((known) => known.prices[0].busMw === cut.prices[0].busMw)) run.cuts.push(cut);
    }
    return true;
  }

  private borrowCut(run: Run, period: number): boolean {
    for (const { cut, slackMw } of run.lenders) {
      const shownMw = cutValue(this.grid, { ...cut, prices: [{ ...cut.prices[0], period }] }, run.point);
      if (shownMw <= Math.max(BORROWED_SHARE * slackMw, 2 * this.model.slackToleranceMw)) continue;
      run.violations.set(period, shownMw);
      return true;
    }
    return false;
  }

  private checkHeatBalance(run: Run): void {
    const { state, point } = run;
    const paidMva = (branch: number, period: number): number => point[period].overloadMva?.[branch] ?? 0;
    const broken = brokenHeatTangents(state, this.flowsMva, paidMva, 2 * this.model.flowToleranceMva);
    if (broken.length === 0) return;
    const lp = this.lpFor(run, null);
    for (const { tangent } of broken) lp.include(tangent.firstPeriod + tangent.weights.length - 1);
    const slackMw = this.solve(run, lp, this.flowsMva);
    if (slackMw <= this.model.slackToleranceMw) return;
    const { prices } = run.cuts[run.cuts.length - 1];
    for (const { period } of prices) run.violations.set(period, slackMw / prices.length);
  }

  /** The LP of one period, or with null the one that couples periods. */
  private lpFor({ state, point, settings }: Run, period: number | null): SecurityLp {
    const slack = this.model.keepsWarm ? 'unserved' : settings.slack;
    const key = `${state.index} ${period === null}`;
    const warm = this.warmLps.get(key);
    warm?.moveTo(point, period ?? undefined);
    if (warm) return warm;
    const lp = new SecurityLp(this.grid, this.model, state, slack, point);
    if (period !== null) lp.include(period);
    if (this.model.keepsWarm) this.warmLps.set(key, lp);
    return lp;
  }

  /** Solves for the least slack, keeps the cuts and witnesses, and returns that slack. */
  private solve(run: Run, lp: SecurityLp, flowsMva: Float64Array[] | null): number {
    const before = lp.lp.iterations;
    const slackMw = this.isCharged(run.state)
      ? this.solveCharged(run, lp, flowsMva)
      : this.solveSlack(run, lp, flowsMva);
    run.iterations += lp.lp.iterations - before;
    for (const { period, block } of lp.blocks) {
      run.witnesses[period] = block.witness();
      this.model.remember(run.state, period, run.point[period], run.witnesses[period]);
    }
    return slackMw;
  }

  private solveSlack(run: Run, lp: SecurityLp, flowsMva: Float64Array[] | null): number {
    lp.chargeReactive(null);
    const slackMw = lp.solve(flowsMva, this.mustMeasure(run));
    if (slackMw > this.model.slackToleranceMw) {
      const cut = lp.cut();
      run.cuts.push(cut);
      if (cut.shareable) run.lenders.push({ cut, slackMw });
    }
    return slackMw;
  }

  /** Priced slack only relaxes the base case, so each solve bounds its reactive cost, whether it is secure or not. */
  private solveCharged(run: Run, lp: SecurityLp, flowsMva: Float64Array[] | null): number {
    for (let rise = 1; ; rise++) {
      lp.chargeReactive(this.dearestMvar * SLACK_PRICE_FACTOR ** rise);
      const pricedSlackMw = lp.solve(flowsMva, false);
      run.cuts.push(lp.cut());
      if (pricedSlackMw <= this.model.slackToleranceMw) return pricedSlackMw;
      const slackMw = this.solveSlack(run, lp, flowsMva);
      if (slackMw > this.model.slackToleranceMw || rise === SLACK_PRICE_RISES) return slackMw;
    }
  }
}
