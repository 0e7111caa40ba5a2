import { addScaledRange } from '../../../engine/linear-algebra/kernels.ts';
import { SparseLu } from '../../../engine/linear-algebra/sparse-lu.ts';
import type { Grid } from '../../grid.ts';
import { InputError } from '../../input-error.ts';
import { findIslands, type Islands, islandSums } from '../islands.ts';
import type { PeriodPoint } from '../state-check.ts';

/** With more injections changing than this, one solve with the factors is quicker than adding up each one's flows. */
const FEW_CHANGES = 16;

/** The base case's network under the DC equations, factorised once. Each island's reference bus takes up its imbalance. */
export class DcNetwork {
  readonly islands: Islands;
  /** By branch: a / x, in MW per radian. It is 0 in a planned outage. */
  readonly mwPerRad: Float64Array;
  /** By branch, for those that have been asked for. */
  private readonly transfers = new Map<number, Float64Array>();
  /** By bus, for those that have been asked for. */
  private readonly busFlows = new Map<number, Float64Array>();
  private readonly anglesRad: Float64Array;
  private readonly lu = new SparseLu();

  constructor(
    readonly grid: Grid,
    plannedBranches: readonly number[],
    private readonly mostKeptFactors: number,
  ) {
    const { branches, baseMva } = grid;
    this.islands = findIslands(grid, plannedBranches);
    this.mwPerRad = branches.reactancePu.map((x, branch) => (baseMva * branches.inverseTap[branch]) / x);
    for (const branch of plannedBranches) this.mwPerRad[branch] = 0;
    this.anglesRad = new Float64Array(grid.buses.count);
    this.factorise();
  }

  private factorise(): void {
    const { buses, branches } = this.grid;
    const isReference = (bus: number): boolean => this.islands.references[this.islands.ofBus[bus]] === bus;
    const columns = Array.from({ length: buses.count }, (_, bus) => new Map([[bus, isReference(bus) ? 1 : 0]]));
    const add = (row: number, column: number, value: number): void => {
      if (!isReference(row) && !isReference(column)) columns[column].set(row, (columns[column].get(row) ?? 0) + value);
    };
    this.mwPerRad.forEach((susceptance, branch) => {
      if (susceptance === 0) return;
      const from = branches.from[branch];
      const to = branches.to[branch];
      add(from, from, susceptance);
      add(to, to, susceptance);
      add(from, to, -susceptance);
      add(to, from, -susceptance);
    });
    const start = new Int32Array(buses.count + 1);
    columns.forEach((column, bus) => {
      start[bus + 1] = start[bus] + column.size;
    });
    const rows = Int32Array.from(columns.flatMap((column) => [...column.keys()]));
    const values = Float64Array.from(columns.flatMap((column) => [...column.values()]));
    if (!this.lu.factorise(buses.count, start, rows, values)) {
      throw new InputError(`${this.grid.source.name}: its reactances cancel, so the DC equations have no solution`);
    }
  }

  /** Turns injections by bus into angles, in place, leaving out the phase shifters. */
  toAngles(injectionsMw: Float64Array): void {
    for (const bus of this.islands.references) injectionsMw[bus] = 0;
    this.lu.solve(injectionsMw);
  }

  /** The angles that one MW gives, put in at the branch's from bus and taken out at its to bus. Not to be changed. */
  transferAngles(branch: number): Float64Array {
    const known = this.transfers.get(branch);
    if (known) return known;
    const angles = new Float64Array(this.grid.buses.count);
    angles[this.grid.branches.from[branch]] += 1;
    angles[this.grid.branches.to[branch]] -= 1;
    this.toAngles(angles);
    if (this.transfers.size * angles.length > this.mostKeptFactors) this.transfers.clear();
    this.transfers.set(branch, angles);
    return angles;
  }

  /** Adds the flows that these angles drive, leaving out the phase shifters. */
  addFlows(anglesRad: Float64Array, flowsMw: Float64Array): void {
    const { from, to } = this.grid.branches;
    const { mwPerRad } = this;
    for (let branch = 0; branch < flowsMw.length; branch++) {
      flowsMw[branch] += mwPerRad[branch] * (anglesRad[from[branch]] - anglesRad[to[branch]]);
    }
  }

  /** Adds the flows that these changes, by unit, drive. */
  addUnitFlows(changeMw: Float64Array, flowsMw: Float64Array): void {
    const { anglesRad } = this;
    const { bus, count } = this.grid.units;
    let moving = 0;
    for (let unit = 0; unit < count; unit++) if (changeMw[unit] !== 0) moving++;
    if (moving <= FEW_CHANGES) {
      for (let unit = 0; unit < count; unit++)
        if (changeMw[unit] !== 0)
          addScaledRange(flowsMw, 0, changeMw[unit], this.flowsPerMw(bus[unit]), 0, flowsMw.length);
      return;
    }
    anglesRad.fill(0);
    for (let unit = 0; unit < count; unit++) anglesRad[bus[unit]] += changeMw[unit];
    this.toAngles(anglesRad);
    this.addFlows(anglesRad, flowsMw);
  }

  /** Adds the flows that these changes, by bus, drive. */
  addBusFlows(changesMw: ReadonlyMap<number, number>, flowsMw: Float64Array): void {
    const { anglesRad } = this;
    if (changesMw.size <= FEW_CHANGES) {
      for (const [bus, mw] of changesMw)
        if (mw !== 0) addScaledRange(flowsMw, 0, mw, this.flowsPerMw(bus), 0, flowsMw.length);
      return;
    }
    anglesRad.fill(0);
    for (const [bus, mw] of changesMw) anglesRad[bus] = mw;
    this.toAngles(anglesRad);
    this.addFlows(anglesRad, flowsMw);
  }

  private flowsPerMw(bus: number): Float64Array {
    const known = this.busFlows.get(bus);
    if (known) return known;
    const flows = new Float64Array(this.grid.branches.count);
    this.anglesRad.fill(0)[bus] = 1;
    this.toAngles(this.anglesRad);
    this.addFlows(this.anglesRad, flows);
    if (this.busFlows.size * flows.length > this.mostKeptFactors) this.busFlows.clear();
    this.busFlows.set(bus, flows);
    return flows;
  }

  /** The base case at a master point. */
  baseFlow(period: number, point: PeriodPoint): BaseFlow {
    const { buses, units } = this.grid;
    const injectionsMw = buses.loadMw[period].map(
      (load, bus) => (point.otherMw?.[bus] ?? 0) - load - buses.shuntMw[bus],
    );
    for (let unit = 0; unit < units.count; unit++) injectionsMw[units.bus[unit]] += point.mw[unit];
    return this.flowOf(injectionsMw);
  }

  flowOf(injectionsMw: Float64Array): BaseFlow {
    const { branches } = this.grid;
    const flowsMw = this.mwPerRad.map((susceptance, branch) => -susceptance * branches.shiftRad[branch]);
    const anglesRad = injectionsMw.slice();
    for (let branch = 0; branch < branches.count; branch++) {
      anglesRad[branches.from[branch]] -= flowsMw[branch];
      anglesRad[branches.to[branch]] += flowsMw[branch];
    }
    this.toAngles(anglesRad);
    this.addFlows(anglesRad, flowsMw);
    return { injectionsMw, anglesRad, flowsMw, surplusMw: islandSums(this.islands, injectionsMw) };
  }
}

export interface BaseFlow {
  readonly injectionsMw: Float64Array;
  readonly anglesRad: Float64Array;
  readonly flowsMw: Float64Array;
  /** By island of the intact network. */
  readonly surplusMw: Float64Array;
  /** By bus: what an outage's lost loads and devices add to the injections. The other fields leave it out. */
  readonly changesMw?: ReadonlyMap<number, number>;
}
