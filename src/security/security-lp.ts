import { Simplex } from '../engine/simplex/simplex.ts';
import type { Basis } from '../engine/simplex/types.ts';
import type { Grid, State } from '../model/grid.ts';
import { anchoredCut } from '../model/network/cut-value.ts';
import type { BlockHost, Caps, NetworkModel, PeriodBlock } from '../model/network/network-model.ts';
import type { CheckSettings, DualCut, LimitPrice, MasterPoint } from '../model/network/state-check.ts';
import { RowLedger, type SavedRows } from '../model/row-ledger.ts';
import { NumericalFailure } from './numerical-failure.ts';

/** Overloading a branch is the last resort where the objective is unserved load. */
const OVERLOAD_WEIGHT = 50;
const NEW_LIMITS_PER_ROUND = 6;
const MAX_ROUNDS = 200;
/** Once the slack is this many tolerances and a round raises it by less than this share, more rows are not worth it. */
const CLEARLY_VIOLATED = 5;
const SETTLED_SHARE = 0.03;
const DUAL_NOISE = 1e-10;

export const OUTER_CAPS: Caps = new Map();

/** A column that a branch's apparent power stays under, itself under the branch's cap. */
interface Allowance {
  readonly column: number;
  readonly slack: number;
}

/** What an LP has added to its block, and its basis, as plain data. The same state and period can start from it. */
export interface LpStart {
  readonly slack: CheckSettings['slack'];
  /** In the order of their columns. */
  readonly limitedBranches: readonly number[];
  readonly rows: SavedRows;
  readonly basis: Basis;
}

/**
 * The subproblem (15) of one state in one period: the least slack with which it runs at a master point.
 * A limit becomes a row only once a solution breaks it.
 */
export class SecurityLp implements BlockHost {
  readonly lp = new Simplex();
  readonly rows = new RowLedger(this.lp);
  readonly block: PeriodBlock;
  private readonly allowances = new Map<number, Allowance>();
  private readonly slacks: { column: number; weight: number }[] = [];
  private readonly builtRows: number;
  private caps = OUTER_CAPS;
  private sharedSlack = -1;
  private slackPrice = 1;
  private charged = false;

  constructor(
    private readonly grid: Grid,
    private readonly model: NetworkModel,
    private readonly state: State,
    readonly slack: CheckSettings['slack'],
    private readonly period: number,
    private point: MasterPoint,
    start?: LpStart,
  ) {
    this.block = model.block(this, state, period, point[period]);
    this.builtRows = this.lp.rowCount;
    const warm = start?.slack === slack;
    if (warm) {
      for (const branch of start.limitedBranches) this.addAllowance(branch);
      this.rows.restore(start.rows);
    }
    this.block.moveTo?.(period, point[period], !warm);
    if (warm) this.lp.setBasis(start.basis);
  }

  asStart(): LpStart {
    const { slack, allowances, rows, lp } = this;
    rows.removeIdle();
    return { slack, limitedBranches: [...allowances.keys()], rows: rows.save(this.builtRows), basis: lp.getBasis() };
  }

  addSlack(weight: number, most = Number.POSITIVE_INFINITY): number {
    const column = this.lp.addColumn(0, most, weight * this.slackPrice);
    this.slacks.push({ column, weight });
    return column;
  }

  limitSlack(): number {
    if (this.slack !== 'worst-limit') return this.addSlack(OVERLOAD_WEIGHT);
    if (this.sharedSlack < 0) this.sharedSlack = this.addSlack(1);
    return this.sharedSlack;
  }

  /** Keeps the rows and the basis for other caps and, where the block can move, another point. */
  moveTo(point: MasterPoint, caps: Caps): void {
    if (point !== this.point) {
      this.rows.removeIdle();
      this.block.moveTo?.(this.period, point[this.period], false);
    }
    this.point = point;
    this.caps = caps;
    for (const [branch, { column }] of this.allowances) this.lp.setColumnBounds(column, -Infinity, this.capMva(branch));
  }

  /** With a price, minimises the reactive cost plus the slack at that price. With null, the slack alone. */
  chargeReactive(slackPrice: number | null): void {
    if (this.charged === (slackPrice !== null) && this.slackPrice === (slackPrice ?? 1)) return;
    this.charged = slackPrice !== null;
    this.slackPrice = slackPrice ?? 1;
    for (const { column, weight } of this.slacks) this.lp.setCost(column, weight * this.slackPrice);
    this.block.chargeReactive?.(this.charged);
  }

  /** Returns the weighted slack. Unless `exactly`, it may stop at a lower bound that proves a violation. */
  solve(exactly: boolean): number {
    let previous = 0;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const status = this.lp.solve();
      if (status !== 'optimal') throw new NumericalFailure(`its LP ended as ${status}`);
      const values = this.lp.values.slice(0, this.lp.columnCount);
      this.block.read(values);
      let slackMw = 0;
      for (const { column, weight } of this.slacks) slackMw += weight * Math.max(0, values[column]);
      const violated = slackMw > CLEARLY_VIOLATED * this.model.slackToleranceMw;
      const settled = !exactly && violated && Math.abs(slackMw - previous) < SETTLED_SHARE * slackMw;
      if (settled || this.block.separate() + this.separateFlows(values) === 0) {
        if (this.model.keepsWarm) this.rows.age();
        return slackMw;
      }
      previous = slackMw;
    }
    throw new NumericalFailure('its tangents did not settle');
  }

  /** The last solve's duals, as a cut that holds at the outer caps. */
  cut(): DualCut {
    const { period, state } = this;
    const { duals, reducedCosts } = this.lp;
    const limits: LimitPrice[] = [];
    let atOuterCaps = this.lp.objective;
    for (const [branch, { column }] of this.allowances) {
      const perMva = -reducedCosts[column];
      if (perMva <= DUAL_NOISE) continue;
      limits.push({ branch, perMva });
      const outerMva = state.limits.outerMva[period][branch];
      atOuterCaps -= perMva * (outerMva - (this.caps.get(branch) ?? outerMva));
    }
    const { busMw, busMvar } = this.block.prices(duals);
    const prices = [{ period, busMw, busMvar, limits }];
    const bounds = this.charged ? 'reactive-cost' : 'slack';
    return anchoredCut(this.grid, { state: state.index, bounds, prices, shareable: true }, this.point, atOuterCaps);
  }

  private capMva(branch: number): number {
    const capMva = this.caps.get(branch) ?? this.state.limits.outerMva[this.period][branch];
    return capMva + (this.point[this.period].overloadMva?.[branch] ?? 0);
  }

  private addAllowance(branch: number): Allowance {
    const column = this.lp.addColumn(-Infinity, this.capMva(branch), 0);
    const allowance = { column, slack: this.limitSlack() };
    this.allowances.set(branch, allowance);
    return allowance;
  }

  private separateFlows(values: Float64Array): number {
    const { block, allowances } = this;
    const { flowsMva } = block;
    const tolerance = this.model.flowToleranceMva;
    const innerMva = this.state.limits.innerMva[this.period];
    const { failedBranches } = this.state.outageAt(this.period);
    const sharedSlackMva = Math.max(0, values[this.sharedSlack] ?? 0);
    const broken: { branch: number; excessMva: number }[] = [];
    let added = 0;
    for (const [branch, { column, slack }] of allowances) {
      if (flowsMva[branch] <= values[column] + values[slack] + tolerance) continue;
      block.boundFlow(branch, column, slack);
      added++;
    }
    const consider = (branch: number): void => {
      const excessMva = flowsMva[branch] - this.capMva(branch) - sharedSlackMva;
      if (excessMva > tolerance && !allowances.has(branch) && !failedBranches.includes(branch))
        broken.push({ branch, excessMva });
    };
    for (const branch of this.caps.keys()) consider(branch);
    for (let branch = 0; branch < flowsMva.length; branch++) {
      if (flowsMva[branch] > innerMva[branch] && this.caps.get(branch) === undefined) consider(branch);
    }
    broken.sort((a, b) => b.excessMva - a.excessMva);
    for (const { branch } of broken.slice(0, NEW_LIMITS_PER_ROUND)) {
      const { column, slack } = this.addAllowance(branch);
      block.boundFlow(branch, column, slack);
    }
    return added + broken.length;
  }
}
