import type { Grid, State } from '../grid.ts';
import type { DualCut, MasterPoint, PeriodPoint, PeriodPrices } from './state-check.ts';

/** The most that a committed unit earns from its Mvar at this price, less its reactive cost where that counts. */
export function reactiveProfit({ units }: Grid, unit: number, price: number, costed: boolean): number {
  const linear = costed ? units.costPerMvar[unit] : 0;
  const quadratic = costed ? units.costPerMvar2[unit] : 0;
  const margin = Math.sign(price) * Math.max(0, Math.abs(price) - linear);
  const wanted = margin === 0 ? 0 : margin / (2 * quadratic);
  const mvar = Math.max(units.minMvar[unit], Math.min(units.maxMvar[unit], wanted));
  return price * mvar - linear * Math.abs(mvar) - quadratic * mvar * mvar;
}

/** The part of a cut that the master does not decide: the prices on this period's loads and limits. */
export function loadAndLimitValue(grid: Grid, state: State, prices: PeriodPrices, period: number): number {
  const { busMw, busMvar } = prices;
  const loadMw = grid.buses.loadMw[period];
  const loadMvar = grid.buses.loadMvar[period];
  let value = 0;
  for (let bus = 0; bus < busMw.length; bus++) value += busMw[bus] * loadMw[bus];
  if (busMvar) for (let bus = 0; bus < busMvar.length; bus++) value += busMvar[bus] * loadMvar[bus];
  for (const { branch, perMva } of prices.limits) value -= perMva * state.limits.outerMva[period][branch];
  return value;
}

/** The state whose network some of a cut's prices are on. */
export function pricedState({ states }: Grid, { state }: DualCut, { beforeOnset }: PeriodPrices): State {
  return states[beforeOnset ? 0 : state];
}

/** The part that the master decides: the most that units and devices can earn at these prices within their ranges. */
export function supplyValue(grid: Grid, cut: DualCut, prices: PeriodPrices, point: PeriodPoint): number {
  const state = pricedState(grid, cut, prices);
  const { failedUnits, failedTerminals } = state.outageAt(prices.period);
  const { busMw, busMvar } = prices;
  let value = 0;
  for (let unit = 0; unit < grid.units.count; unit++) {
    if (point.on[unit] === 0 || failedUnits.includes(unit)) continue;
    const bus = grid.units.bus[unit];
    const price = busMw[bus];
    value += price * point.mw[unit];
    if (state.redispatch) value += price > 0 ? price * point.upMw[unit] : -price * point.downMw[unit];
    if (busMvar) value += point.on[unit] * reactiveProfit(grid, unit, busMvar[bus], cut.bounds === 'reactive-cost');
  }
  const { otherMw, terminalMw, overloadMva } = point;
  if (otherMw) for (let bus = 0; bus < busMw.length; bus++) value += busMw[bus] * otherMw[bus];
  if (terminalMw)
    for (const terminal of failedTerminals) value -= busMw[grid.terminals.bus[terminal]] * terminalMw[terminal];
  if (overloadMva) for (const { branch, perMva } of prices.limits) value += perMva * overloadMva[branch];
  return value;
}

/** The cut's lower bound on its subproblem's objective at a master point. */
export function cutValue(grid: Grid, cut: DualCut, point: MasterPoint): number {
  let value = cut.constant;
  for (const prices of cut.prices) {
    value += loadAndLimitValue(grid, grid.states[cut.state], prices, prices.period);
    value -= supplyValue(grid, cut, prices, point[prices.period]);
  }
  return value;
}

/**
 * Sets a cut's constant by strong duality: at the point that gave its prices, it equals the subproblem's optimum.
 * Nothing at a dead bus counts, so it clears the prices there.
 */
export function anchoredCut(grid: Grid, cut: Omit<DualCut, 'constant'>, point: MasterPoint, optimum: number): DualCut {
  const { state, bounds, prices, shareable } = cut;
  for (const { period, busMw, busMvar, beforeOnset } of prices) {
    for (const bus of grid.states[beforeOnset ? 0 : state].outageAt(period).deadBuses) {
      busMw[bus] = 0;
      if (busMvar) busMvar[bus] = 0;
    }
  }
  // No spread: its copies differ in shape, and each new shape has the hot code compiled again.
  const anchored = { state, bounds, constant: 0, prices, shareable };
  anchored.constant = optimum - cutValue(grid, anchored, point);
  return anchored;
}

/** A cut is shared with the periods this near to its own. Sharing it with all would make the work grow as their square. */
const SHARED_PERIODS = 30;

/** Whether the same things are out in this period as in that of the cut, so that its duals hold here too. */
function holdsIn({ states }: Grid, { state, prices }: DualCut, period: number): boolean {
  // Scaled loads tie the duals to the period's own.
  if (states[state].stage === 'immediate') return period === prices[0].period;
  return states[state].outageAt(period) === states[state].outageAt(prices[0].period);
}

/** Whether the master also gets this cut of one period for another. */
export function reaches(grid: Grid, cut: DualCut, period: number): boolean {
  const isNear = Math.abs(cut.prices[0].period - period) <= SHARED_PERIODS;
  return isNear && holdsIn(grid, cut, period) && !grid.states[cut.state].setAside.includes(period);
}

/** `cutValue` of a cut of one period, with its prices put on this one. It is 0 where they do not hold. */
export function valueMovedTo(grid: Grid, cut: DualCut, period: number, point: MasterPoint): number {
  if (!holdsIn(grid, cut, period)) return 0;
  const [prices] = cut.prices;
  const fixedMw = cut.constant + loadAndLimitValue(grid, grid.states[cut.state], prices, period);
  return fixedMw - supplyValue(grid, cut, prices, point[period]);
}

/** The slack that a cut of one period proves in this one. It is 0 where the master would not get it. */
export function valueInPeriod(grid: Grid, cut: DualCut, period: number, point: MasterPoint): number {
  return reaches(grid, cut, period) ? valueMovedTo(grid, cut, period, point) : 0;
}
