import type { Grid, State } from '../../grid.ts';
import { DC_FLOW_MVA, DC_SLACK_MW } from '../../tolerances.ts';
import { anchoredCut } from '../cut-value.ts';
import {
  type BlockHost,
  busSlackWeights,
  type FlowTest,
  type NetworkModel,
  type PeriodBlock,
} from '../network-model.ts';
import {
  type DualCut,
  type LimitPrice,
  type MasterPoint,
  type PeriodPoint,
  unitRanges,
  type Witness,
} from '../state-check.ts';
import { type AngleLimit, DcBlock, dcWitness } from './dc-block.ts';
import { type BaseFlow, DcNetwork } from './dc-network.ts';
import { DcOutage } from './dc-outage.ts';

const NO_REDISPATCH = dcWitness(null, null);
const PLAIN_CUTS_PER_PERIOD = 3;
const BASE_CUTS_PER_PERIOD = 20;

/** The DC network: screening by distribution factors, and LPs in the space of injections. */
export class DcModel implements NetworkModel {
  readonly slackToleranceMw = DC_SLACK_MW;
  readonly flowToleranceMva = DC_FLOW_MVA;
  readonly roomMva = 2;
  readonly keepsWarm = false;
  private readonly network: DcNetwork;
  private readonly outages: DcOutage[] = [];
  private readonly baseFlows = new WeakMap<PeriodPoint, BaseFlow>();
  /** By state and period: the moves that an LP last found. */
  private readonly remembered: Float64Array[][] = [];
  /** The prices of the current state's plain cuts, so that its periods share them. */
  private plainPrices = { state: -1, byKey: new Map<string, Float64Array>() };
  private readonly angleLimits: AngleLimit[];
  private readonly slackWeights: { shed: Float64Array; spill: Float64Array };
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly changeMw: Float64Array;
  private readonly flowsMw: Float64Array;
  private readonly flowsMva: Float64Array;

  constructor(private readonly grid: Grid) {
    this.network = new DcNetwork(grid);
    this.angleLimits = angleLimitsOf(this.network);
    this.slackWeights = busSlackWeights(grid);
    this.low = new Float64Array(grid.units.count);
    this.high = new Float64Array(grid.units.count);
    this.changeMw = new Float64Array(grid.buses.count);
    this.flowsMw = new Float64Array(grid.branches.count);
    this.flowsMva = new Float64Array(grid.branches.count);
  }

  private outageOf(state: State): DcOutage {
    this.outages[state.index] ??= new DcOutage(this.network, state);
    return this.outages[state.index];
  }

  private baseFlowOf(period: number, point: PeriodPoint): BaseFlow {
    const base = this.baseFlows.get(point) ?? this.network.baseFlow(period, point);
    this.baseFlows.set(point, base);
    return base;
  }

  screen(state: State, period: number, points: MasterPoint, test: FlowTest): Witness | null {
    const point = points[period];
    const outage = this.outageOf(state);
    const base = this.baseFlowOf(period, point);
    const passes = (changeMw: Float64Array | null): boolean => {
      const { flowsMw, flowsMva } = this;
      outage.solve(base, changeMw, flowsMw, null);
      for (let branch = 0; branch < flowsMw.length; branch++) flowsMva[branch] = Math.abs(flowsMw[branch]);
      return test(flowsMva) && (state.index > 0 || this.withinAngleLimits());
    };
    const undisturbed =
      state.failedUnits.every((unit) => point.mw[unit] === 0) &&
      outage.surplusMw(base).every((surplusMw) => Math.abs(surplusMw) <= DC_SLACK_MW);
    if (undisturbed && passes(null)) return NO_REDISPATCH;

    const memory = this.remembered[state.index];
    const starts = [memory?.[period], memory?.[period - 1]].filter((moves) => moves !== undefined);
    for (const moves of undisturbed ? starts : [...starts, null]) {
      const unitMw = this.balancedOutputs(outage, base, point, moves);
      if (!unitMw) return null;
      if (passes(this.changeOf(point, unitMw))) return dcWitness(unitMw, null);
    }
    return null;
  }

  private withinAngleLimits(): boolean {
    const { flowsMw } = this;
    return this.angleLimits.every(
      ({ branch, minMw, maxMw }) => flowsMw[branch] >= minMw - DC_FLOW_MVA && flowsMw[branch] <= maxMw + DC_FLOW_MVA,
    );
  }

  private changeOf(point: PeriodPoint, unitMw: Float64Array): Float64Array {
    const { bus } = this.grid.units;
    this.changeMw.fill(0);
    for (let unit = 0; unit < unitMw.length; unit++) this.changeMw[bus[unit]] += unitMw[unit] - point.mw[unit];
    return this.changeMw;
  }

  /** By island: what is left over with the units at these outputs. */
  private surplusAt(outage: DcOutage, base: BaseFlow, point: PeriodPoint, unitMw: Float64Array): Float64Array {
    const surplusMw = outage.surplusMw(base).slice();
    const { bus } = this.grid.units;
    for (let unit = 0; unit < unitMw.length; unit++)
      surplusMw[outage.islands.ofBus[bus[unit]]] += unitMw[unit] - point.mw[unit];
    return surplusMw;
  }

  /** Makes these moves as far as the ranges allow, then shares each island's imbalance by the room left. */
  private balancedOutputs(
    outage: DcOutage,
    base: BaseFlow,
    point: PeriodPoint,
    moves: Float64Array | null,
  ): Float64Array | null {
    const { low, high } = this;
    const { bus, count } = this.grid.units;
    const { ofBus } = outage.islands;
    unitRanges(this.grid, outage.state, point, low, high);
    const unitMw = point.mw.slice();
    for (let unit = 0; unit < count; unit++) {
      unitMw[unit] = Math.max(low[unit], Math.min(high[unit], unitMw[unit] + (moves ? moves[unit] : 0)));
    }
    const surplusMw = this.surplusAt(outage, base, point, unitMw);
    const roomMw = new Float64Array(surplusMw.length);
    const roomOf = (unit: number): number => (surplusMw[ofBus[bus[unit]]] > 0 ? low : high)[unit] - unitMw[unit];
    for (let unit = 0; unit < count; unit++) roomMw[ofBus[bus[unit]]] += Math.abs(roomOf(unit));
    if (surplusMw.some((mw, island) => Math.abs(mw) > roomMw[island] + DC_SLACK_MW)) return null;
    for (let unit = 0; unit < count; unit++) {
      const island = ofBus[bus[unit]];
      if (roomMw[island] > 0) unitMw[unit] += roomOf(unit) * Math.min(1, Math.abs(surplusMw[island]) / roomMw[island]);
    }
    return unitMw;
  }

  plainCuts(state: State, period: number, points: MasterPoint): DualCut[] {
    if (this.plainPrices.state !== state.index) this.plainPrices = { state: state.index, byKey: new Map() };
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
    const outage = this.outageOf(state);
    const base = this.baseFlowOf(period, point);
    const imbalances = this.imbalances(outage, base, point).map(({ island, sign, excessMw }) =>
      cutOf(
        `island ${island} ${sign}`,
        () => Float64Array.from(outage.islands.ofBus, (at) => (at === island ? sign : 0)),
        [],
        excessMw,
      ),
    );
    if (imbalances.length > 0 || state.redispatch) return imbalances;
    return this.overloads(outage, base, period, point).map(({ branch, sign, excessMw }) =>
      cutOf(
        `branch ${branch} ${sign}`,
        () => outage.distributionFactors(branch).map((factor) => -sign * factor),
        [{ branch, perMva: 1 }],
        excessMw,
      ),
    );
  }

  /** The islands that are short (sign 1) or over (−1) whatever their units do. */
  private imbalances(
    outage: DcOutage,
    base: BaseFlow,
    point: PeriodPoint,
  ): { island: number; sign: number; excessMw: number }[] {
    unitRanges(this.grid, outage.state, point, this.low, this.high);
    const mostMw = this.surplusAt(outage, base, point, this.high);
    const leastMw = this.surplusAt(outage, base, point, this.low);
    return Array.from(mostMw, (most, island) =>
      most < 0 ? { island, sign: 1, excessMw: -most } : { island, sign: -1, excessMw: leastMw[island] },
    ).filter(({ excessMw }) => excessMw > DC_SLACK_MW);
  }

  /** The worst overloads of a state whose units cannot move. */
  private overloads(
    outage: DcOutage,
    base: BaseFlow,
    period: number,
    point: PeriodPoint,
  ): { branch: number; sign: number; excessMw: number }[] {
    const { state } = outage;
    const { flowsMw } = this;
    const capsMva = state.limits.outerMva[period];
    unitRanges(this.grid, state, point, this.low, this.high);
    outage.solve(base, state.failedUnits.length > 0 ? this.changeOf(point, this.low) : null, flowsMw, null);
    const overloads = [];
    for (let branch = 0; branch < flowsMw.length; branch++) {
      const excessMw = Math.abs(flowsMw[branch]) - capsMva[branch] - (point.overloadMva?.[branch] ?? 0);
      if (excessMw <= DC_FLOW_MVA || state.failedBranches.includes(branch)) continue;
      overloads.push({ branch, sign: flowsMw[branch] < 0 ? -1 : 1, excessMw });
    }
    overloads.sort((a, b) => b.excessMw - a.excessMw);
    return overloads.slice(0, state.index === 0 ? BASE_CUTS_PER_PERIOD : PLAIN_CUTS_PER_PERIOD);
  }

  remember(state: State, period: number, point: PeriodPoint, { unitMw }: Witness): void {
    if (!unitMw || !state.redispatch) return;
    this.remembered[state.index] ??= [];
    this.remembered[state.index][period] = unitMw.map((mw, unit) => mw - point.mw[unit]);
  }

  block(host: BlockHost, state: State, period: number, point: PeriodPoint): PeriodBlock {
    return new DcBlock(host, {
      grid: this.grid,
      outage: this.outageOf(state),
      base: this.baseFlowOf(period, point),
      point,
      angleLimits: state.index === 0 ? this.angleLimits : [],
      slackWeights: this.slackWeights,
    });
  }
}

function angleLimitsOf({ grid, mwPerRad }: DcNetwork): AngleLimit[] {
  const { minAngleRad, maxAngleRad, shiftRad } = grid.branches;
  return Array.from(mwPerRad, (susceptance, branch) => {
    const endsMw = [minAngleRad[branch], maxAngleRad[branch]].map((angle) => susceptance * (angle - shiftRad[branch]));
    return { branch, minMw: Math.min(...endsMw), maxMw: Math.max(...endsMw) };
  }).filter(({ minMw, maxMw }) => Number.isFinite(minMw) || Number.isFinite(maxMw));
}
