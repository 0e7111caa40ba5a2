import {
  cutMarginMw,
  fillSupply,
  isWhole,
  largestPrice,
  leastSlackProblem,
  pricesOf,
  totalLoadMw,
} from '../../model/network/ac/least-slack.ts';
import type { BranchCaps } from '../../model/network/ac/limit-rows.ts';
import type { OptimalFlow, Voltages } from '../../model/network/ac/optimal-flow.ts';
import { emptySupply, type Supply } from '../../model/network/ac/state-flow.ts';
import { anchoredCut, cutValue } from '../../model/network/cut-value.ts';
import type { DualCut, MasterPoint } from '../../model/network/state-check.ts';
import { AC_SLACK_MW } from '../../model/tolerances.ts';
import type { Master } from '../master/master.ts';
import { SETTINGS } from '../settings.ts';

/** Prices below this share of the dearest unit's are the barrier's noise. */
const NO_PRICE = 1e-5;

/** The master's solution as it is being balanced. */
interface Moved {
  readonly values: Float64Array;
  readonly point: MasterPoint;
}

/** What the master has to learn from the base case's optimal power flows. */
export class BaseCuts {
  private readonly supply: Supply;
  /** By period: how often in a row it has not balanced with whole commitments. */
  private readonly failures: Int32Array;

  constructor(
    private readonly master: Master,
    private readonly optimum: OptimalFlow,
    private readonly caps: BranchCaps,
    private readonly priceScale: number,
  ) {
    this.supply = emptySupply(master.grid);
    this.failures = new Int32Array(master.grid.periods);
  }

  /** Call with `optimum` at the period's least cost. It may be left at another solution. */
  cutsOf(period: number, moved: Moved, voltages: Voltages, balanced: boolean): DualCut[] {
    const { master, failures } = this;
    failures[period] = balanced || !isWhole(master.point[period]) ? 0 : failures[period] + 1;
    if (!balanced) return this.slackCuts(period, voltages);
    const cuts = this.supportingCuts(period, moved);
    // A bound on the reactive cost alone would let the master pay for an imbalance.
    const priced = cuts.some(({ bounds }) => bounds === 'reactive-cost');
    return priced ? [...cuts, ...this.slackCuts(period, voltages)] : cuts;
  }

  private leewayMw(period: number): number {
    const isSurplus = this.optimum.pricePerMw.every((price) => price < 0);
    return isSurplus ? SETTINGS.repairing.surplusLeeway * totalLoadMw(this.master.grid, period) : 0;
  }

  /**
   * The optimum's prices give a plane that touches what the network allows at the optimum itself, which teaches the
   * master far more than one at its own point. There is none where the master already pays enough for this period.
   */
  private supportingCuts(period: number, { values, point }: Moved): DualCut[] {
    const { master, optimum } = this;
    const { grid } = master;
    const reactive = master.formulation.reactiveCost[period];
    const largest = largestPrice(optimum);
    if (largest < NO_PRICE * this.priceScale) return [];
    const price = reactive >= 0 ? 1 : largest;
    const prices = [pricesOf(optimum, period, 1 / price)];
    const bounds = reactive >= 0 ? 'reactive-cost' : 'slack';
    const height = (values[reactive] ?? 0) - (this.leewayMw(period) * largest) / price;
    const cut = anchoredCut(grid, { state: 0, bounds, prices, shareable: false }, point, height);
    const unpaid = price * cutValue(grid, cut, master.point) - (master.values[reactive] ?? 0);
    return unpaid > master.costTolerance(grid.periods) ? [cut] : [];
  }

  /** The cut of the least slack at the master's own MW. */
  private slackCuts(period: number, start: Voltages): DualCut[] {
    const { master, optimum, supply } = this;
    const { grid, goal, point } = master;
    fillSupply(grid, grid.states[0], period, point[period], supply);
    const slack = goal === 'cost' ? 'worst-limit' : 'unserved';
    const problem = leastSlackProblem(grid, grid.states[0], period, supply, this.caps, slack);
    if (!optimum.solve(problem, start) || optimum.slackMw <= AC_SLACK_MW) return [];
    const heightMw = this.heightMw(period, optimum.dualObjective);
    const prices = [pricesOf(optimum, period, 1)];
    return heightMw > 0
      ? [anchoredCut(grid, { state: 0, bounds: 'slack', prices, shareable: false }, point, heightMw)]
      : [];
  }

  /** By how much a cut on this slack should miss the master's point. */
  private heightMw(period: number, slackMw: number): number {
    const { grid, goal } = this.master;
    const leewayMw = this.leewayMw(period);
    const failures = this.failures[period];
    if (leewayMw > 0 && failures === 0) return slackMw - leewayMw;
    if (goal === 'unserved') return slackMw;
    return leewayMw > 0
      ? SETTINGS.repairing.surplusRemoved * slackMw
      : slackMw + cutMarginMw(grid, period, slackMw, failures);
  }
}
