import type { Grid, State } from '../../grid.ts';
import { AC_SLACK_MW } from '../../tolerances.ts';
import { type BranchCaps, currentMva, powerMva } from './limit-rows.ts';
import type { NetworkFlows } from './network-flows.ts';

/** A current may pass its cap by this share, which warms a conductor by a thousandth of its rise over the air. */
const CURRENT_TOLERANCE = 5e-4;

/** On a small line the slack that counts as secure would be a real overload, so its cap makes room for it. */
function lessAllowance(capMva: number): number {
  return capMva - Math.max(0, AC_SLACK_MW - CURRENT_TOLERANCE * Math.abs(capMva));
}

/**
 * A state's branch limits, period by period in order. Under the heat balance a conductor's cap is the most that it can
 * carry from the headroom that the earlier periods' currents have left, so a walk that keeps to the caps is safe.
 * Most lines stay under their inner caps, so a line's headroom is worked out only once its true cap is asked for.
 */
export class PeriodCaps implements BranchCaps {
  readonly powerMva: Float64Array;
  /** By period, then branch, and by period: what the walk has carried and paid for. */
  private readonly carriedMva: Float64Array[] = [];
  private readonly paidMva: (Float64Array | null)[] = [];
  /** By branch: the last period whose cap is known, or −1, that cap, and its spans' headrooms at that period's start. */
  private readonly reached: Int32Array;
  private readonly capsMva: Float64Array;
  private readonly headroomsK: Float64Array[] = [];
  private state: State;
  private period = 0;
  private allKnown = false;

  constructor(private readonly grid: Grid) {
    this.powerMva = new Float64Array(grid.branches.count);
    this.capsMva = new Float64Array(grid.branches.count);
    this.reached = new Int32Array(grid.branches.count).fill(-1);
    this.state = grid.states[0];
  }

  get currentMva(): Float64Array {
    if (!this.allKnown) for (let branch = 0; branch < this.capsMva.length; branch++) this.capMva(branch);
    this.allKnown = true;
    return this.capsMva;
  }

  restart(state: State): void {
    this.state = state;
    this.reached.fill(-1);
  }

  /** Begins the next period. `overloadMva` is what is paid for on top. */
  enter(period: number, overloadMva: Float64Array | null): void {
    const { ratings } = this.state.limits;
    this.period = period;
    this.allKnown = false;
    this.paidMva[period] = overloadMva;
    for (let branch = 0; branch < ratings.length; branch++)
      this.powerMva[branch] = ratings[branch].powerMva[period] + (overloadMva ? overloadMva[branch] : 0);
  }

  /** Ends a period that carried these flows. Where there are none, or they are too high, each line ran at its cap. */
  leave(period: number, network: NetworkFlows | null, voltagePu: Float64Array): void {
    this.carriedMva[period] ??= new Float64Array(this.capsMva.length);
    const carriedMva = this.carriedMva[period];
    for (let branch = 0; branch < carriedMva.length; branch++)
      carriedMva[branch] = network ? currentMva(this.grid, network, voltagePu, branch) : Number.POSITIVE_INFINITY;
  }

  /** Whether every branch in service keeps to its caps. */
  admit(network: NetworkFlows, voltagePu: Float64Array): boolean {
    const { grid, period } = this;
    const innerMva = this.state.limits.innerMva[period];
    for (let branch = 0; branch < grid.branches.count; branch++) {
      if (!network.inService[branch]) continue;
      if (!(powerMva(grid, network, branch) <= this.powerMva[branch] + AC_SLACK_MW)) return false;
      const carriedMva = currentMva(grid, network, voltagePu, branch);
      // A conductor may start the horizon over its limit, and then even its inner cap is too much.
      if (period > 0 && carriedMva <= innerMva[branch]) continue;
      if (!(carriedMva <= this.capMva(branch) + AC_SLACK_MW)) return false;
    }
    return true;
  }

  /** Walks one branch on to the present period. */
  private capMva(branch: number): number {
    const { capsMva, headroomsK } = this;
    const { profile, innerMva } = this.state.limits.ratings[branch];
    for (let period = profile ? this.reached[branch] + 1 : this.period; period <= this.period; period++) {
      if (profile && period === 0) headroomsK[branch] = profile.initialHeadroomsK();
      else
        profile?.carry(
          period - 1,
          headroomsK[branch],
          Math.min(this.carriedMva[period - 1]?.[branch] ?? Infinity, capsMva[branch] + AC_SLACK_MW),
          0,
        );
      const capMva = profile ? profile.capMva(period, headroomsK[branch]) : innerMva[period];
      capsMva[branch] = lessAllowance(capMva) + (this.paidMva[period]?.[branch] ?? 0);
    }
    this.reached[branch] = this.period;
    return capsMva[branch];
  }
}
