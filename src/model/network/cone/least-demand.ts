import type { Grid } from '../../grid.ts';

/** The least that the live loads, shunts and losses take under the exact equations, in any state that keeps the load. */
export function leastDemandMw({ baseMva, buses, branches, states, source }: Grid, period: number): number {
  const ends = [states[0], states[states.length - 1]];
  const lowPu = (bus: number): number => Math.min(...ends.map(({ minVoltagePu }) => minVoltagePu[bus]));
  const highPu = (bus: number): number => Math.max(...ends.map(({ maxVoltagePu }) => maxVoltagePu[bus]));
  const dead = new Set(states[0].outageAt(period).deadBuses);
  let demandMw = 0;
  buses.shuntMw.forEach((shuntMw, bus) => {
    if (!dead.has(bus)) demandMw += buses.loadMw[period][bus] + shuntMw * (shuntMw > 0 ? lowPu : highPu)(bus) ** 2;
  });
  // A negative resistance gives power, as far as the voltages or the limit at the to end let a current through it.
  const limits = [...new Set(states.map((state) => state.limits))];
  branches.conductancePu.forEach((conductancePu, branch) => {
    if (conductancePu >= 0) return;
    const to = branches.to[branch];
    const capMva = Math.max(...limits.map(({ outerMva }) => outerMva[period][branch]));
    const capPu = source.branches[branch].overloadCost === undefined ? capMva / baseMva : Number.POSITIVE_INFINITY;
    const currentPu = capPu / Math.min(1, lowPu(to)) + Math.abs(branches.endChargingPu[branch]) * highPu(to);
    const dropPu = Math.min(
      branches.inverseTap[branch] * highPu(branches.from[branch]) + highPu(to),
      currentPu / Math.hypot(conductancePu, branches.susceptancePu[branch]),
    );
    demandMw += baseMva * conductancePu * dropPu ** 2;
  });
  return demandMw;
}
