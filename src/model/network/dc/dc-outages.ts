import type { Grid, State } from '../../grid.ts';
import type { Outage } from '../../outages.ts';
import { DcNetwork } from './dc-network.ts';
import { DcOutage } from './dc-outage.ts';

/** The networks' caches of each kind of distribution factor hold at most this many numbers together. */
const MOST_KEPT_FACTORS = 4e6;

/** Each state's DC network in each period, on one factorisation for each set of planned outages. */
export class DcOutages {
  private readonly networks: DcNetwork[];
  private readonly kept = new Map<Outage, DcOutage>();

  /** It forgets its outages once it holds `mostKept`. */
  constructor(
    grid: Grid,
    private readonly mostKept: number,
  ) {
    const plans = Array.from({ length: grid.periods }, (_, period) => grid.states[0].outageAt(period).plannedBranches);
    const distinct = [...new Set(plans)];
    const byPlan = new Map(
      distinct.map((plan) => [plan, new DcNetwork(grid, plan, MOST_KEPT_FACTORS / distinct.length)]),
    );
    this.networks = plans.flatMap((plan) => byPlan.get(plan) ?? []);
  }

  networkAt(period: number): DcNetwork {
    return this.networks[period];
  }

  of(state: State, period: number): DcOutage {
    const out = state.outageAt(period);
    const known = this.kept.get(out);
    if (known) return known;
    if (this.kept.size >= this.mostKept) this.kept.clear();
    const outage = new DcOutage(this.networks[period], state, out);
    this.kept.set(out, outage);
    return outage;
  }
}
