import { addScaledRange } from '../../../engine/linear-algebra/kernels.ts';
import type { Grid, State } from '../../grid.ts';
import { islandSums } from '../islands.ts';
import type { MasterPoint, PeriodPoint } from '../state-check.ts';
import { atLiveBuses } from '../surviving.ts';
import type { BaseFlow } from './dc-network.ts';
import type { DcOutage } from './dc-outage.ts';
import { DcOutages } from './dc-outages.ts';

/** A smaller imbalance is the simplex method's rounding. */
const NOISE_MW = 1e-7;

/** What is lost in one period. */
interface Losses {
  readonly outage: DcOutage;
  readonly survivors: BaseFlow;
  /** By island, before its loads are scaled. */
  readonly surplusMw: Float64Array;
}

/** The DC flows of an immediate stage: every survivor keeps its MW, and each island's loads take up the difference. */
export class HeldFlows {
  private readonly outages: DcOutages;
  private readonly unitChangesMw: Float64Array;
  private point: MasterPoint = [];
  /** By period, for those that have been asked for: the base case, and the flows that one more MW of all loads drives. */
  private bases: BaseFlow[] = [];
  private readonly loadFlows: Float64Array[] = [];

  /** It forgets its outages once it holds `mostKept`. */
  constructor(
    private readonly grid: Grid,
    mostKept: number,
  ) {
    this.outages = new DcOutages(grid, mostKept + grid.periods);
    this.unitChangesMw = new Float64Array(grid.units.count);
  }

  moveTo(point: MasterPoint): void {
    if (point !== this.point) this.bases = [];
    this.point = point;
  }

  base(period: number): BaseFlow {
    this.bases[period] ??= this.outages.networkAt(period).baseFlow(period, this.point[period]);
    return this.bases[period];
  }

  /** The base case's flow on a branch for one MW injected at each bus. */
  baseFactors(period: number, branch: number): Float64Array {
    return this.outages.of(this.grid.states[0], period).distributionFactors(branch);
  }

  /** The same in the stage, where the loads of the bus's island take that MW. */
  factors(state: State, period: number, branch: number): Float64Array {
    const outage = this.outages.of(state, period);
    const factors = outage.distributionFactors(branch);
    const weighted = this.loadShares(outage, period).map((share, bus) => share * factors[bus]);
    const ofLoads = islandSums(outage.islands, weighted);
    return factors.map((factor, bus) => factor - ofLoads[outage.islands.ofBus[bus]]);
  }

  /** Fills in the flows, and the angles if given. */
  solve(state: State, period: number, flowsMw: Float64Array, anglesRad: Float64Array | null = null): void {
    const point = this.point[period];
    const { outage, survivors, surplusMw } = this.lossesOf(state, period, point);
    const isBalanced = surplusMw.every((mw) => Math.abs(mw) < NOISE_MW);
    if (anglesRad && isBalanced && outage.out.failedUnits.length === 0) {
      outage.solve(survivors, null, flowsMw, anglesRad);
      return;
    }
    if (anglesRad || !(isBalanced || surplusMw.length === 1)) {
      const { ofBus } = outage.islands;
      const changeMw = this.loadShares(outage, period).map((share, bus) => -share * surplusMw[ofBus[bus]]);
      for (const unit of outage.out.failedUnits) changeMw[this.grid.units.bus[unit]] -= point.mw[unit];
      outage.solve(survivors, changeMw, flowsMw, anglesRad);
      return;
    }
    this.unitChangesMw.fill(0);
    for (const unit of outage.out.failedUnits) this.unitChangesMw[unit] = -point.mw[unit];
    if (isBalanced) {
      outage.flowsAfter(survivors, this.unitChangesMw, flowsMw);
      return;
    }
    flowsMw.set(survivors.flowsMw);
    addScaledRange(flowsMw, 0, surplusMw[0], this.flowsPerLoadMw(outage, period), 0, flowsMw.length);
    outage.flowsAfter({ ...survivors, flowsMw }, this.unitChangesMw, flowsMw);
  }

  /** By bus: the factor on its load. */
  loadScales(state: State, period: number): Float64Array {
    const { outage, surplusMw } = this.lossesOf(state, period, this.point[period]);
    const loadsMw = islandSums(outage.islands, atLiveBuses(outage.out, this.grid.buses.loadMw[period]));
    return Float64Array.from(outage.islands.ofBus, (at) => (loadsMw[at] > 0 ? 1 + surplusMw[at] / loadsMw[at] : 1));
  }

  /** The live islands that have no load to scale, each with its buses marked and what it has left over. */
  unbalanced(state: State, period: number): { buses: Float64Array; surplusMw: number }[] {
    const { outage, surplusMw } = this.lossesOf(state, period, this.point[period]);
    if (surplusMw.every((mw) => Math.abs(mw) < NOISE_MW)) return [];
    const loadsMw = islandSums(outage.islands, atLiveBuses(outage.out, this.grid.buses.loadMw[period]));
    return [...surplusMw].flatMap((mw, island) =>
      loadsMw[island] > 0 || Math.abs(mw) < NOISE_MW
        ? []
        : { buses: Float64Array.from(outage.islands.ofBus, (at) => (at === island ? 1 : 0)), surplusMw: mw },
    );
  }

  private lossesOf(state: State, period: number, point: PeriodPoint): Losses {
    const outage = this.outages.of(state, period);
    const survivors = outage.survivorsOf(this.base(period), point);
    const { failedUnits } = outage.out;
    const surplusMw = failedUnits.length > 0 ? outage.surplusMw(survivors).slice() : outage.surplusMw(survivors);
    for (const unit of failedUnits) surplusMw[outage.islands.ofBus[this.grid.units.bus[unit]]] -= point.mw[unit];
    return { outage, survivors, surplusMw };
  }

  /** By bus: its share of its island's load. */
  private loadShares({ islands, out }: DcOutage, period: number): Float64Array {
    const shares = atLiveBuses(out, this.grid.buses.loadMw[period]).slice();
    const totalsMw = islandSums(islands, shares);
    for (let bus = 0; bus < shares.length; bus++)
      shares[bus] = totalsMw[islands.ofBus[bus]] > 0 ? shares[bus] / totalsMw[islands.ofBus[bus]] : 0;
    return shares;
  }

  /** For an outage that leaves one island, before its branches are taken out. */
  private flowsPerLoadMw(outage: DcOutage, period: number): Float64Array {
    if (!this.loadFlows[period]) {
      const anglesRad = this.loadShares(outage, period).map((share) => -share);
      this.loadFlows[period] = new Float64Array(this.grid.branches.count);
      outage.network.toAngles(anglesRad);
      outage.network.addFlows(anglesRad, this.loadFlows[period]);
    }
    return this.loadFlows[period];
  }
}
