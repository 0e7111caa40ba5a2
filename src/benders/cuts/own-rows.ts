import type { Grid } from '../../model/grid.ts';
import { DcOutages } from '../../model/network/dc/dc-outages.ts';
import type { LimitPrice } from '../../model/network/state-check.ts';
import { type MasterCut, masterCuts } from './master-cut.ts';

/** Writes a state's own rows in the form of cuts on explicit redispatch. */
export class OwnRows {
  private outages: DcOutages | undefined;
  private readonly written = new Set<string>();

  constructor(private readonly grid: Grid) {}

  /**
   * The cut itself is a sum of the state's rows. Under `dc` the balances and the limits that it prices come singly too;
   * under the other networks, where a single row would need every angle and voltage, the sum stands for them.
   */
  behind(cut: MasterCut): MasterCut[] {
    const singles =
      this.grid.network.reactive || this.grid.states[cut.state].stage === 'immediate'
        ? []
        : cut.terms.flatMap(({ period, limits }) => this.dcRows(cut.state, period, limits));
    return [cut, ...singles].map((row) => ({ ...row, explicit: true }));
  }

  private dcRows(state: number, period: number, limits: readonly LimitPrice[]): MasterCut[] {
    const { grid } = this;
    this.outages ??= new DcOutages(grid, grid.periods);
    const outage = this.outages.of(grid.states[state], period);
    const bothWays = (key: string, byBus: Float64Array, atNoLoad: number, priced: LimitPrice[]): MasterCut[] => {
      if (this.written.has(`${state} ${period} ${key}`)) return [];
      this.written.add(`${state} ${period} ${key}`);
      return [1, -1].flatMap((sign) => {
        const prices = [{ period, busMw: byBus.map((value) => sign * value), busMvar: null, limits: priced }];
        return masterCuts(grid, { state, bounds: 'slack', constant: sign * atNoLoad, prices, shareable: false }, false);
      });
    };
    const { ofBus, references } = outage.islands;
    const balances = references.flatMap((reference, island) => {
      if (outage.out.deadBuses.includes(reference)) return [];
      const inIsland = Float64Array.from(ofBus, (at) => (at === island ? 1 : 0));
      return bothWays(
        `island ${island}`,
        inIsland,
        inIsland.reduce((sum, share, bus) => sum + share * grid.buses.shuntMw[bus], 0),
        [],
      );
    });
    const idleFlowsMw = outage.flowsWithNoLoad();
    return [
      ...balances,
      ...limits.flatMap(({ branch }) =>
        bothWays(`branch ${branch}`, outage.distributionFactors(branch), -idleFlowsMw[branch], [{ branch, perMva: 1 }]),
      ),
    ];
  }
}
