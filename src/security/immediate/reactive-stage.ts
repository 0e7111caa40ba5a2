import { type Grid, type Limits, limitsFrom, type State } from '../../model/grid.ts';
import { anchoredCut, cutValue } from '../../model/network/cut-value.ts';
import { HeldFlows } from '../../model/network/dc/held-flows.ts';
import type {
  CheckSettings,
  DualCut,
  LimitPrice,
  MasterPoint,
  PeriodPrices,
  StateChecker,
  StateOutcome,
  StateTask,
} from '../../model/network/state-check.ts';
import { basePrices, Preloads } from './preloads.ts';

/** No reserve repairs this stage, so a cut asks for this share of the cap more, and the next point lands inside. */
const MARGIN_SHARE = 1e-3;

/**
 * The immediate stage where Mvar move. The base case's currents come with the point, and set each line's caps. The
 * network's own checker keeps to those, and its cuts then gain the caps' slopes by the base case's flows. Those slopes
 * are the DC equations', so such a cut is local.
 */
export class ReactiveStage {
  /** The checker's own list, in which an immediate stage has the caps of the point in hand. */
  private readonly states: State[];
  private readonly held: HeldFlows;
  private point: MasterPoint = [];
  private preloads: Preloads | null = null;
  private readonly capped = new Map<Limits, Limits>();
  readonly checker: StateChecker;

  constructor(
    private readonly grid: Grid,
    createChecker: (grid: Grid) => StateChecker,
  ) {
    this.states = [...grid.states];
    this.checker = createChecker({ ...grid, states: this.states });
    this.held = new HeldFlows(grid, 0);
  }

  check(point: MasterPoint, task: StateTask, settings: CheckSettings): StateOutcome {
    const state = this.grid.states[task.state];
    if (point !== this.point) this.moveTo(point);
    this.states[task.state] = { ...state, limits: this.cappedLimits(state.limits) };
    const outcome = this.checker.check(point, task, settings);
    // No cut of this stage holds in another period, so one that is offered for sharing only repeats the one before it.
    const own = outcome.cuts.filter(({ prices }, at) => prices !== outcome.cuts[at - 1]?.prices);
    return { ...outcome, cuts: own.map((cut) => this.withPreload(cut, settings)) };
  }

  private moveTo(point: MasterPoint): void {
    this.point = point;
    this.held.moveTo(point);
    this.capped.clear();
    const baseMvaOf = (period: number, branch: number): number => point[period].baseMva?.[branch] ?? 0;
    this.preloads = point[0].baseMva ? new Preloads(point, baseMvaOf) : null;
  }

  /** With no currents of the base case these are the outer caps, which only relax the stage. */
  private cappedLimits(limits: Limits): Limits {
    const capped =
      this.capped.get(limits) ??
      limitsFrom(
        this.grid.source,
        limits.ratings.map((rating, branch) => {
          const capsMva = (rating.stage && this.preloads?.of(rating.stage, branch).caps.mva) ?? rating.outerMva;
          return { ...rating, innerMva: capsMva, outerMva: capsMva };
        }),
      );
    this.capped.set(limits, capped);
    return capped;
  }

  private withPreload(cut: DualCut, { slack }: CheckSettings): DualCut {
    const { grid, point } = this;
    const [prices] = cut.prices;
    const { period } = prices;
    const before: PeriodPrices[] = [];
    let heightMw = cutValue({ ...grid, states: this.states }, cut, point);
    const limits = prices.limits.map((limit): LimitPrice => {
      const { stage, powerMva } = grid.states[cut.state].limits.ratings[limit.branch];
      const line = stage && this.preloads?.of(stage, limit.branch);
      if (!line || line.caps.mva[period] > powerMva[period]) return limit;
      const [capMva, heatStep] = [line.caps.mva[period], line.caps.windows[period]];
      const tangent = stage.tangentAt(
        heatStep,
        line.baseMva,
        line.baseMva.map(() => capMva),
      );
      for (const [earlier, weight] of tangent?.base ?? []) {
        const activeShare = Math.min(
          1,
          Math.abs(this.held.base(earlier).flowsMw[limit.branch]) / line.baseMva[earlier],
        );
        before.push(basePrices(this.held, earlier, { ...limit, perMva: weight * limit.perMva, heatStep }, activeShare));
      }
      if (slack !== 'unserved') heightMw += MARGIN_SHARE * limit.perMva * Math.abs(capMva);
      return { ...limit, heatStep };
    });
    const duals = {
      state: cut.state,
      bounds: cut.bounds,
      prices: [...before, { ...prices, limits }],
      shareable: false,
    };
    const local = limits.some(({ heatStep }) => heatStep !== undefined);
    return { ...anchoredCut(grid, duals, point, heightMw), ...(local && { local }) };
  }
}
