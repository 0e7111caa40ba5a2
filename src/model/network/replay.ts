import type { Grid, State } from '../grid.ts';
import { fillSupply } from './ac/least-slack.ts';
import { emptySupply, StateFlow } from './ac/state-flow.ts';
import { type BaseRun, baseCurrentsMva, currentsMva } from './base-runs.ts';
import { HeldFlows } from './dc/held-flows.ts';
import type { MasterPoint } from './state-check.ts';

/**
 * The currents of immediate stages that nobody has planned for: units keep their MW and their voltages, and no limit
 * holds. Tables are period by branch, as MVA at 1 p.u. Each is good until the next call.
 */
export class Replay {
  private readonly held: HeldFlows;
  private readonly baseMva: Float64Array[] | null;
  private readonly table: Float64Array;
  private flow: StateFlow | undefined;

  /** With no `runs` of the base case it has the DC equations alone. */
  constructor(
    private readonly grid: Grid,
    private readonly point: MasterPoint,
    private readonly runs: readonly BaseRun[] | null,
  ) {
    this.held = new HeldFlows(grid, 1);
    this.held.moveTo(point);
    this.baseMva = runs && baseCurrentsMva(grid, runs);
    this.table = new Float64Array(grid.periods * grid.branches.count);
  }

  private row(period: number): Float64Array {
    const { count } = this.grid.branches;
    return this.table.subarray(period * count, (period + 1) * count);
  }

  base(): Float64Array {
    for (let period = 0; period < this.grid.periods; period++)
      this.row(period).set(this.baseMva?.[period] ?? this.held.base(period).flowsMw.map(Math.abs));
    return this.table;
  }

  /** By the DC equations. Where Mvar move, each current keeps the part that those leave out in the base case. */
  estimate(state: State): Float64Array {
    for (let period = 0; period < this.grid.periods; period++) {
      const row = this.row(period);
      if (state.setAside.includes(period)) {
        row.fill(0);
        continue;
      }
      this.held.solve(state, period, row);
      for (let branch = 0; branch < row.length; branch++) row[branch] = Math.abs(row[branch]);
      if (!this.baseMva) continue;
      const { flowsMw } = this.held.base(period);
      this.baseMva[period].forEach((mva, branch) => {
        const mw = Math.abs(flowsMw[branch]);
        row[branch] =
          mva > mw ? Math.sqrt(row[branch] ** 2 + mva * mva - mw * mw) : Math.max(0, row[branch] + mva - mw);
      });
      for (const branch of state.outageAt(period).failedBranches) row[branch] = 0;
    }
    return this.table;
  }

  /** By a power flow in each period. One that does not converge keeps its estimate. */
  solve(state: State): Float64Array {
    const { grid, point } = this;
    const supply = emptySupply(grid);
    this.estimate(state);
    for (const [period, run] of this.runs?.entries() ?? []) {
      if (state.setAside.includes(period)) continue;
      this.flow ??= new StateFlow(grid, grid.network.exact ? 'exact' : 'lpac');
      fillSupply(grid, state, period, point[period], supply);
      if (this.flow.solve(state, period, supply, { ...run, unitMw: point[period].mw }))
        this.row(period).set(currentsMva(grid, this.flow.network, this.flow.voltagePu));
    }
    return this.table;
  }
}
