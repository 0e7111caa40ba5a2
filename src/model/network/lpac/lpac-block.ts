import { clamp } from '../../../engine/numerics.ts';
import type { SparseRow } from '../../../engine/problem.ts';
import { BasisStatus } from '../../../engine/simplex/types.ts';
import type { Grid, State } from '../../grid.ts';
import { rowOf, type Term } from '../../linear-form.ts';
import type { Outage } from '../../outages.ts';
import { FOR_GOOD, type TrackedRow } from '../../row-ledger.ts';
import { COSINE_MVAR, LPAC_SLACK_MW } from '../../tolerances.ts';
import type { Operation } from '../ac/state-flow.ts';
import type { Islands } from '../islands.ts';
import { findIslands, islandSums } from '../islands.ts';
import { type BlockHost, IDLE_SOLVES, type PeriodBlock } from '../network-model.ts';
import { type PeriodPoint, type PeriodPrices, unitRanges, type Witness } from '../state-check.ts';
import { atLiveBuses, survivingOtherMw } from '../surviving.ts';
import { type BranchEnd, type FlowForm, flowAt } from './branch-ends.ts';
import type { BusBalance, BusBalances } from './bus-balances.ts';
import { LpacColumns, type LpacNetwork } from './lpac-columns.ts';
import type { LpacScreen } from './lpac-screen.ts';

/** Past this the cosine is below its floor, and a tangent here says so. */
const MAX_TANGENT_RAD = 1.2;
/** Passing an angle limit weighs more than the power that it would let through. */
const ANGLE_SLACK_WEIGHT = 1000;

function ifAny(slacks: Float64Array): Float64Array | null {
  for (const slack of slacks) if (Math.abs(slack) > LPAC_SLACK_MW) return slacks;
  return null;
}

interface Relief {
  readonly column: number;
  readonly mw: number;
  readonly mvar: number;
}

function relieved(row: SparseRow, relief: Relief | undefined, share: 'mw' | 'mvar'): SparseRow {
  if (!relief || relief.column < 0 || relief[share] === 0) return row;
  return {
    ...row,
    indices: [...Array.from(row.indices), relief.column],
    values: [...Array.from(row.values), relief[share]],
  };
}

export interface LpacSetting extends LpacNetwork {
  readonly screener: LpacScreen;
  readonly balances: BusBalances;
}

/**
 * The linearised AC equations (15b)-(15q) in the space of angles and voltages. Thousands of blocks are made, so it
 * has loops where callbacks would do: V8 compiles a short-lived callback again after each full garbage collection.
 */
export class LpacBlock implements PeriodBlock {
  readonly flowsMva: Float64Array;
  private readonly grid: Grid;
  private readonly outage: Outage;
  /** By reference bus, in an immediate stage: the load that scaling takes off its island. */
  private readonly reliefs = new Map<number, number>();
  private readonly references: ReadonlySet<number>;
  private readonly columns: LpacColumns;
  /** By bus. The two rows never leave the LP, and come before any that do. */
  private readonly balances: BusBalance[] = [];
  private readonly mwRows: number[] = [];
  private readonly mvarRows: number[] = [];
  /** By bus with a unit: the row that holds its voltage at the start, but for two columns that move it either way. */
  private readonly setpoints = new Map<number, TrackedRow>();
  private values: Float64Array = new Float64Array(0);

  constructor(
    private readonly host: BlockHost,
    private readonly setting: LpacSetting,
    private readonly state: State,
    period: number,
  ) {
    const { grid } = setting;
    const outage = state.outageAt(period);
    const islands = findIslands(grid, outage.failedBranches);
    this.outage = outage;
    this.grid = grid;
    this.references = new Set(islands.references);
    this.flowsMva = new Float64Array(grid.branches.count);
    this.columns = new LpacColumns(host, setting, state, outage, this.references);
    this.addBalances(state.stage === 'immediate' ? this.addReliefs(islands, period) : []);
    for (const bus of new Set(grid.units.bus)) this.addSetpoint(bus);
    this.addShuntRanges();
    if (state.index === 0) this.addAngleLimits();
  }

  /** Returns by bus its island's column, and the shares of that which are its own MW and Mvar. */
  private addReliefs(islands: Islands, period: number): Relief[] {
    const { loadMw, loadMvar } = this.grid.buses;
    const totalsMw = islandSums(islands, atLiveBuses(this.outage, loadMw[period]));
    for (const [island, bus] of islands.references.entries())
      if (totalsMw[island] > 0) this.reliefs.set(bus, this.host.lp.addColumn(-Infinity, totalsMw[island], 0));
    return Array.from(islands.ofBus, (island, bus): Relief => {
      const column = this.reliefs.get(islands.references[island]) ?? -1;
      return { column, mw: loadMw[period][bus] / totalsMw[island], mvar: loadMvar[period][bus] / totalsMw[island] };
    });
  }

  private addBalances(reliefs: readonly Relief[]): void {
    for (let bus = 0; bus < this.grid.buses.count; bus++) {
      const balance = this.setting.balances.at(this.columns, bus);
      this.balances.push(balance);
      this.mwRows.push(this.host.rows.add(relieved(balance.mwRow, reliefs[bus], 'mw'), FOR_GOOD).index);
      this.mvarRows.push(this.host.rows.add(relieved(balance.mvarRow, reliefs[bus], 'mvar'), FOR_GOOD).index);
    }
  }

  private addSetpoint(bus: number): void {
    const { lp, rows } = this.host;
    const indices = [this.columns.phi[bus], lp.addColumn(0, Infinity, 0), lp.addColumn(0, Infinity, 0)];
    this.setpoints.set(bus, rows.add({ lower: 0, upper: 0, indices, values: [1, 1, -1] }, FOR_GOOD));
  }

  /** A switched shunt's range goes with 1 + 2φ. */
  private addShuntRanges(): void {
    const { supports, support, phi } = this.columns;
    for (const { bus, minMvar, maxMvar, minShuntMvar, maxShuntMvar } of supports) {
      const less = (shuntMvar: number): Term[] => [
        [support.get(bus) ?? -1, 1],
        [phi[bus], (-2 * shuntMvar) / this.grid.baseMva],
      ];
      this.host.rows.add(rowOf(minMvar + minShuntMvar, Infinity, less(minShuntMvar)), FOR_GOOD);
      this.host.rows.add(rowOf(-Infinity, maxMvar + maxShuntMvar, less(maxShuntMvar)), FOR_GOOD);
    }
  }

  private addAngleLimits(): void {
    const { branches, baseMva } = this.grid;
    for (let branch = 0; branch < branches.count; branch++) {
      const lower = branches.minAngleRad[branch] * baseMva;
      const upper = branches.maxAngleRad[branch] * baseMva;
      if ((!Number.isFinite(lower) && !Number.isFinite(upper)) || this.columns.sag[branch] < 0) continue;
      const terms: Term[] = [
        [this.columns.angle[branches.from[branch]], 1],
        [this.columns.angle[branches.to[branch]], -1],
      ];
      terms.push([this.host.addSlack(ANGLE_SLACK_WEIGHT), 1], [this.host.addSlack(ANGLE_SLACK_WEIGHT), -1]);
      this.host.rows.add(rowOf(lower, upper, terms), FOR_GOOD);
    }
  }

  moveTo(period: number, point: PeriodPoint, cold: boolean): void {
    const { lp } = this.host;
    const { buses, units } = this.grid;
    const { unitMw, lowered, reactive } = this.columns;
    const low = new Float64Array(units.count);
    const high = new Float64Array(units.count);
    unitRanges(this.grid, this.state, period, point, low, high);
    const start = cold ? this.setting.screener.startOf(this.state, period, point) : null;
    for (let unit = 0; unit < units.count; unit++) {
      const startMw = clamp((start?.unitMw ?? point.mw)[unit], low[unit], high[unit]);
      lp.setColumnBounds(unitMw[unit], startMw, high[unit]);
      lp.setColumnBounds(lowered[unit], 0, startMw - low[unit]);
    }
    reactive.commit(point.on);
    const loadMw = atLiveBuses(this.outage, buses.loadMw[period]);
    const loadMvar = atLiveBuses(this.outage, buses.loadMvar[period]);
    const otherMw = survivingOtherMw(this.grid, this.outage, point);
    for (let bus = 0; bus < buses.count; bus++) {
      const mw = this.balances[bus].fixedMw + loadMw[bus] - (otherMw?.[bus] ?? 0);
      const mvar = this.balances[bus].fixedMvar + loadMvar[bus];
      lp.setRowBounds(this.mwRows[bus], mw, mw);
      lp.setRowBounds(this.mvarRows[bus], mvar, mvar);
    }
    if (start) this.startFrom(start);
  }

  /**
   * Puts the LP at a power flow: a cosine tangent at each of its angles, and the basis in which units hold their
   * voltages. The simplex method then has only the broken limits to mend.
   */
  private startFrom({ voltagePu, angleRad }: Operation): void {
    const { lp } = this.host;
    const { buses, branches, units, baseMva } = this.grid;
    const { angle, phi, sag, reactive } = this.columns;
    const columns = new Uint8Array(lp.columnCount);
    const rows = new Uint8Array(lp.rowCount + branches.count).fill(BasisStatus.basic);
    for (let column = 0; column < columns.length; column++)
      columns[column] = lp.columnLower(column) > -Infinity ? BasisStatus.atLower : BasisStatus.atUpper;
    const exchange = (column: number, row: number): void => {
      columns[column] = BasisStatus.basic;
      rows[row] = BasisStatus.atLower;
    };
    for (let bus = 0; bus < buses.count; bus++) {
      if (!this.references.has(bus)) exchange(angle[bus], this.mwRows[bus]);
      exchange(phi[bus], this.mvarRows[bus]);
    }
    for (const [bus, column] of this.reliefs) exchange(column, this.mwRows[bus]);
    for (let branch = 0; branch < branches.count; branch++) {
      if (sag[branch] < 0) continue;
      const acrossRad = angleRad[branches.from[branch]] - angleRad[branches.to[branch]] - branches.shiftRad[branch];
      exchange(sag[branch], this.addCosineTangent(branch, clamp(acrossRad, -MAX_TANGENT_RAD, MAX_TANGENT_RAD)).index);
    }
    for (const { index } of this.setpoints.values()) lp.setRowBounds(index, -Infinity, Infinity);
    for (let unit = 0; unit < units.count; unit++) {
      const bus = units.bus[unit];
      const setpoint = this.setpoints.get(bus);
      const [[produced]] = reactive.terms(unit);
      if (!setpoint || rows[setpoint.index] !== BasisStatus.basic) continue;
      if (lp.columnLower(produced) === lp.columnUpper(produced)) continue;
      lp.setRowBounds(setpoint.index, (voltagePu[bus] - 1) * baseMva, (voltagePu[bus] - 1) * baseMva);
      exchange(produced, setpoint.index);
    }
    lp.setBasis({ columns, rows: rows.subarray(0, lp.rowCount) });
  }

  chargeReactive(charged: boolean): void {
    this.columns.reactive.charge(charged);
  }

  private angleRad(branch: number): number {
    const { from, to, shiftRad } = this.grid.branches;
    const { angle } = this.columns;
    return (this.values[angle[from[branch]]] - this.values[angle[to[branch]]]) / this.grid.baseMva - shiftRad[branch];
  }

  private sag(branch: number): number {
    const column = this.columns.sag[branch];
    return column < 0 ? 0 : this.values[column] / this.setting.sagScale[branch];
  }

  private flow(branch: number, end: BranchEnd, form: FlowForm): number {
    const { values } = this;
    const { phi } = this.columns;
    const { baseMva } = this.grid;
    const ownPu = values[phi[end.bus]] / baseMva;
    return flowAt(form, ownPu, values[phi[end.farBus]] / baseMva, this.angleRad(branch), this.sag(branch));
  }

  private apparentMva(branch: number, end: BranchEnd): number {
    return Math.sqrt(this.flow(branch, end, end.mw) ** 2 + this.flow(branch, end, end.mvar) ** 2);
  }

  read(values: Float64Array): void {
    const { ends } = this.setting;
    this.values = values;
    for (let branch = 0; branch < ends.length; branch++) {
      if (this.columns.sag[branch] < 0) continue;
      const [from, to] = ends[branch];
      this.flowsMva[branch] = Math.max(this.apparentMva(branch, from), this.apparentMva(branch, to));
    }
  }

  separate(): number {
    const { sag, reactive } = this.columns;
    let added = reactive.separate(this.values);
    for (let branch = 0; branch < sag.length; branch++) {
      if (sag[branch] < 0) continue;
      const angleRad = clamp(this.angleRad(branch), -MAX_TANGENT_RAD, MAX_TANGENT_RAD);
      if ((1 - Math.cos(angleRad)) * this.setting.sagScale[branch] - this.values[sag[branch]] <= COSINE_MVAR) continue;
      this.addCosineTangent(branch, angleRad);
      added++;
    }
    return added;
  }

  /** The paper's (11): 1 − c ≥ 1 − cos θ̂ + sin θ̂·(θ − θ̂). */
  private addCosineTangent(branch: number, atRad: number): TrackedRow {
    const { branches, baseMva } = this.grid;
    const { sag, angle } = this.columns;
    const scale = this.setting.sagScale[branch];
    const slope = Math.sin(atRad);
    const lower = scale * (1 - Math.cos(atRad) - slope * (atRad + branches.shiftRad[branch]));
    const perAngle = (scale * slope) / baseMva;
    const indices = [sag[branch], angle[branches.from[branch]], angle[branches.to[branch]]];
    return this.host.rows.add({ lower, upper: Infinity, indices, values: [1, -perAngle, perAngle] }, IDLE_SOLVES);
  }

  boundFlow(branch: number, allowance: number, slack: number): void {
    const { columns } = this;
    const [from, to] = this.setting.ends[branch];
    const end = this.apparentMva(branch, from) >= this.apparentMva(branch, to) ? from : to;
    const direction = Math.atan2(this.flow(branch, end, end.mvar), this.flow(branch, end, end.mw));
    const cos = Math.cos(direction);
    const sin = Math.sin(direction);
    const terms: Term[] = [
      ...columns.flowTerms(branch, end, end.mw, cos),
      ...columns.flowTerms(branch, end, end.mvar, sin),
      [allowance, -1],
      [slack, -1],
    ];
    const upper = -cos * columns.flowConstant(branch, end.mw) - sin * columns.flowConstant(branch, end.mvar);
    this.host.rows.add(rowOf(-Infinity, upper, terms), IDLE_SOLVES);
  }

  prices(duals: Float64Array): Pick<PeriodPrices, 'busMw' | 'busMvar'> {
    const busMw = new Float64Array(this.grid.buses.count);
    const busMvar = new Float64Array(busMw.length);
    for (let bus = 0; bus < busMw.length; bus++) {
      busMw[bus] = duals[this.mwRows[bus]];
      busMvar[bus] = duals[this.mvarRows[bus]];
    }
    return { busMw, busMvar };
  }

  witness(): Witness {
    const { values, columns } = this;
    const { buses, branches, units, baseMva } = this.grid;
    const unitMw = new Float64Array(units.count);
    for (let unit = 0; unit < units.count; unit++)
      unitMw[unit] = values[columns.unitMw[unit]] - values[columns.lowered[unit]];
    const cosine = new Float64Array(branches.count);
    for (let branch = 0; branch < branches.count; branch++) cosine[branch] = 1 - this.sag(branch);
    const voltagePu = new Float64Array(buses.count);
    const angleRad = new Float64Array(buses.count);
    const unservedMw = new Float64Array(buses.count);
    const unservedMvar = new Float64Array(buses.count);
    for (let bus = 0; bus < buses.count; bus++) {
      voltagePu[bus] = 1 + values[columns.phi[bus]] / baseMva;
      angleRad[bus] = values[columns.angle[bus]] / baseMva;
      unservedMw[bus] = values[columns.shed[bus]] - values[columns.spill[bus]];
      unservedMvar[bus] = values[columns.lackingMvar[bus]] - values[columns.spareMvar[bus]];
    }
    const unitMvar = columns.reactive.mvar(values);
    return {
      unitMw,
      unitMvar,
      voltagePu,
      angleRad,
      cosine,
      unservedMw: ifAny(unservedMw),
      unservedMvar: ifAny(unservedMvar),
    };
  }
}
