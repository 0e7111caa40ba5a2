import { lineAt } from '../../model/commitment/cost-curve.ts';
import { lengthenRuns } from '../../model/commitment/lawful-runs.ts';
import { type Need, shortfallMw } from '../cuts/commitment-needs.ts';
import type { Master } from '../master/master.ts';

/** Keeps a unit that the relaxation has off in the running, by its worth alone. */
const LEAST_WISH = 1e-3;
const NOISE_MW = 1e-4;

/** Turns units on until the need is met: those that do most for it, by their appeal. */
function meet(need: Need, on: Float64Array, appeal: (unit: number) => number): void {
  for (let shortMw = shortfallMw(need, on); shortMw > NOISE_MW; ) {
    let best = -1;
    let bestMerit = 0;
    for (let unit = 0; unit < on.length; unit++) {
      const merit = on[unit] === 1 ? 0 : Math.max(0, Math.min(shortMw, need.worthMw[unit])) * appeal(unit);
      if (merit <= bestMerit) continue;
      best = unit;
      bestMerit = merit;
    }
    if (best < 0) return;
    on[best] = 1;
    shortMw -= need.worthMw[best];
  }
}

/**
 * The commitment columns to turn on: those above the threshold, and then those that the known cuts and the minimum
 * times ask for. It can still be infeasible, as where the least outputs exceed the load.
 */
export function wholeCommitment(
  { formulation, needs, pool }: Master,
  values: Float64Array,
  threshold: number,
): number[] {
  const { units, problem } = formulation;
  const mayRun = (unit: number, period: number): boolean => problem.columnUpper[units[unit].on[period]] === 1;
  const wish = (unit: number, period: number): number =>
    mayRun(unit, period) ? LEAST_WISH + values[units[unit].on[period]] : 0;
  const runCosts = units.map(({ unit, cost, minUpPeriods }) =>
    Math.max(1, minUpPeriods * lineAt(cost.tangentAt(unit.minMw), unit.minMw)),
  );
  const byPeriod = needs
    .of(pool.cuts, () => true)
    .map((own, period) => {
      const on = Float64Array.from(units, (unit) => Number(values[unit.on[period]] > threshold));
      for (const need of own) meet(need, on, (unit) => wish(unit, period) / runCosts[unit]);
      return on;
    });
  return units.flatMap((columns, unit) => {
    const on = byPeriod.map((all) => all[unit] === 1);
    lengthenRuns(columns, on, (period) => wish(unit, period));
    return columns.on.filter((_, period) => on[period]);
  });
}
