import { Simplex } from '../../engine/simplex/simplex.ts';
import type { Grid, State } from '../grid.ts';
import { RowLedger, type TrackedRow } from '../row-ledger.ts';
import type { HeatTangent } from '../thermal/profile.ts';
import { anchoredCut } from './cut-value.ts';
import type { BlockHost, NetworkModel, PeriodBlock } from './network-model.ts';
import type { CheckSettings, DualCut, LimitPrice, MasterPoint } from './state-check.ts';

/** Overloading a branch is the last resort where the objective is unserved load. */
const OVERLOAD_WEIGHT = 50;
const NEW_LIMITS_PER_ROUND = 6;
const MAX_ROUNDS = 200;
/** Once the slack is this many tolerances and a round raises it by less than this share, more rows are not worth it. */
const CLEARLY_VIOLATED = 5;
const SETTLED_SHARE = 0.03;
const IDLE_SOLVES = 4;
const DUAL_NOISE = 1e-10;

/** The LP could not be solved, so nothing is known of its state. */
export class SubproblemError extends Error {}

/** A column that a branch's apparent power stays under, itself under the branch's cap and heat balance. */
interface Allowance {
  readonly column: number;
  readonly slack: number;
}

interface Period {
  period: number;
  readonly block: PeriodBlock;
  readonly allowances: Map<number, Allowance>;
}

interface HeatRow {
  readonly branch: number;
  readonly tangent: HeatTangent;
  readonly row: TrackedRow;
}

/**
 * The subproblem (15) of one state: the least slack with which it runs at a master point. It covers one period, or
 * those that the heat balance couples. Limits become rows only once a solution breaks them.
 */
export class SecurityLp implements BlockHost {
  readonly lp = new Simplex();
  readonly rows = new RowLedger(this.lp);
  private readonly periods: Period[] = [];
  private readonly slacks: { column: number; weight: number }[] = [];
  private heatRows: HeatRow[] = [];
  private sharedSlack = -1;
  private slackPrice = 1;
  private charged = false;

  constructor(
    private readonly grid: Grid,
    private readonly model: NetworkModel,
    private readonly state: State,
    readonly slack: CheckSettings['slack'],
    private point: MasterPoint,
  ) {}

  addSlack(weight: number): number {
    const column = this.lp.addColumn(0, Number.POSITIVE_INFINITY, weight * this.slackPrice);
    this.slacks.push({ column, weight });
    return column;
  }

  limitSlack(): number {
    if (this.slack === 'unserved') return this.addSlack(OVERLOAD_WEIGHT);
    if (this.sharedSlack < 0) this.sharedSlack = this.addSlack(1);
    return this.sharedSlack;
  }

  get blocks(): readonly { readonly period: number; readonly block: PeriodBlock }[] {
    return this.periods;
  }

  /** The period's part of the LP, added if it is new. */
  include(period: number): Period {
    let found = this.periods.find((candidate) => candidate.period === period);
    if (!found) {
      found = { period, block: this.model.block(this, this.state, period, this.point[period]), allowances: new Map() };
      found.block.chargeReactive?.(this.charged);
      this.periods.push(found);
    }
    return found;
  }

  /** Keeps the rows and the basis for another master point and, in an LP of one period, for another period. */
  moveTo(point: MasterPoint, period?: number): void {
    this.point = point;
    this.rows.removeIdle(IDLE_SOLVES);
    this.heatRows = this.heatRows.filter(({ row }) => row.index >= 0);
    for (const part of this.periods) {
      part.period = period ?? part.period;
      part.block.moveTo?.(part.period, point[part.period]);
      for (const [branch, { column }] of part.allowances) {
        this.lp.setColumnBounds(column, Number.NEGATIVE_INFINITY, this.capMva(branch, part.period));
      }
    }
    for (const { branch, tangent, row } of this.heatRows) {
      this.lp.setRowBounds(row.index, Number.NEGATIVE_INFINITY, this.heatLimitMva(branch, tangent));
    }
  }

  /** With a price, minimises the reactive cost plus the slack at that price. With null, the slack alone. */
  chargeReactive(slackPrice: number | null): void {
    if (this.charged === (slackPrice !== null) && this.slackPrice === (slackPrice ?? 1)) return;
    this.charged = slackPrice !== null;
    this.slackPrice = slackPrice ?? 1;
    for (const { column, weight } of this.slacks) this.lp.setCost(column, weight * this.slackPrice);
    for (const { block } of this.periods) block.chargeReactive?.(this.charged);
  }

  /**
   * Returns the weighted slack. Given every period's flows it enforces the heat balance too, taking in the periods
   * that it needs and updating their flows. Unless `exactly`, it may stop at a lower bound that proves a violation.
   */
  solve(flowsMva: readonly Float64Array[] | null, exactly: boolean): number {
    let previous = 0;
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const status = this.lp.solve();
      if (status !== 'optimal') throw new SubproblemError(`its LP ended as ${status}`);
      const values = this.lp.values.slice(0, this.lp.columnCount);
      for (const { period, block } of this.periods) {
        block.read(values);
        flowsMva?.[period].set(block.flowsMva);
      }
      const slackMw = this.slacks.reduce((sum, { column, weight }) => sum + weight * values[column], 0);
      const violated = slackMw > CLEARLY_VIOLATED * this.model.slackToleranceMw;
      const settled = !exactly && violated && Math.abs(slackMw - previous) < SETTLED_SHARE * slackMw;
      if (settled || this.separate(values, flowsMva) === 0) {
        if (this.model.keepsWarm) this.rows.age();
        return slackMw;
      }
      previous = slackMw;
    }
    throw new SubproblemError(`its tangents did not settle in ${MAX_ROUNDS} rounds`);
  }

  /** The last solve's duals, as a cut. */
  cut(): DualCut {
    const { duals, reducedCosts, objective } = this.lp;
    const prices = this.periods.map(({ period, block, allowances }) => {
      const limits: LimitPrice[] = [];
      for (const [branch, { column }] of allowances) {
        if (reducedCosts[column] < -DUAL_NOISE) limits.push({ branch, perMva: -reducedCosts[column] });
      }
      for (const { branch, tangent, row } of this.heatRows) {
        const perMva = -duals[row.index] * (tangent.weights[period - tangent.firstPeriod] ?? 0);
        if (perMva > DUAL_NOISE) limits.push({ branch, perMva, heatStep: tangent.step });
      }
      return { period, ...block.prices(duals), limits };
    });
    const priced = prices.filter(
      ({ busMw, busMvar, limits }) => limits.length > 0 || busMw.some(Boolean) || busMvar?.some(Boolean),
    );
    const cut = {
      state: this.state.index,
      bounds: this.charged ? 'reactive-cost' : 'slack',
      prices: priced.length > 0 && !this.charged ? priced : prices,
      shareable: this.periods.length === 1 && this.heatRows.length === 0,
    } as const;
    return anchoredCut(this.grid, cut, this.point, objective);
  }

  private overloadMva(branch: number, period: number): number {
    return this.point[period].overloadMva?.[branch] ?? 0;
  }

  private capMva(branch: number, period: number): number {
    return this.state.limits.outerMva[period][branch] + this.overloadMva(branch, period);
  }

  private heatLimitMva(branch: number, { firstPeriod, weights, limitMva }: HeatTangent): number {
    return weights.reduce(
      (sum, weight, offset) => sum + weight * this.overloadMva(branch, firstPeriod + offset),
      limitMva,
    );
  }

  private allowance(part: Period, branch: number): Allowance {
    let allowance = part.allowances.get(branch);
    if (!allowance) {
      const column = this.lp.addColumn(Number.NEGATIVE_INFINITY, this.capMva(branch, part.period), 0);
      allowance = { column, slack: this.limitSlack() };
      part.allowances.set(branch, allowance);
    }
    return allowance;
  }

  private separate(values: Float64Array, flowsMva: readonly Float64Array[] | null): number {
    let added = 0;
    for (const part of this.periods) added += part.block.separate() + this.separateFlows(part, values);
    return flowsMva && added === 0 ? this.separateHeat(values, flowsMva) : added;
  }

  private separateFlows(part: Period, values: Float64Array): number {
    const { flowsMva } = part.block;
    const tolerance = this.model.flowToleranceMva;
    const sharedSlackMva = this.sharedSlack < 0 ? 0 : (values[this.sharedSlack] ?? 0);
    const broken: { branch: number; excessMva: number }[] = [];
    let added = 0;
    for (const [branch, { column, slack }] of part.allowances) {
      if (flowsMva[branch] <= values[column] + values[slack] + tolerance) continue;
      part.block.boundFlow(branch, column, slack);
      added++;
    }
    for (let branch = 0; branch < flowsMva.length; branch++) {
      const excessMva = flowsMva[branch] - this.capMva(branch, part.period) - sharedSlackMva;
      if (excessMva <= tolerance || part.allowances.has(branch) || this.state.failedBranches.includes(branch)) continue;
      broken.push({ branch, excessMva });
    }
    broken.sort((a, b) => b.excessMva - a.excessMva);
    for (const { branch } of broken.slice(0, NEW_LIMITS_PER_ROUND)) {
      const { column, slack } = this.allowance(part, branch);
      part.block.boundFlow(branch, column, slack);
    }
    return added + broken.length;
  }

  private separateHeat(values: Float64Array, flowsMva: readonly Float64Array[]): number {
    const excused = (branch: number, period: number): number => {
      const slack = this.periods.find((part) => part.period === period)?.allowances.get(branch)?.slack;
      return this.overloadMva(branch, period) + (slack === undefined ? 0 : values[slack]);
    };
    const broken = brokenHeatTangents(this.state, flowsMva, excused, 2 * this.model.flowToleranceMva);
    for (const { branch, tangent } of broken) {
      const indices = tangent.weights.map(
        (_, offset) => this.allowance(this.include(tangent.firstPeriod + offset), branch).column,
      );
      const upper = this.heatLimitMva(branch, tangent);
      const row = this.rows.add({ lower: Number.NEGATIVE_INFINITY, upper, indices, values: tangent.weights }, true);
      this.heatRows.push({ branch, tangent, row });
    }
    return broken.length;
  }
}

/** The tangents of the heat balance that a state's flows (by period, then branch) break, less what is excused. */
export function brokenHeatTangents(
  state: State,
  flowsMva: readonly Float64Array[],
  excusedMva: (branch: number, period: number) => number,
  toleranceMva: number,
): { branch: number; tangent: HeatTangent }[] {
  const { ratings, innerMva } = state.limits;
  const warm = new Set<number>();
  flowsMva.forEach((flows, period) => {
    const inner = innerMva[period];
    for (let branch = 0; branch < flows.length; branch++) if (flows[branch] > inner[branch]) warm.add(branch);
  });
  const broken: { branch: number; tangent: HeatTangent }[] = [];
  for (const branch of warm) {
    const { profile } = ratings[branch];
    if (!profile || state.failedBranches.includes(branch)) continue;
    const flows = flowsMva.map((all, period) => Math.max(0, all[branch] - excusedMva(branch, period)));
    for (const tangent of profile.brokenTangents(flows)) {
      const weighted = tangent.weights.reduce(
        (sum, weight, offset) => sum + weight * flows[tangent.firstPeriod + offset],
        0,
      );
      // Where the weather alone overheats the line no flow helps, and its outer cap already says so.
      if (tangent.limitMva > 0 && weighted > tangent.limitMva + toleranceMva) broken.push({ branch, tangent });
    }
  }
  return broken;
}
