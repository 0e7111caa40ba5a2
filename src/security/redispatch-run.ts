import type { Grid, State } from '../model/grid.ts';
import { valueInPeriod } from '../model/network/cut-value.ts';
import type { Redispatch } from '../model/network/network-model.ts';
import type { DualCut, LimitPrice, MasterPoint } from '../model/network/state-check.ts';
import { HeatCaps } from './heat-caps.ts';

/** A cut stands for an overload if it shows at least this share of it. */
export const SHOWN_SHARE = 0.7;
const CUTS_PER_PERIOD = 3;
const OUT_OF_THE_WAY_MVA = 1e4;

/** The redispatches of one state's periods, taken in order. */
export class RedispatchRun {
  private readonly caps: HeatCaps;
  /** The latest cut on each set of limits. */
  private readonly cutsByLimits = new Map<string, DualCut>();

  /** It reads the earlier periods' `flowsMva`, and adds to `cuts`. */
  constructor(
    private readonly grid: Grid,
    private readonly state: State,
    private readonly point: MasterPoint,
    private readonly toleranceMw: number,
    flowsMva: readonly Float64Array[],
    private readonly cuts: DualCut[],
  ) {
    this.caps = new HeatCaps(state.limits, point, flowsMva);
  }

  /** The least slack under the outer caps, or null. Each line keeps to what the earlier periods leave it, where it can. */
  leastOverload(redispatch: Redispatch, period: number): number | null {
    const { caps } = this;
    const outerMva = this.state.limits.outerMva[period];
    caps.moveTo(period);
    for (;;) {
      const slackMw = redispatch.solve(caps);
      if (slackMw === null || slackMw <= this.toleranceMw) return slackMw;
      const hot = redispatch.pricedLimits().filter(({ branch }) => caps.get(branch) < outerMva[branch]);
      if (hot.length === 0) return slackMw;
      for (const { branch } of hot) caps.lift(branch, outerMva[branch]);
    }
  }

  /** After an overload: finds its cut, and those of the next worst ones. False where it has none that shows it. */
  cutOff(redispatch: Redispatch, period: number, worstMw: number): boolean {
    let slackMw: number | null = worstMw;
    let found = 0;
    while (slackMw !== null && slackMw > this.toleranceMw) {
      const limits = redispatch.pricedLimits();
      if (!this.keepCut(redispatch, period, limits, slackMw) || ++found === CUTS_PER_PERIOD) break;
      for (const { branch } of limits) this.caps.lift(branch, redispatch.flowsMva[branch] + OUT_OF_THE_WAY_MVA);
      slackMw = this.leastOverload(redispatch, period);
    }
    return found > 0;
  }

  /** An earlier period's cut on the same limits may do. */
  private keepCut(redispatch: Redispatch, period: number, limits: readonly LimitPrice[], slackMw: number): boolean {
    const shows = (cut: DualCut): boolean => valueInPeriod(this.grid, cut, period, this.point) >= SHOWN_SHARE * slackMw;
    const key = limits
      .map(({ branch }) => branch)
      .sort()
      .join();
    const earlier = this.cutsByLimits.get(key);
    if (earlier && shows(earlier)) return true;
    const cut = redispatch.cut();
    if (!shows(cut)) return false;
    this.cutsByLimits.set(key, cut);
    this.cuts.push(cut);
    return true;
  }
}
