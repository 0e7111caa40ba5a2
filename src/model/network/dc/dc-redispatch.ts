import { PiecewiseLp } from '../../../engine/dense/piecewise-lp.ts';
import type { Grid } from '../../grid.ts';
import { DC_FLOW_MVA, DC_SLACK_MW } from '../../tolerances.ts';
import { anchoredCut } from '../cut-value.ts';
import type { Caps, Redispatch } from '../network-model.ts';
import {
  type DualCut,
  type LimitPrice,
  type MasterPoint,
  type PeriodPoint,
  unitRanges,
  type Witness,
} from '../state-check.ts';
import { dcWitness, NO_REDISPATCH } from './dc-block.ts';
import type { BaseFlow } from './dc-network.ts';
import type { DcOutage } from './dc-outage.ts';

/** A MW moved within the held reserves costs about 1. Buying more is far dearer, and an overload is the last resort. */
const BUYING_COST = 30;
const SLACK_COST = 1e8;
const SLACK_CORNERS = [0, Infinity];
const SLACK_SLOPES = [SLACK_COST];
const NEW_LIMITS_PER_ROUND = 8;
const MOST_ROUNDS = 100;
const NO_RANGE_MW = 1e-9;
/** A limit with a lower price than this binds only the cost of moving. */
const LEAST_PRICE = 1e-9;

/** `sign·flow ≤ cap + slack`, where the flow is `unmovedMw` before any unit moves. */
interface LimitRow {
  readonly row: number;
  readonly branch: number;
  readonly sign: number;
  readonly unmovedMw: number;
}

export interface RedispatchSetting {
  readonly outage: DcOutage;
  readonly base: BaseFlow;
  readonly period: number;
  readonly point: MasterPoint;
  /** The reserves that are paid for, where `point` offers more. */
  readonly held: PeriodPoint;
}

/** By unit: its reserve's price against the mean, kept away from 0. */
function relativePrices(prices: readonly number[]): Float64Array {
  const mean = prices.reduce((sum, price) => sum + Math.abs(price), 0) / prices.length || 1;
  return Float64Array.from(prices, (price) => 0.02 + Math.max(0, price) / mean);
}

/**
 * The smallest redispatch with the least overload, for one state and period after another. Moving little keeps the
 * other flows where they were, so that few limits become rows. Flows always come from the network, never from the LP.
 */
export class DcRedispatch implements Redispatch {
  readonly flowsMva: Float64Array;
  private readonly flowsMw: Float64Array;
  private readonly lp = new PiecewiseLp();
  private setting!: RedispatchSetting;
  /** By unit: the range, and the change from the base case. */
  private readonly low: Float64Array;
  private readonly high: Float64Array;
  private readonly changeMw: Float64Array;
  /** The unit of each column. The last column is the slack. */
  private readonly movers: number[] = [];
  private readonly limits: LimitRow[] = [];
  /** The branches that bound the period before. */
  private readonly likely: number[] = [];
  /** By island. Each has the LP's row of the same number. */
  private surplusMw: number[] = [];
  private readonly coefficients: Float64Array;
  private readonly upPrices: Float64Array;
  private readonly downPrices: Float64Array;
  private readonly corners = new Float64Array(5);
  private readonly slopes = new Float64Array(4);

  constructor(private readonly grid: Grid) {
    const { units, branches, source } = grid;
    this.flowsMva = new Float64Array(branches.count);
    this.flowsMw = new Float64Array(branches.count);
    this.low = new Float64Array(units.count);
    this.high = new Float64Array(units.count);
    this.changeMw = new Float64Array(units.count);
    this.coefficients = new Float64Array(units.count + 1);
    this.upPrices = relativePrices(source.units.map((unit) => unit.reserveUpCost ?? 0));
    this.downPrices = relativePrices(source.units.map((unit) => unit.reserveDownCost ?? 0));
  }

  get iterations(): number {
    return this.lp.iterations;
  }

  /** False where some island cannot balance. */
  start(setting: RedispatchSetting): boolean {
    const { outage, base, point, period } = setting;
    const { mw } = point[period];
    // What bound the period before is likely to bind again. Nothing outlasts a state's check.
    const follows = outage === this.setting?.outage && point === this.setting.point;
    this.likely.length = 0;
    if (follows) for (const { row, branch } of this.limits) if (this.lp.price(row) > 0) this.likely.push(branch);
    this.setting = setting;
    this.lp.clear();
    this.lp.iterations = this.limits.length = this.movers.length = 0;
    this.changeMw.fill(0);
    this.surplusMw = Array.from(outage.surplusMw(base));
    for (const unit of outage.out.failedUnits) {
      this.changeMw[unit] = -mw[unit];
      this.surplusMw[this.islandOf(unit)] -= mw[unit];
    }
    return this.surplusMw.every((surplusMw) => Math.abs(surplusMw) <= DC_SLACK_MW) || this.openLp();
  }

  solve(caps: Caps): number | null {
    const { lp } = this;
    for (const { row, branch, unmovedMw } of this.limits) lp.setBound(row, this.capMva(branch, caps) - unmovedMw);
    for (let round = 0; round < MOST_ROUNDS; round++) {
      if (lp.rowCount > 0 && !lp.solve()) return null;
      this.findFlows();
      const slackMw = lp.rowCount > 0 ? lp.value(this.movers.length) : 0;
      const broken = this.brokenLimits(caps, Math.max(0, slackMw));
      if (broken.length === 0) return this.isBalanced() ? slackMw : null;
      if (lp.rowCount === 0) this.openLp();
      if (broken.some((branch) => this.isRow(branch))) return null;
      for (const branch of broken) this.addLimit(branch, caps);
      for (const branch of this.likely) if (!this.isRow(branch)) this.addLimit(branch, caps);
      this.likely.length = 0;
    }
    return null;
  }

  pricedLimits(): LimitPrice[] {
    const priced: LimitPrice[] = [];
    for (const limit of this.limits) {
      const perMva = this.priceOf(limit);
      if (perMva > 0) priced.push({ branch: limit.branch, perMva });
    }
    return priced;
  }

  witness(): Witness {
    const { changeMw } = this;
    const { mw } = this.setting.point[this.setting.period];
    let first = 0;
    while (first < changeMw.length && changeMw[first] === 0) first++;
    if (first === changeMw.length) return NO_REDISPATCH;
    const unitMw = mw.slice();
    for (let unit = first; unit < unitMw.length; unit++) unitMw[unit] += changeMw[unit];
    return dcWitness(unitMw, null);
  }

  /** Any prices give a valid cut: the priced excess of this redispatch, less what a better one at those prices would gain. */
  cut(): DualCut {
    const { grid, lp, changeMw, low, high } = this;
    const { outage, period, point } = this.setting;
    const { state, islands } = outage;
    const { mw, overloadMva } = point[period];
    const islandPrices = this.surplusMw.map((_, island) => lp.price(island) / SLACK_COST);
    const busMw = new Float64Array(grid.buses.count);
    for (let bus = 0; bus < busMw.length; bus++) busMw[bus] = -islandPrices[islands.ofBus[bus]];
    let shownMw = this.imbalancesMw().reduce((sum, surplusMw, island) => sum + islandPrices[island] * surplusMw, 0);
    for (const limit of this.limits) {
      const { branch, sign } = limit;
      const perMva = this.priceOf(limit);
      if (perMva === 0) continue;
      outage.addDistributionFactors(branch, -sign * perMva, busMw);
      shownMw +=
        perMva * (sign * this.flowsMw[branch] - state.limits.outerMva[period][branch] - (overloadMva?.[branch] ?? 0));
    }
    for (const unit of this.movers) {
      const price = busMw[grid.units.bus[unit]];
      shownMw -= price * ((price > 0 ? high : low)[unit] - mw[unit] - changeMw[unit]);
    }
    const prices = [{ period, busMw, busMvar: null, limits: this.pricedLimits() }];
    return anchoredCut(grid, { state: state.index, bounds: 'slack', prices, shareable: true }, point, shownMw);
  }

  private priceOf({ row }: LimitRow): number {
    const perMva = this.lp.price(row) / SLACK_COST;
    return perMva > LEAST_PRICE ? perMva : 0;
  }

  private islandOf(unit: number): number {
    return this.setting.outage.islands.ofBus[this.grid.units.bus[unit]];
  }

  private capMva(branch: number, caps: Caps): number {
    const { outage, period, point } = this.setting;
    return (
      (caps.get(branch) ?? outage.state.limits.outerMva[period][branch]) + (point[period].overloadMva?.[branch] ?? 0)
    );
  }

  /** Adds the columns and each island's balance. False where one is out of its units' reach. */
  private openLp(): boolean {
    const { outage, point, period } = this.setting;
    const { low, high, movers, coefficients } = this;
    const { mw } = point[period];
    unitRanges(this.grid, outage.state, period, point[period], low, high);
    for (let unit = 0; unit < low.length; unit++) if (high[unit] - low[unit] > NO_RANGE_MW) this.addMover(unit);
    this.lp.addColumn(SLACK_CORNERS, SLACK_SLOPES);
    coefficients[movers.length] = 0;
    return this.surplusMw.every((surplusMw, island) => {
      let leastMw = 0;
      let mostMw = 0;
      for (let column = 0; column < movers.length; column++) {
        const unit = movers[column];
        coefficients[column] = this.islandOf(unit) === island ? 1 : 0;
        leastMw += coefficients[column] * (low[unit] - mw[unit]);
        mostMw += coefficients[column] * (high[unit] - mw[unit]);
      }
      const reachedMw = Math.max(leastMw, Math.min(mostMw, -surplusMw));
      this.lp.addRow(coefficients, reachedMw, true);
      return Math.abs(reachedMw + surplusMw) <= DC_SLACK_MW;
    });
  }

  private addMover(unit: number): void {
    const { corners, slopes } = this;
    const { held } = this.setting;
    corners[0] = this.low[unit] - held.mw[unit];
    corners[4] = this.high[unit] - held.mw[unit];
    corners[1] = Math.max(corners[0], -held.downMw[unit]);
    corners[3] = Math.min(corners[4], held.upMw[unit]);
    // Unequal costs break the ties that would stall the method.
    const movingCost = 1 + unit / (16 * this.low.length);
    slopes[0] = -movingCost - BUYING_COST * this.downPrices[unit];
    slopes[1] = -movingCost;
    slopes[2] = movingCost;
    slopes[3] = movingCost + BUYING_COST * this.upPrices[unit];
    this.lp.addColumn(corners, slopes);
    this.movers.push(unit);
  }

  private findFlows(): void {
    const { movers, changeMw, low, high, lp } = this;
    const { outage, base, held } = this.setting;
    for (let column = 0; column < movers.length; column++) {
      const unit = movers[column];
      changeMw[unit] = Math.max(low[unit] - held.mw[unit], Math.min(high[unit] - held.mw[unit], lp.value(column)));
    }
    outage.flowsAfter(base, changeMw, this.flowsMw);
  }

  /** By island. */
  private imbalancesMw(): number[] {
    const imbalances = [...this.surplusMw];
    for (const unit of this.movers) imbalances[this.islandOf(unit)] += this.changeMw[unit];
    return imbalances;
  }

  private isBalanced(): boolean {
    return this.imbalancesMw().every((surplusMw) => Math.abs(surplusMw) <= 1.01 * DC_SLACK_MW);
  }

  /** The few branches that are furthest past their caps and the slack. */
  private brokenLimits(caps: Caps, slackMw: number): number[] {
    const { flowsMw, flowsMva } = this;
    const { limits } = this.setting.outage.state;
    const { failedBranches } = this.setting.outage.out;
    const innerMva = limits.innerMva[this.setting.period];
    const suspects = [...caps.keys()];
    for (let branch = 0; branch < flowsMw.length; branch++) {
      flowsMva[branch] = Math.abs(flowsMw[branch]);
      // Not `>`, so that a NaN is a suspect.
      if (!(flowsMva[branch] <= innerMva[branch])) suspects.push(branch);
    }
    const broken: { branch: number; excessMva: number }[] = [];
    for (const branch of suspects) {
      const excessMva = flowsMva[branch] - this.capMva(branch, caps) - slackMw;
      if (!(excessMva <= DC_FLOW_MVA - DC_SLACK_MW) && !failedBranches.includes(branch))
        broken.push({ branch, excessMva });
    }
    broken.sort((a, b) => b.excessMva - a.excessMva);
    return [...new Set(broken.slice(0, NEW_LIMITS_PER_ROUND).map(({ branch }) => branch))];
  }

  /** Whether the branch's limit, in the direction of its flow, is a row. */
  private isRow(branch: number): boolean {
    const sign = this.flowsMw[branch] < 0 ? -1 : 1;
    return this.limits.some((limit) => limit.branch === branch && limit.sign === sign);
  }

  private addLimit(branch: number, caps: Caps): void {
    const { movers, coefficients, changeMw } = this;
    const sign = this.flowsMw[branch] < 0 ? -1 : 1;
    this.setting.outage.unitFactors(branch, sign, movers, coefficients);
    let unmovedMw = sign * this.flowsMw[branch];
    for (let column = 0; column < movers.length; column++) unmovedMw -= coefficients[column] * changeMw[movers[column]];
    coefficients[movers.length] = -1;
    const row = this.lp.addRow(coefficients, this.capMva(branch, caps) - unmovedMw, false);
    this.limits.push({ row, branch, sign, unmovedMw });
  }
}
