import type { Grid, State } from '../../grid.ts';
import { rowOf, scaled, type Term } from '../../linear-form.ts';
import type { TrackedRow } from '../../row-ledger.ts';
import { COSINE_MVAR, LPAC_SLACK_MW, MIN_COSINE } from '../../tolerances.ts';
import { findIslands } from '../islands.ts';
import type { BlockHost, PeriodBlock } from '../network-model.ts';
import { type PeriodPoint, type PeriodPrices, unitRanges, type Witness } from '../state-check.ts';
import { type BranchEnd, type FlowForm, flowAt } from './branch-ends.ts';
import { ReactiveColumns } from './reactive-columns.ts';

const INFINITY = Number.POSITIVE_INFINITY;
/** Past this the cosine is below its floor, and a tangent here says so. */
const MAX_TANGENT_RAD = 1.2;

export interface LpacSetting {
  readonly grid: Grid;
  readonly ends: readonly (readonly BranchEnd[])[];
  readonly slackWeights: { readonly shed: Float64Array; readonly spill: Float64Array };
}

/**
 * The linearised AC equations (15b)-(15q) in the space of angles and voltages. Columns hold angles and voltages times
 * the base power, and each branch's sag 1 − c times its admittance, so that all are of the size of a flow.
 */
export class LpacBlock implements PeriodBlock {
  readonly flowsMva: Float64Array;
  private readonly grid: Grid;
  private readonly angle: number[];
  private readonly phi: number[];
  private readonly sag: number[];
  private readonly sagScale: Float64Array;
  private readonly unitMw: number[];
  private readonly reactive: ReactiveColumns;
  private readonly shed: number[];
  private readonly spill: number[];
  private readonly mwRows: TrackedRow[] = [];
  private readonly mvarRows: TrackedRow[] = [];
  /** By bus: what its shunt and branches draw at flat voltage. */
  private readonly fixedMw: Float64Array;
  private readonly fixedMvar: Float64Array;
  private values: Float64Array = new Float64Array(0);

  constructor(
    private readonly host: BlockHost,
    private readonly setting: LpacSetting,
    private readonly state: State,
  ) {
    const { lp } = host;
    const { grid, ends, slackWeights } = setting;
    const { buses, baseMva } = grid;
    const references = new Set(findIslands(grid, state.failedBranches).references);
    this.grid = grid;
    this.flowsMva = new Float64Array(ends.length);
    this.angle = Array.from(buses.shuntMw, (_, bus) =>
      references.has(bus) ? lp.addColumn(0, 0, 0) : lp.addColumn(-INFINITY, INFINITY, 0),
    );
    this.phi = Array.from(buses.maxVoltagePu, (maxPu, bus) =>
      lp.addColumn((state.minVoltagePu[bus] - 1) * baseMva, (maxPu - 1) * baseMva, 0),
    );
    this.sagScale = Float64Array.from(ends, ([from]) => Math.hypot(from.mw.sag, from.mvar.sag));
    this.sag = ends.map((_, branch) =>
      state.failedBranches.includes(branch) ? -1 : lp.addColumn(0, (1 - MIN_COSINE) * this.sagScale[branch], 0),
    );
    this.unitMw = Array.from(grid.units.bus, () => lp.addColumn(0, 0, 0));
    this.reactive = new ReactiveColumns(host, grid, state);
    this.shed = Array.from(slackWeights.shed, (weight) => host.addSlack(weight));
    this.spill = Array.from(slackWeights.spill, (weight) => host.addSlack(weight));
    this.fixedMw = buses.shuntMw.slice();
    this.fixedMvar = buses.shuntMvar.map((mvar) => -mvar);
    this.addBalances();
    if (state.index === 0) this.addAngleLimits();
  }

  private flowTerms(branch: number, end: BranchEnd, form: FlowForm): Term[] {
    const { baseMva, branches } = this.grid;
    return [
      [this.phi[end.bus], form.own / baseMva],
      [this.phi[end.farBus], form.far / baseMva],
      [this.angle[branches.from[branch]], form.angle / baseMva],
      [this.angle[branches.to[branch]], -form.angle / baseMva],
      [this.sag[branch], form.sag / this.sagScale[branch]],
    ];
  }

  private flowConstant(branch: number, form: FlowForm): number {
    return form.constant - form.angle * this.grid.branches.shiftRad[branch];
  }

  private addBalances(): void {
    const { host } = this;
    const { buses, units, baseMva } = this.grid;
    const mwTerms = this.phi.map((phi, bus): Term[] => [
      [this.shed[bus], 1],
      [this.spill[bus], -1],
      [phi, (-2 * buses.shuntMw[bus]) / baseMva],
    ]);
    const mvarTerms = this.phi.map((phi, bus): Term[] => [
      [host.addSlack(1), 1],
      [host.addSlack(1), -1],
      [phi, (2 * buses.shuntMvar[bus]) / baseMva],
    ]);
    units.bus.forEach((bus, unit) => {
      mwTerms[bus].push([this.unitMw[unit], 1]);
      mvarTerms[bus].push(...this.reactive.terms(unit));
    });
    this.setting.ends.forEach((ends, branch) => {
      if (this.sag[branch] < 0) return;
      for (const end of ends) {
        mwTerms[end.bus].push(...scaled(this.flowTerms(branch, end, end.mw), -1));
        mvarTerms[end.bus].push(...scaled(this.flowTerms(branch, end, end.mvar), -1));
        this.fixedMw[end.bus] += this.flowConstant(branch, end.mw);
        this.fixedMvar[end.bus] += this.flowConstant(branch, end.mvar);
      }
    });
    for (let bus = 0; bus < buses.count; bus++) {
      this.mwRows.push(host.rows.add(rowOf(0, 0, mwTerms[bus]), false));
      this.mvarRows.push(host.rows.add(rowOf(0, 0, mvarTerms[bus]), false));
    }
  }

  private addAngleLimits(): void {
    const { branches, baseMva } = this.grid;
    for (let branch = 0; branch < branches.count; branch++) {
      const lower = branches.minAngleRad[branch] * baseMva;
      const upper = branches.maxAngleRad[branch] * baseMva;
      if (!Number.isFinite(lower) && !Number.isFinite(upper)) continue;
      const terms: Term[] = [
        [this.angle[branches.from[branch]], 1],
        [this.angle[branches.to[branch]], -1],
      ];
      this.host.rows.add(rowOf(lower, upper, terms), false);
    }
  }

  moveTo(period: number, point: PeriodPoint): void {
    const { lp } = this.host;
    const { buses, units } = this.grid;
    const low = new Float64Array(units.count);
    const high = new Float64Array(units.count);
    unitRanges(this.grid, this.state, point, low, high);
    for (let unit = 0; unit < units.count; unit++) lp.setColumnBounds(this.unitMw[unit], low[unit], high[unit]);
    this.reactive.commit(point.on);
    for (let bus = 0; bus < buses.count; bus++) {
      const mw = this.fixedMw[bus] + buses.loadMw[period][bus] - (point.otherMw?.[bus] ?? 0);
      const mvar = this.fixedMvar[bus] + buses.loadMvar[period][bus];
      lp.setRowBounds(this.mwRows[bus].index, mw, mw);
      lp.setRowBounds(this.mvarRows[bus].index, mvar, mvar);
    }
  }

  chargeReactive(charged: boolean): void {
    this.reactive.charge(charged);
  }

  private angleRad(branch: number): number {
    const { from, to, shiftRad } = this.grid.branches;
    return (
      (this.values[this.angle[from[branch]]] - this.values[this.angle[to[branch]]]) / this.grid.baseMva -
      shiftRad[branch]
    );
  }

  private flow(branch: number, end: BranchEnd, form: FlowForm): number {
    const { values, phi } = this;
    const { baseMva } = this.grid;
    const sag = values[this.sag[branch]] / this.sagScale[branch];
    return flowAt(form, values[phi[end.bus]] / baseMva, values[phi[end.farBus]] / baseMva, this.angleRad(branch), sag);
  }

  private apparentMva(branch: number, end: BranchEnd): number {
    return Math.sqrt(this.flow(branch, end, end.mw) ** 2 + this.flow(branch, end, end.mvar) ** 2);
  }

  read(values: Float64Array): void {
    this.values = values;
    this.setting.ends.forEach(([from, to], branch) => {
      if (this.sag[branch] >= 0)
        this.flowsMva[branch] = Math.max(this.apparentMva(branch, from), this.apparentMva(branch, to));
    });
  }

  separate(): number {
    let added = this.reactive.separate(this.values);
    for (let branch = 0; branch < this.sag.length; branch++) {
      if (this.sag[branch] < 0) continue;
      const angleRad = Math.max(-MAX_TANGENT_RAD, Math.min(MAX_TANGENT_RAD, this.angleRad(branch)));
      if ((1 - Math.cos(angleRad)) * this.sagScale[branch] - this.values[this.sag[branch]] <= COSINE_MVAR) continue;
      this.addCosineTangent(branch, angleRad);
      added++;
    }
    return added;
  }

  /** The paper's (11): 1 − c ≥ 1 − cos θ̂ + sin θ̂·(θ − θ̂). */
  addCosineTangent(branch: number, atRad: number): void {
    const { branches, baseMva } = this.grid;
    const scale = this.sagScale[branch];
    const slope = Math.sin(atRad);
    const lower = scale * (1 - Math.cos(atRad) - slope * (atRad + branches.shiftRad[branch]));
    const perAngle = (scale * slope) / baseMva;
    const indices = [this.sag[branch], this.angle[branches.from[branch]], this.angle[branches.to[branch]]];
    this.host.rows.add({ lower, upper: INFINITY, indices, values: [1, -perAngle, perAngle] }, true);
  }

  boundFlow(branch: number, allowance: number, slack: number): void {
    const [from, to] = this.setting.ends[branch];
    const end = this.apparentMva(branch, from) >= this.apparentMva(branch, to) ? from : to;
    const direction = Math.atan2(this.flow(branch, end, end.mvar), this.flow(branch, end, end.mw));
    const cos = Math.cos(direction);
    const sin = Math.sin(direction);
    const terms: Term[] = [
      ...scaled(this.flowTerms(branch, end, end.mw), cos),
      ...scaled(this.flowTerms(branch, end, end.mvar), sin),
      [allowance, -1],
      [slack, -1],
    ];
    const upper = -cos * this.flowConstant(branch, end.mw) - sin * this.flowConstant(branch, end.mvar);
    this.host.rows.add(rowOf(-INFINITY, upper, terms), true);
  }

  prices(duals: Float64Array): Pick<PeriodPrices, 'busMw' | 'busMvar'> {
    return {
      busMw: Float64Array.from(this.mwRows, (row) => duals[row.index]),
      busMvar: Float64Array.from(this.mvarRows, (row) => duals[row.index]),
    };
  }

  witness(): Witness {
    const { values } = this;
    const { baseMva } = this.grid;
    const unservedMw = Float64Array.from(this.shed, (shed, bus) => values[shed] - values[this.spill[bus]]);
    return {
      unitMw: Float64Array.from(this.unitMw, (column) => values[column]),
      unitMvar: this.reactive.mvar(values),
      voltagePu: Float64Array.from(this.phi, (column) => 1 + values[column] / baseMva),
      angleRad: Float64Array.from(this.angle, (column) => values[column] / baseMva),
      cosine: Float64Array.from(this.sag, (column, branch) =>
        column < 0 ? 1 : 1 - values[column] / this.sagScale[branch],
      ),
      unservedMw: unservedMw.some((mw) => Math.abs(mw) > LPAC_SLACK_MW) ? unservedMw : null,
    };
  }
}
