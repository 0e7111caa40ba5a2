import type { Formulation } from '../../model/commitment/formulation.ts';
import type { Grid } from '../../model/grid.ts';
import type { StateOutcome } from '../../model/network/state-check.ts';

/** What the reserve that these states lack costs, at the least. Infinite where reserve cannot mend one of them. */
export function repairCost(outcomes: readonly StateOutcome[]): number {
  const dearest = new Map<number, number>();
  for (const { violations } of outcomes) {
    for (const { period, repairCost: cost = Number.POSITIVE_INFINITY } of violations) {
      dearest.set(period, Math.max(cost, dearest.get(period) ?? 0));
    }
  }
  return [...dearest.values()].reduce((sum, cost) => sum + cost, 0);
}

/** Raises the reserves in `values` until they reach every mended witness. No other state loses anything by that. */
export function buyReserves(
  { states }: Grid,
  { units }: Formulation,
  values: Float64Array,
  outcomes: readonly StateOutcome[],
): void {
  for (const { state, violations, witnesses } of outcomes) {
    for (const { period, repairCost: cost } of violations) {
      const unitMw = witnesses?.[period].unitMw;
      if (cost === undefined || !unitMw) continue;
      units.forEach(({ mw, up, down }, unit) => {
        if (up[period] < 0 || states[state].failedUnits.includes(unit)) return;
        const riseMw = unitMw[unit] - values[mw[period]];
        values[up[period]] = Math.max(values[up[period]], riseMw);
        values[down[period]] = Math.max(values[down[period]], -riseMw);
      });
    }
  }
}
