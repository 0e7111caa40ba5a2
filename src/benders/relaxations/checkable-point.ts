import { masterPoint } from '../../model/commitment/solution.ts';
import type { Grid } from '../../model/grid.ts';
import { sumOf } from '../../model/lists.ts';
import type { MasterPoint, PeriodPoint } from '../../model/network/state-check.ts';
import type { Master } from '../master/master.ts';
import { SETTINGS } from '../settings.ts';

const { noise, spareShare } = SETTINGS.firstOrder;

/** Shares the period's imbalance among the units, by the room that each has. */
function rebalance({ source, buses }: Grid, period: number, { on, mw, otherMw }: PeriodPoint): void {
  const shortMw = sumOf(buses.loadMw[period]) + sumOf(buses.shuntMw) - sumOf(otherMw ?? []) - sumOf(mw);
  const roomsMw = mw.map((nowMw, unit) => on[unit] * source.units[unit][shortMw > 0 ? 'maxMw' : 'minMw'] - nowMw);
  const share = Math.min(1, shortMw / sumOf(roomsMw));
  if (share > 0) for (let unit = 0; unit < mw.length; unit++) mw[unit] += share * roomsMw[unit];
}

/**
 * A first-order solution breaks the master's own rows a little, and every state would only report that. This point balances,
 * and has a little more reserve and room on the branches. Cuts are valid wherever they are found.
 */
export function checkablePoint({ grid, formulation }: Master, values: Float64Array): MasterPoint {
  const point = masterPoint(grid, formulation, values);
  point.forEach((decisions, period) => {
    const { on, mw, upMw, downMw } = decisions;
    grid.source.units.forEach(({ minMw, maxMw }, unit) => {
      if (on[unit] < noise.check) on[unit] = upMw[unit] = downMw[unit] = 0;
      mw[unit] = Math.max(on[unit] * minMw, Math.min(on[unit] * maxMw, mw[unit]));
      upMw[unit] += spareShare * on[unit] * (maxMw - minMw);
      downMw[unit] += spareShare * on[unit] * (maxMw - minMw);
    });
    if (!grid.network.reactive) rebalance(grid, period, decisions);
  });
  const leewayMva = new Float64Array(grid.branches.count).fill(SETTINGS.firstOrder.leewayMva);
  return point.map((decisions) => ({
    ...decisions,
    overloadMva: decisions.overloadMva?.map((mva, branch) => mva + leewayMva[branch]) ?? leewayMva,
  }));
}
