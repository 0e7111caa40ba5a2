import type { Grid, State } from '../model/grid.ts';
import { cutValue, reaches, valueInPeriod } from '../model/network/cut-value.ts';
import type { Caps, NetworkModel } from '../model/network/network-model.ts';
import { reactiveCost } from '../model/network/reactive-cost.ts';
import type {
  CheckSettings,
  DualCut,
  MasterPoint,
  PeriodVerdict,
  StateOutcome,
  StateTask,
  Witness,
} from '../model/network/state-check.ts';
import { asksFor, SECURE, sortVerdicts } from '../model/network/state-check.ts';
import { lastPeriodOf } from '../model/thermal/profile.ts';
import { type BrokenTangent, brokenHeatTangents, type CouplingSetting, HeatCoupling } from './heat-coupling.ts';
import { NumericalFailure } from './numerical-failure.ts';
import { RedispatchRun, SHOWN_SHARE } from './redispatch-run.ts';
import { type LpStart, OUTER_CAPS, SecurityLp } from './security-lp.ts';

/** Slack starts at this many times the dearest Mvar, and its price rises by the same factor while it is still used. */
const SLACK_PRICE_FACTOR = 50;
const SLACK_PRICE_RISES = 3;
const WORTH_KEEPING_ITERATIONS = 80;

/** By period. */
export type LpStarts = Map<number, LpStart>;

/** What outlasts the check of one state. */
export interface Workspace {
  readonly grid: Grid;
  readonly model: NetworkModel;
  /** By period, then branch. */
  readonly flowsMva: readonly Float64Array[];
  /** By period. Every pass solves these, so they are kept whole. */
  readonly baseLps: SecurityLp[];
  /** By outage. */
  readonly lpStarts: Map<number, LpStarts>;
  readonly dearestMvar: number;
}

/** One check of one state: by screening, then by an LP for each period that fails it, then for the heat balance. */
export class StateRun {
  /** By period, for those that are not secure. */
  private readonly faults = new Map<number, PeriodVerdict>();
  private readonly cuts: DualCut[] = [];
  /** The LPs' cuts, each with the slack that it showed where it was found. */
  private readonly lenders: { cut: DualCut; slackMw: number }[] = [];
  private readonly witnesses: Witness[] = [];
  private readonly slacksMw: number[] = [];
  private readonly lps: SecurityLp[] = [];
  private readonly warmBranches = new Set<number>();
  /** The periods that an earlier coupling, with another objective, held under caps. */
  private readonly cappedPeriods: number[] = [];
  private readonly redispatches: RedispatchRun;
  private iterations = 0;
  /** Whether every slack is wanted in full, and not only the proof that there is some. */
  private readonly measuring: boolean;
  private readonly charged: boolean;
  private readonly toleranceMw: number;

  constructor(
    private readonly workspace: Workspace,
    private readonly state: State,
    private readonly point: MasterPoint,
    private readonly settings: CheckSettings,
    /** The point with the reserves that are paid for, which `point` may widen. */
    private readonly held: MasterPoint,
  ) {
    this.measuring = settings.slack !== 'worst-limit';
    this.charged = state.index === 0 && workspace.dearestMvar > 0;
    this.toleranceMw = workspace.model.slackToleranceMw;
    this.redispatches = new RedispatchRun(
      workspace.grid,
      state,
      point,
      this.toleranceMw,
      workspace.flowsMva,
      this.cuts,
    );
  }

  /** A period that is left out counts as idle, which only relaxes the heat balance. */
  check(task: StateTask): StateOutcome {
    const { grid, flowsMva } = this.workspace;
    for (let period = 0; period < grid.periods; period++) {
      const verdict = asksFor(task, period) ? this.decide(() => this.checkPeriod(period)) : null;
      if (verdict && verdict.kind !== 'secure') this.faults.set(period, verdict);
      const hasFlows = verdict?.kind === 'secure' || (verdict?.kind === 'violated' && this.measuring);
      if (!hasFlows) flowsMva[period].fill(0);
    }
    // Solving periods together is dear, and can wait while a state has plainer faults.
    const waits = this.faults.size > 0 && this.state.redispatch && !this.measuring;
    if (this.warmBranches.size > 0 && !waits)
      this.checkHeatBalance([...flowsMva.keys()].filter((period) => asksFor(task, period)));
    this.keepLpsWarm();
    const { violations, undecided } = sortVerdicts(this.faults);
    const isWhole = task.periods === null && undecided.length === 0 && (violations.length === 0 || this.measuring);
    const witnessed = this.settings.witnesses && isWhole;
    return {
      state: this.state.index,
      violations,
      undecided,
      cuts: this.cuts,
      witnesses: witnessed ? this.witnesses : null,
      reactiveCosts: this.charged
        ? this.witnesses.flatMap((witness, period) => ({ period, cost: reactiveCost(grid, witness) }))
        : [],
      simplexIterations: this.iterations,
    };
  }

  private decide(check: () => PeriodVerdict): PeriodVerdict {
    try {
      return check();
    } catch (error) {
      if (!(error instanceof NumericalFailure)) throw error;
      // A failed LP is no start for the next check.
      this.lps.length = 0;
      if (this.state.index === 0) this.workspace.baseLps.length = 0;
      return { kind: 'undecided', why: error.message };
    }
  }

  private violated(period: number, slackMw: number): PeriodVerdict {
    const surplusMw = this.witnesses[period]?.unservedMw?.reduce((sum, mw) => sum + Math.max(0, -mw), 0);
    return { kind: 'violated', slackMw, surplusMw };
  }

  private checkPeriod(period: number): PeriodVerdict {
    const screened = this.settings.screening && !this.charged ? this.screen(period) : null;
    if (screened) return screened;
    let verdict = SECURE;
    this.minimise((slackPrice) => {
      const lp = this.solvePeriod(period, OUTER_CAPS, slackPrice);
      const slackMw = this.slacksMw[period];
      const isSecure = slackMw <= this.toleranceMw;
      if (slackPrice === null && isSecure) return true;
      const cut = lp.cut();
      this.cuts.push(cut);
      if (slackPrice !== null) return isSecure;
      this.lenders.push({ cut, slackMw });
      verdict = this.violated(period, slackMw);
      return false;
    });
    return verdict;
  }

  /** Null where it takes an LP. */
  private screen(period: number): PeriodVerdict | null {
    const redispatched = this.state.redispatch ? this.redispatchPeriod(period) : null;
    if (redispatched) return redispatched;
    const witness = this.workspace.model.screen(this.state, period, this.point, (flowsMva) =>
      this.takeFlows(period, flowsMva, true),
    );
    if (!witness) return this.measuring ? null : (this.takePlainCuts(period) ?? this.borrowCut(period));
    this.witnesses[period] = witness;
    return SECURE;
  }

  /** By the model's own method, where it has one that settles the period. */
  private redispatchPeriod(period: number): PeriodVerdict | null {
    const { redispatches, toleranceMw } = this;
    const redispatch = this.workspace.model.redispatch?.(this.state, period, this.point, this.held[period]);
    const slackMw = redispatch ? redispatches.leastOverload(redispatch, period) : null;
    if (!redispatch || slackMw === null) return null;
    const secure = slackMw <= toleranceMw && this.takeFlows(period, redispatch.flowsMva, true);
    if (secure && this.settings.witnesses) this.witnesses[period] = redispatch.witness();
    const isCutOff = slackMw > toleranceMw && !this.measuring && redispatches.cutOff(redispatch, period, slackMw);
    this.iterations += redispatch.iterations;
    return secure ? SECURE : isCutOff ? this.violated(period, slackMw) : null;
  }

  /** Where it cannot be decided, no period is secure. */
  private checkHeatBalance(periods: readonly number[]): void {
    const verdict = this.decide(() => {
      this.minimise((slackPrice) => this.couplePeriods(slackPrice));
      return SECURE;
    });
    if (verdict !== SECURE)
      for (const period of periods) if (!this.faults.has(period)) this.faults.set(period, verdict);
  }

  /**
   * Runs a solve, which says whether it needed no slack, for the slack alone or in the base case for its reactive cost.
   * Priced slack only relaxes the base case, so each priced solve bounds that cost, secure or not.
   */
  private minimise(solve: (slackPrice: number | null) => boolean): void {
    for (let rise = 1; rise <= SLACK_PRICE_RISES; rise++) {
      if (this.charged && solve(this.workspace.dearestMvar * SLACK_PRICE_FACTOR ** rise)) return;
      if (!solve(null) || !this.charged) return;
    }
  }

  /** Keeps these flows as the period's, unless they are to be `tested` and pass an outer cap. */
  private takeFlows(period: number, flowsMva: Float64Array, tested: boolean): boolean {
    const { limits } = this.state;
    const { failedBranches } = this.state.outageAt(period);
    const inner = limits.innerMva[period];
    const outer = limits.outerMva[period];
    const { overloadMva } = this.point[period];
    const { flowToleranceMva } = this.workspace.model;
    for (let branch = 0; branch < flowsMva.length; branch++) {
      if (flowsMva[branch] <= inner[branch] || failedBranches.includes(branch)) continue;
      // Not `>`, so that a NaN fails.
      if (tested && !(flowsMva[branch] <= outer[branch] + (overloadMva?.[branch] ?? 0) + flowToleranceMva))
        return false;
      if (limits.ratings[branch].profile) this.warmBranches.add(branch);
    }
    this.workspace.flowsMva[period].set(flowsMva);
    return true;
  }

  private takePlainCuts(period: number): PeriodVerdict | null {
    const cuts = this.workspace.model.plainCuts?.(this.state, period, this.point) ?? [];
    if (cuts.length === 0) return null;
    for (const cut of cuts) {
      if (
        !this.cuts.some(
          (known) => known.prices[0].busMw === cut.prices[0].busMw && reaches(this.workspace.grid, known, period),
        )
      )
        this.cuts.push(cut);
    }
    return this.violated(period, cutValue(this.workspace.grid, cuts[0], this.point));
  }

  private borrowCut(period: number): PeriodVerdict | null {
    for (const { cut, slackMw } of this.lenders) {
      const shownMw = valueInPeriod(this.workspace.grid, cut, period, this.point);
      if (shownMw > Math.max(SHOWN_SHARE * slackMw, 2 * this.toleranceMw)) return this.violated(period, shownMw);
    }
    return null;
  }

  private lpFor(period: number): SecurityLp {
    const { grid, model, baseLps, lpStarts } = this.workspace;
    const { state, point, settings } = this;
    const start = lpStarts.get(state.index)?.get(period);
    this.lps[period] ??=
      state.index === 0 && baseLps[period]?.slack === settings.slack
        ? baseLps[period]
        : new SecurityLp(grid, model, state, settings.slack, period, point, start);
    return this.lps[period];
  }

  /** Keeps where the LPs that took work have ended, since the same periods tend to need them again. */
  private keepLpsWarm(): void {
    const { model, baseLps, lpStarts } = this.workspace;
    const { index } = this.state;
    if (!model.keepsWarm) return;
    // A state that has done without LPs has left them behind: a power flow is then the better start.
    if (this.lps.length === 0) lpStarts.delete(index);
    const starts: LpStarts = lpStarts.get(index) ?? new Map();
    this.lps.forEach((lp, period) => {
      if (index === 0) baseLps[period] = lp;
      else if (starts.has(period) || lp.lp.iterations > WORTH_KEEPING_ITERATIONS) starts.set(period, lp.asStart());
    });
    if (starts.size > 0) lpStarts.set(index, starts);
  }

  /** Solves one period's LP, and keeps its slack, flows and witness. */
  private solvePeriod(period: number, caps: Caps, slackPrice: number | null): SecurityLp {
    const lp = this.lpFor(period);
    const before = lp.lp.iterations;
    lp.moveTo(this.point, caps);
    lp.chargeReactive(slackPrice);
    this.slacksMw[period] = lp.solve(this.measuring);
    this.iterations += lp.lp.iterations - before;
    this.takeFlows(period, lp.block.flowsMva, false);
    this.witnesses[period] = lp.block.witness();
    this.workspace.model.remember?.(this.state, period, this.point[period], this.witnesses[period]);
    return lp;
  }

  /** Where no unit can move, a broken tangent is a cut as it stands. */
  private takeHeatCuts(broken: readonly BrokenTangent[]): boolean {
    const { grid, model } = this.workspace;
    if (!model.heatCut || this.state.redispatch || this.measuring || !this.settings.screening) return false;
    for (const { branch, tangent } of broken) {
      const cut = model.heatCut(this.state, this.point, branch, tangent);
      const period = lastPeriodOf(tangent);
      this.cuts.push(cut);
      const known = this.faults.get(period);
      const slackMw = Math.max(cutValue(grid, cut, this.point), known?.kind === 'violated' ? known.slackMw : 0);
      this.faults.set(period, this.violated(period, slackMw));
    }
    return true;
  }

  /** `solvePeriod` by the model's own method, or null. */
  private redispatchUnder(period: number, caps: Caps): { objective: number; cut(): DualCut } | null {
    if (!this.settings.screening || this.measuring || this.charged) return null;
    const redispatch = this.workspace.model.redispatch?.(this.state, period, this.point, this.held[period]);
    const objective = redispatch?.solve(caps) ?? null;
    if (!redispatch || objective === null) return null;
    const cut = redispatch.cut();
    const outerMva = this.state.limits.outerMva[period];
    const shownMw = cut.prices[0].limits.reduce(
      (sum, { branch, perMva }) => sum + perMva * (outerMva[branch] - (caps.get(branch) ?? outerMva[branch])),
      cutValue(this.workspace.grid, cut, this.point),
    );
    // The coupling would ask again and again for a cut that shows less than the objective.
    if (shownMw < objective - this.toleranceMw / 8) return null;
    this.iterations += redispatch.iterations;
    this.slacksMw[period] = objective;
    this.takeFlows(period, redispatch.flowsMva, false);
    this.witnesses[period] = redispatch.witness();
    return { objective, cut: () => cut };
  }

  /** Makes the periods meet the heat balance together, and says whether they did so with no slack. */
  private couplePeriods(slackPrice: number | null): boolean {
    const { grid, model, flowsMva, dearestMvar } = this.workspace;
    const solved = new Set<number>();
    const setting: CouplingSetting = {
      grid,
      state: this.state,
      point: this.point,
      flowsMva,
      warmBranches: this.warmBranches,
      flowToleranceMva: model.flowToleranceMva,
      tolerance: (this.toleranceMw / 4) * (slackPrice === null ? 1 : dearestMvar),
      exactly: this.measuring || slackPrice !== null,
      solvePeriod: (period, caps) => {
        solved.add(period);
        const quick = slackPrice === null && this.redispatchUnder(period, caps);
        if (quick) return quick;
        const lp = this.solvePeriod(period, caps, slackPrice);
        return { objective: lp.lp.objective, cut: () => lp.cut() };
      },
    };
    for (const period of this.cappedPeriods.splice(0)) this.solvePeriod(period, OUTER_CAPS, slackPrice);
    const broken = brokenHeatTangents(setting, () => Infinity);
    if (broken.length === 0) return true;
    if (this.takeHeatCuts(broken)) return false;
    const coupling = new HeatCoupling(setting);
    const bound = coupling.solve(broken);
    const slack = [...solved].filter((period) => this.slacksMw[period] > this.toleranceMw);
    this.cappedPeriods.push(...solved);
    if (slackPrice !== null && bound > 0) this.cuts.push(...coupling.cuts());
    if (slackPrice !== null || slack.length === 0) return slack.length === 0;
    if (this.measuring) this.cuts.push(...coupling.cuts());
    this.cuts.push(...coupling.cuts(this.toleranceMw));
    for (const period of solved) this.faults.delete(period);
    for (const period of slack) this.faults.set(period, this.violated(period, this.slacksMw[period]));
    return false;
  }
}
