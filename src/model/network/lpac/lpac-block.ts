import { BasisStatus } from '../../../engine/simplex/types.ts';
import type { Grid, State } from '../../grid.ts';
import { rowOf, scaled, type Term } from '../../linear-form.ts';
import { FOR_GOOD, type TrackedRow } from '../../row-ledger.ts';
import { COSINE_MVAR, LPAC_SLACK_MW, MIN_COSINE } from '../../tolerances.ts';
import { clamp, type Operation } from '../ac/state-flow.ts';
import { findIslands } from '../islands.ts';
import { type BlockHost, IDLE_SOLVES, type PeriodBlock } from '../network-model.ts';
import { type PeriodPoint, type PeriodPrices, unitRanges, type Witness } from '../state-check.ts';
import { type BranchEnd, type FlowForm, flowAt } from './branch-ends.ts';
import type { LpacScreen } from './lpac-screen.ts';
import { ReactiveColumns } from './reactive-columns.ts';

const INFINITY = Number.POSITIVE_INFINITY;
/** Past this the cosine is below its floor, and a tangent here says so. */
const MAX_TANGENT_RAD = 1.2;
/** Passing an angle limit weighs more than the power that it would let through. */
const ANGLE_SLACK_WEIGHT = 1000;

export interface LpacSetting {
  readonly grid: Grid;
  readonly ends: readonly (readonly BranchEnd[])[];
  readonly slackWeights: { readonly shed: Float64Array; readonly spill: Float64Array };
  readonly screener: LpacScreen;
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
  /** A unit's output is `unitMw`, which goes up from the start, less `lowered`. */
  private readonly unitMw: number[];
  private readonly lowered: number[];
  /** By bus with a unit: the row that holds its voltage at the start, but for two columns that move it either way. */
  private readonly setpoints = new Map<number, TrackedRow>();
  private readonly references: ReadonlySet<number>;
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
    this.references = references;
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
    this.lowered = Array.from(grid.units.bus, () => lp.addColumn(0, 0, 0));
    this.reactive = new ReactiveColumns(host, grid, state);
    this.shed = Array.from(slackWeights.shed, (weight) => host.addSlack(weight));
    this.spill = Array.from(slackWeights.spill, (weight) => host.addSlack(weight));
    this.fixedMw = buses.shuntMw.slice();
    this.fixedMvar = buses.shuntMvar.map((mvar) => -mvar);
    this.addBalances();
    for (const bus of new Set(grid.units.bus)) {
      const moves = [1, -1].map((sign): Term => [lp.addColumn(0, INFINITY, 0), sign]);
      this.setpoints.set(bus, host.rows.add(rowOf(0, 0, [[this.phi[bus], 1], ...moves]), FOR_GOOD));
    }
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
      mwTerms[bus].push([this.unitMw[unit], 1], [this.lowered[unit], -1]);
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
      this.mwRows.push(host.rows.add(rowOf(0, 0, mwTerms[bus]), FOR_GOOD));
      this.mvarRows.push(host.rows.add(rowOf(0, 0, mvarTerms[bus]), FOR_GOOD));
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
      terms.push([this.host.addSlack(ANGLE_SLACK_WEIGHT), 1], [this.host.addSlack(ANGLE_SLACK_WEIGHT), -1]);
      this.host.rows.add(rowOf(lower, upper, terms), FOR_GOOD);
    }
  }

  moveTo(period: number, point: PeriodPoint): void {
    const { lp } = this.host;
    const { buses, units } = this.grid;
    const low = new Float64Array(units.count);
    const high = new Float64Array(units.count);
    unitRanges(this.grid, this.state, point, low, high);
    const start = this.values.length > 0 ? null : this.setting.screener.startOf(this.state, period, point);
    for (let unit = 0; unit < units.count; unit++) {
      const startMw = clamp((start?.unitMw ?? point.mw)[unit], low[unit], high[unit]);
      lp.setColumnBounds(this.unitMw[unit], startMw, high[unit]);
      lp.setColumnBounds(this.lowered[unit], 0, startMw - low[unit]);
    }
    this.reactive.commit(point.on);
    for (let bus = 0; bus < buses.count; bus++) {
      const mw = this.fixedMw[bus] + buses.loadMw[period][bus] - (point.otherMw?.[bus] ?? 0);
      const mvar = this.fixedMvar[bus] + buses.loadMvar[period][bus];
      lp.setRowBounds(this.mwRows[bus].index, mw, mw);
      lp.setRowBounds(this.mvarRows[bus].index, mvar, mvar);
    }
    if (start) this.startFrom(start);
  }

  /**
   * Puts the LP at a power flow: a cosine tangent at each of its angles, and the basis in which units hold their
   * voltages. The simplex method then has only the broken limits to mend.
   */
  private startFrom({ voltagePu, angleRad }: Operation): void {
    const { lp } = this.host;
    const { branches, units, baseMva } = this.grid;
    const tight = [...this.mwRows.filter((_, bus) => !this.references.has(bus)), ...this.mvarRows];
    const basic = [...this.angle.filter((_, bus) => !this.references.has(bus)), ...this.phi];
    this.sag.forEach((sag, branch) => {
      if (sag < 0) return;
      const acrossRad = angleRad[branches.from[branch]] - angleRad[branches.to[branch]] - branches.shiftRad[branch];
      tight.push(this.addCosineTangent(branch, clamp(acrossRad, -MAX_TANGENT_RAD, MAX_TANGENT_RAD)));
      basic.push(sag);
    });
    const held = new Set<number>();
    units.bus.forEach((bus, unit) => {
      const [[produced]] = this.reactive.terms(unit);
      if (held.has(bus) || lp.columnLower(produced) === lp.columnUpper(produced)) return;
      held.add(bus);
      basic.push(produced);
    });
    for (const [bus, row] of this.setpoints) {
      const phi = (voltagePu[bus] - 1) * baseMva;
      lp.setRowBounds(row.index, held.has(bus) ? phi : -INFINITY, held.has(bus) ? phi : INFINITY);
      if (held.has(bus)) tight.push(row);
    }
    const columns = new Uint8Array(lp.columnCount).map((_, column) =>
      lp.columnLower(column) > -INFINITY ? BasisStatus.atLower : BasisStatus.atUpper,
    );
    const basis = { columns, rows: new Uint8Array(lp.rowCount).fill(BasisStatus.basic) };
    for (const column of basic) basis.columns[column] = BasisStatus.basic;
    for (const row of tight) basis.rows[row.index] = BasisStatus.atLower;
    lp.setBasis(basis);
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
      const angleRad = clamp(this.angleRad(branch), -MAX_TANGENT_RAD, MAX_TANGENT_RAD);
      if ((1 - Math.cos(angleRad)) * this.sagScale[branch] - this.values[this.sag[branch]] <= COSINE_MVAR) continue;
      this.addCosineTangent(branch, angleRad);
      added++;
    }
    return added;
  }

  /** The paper's (11): 1 − c ≥ 1 − cos θ̂ + sin θ̂·(θ − θ̂). */
  private addCosineTangent(branch: number, atRad: number): TrackedRow {
    const { branches, baseMva } = this.grid;
    const scale = this.sagScale[branch];
    const slope = Math.sin(atRad);
    const lower = scale * (1 - Math.cos(atRad) - slope * (atRad + branches.shiftRad[branch]));
    const perAngle = (scale * slope) / baseMva;
    const indices = [this.sag[branch], this.angle[branches.from[branch]], this.angle[branches.to[branch]]];
    return this.host.rows.add({ lower, upper: INFINITY, indices, values: [1, -perAngle, perAngle] }, IDLE_SOLVES);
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
    this.host.rows.add(rowOf(-INFINITY, upper, terms), IDLE_SOLVES);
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
      unitMw: Float64Array.from(this.unitMw, (column, unit) => values[column] - values[this.lowered[unit]]),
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
