import type { Grid } from '../grid.ts';
import type { Witness } from './state-check.ts';

/** The highest marginal cost of any unit's Mvar, for a period. */
export function dearestMvarCost({ units, options }: Grid): number {
  if (options.network === 'dc') return 0;
  return units.costPerMvar.reduce((dearest, cost, unit) => {
    const mostMvar = Math.max(units.maxMvar[unit], -units.minMvar[unit]);
    return Math.max(dearest, cost + 2 * units.costPerMvar2[unit] * mostMvar);
  }, 0);
}

export function reactiveCost({ units }: Grid, { unitMvar }: Witness): number {
  let cost = 0;
  unitMvar?.forEach((mvar, unit) => {
    cost += units.costPerMvar[unit] * Math.abs(mvar) + units.costPerMvar2[unit] * mvar * mvar;
  });
  return cost;
}
