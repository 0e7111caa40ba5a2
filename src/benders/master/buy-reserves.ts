import type { Formulation } from '../../model/commitment/formulation.ts';
import type { Grid } from '../../model/grid.ts';
import type { StateOutcome } from '../../model/network/state-check.ts';

/** Raises the reserves in `values` until they reach every witness that is secure or repaired. No other state loses anything by that. */
export function buyReserves(
  { states }: Grid,
  { units }: Formulation,
  values: Float64Array,
  outcomes: readonly StateOutcome[],
): void {
  for (const { state, violations, witnesses } of outcomes) {
    const { redispatch, outageAt } = states[state];
    for (const [period, witness] of (redispatch && witnesses ? witnesses : []).entries()) {
      const unitMw = witness?.unitMw;
      if (violations.some((each) => each.period === period && each.repairCost === undefined)) continue;
      for (let unit = 0; unitMw && unit < units.length; unit++) {
        const { mw, up, down } = units[unit];
        const riseMw = unitMw[unit] - values[mw[period]];
        const reserve = (riseMw > 0 ? up : down)[period];
        if (reserve >= 0 && Math.abs(riseMw) > values[reserve] && !outageAt(period).failedUnits.includes(unit))
          values[reserve] = Math.abs(riseMw);
      }
    }
  }
}
