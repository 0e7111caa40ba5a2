import type { Grid, State } from '../../grid.ts';
import { AC_SLACK_MW } from '../../tolerances.ts';
import { type BranchCaps, currentMva, powerMva } from './limit-rows.ts';
import type { NetworkFlows } from './network-flows.ts';

/** A current may pass its cap by this share, which warms a conductor by a thousandth of its rise over the air. */
const CURRENT_TOLERANCE = 5e-4;
const NO_SPANS = new Float64Array(0);

/**
 * A state's branch limits, period by period in order. Under the heat balance a conductor's cap is the most that it can
 * carry from the headroom that the earlier periods' currents have left, so a walk that keeps to the caps is safe.
 */
export class PeriodCaps implements BranchCaps {
  readonly powerMva: Float64Array;
  readonly currentMva: Float64Array;
  /** By branch, then span. */
  private headroomsK: Float64Array[] = [];
  private state: State;

  constructor(private readonly grid: Grid) {
    this.powerMva = new Float64Array(grid.branches.count);
    this.currentMva = new Float64Array(grid.branches.count);
    this.state = grid.states[0];
    this.restart(this.state);
  }

  restart(state: State): void {
    this.state = state;
    this.headroomsK = state.limits.ratings.map(({ profile }) => profile?.initialHeadroomsK() ?? NO_SPANS);
  }

  /** Sets the caps of the next period. `overloadMva` is what is paid for on top. */
  enter(period: number, overloadMva: Float64Array | null): void {
    const { ratings } = this.state.limits;
    for (let branch = 0; branch < ratings.length; branch++) {
      const { profile, innerMva, powerMva: ratedMva } = ratings[branch];
      const paidMva = overloadMva ? overloadMva[branch] : 0;
      const capMva = profile ? profile.capMva(period, this.headroomsK[branch]) : innerMva[period];
      // On a small line the slack that counts as secure would be a real overload, so its cap makes room for it.
      const allowanceMva = Math.max(0, AC_SLACK_MW - CURRENT_TOLERANCE * Math.abs(capMva));
      this.powerMva[branch] = ratedMva[period] + paidMva;
      this.currentMva[branch] = capMva + paidMva - allowanceMva;
    }
  }

  /** Ends a period that carried these flows. Where there are none, or they are too high, each line ran at its cap. */
  leave(period: number, network: NetworkFlows | null, voltagePu: Float64Array): void {
    const { ratings } = this.state.limits;
    for (let branch = 0; branch < ratings.length; branch++) {
      const { profile } = ratings[branch];
      if (!profile) continue;
      const carriedMva = network ? currentMva(this.grid, network, voltagePu, branch) : Number.POSITIVE_INFINITY;
      const flowMva = Math.min(carriedMva, this.currentMva[branch] + AC_SLACK_MW);
      profile.carry(period, this.headroomsK[branch], flowMva, 0);
    }
  }

  /** Whether every branch in service keeps to its caps. */
  admit(network: NetworkFlows, voltagePu: Float64Array): boolean {
    const { grid } = this;
    for (let branch = 0; branch < grid.branches.count; branch++) {
      if (!network.inService[branch]) continue;
      const within =
        powerMva(grid, network, branch) <= this.powerMva[branch] + AC_SLACK_MW &&
        currentMva(grid, network, voltagePu, branch) <= this.currentMva[branch] + AC_SLACK_MW;
      if (!within) return false;
    }
    return true;
  }
}
