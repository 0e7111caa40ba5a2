import type { Grid } from '../../grid.ts';
import { FOR_GOOD, type TrackedRow } from '../../row-ledger.ts';
import { DC_FLOW_MVA, DC_SLACK_MW } from '../../tolerances.ts';
import type { BlockHost, PeriodBlock, SlackWeights } from '../network-model.ts';
import { type PeriodPoint, type PeriodPrices, unitRanges, type Witness } from '../state-check.ts';
import { atLiveBuses } from '../surviving.ts';
import type { BaseFlow } from './dc-network.ts';
import type { DcOutage } from './dc-outage.ts';

/** Imbalance weighs more than any overload that it could relieve. */
const IMBALANCE_WEIGHT = 10;
const SHEDDING_WEIGHT = 0.01;
const NO_RANGE_MW = 1e-9;

/** The flows at which a branch's angle limits bind. */
export interface AngleLimit {
  readonly branch: number;
  readonly minMw: number;
  readonly maxMw: number;
}

export interface DcSetting {
  readonly grid: Grid;
  readonly outage: DcOutage;
  readonly base: BaseFlow;
  readonly period: number;
  readonly point: PeriodPoint;
  readonly angleLimits: readonly AngleLimit[];
  readonly slackWeights: SlackWeights;
}

/** A column that injects at a bus: a unit's move from its base-case output, or slack (with unit −1). */
interface Move {
  readonly column: number;
  readonly bus: number;
  readonly sign: number;
  readonly unit: number;
}

/** The DC equations in the space of injections: a balance for each island, and a dense row for each broken limit. */
export class DcBlock implements PeriodBlock {
  readonly flowsMva: Float64Array;
  private readonly flowsMw: Float64Array;
  /** The flows with the failed units out and no other move. */
  private readonly unmovedMw: Float64Array;
  private readonly moves: Move[] = [];
  private readonly balances: TrackedRow[];
  private readonly flowRows: { row: TrackedRow; sign: number; factors: Float64Array }[] = [];
  private readonly angleLimited = new Set<number>();
  private values: Float64Array = new Float64Array(0);

  constructor(
    private readonly host: BlockHost,
    private readonly setting: DcSetting,
  ) {
    const { grid, outage, base } = setting;
    this.flowsMva = new Float64Array(grid.branches.count);
    this.flowsMw = new Float64Array(grid.branches.count);
    this.unmovedMw = new Float64Array(grid.branches.count);
    outage.solve(base, this.lossOfUnits(), this.unmovedMw, null);
    this.addUnitMoves();
    if (host.slack === 'unserved') this.addBusSlacks();
    else if (host.slack === 'shedding') this.addShedding();
    else for (const bus of outage.islands.references) this.addSlackPair(bus, IMBALANCE_WEIGHT, IMBALANCE_WEIGHT);
    this.balances = this.addBalances();
  }

  private lossOfUnits(): Float64Array {
    const { grid, outage, point } = this.setting;
    const changeMw = new Float64Array(grid.buses.count);
    for (const unit of outage.out.failedUnits) changeMw[grid.units.bus[unit]] -= point.mw[unit];
    return changeMw;
  }

  private addUnitMoves(): void {
    const { grid, outage, point } = this.setting;
    const low = new Float64Array(grid.units.count);
    const high = new Float64Array(grid.units.count);
    unitRanges(grid, outage.state, this.setting.period, point, low, high);
    for (let unit = 0; unit < grid.units.count; unit++) {
      if (high[unit] - low[unit] <= NO_RANGE_MW) continue;
      const column = this.host.lp.addColumn(low[unit] - point.mw[unit], high[unit] - point.mw[unit], 0);
      this.moves.push({ column, bus: grid.units.bus[unit], sign: 1, unit });
    }
  }

  private addBusSlacks(): void {
    const { shed, spill } = this.setting.slackWeights;
    for (let bus = 0; bus < shed.length; bus++) this.addSlackPair(bus, shed[bus], spill[bus]);
  }

  /** It is so light that an imbalance or an overload is the last resort. */
  private addShedding(): void {
    const { grid, outage, period } = this.setting;
    for (const bus of outage.islands.references) this.addSlackPair(bus, IMBALANCE_WEIGHT, IMBALANCE_WEIGHT);
    atLiveBuses(outage.out, grid.buses.loadMw[period]).forEach((loadMw, bus) => {
      if (loadMw > 0) this.moves.push({ column: this.host.addSlack(SHEDDING_WEIGHT, loadMw), bus, sign: 1, unit: -1 });
    });
  }

  private addSlackPair(bus: number, shedWeight: number, spillWeight: number): void {
    this.moves.push({ column: this.host.addSlack(shedWeight), bus, sign: 1, unit: -1 });
    this.moves.push({ column: this.host.addSlack(spillWeight), bus, sign: -1, unit: -1 });
  }

  private addBalances(): TrackedRow[] {
    const { grid, outage, base, point } = this.setting;
    const { ofBus } = outage.islands;
    const rows = Array.from(outage.surplusMw(base), (surplusMw) => ({
      surplusMw,
      indices: [] as number[],
      values: [] as number[],
    }));
    for (const unit of outage.out.failedUnits) rows[ofBus[grid.units.bus[unit]]].surplusMw -= point.mw[unit];
    for (const { column, bus, sign } of this.moves) {
      rows[ofBus[bus]].indices.push(column);
      rows[ofBus[bus]].values.push(sign);
    }
    return rows.map(({ surplusMw, indices, values }) =>
      this.host.rows.add({ lower: -surplusMw, upper: -surplusMw, indices, values }, FOR_GOOD),
    );
  }

  read(values: Float64Array): void {
    this.values = values;
    const changeMw = this.lossOfUnits();
    for (const { column, bus, sign } of this.moves) changeMw[bus] += sign * values[column];
    this.setting.outage.solve(this.setting.base, changeMw, this.flowsMw, null);
    for (let branch = 0; branch < this.flowsMw.length; branch++) this.flowsMva[branch] = Math.abs(this.flowsMw[branch]);
  }

  separate(): number {
    const before = this.angleLimited.size;
    for (const { branch, minMw, maxMw } of this.setting.angleLimits) {
      const flowMw = this.flowsMw[branch];
      if (this.angleLimited.has(branch) || (flowMw >= minMw - DC_FLOW_MVA && flowMw <= maxMw + DC_FLOW_MVA)) continue;
      this.angleLimited.add(branch);
      const slack = this.host.limitSlack();
      if (Number.isFinite(maxMw)) this.addFlowRow(branch, 1, maxMw, [slack]);
      if (Number.isFinite(minMw)) this.addFlowRow(branch, -1, -minMw, [slack]);
    }
    return this.angleLimited.size - before;
  }

  boundFlow(branch: number, allowance: number, slack: number): void {
    this.addFlowRow(branch, this.flowsMw[branch] < 0 ? -1 : 1, 0, [allowance, slack]);
  }

  /** sign·flow ≤ limit + the sum of the columns. */
  private addFlowRow(branch: number, sign: number, limitMw: number, columns: number[]): void {
    const factors = this.setting.outage.distributionFactors(branch);
    const indices = [...columns];
    const values = columns.map(() => -1);
    for (const move of this.moves) {
      const factor = factors[move.bus];
      if (Math.abs(factor) < NO_RANGE_MW) continue;
      indices.push(move.column);
      values.push(sign * move.sign * factor);
    }
    const upper = limitMw - sign * this.unmovedMw[branch];
    const row = this.host.rows.add({ lower: -Infinity, upper, indices, values }, FOR_GOOD);
    this.flowRows.push({ row, sign, factors });
  }

  prices(duals: Float64Array): Pick<PeriodPrices, 'busMw' | 'busMvar'> {
    const { ofBus } = this.setting.outage.islands;
    const busMw = new Float64Array(ofBus.length);
    for (let bus = 0; bus < busMw.length; bus++) busMw[bus] = duals[this.balances[ofBus[bus]].index];
    for (const { row, sign, factors } of this.flowRows) {
      const weight = sign * duals[row.index];
      if (weight !== 0) for (let bus = 0; bus < busMw.length; bus++) busMw[bus] += weight * factors[bus];
    }
    return { busMw, busMvar: null };
  }

  witness(): Witness {
    const { grid, outage, point } = this.setting;
    const unitMw = point.mw.slice();
    const unservedMw = new Float64Array(grid.buses.count);
    for (const unit of outage.out.failedUnits) unitMw[unit] = 0;
    for (const { column, bus, sign, unit } of this.moves) {
      if (unit >= 0) unitMw[unit] += this.values[column];
      else unservedMw[bus] += sign * this.values[column];
    }
    return dcWitness(unitMw, unservedMw.some((mw) => Math.abs(mw) > DC_SLACK_MW) ? unservedMw : null);
  }
}

export function dcWitness(unitMw: Float64Array | null, unservedMw: Float64Array | null): Witness {
  return { unitMw, unitMvar: null, voltagePu: null, angleRad: null, cosine: null, unservedMw };
}

export const NO_REDISPATCH = dcWitness(null, null);
