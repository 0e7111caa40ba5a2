import type { Grid, State } from '../../grid.ts';
import type { Outage } from '../../outages.ts';
import type { HeatTangent } from '../../thermal/profile.ts';
import { DC_FLOW_MVA, DC_SLACK_MW } from '../../tolerances.ts';
import { anchoredCut } from '../cut-value.ts';
import type { SlackWeights } from '../network-model.ts';
import {
  type BlockHost,
  busSlackWeights,
  type FlowTest,
  type NetworkModel,
  type PeriodBlock,
  type Redispatch,
} from '../network-model.ts';
import {
  type DualCut,
  type LimitPrice,
  type MasterPoint,
  type PeriodPoint,
  type PeriodPrices,
  unitRanges,
  type Witness,
} from '../state-check.ts';
import { type AngleLimit, DcBlock, dcWitness, NO_REDISPATCH } from './dc-block.ts';
import type { BaseFlow, DcNetwork } from './dc-network.ts';
import type { DcOutage } from './dc-outage.ts';
import { DcOutages } from './dc-outages.ts';
import { DcRedispatch } from './dc-redispatch.ts';

const PLAIN_CUTS_PER_PERIOD = 3;
const BASE_CUTS_PER_PERIOD = 20;
const KEPT_OUTAGES_PER_STATE = 2;

/** The DC network: screening by distribution factors, and LPs in the space of injections. */
export class DcModel implements NetworkModel {
  readonly slackToleranceMw = DC_SLACK_MW;
  readonly flowToleranceMva = DC_FLOW_MVA;
  readonly keepsWarm = false;
  private readonly outages: DcOutages;
  private readonly baseFlows = new WeakMap<PeriodPoint, BaseFlow>();
  private readonly redispatcher: DcRedispatch;
  /** The prices of the current outage's plain cuts, so that its periods share them. */
  private plainPrices: { outage?: DcOutage; byKey: Map<string, Float64Array> } = { byKey: new Map() };
  private readonly angleLimits = new Map<Outage, AngleLimit[]>();
  private readonly slackWeights: SlackWeights;
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly changeMw: Float64Array;
  private readonly flowsMw: Float64Array;
  private readonly flowsMva: Float64Array;

  constructor(private readonly grid: Grid) {
    this.outages = new DcOutages(grid, KEPT_OUTAGES_PER_STATE * grid.states.length + grid.periods);
    this.redispatcher = new DcRedispatch(grid);
    this.slackWeights = busSlackWeights(grid);
    this.low = new Float64Array(grid.units.count);
    this.high = new Float64Array(grid.units.count);
    this.changeMw = new Float64Array(grid.units.count);
    this.flowsMw = new Float64Array(grid.branches.count);
    this.flowsMva = new Float64Array(grid.branches.count);
  }

  private angleLimitsOf({ state, network, out }: DcOutage): AngleLimit[] {
    if (state.index > 0) return [];
    const limits = this.angleLimits.get(out) ?? angleLimitsOf(network, out);
    this.angleLimits.set(out, limits);
    return limits;
  }

  private baseFlowOf(outage: DcOutage, period: number, point: PeriodPoint): BaseFlow {
    const base = this.baseFlows.get(point) ?? outage.network.baseFlow(period, point);
    this.baseFlows.set(point, base);
    return outage.survivorsOf(base, point);
  }

  /** For a state whose units stay where they are. The others' screening is their `redispatch`. */
  screen(state: State, period: number, points: MasterPoint, test: FlowTest): Witness | null {
    const { flowsMva, low } = this;
    const point = points[period];
    const outage = this.outages.of(state, period);
    if (state.redispatch || this.imbalances(outage, period, point).length > 0) return null;
    const lostUnits = outage.out.failedUnits.length > 0;
    const flowsMw = this.unmovedFlowsMw(outage, period, point);
    for (let branch = 0; branch < flowsMw.length; branch++) flowsMva[branch] = Math.abs(flowsMw[branch]);
    if (!test(flowsMva) || !this.withinAngleLimits(outage)) return null;
    return lostUnits ? dcWitness(low.slice(), null) : NO_REDISPATCH;
  }

  redispatch(state: State, period: number, point: MasterPoint, held: PeriodPoint): Redispatch | null {
    const outage = this.outages.of(state, period);
    if (this.angleLimitsOf(outage).length > 0) return null;
    const setting = { outage, base: this.baseFlowOf(outage, period, held), period, point, held };
    return this.redispatcher.start(setting) ? this.redispatcher : null;
  }

  private withinAngleLimits(outage: DcOutage): boolean {
    const { flowsMw } = this;
    return this.angleLimitsOf(outage).every(
      ({ branch, minMw, maxMw }) => flowsMw[branch] >= minMw - DC_FLOW_MVA && flowsMw[branch] <= maxMw + DC_FLOW_MVA,
    );
  }

  /** By island: what is left over with the units at these outputs. */
  private surplusAt(outage: DcOutage, base: BaseFlow, point: PeriodPoint, unitMw: Float64Array): Float64Array {
    const surplusMw = outage.surplusMw(base).slice();
    const { bus } = this.grid.units;
    for (let unit = 0; unit < unitMw.length; unit++)
      surplusMw[outage.islands.ofBus[bus[unit]]] += unitMw[unit] - point.mw[unit];
    return surplusMw;
  }

  plainCuts(state: State, period: number, points: MasterPoint): DualCut[] {
    const outage = this.outages.of(state, period);
    if (this.plainPrices.outage !== outage) this.plainPrices = { outage, byKey: new Map() };
    const cutOf = (key: string, prices: () => Float64Array, limits: LimitPrice[], excessMw: number): DualCut => {
      const busMw = this.plainPrices.byKey.get(key) ?? prices();
      this.plainPrices.byKey.set(key, busMw);
      const cut = {
        state: state.index,
        bounds: 'slack',
        prices: [{ period, busMw, busMvar: null, limits }],
        shareable: true,
      } as const;
      return anchoredCut(this.grid, cut, points, excessMw);
    };
    const point = points[period];
    const imbalances = this.imbalances(outage, period, point).map(({ island, sign, excessMw }) =>
      cutOf(
        `island ${island} ${sign}`,
        () => Float64Array.from(outage.islands.ofBus, (at) => (at === island ? sign : 0)),
        [],
        excessMw,
      ),
    );
    if (imbalances.length > 0 || state.redispatch) return imbalances;
    return this.overloads(outage, period, point).map(({ branch, sign, excessMw }) =>
      cutOf(
        `branch ${branch} ${sign}`,
        () => outage.distributionFactors(branch).map((factor) => -sign * factor),
        [{ branch, perMva: 1 }],
        excessMw,
      ),
    );
  }

  heatCut(state: State, points: MasterPoint, branch: number, tangent: HeatTangent): DualCut {
    let excessMw = -tangent.limitMva;
    const prices = tangent.weights.flatMap((weight, offset): PeriodPrices[] => {
      if (weight === 0) return [];
      const period = tangent.firstPeriod + offset;
      const outage = this.outages.of(state, period);
      const flowMw = this.unmovedFlowsMw(outage, period, points[period])[branch];
      const perMw = outage.out.failedBranches.includes(branch) ? 0 : flowMw < 0 ? weight : -weight;
      excessMw += weight * (Math.abs(flowMw) - (points[period].overloadMva?.[branch] ?? 0));
      const busMw = outage.distributionFactors(branch).map((factor) => perMw * factor);
      return [{ period, busMw, busMvar: null, limits: [{ branch, perMva: weight, heatStep: tangent.step }] }];
    });
    return anchoredCut(this.grid, { state: state.index, bounds: 'slack', prices, shareable: false }, points, excessMw);
  }

  /** The flows with the failed units out, and the others where they were. Good until the next call. */
  private unmovedFlowsMw(outage: DcOutage, period: number, point: PeriodPoint): Float64Array {
    this.changeMw.fill(0);
    for (const unit of outage.out.failedUnits) this.changeMw[unit] = -point.mw[unit];
    outage.flowsAfter(this.baseFlowOf(outage, period, point), this.changeMw, this.flowsMw);
    return this.flowsMw;
  }

  /** The islands that are short (sign 1) or over (−1) whatever their units do. */
  private imbalances(
    outage: DcOutage,
    period: number,
    point: PeriodPoint,
  ): { island: number; sign: number; excessMw: number }[] {
    const base = this.baseFlowOf(outage, period, point);
    unitRanges(this.grid, outage.state, period, point, this.low, this.high);
    const mostMw = this.surplusAt(outage, base, point, this.high);
    const leastMw = this.surplusAt(outage, base, point, this.low);
    return Array.from(mostMw, (most, island) =>
      most < 0 ? { island, sign: 1, excessMw: -most } : { island, sign: -1, excessMw: leastMw[island] },
    ).filter(({ excessMw }) => excessMw > DC_SLACK_MW);
  }

  /** The worst overloads of a state whose units cannot move. */
  private overloads(
    outage: DcOutage,
    period: number,
    point: PeriodPoint,
  ): { branch: number; sign: number; excessMw: number }[] {
    const { state } = outage;
    const flowsMw = this.unmovedFlowsMw(outage, period, point);
    const capsMva = state.limits.outerMva[period];
    const overloads = [];
    for (let branch = 0; branch < flowsMw.length; branch++) {
      const excessMw = Math.abs(flowsMw[branch]) - capsMva[branch] - (point.overloadMva?.[branch] ?? 0);
      if (excessMw <= DC_FLOW_MVA || outage.out.failedBranches.includes(branch)) continue;
      overloads.push({ branch, sign: flowsMw[branch] < 0 ? -1 : 1, excessMw });
    }
    overloads.sort((a, b) => b.excessMw - a.excessMw);
    return overloads.slice(0, state.index === 0 ? BASE_CUTS_PER_PERIOD : PLAIN_CUTS_PER_PERIOD);
  }

  block(host: BlockHost, state: State, period: number, point: PeriodPoint): PeriodBlock {
    const outage = this.outages.of(state, period);
    return new DcBlock(host, {
      grid: this.grid,
      outage,
      base: this.baseFlowOf(outage, period, point),
      period,
      point,
      angleLimits: this.angleLimitsOf(outage),
      slackWeights: this.slackWeights,
    });
  }
}

function angleLimitsOf({ grid, mwPerRad }: DcNetwork, { failedBranches }: Outage): AngleLimit[] {
  const { minAngleRad, maxAngleRad, shiftRad } = grid.branches;
  return Array.from(mwPerRad, (susceptance, branch) => {
    const endsMw = [minAngleRad[branch], maxAngleRad[branch]].map((angle) => susceptance * (angle - shiftRad[branch]));
    return { branch, minMw: Math.min(...endsMw), maxMw: Math.max(...endsMw) };
  }).filter(
    ({ branch, minMw, maxMw }) =>
      (Number.isFinite(minMw) || Number.isFinite(maxMw)) && !failedBranches.includes(branch),
  );
}
