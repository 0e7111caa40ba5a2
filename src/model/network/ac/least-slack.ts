// The subproblem of one state and period under the exact equations, and the cut that its prices give.

import type { Grid, State } from '../../grid.ts';
import type { Outage } from '../../outages.ts';
import { AC_SLACK_MW } from '../../tolerances.ts';
import { islandSums } from '../islands.ts';
import { type CheckSettings, type PeriodPoint, type PeriodPrices, unitRanges, type Witness } from '../state-check.ts';
import { atLiveBuses, survivingOtherMw } from '../surviving.ts';
import type { Accuracy } from './interior-point.ts';
import type { BranchCaps } from './limit-rows.ts';
import { freeOffers } from './offers.ts';
import type { FlowProblem, OptimalFlow } from './optimal-flow.ts';
import type { Operation, Supply } from './state-flow.ts';

/** With this penalty an overload is the last resort, after unserved load. */
const DEAR_OVERLOAD = 20;
/** A price below this share of the largest is what the barrier leaves on a limit that does not bind. */
const PRICE_NOISE = 1e-5;
const LEAST_UNSERVED_MW = 1e-3;
const MARGIN_LOAD_SHARE = 2e-4;
const FAILURES_BEFORE_MARGIN = 3;

/** A witness with every part present. */
export type AcWitness = Witness & Operation;

/** By part of the grid: what the base case's MW leave for the losses. */
function surplusMw(grid: Grid, outage: Outage, period: number, point: PeriodPoint): Float64Array {
  const otherMw = survivingOtherMw(grid, outage, point);
  const netMw = atLiveBuses(outage, grid.buses.loadMw[period]).map((mw, bus) => (otherMw?.[bus] ?? 0) - mw);
  grid.units.bus.forEach((bus, unit) => {
    if (!outage.failedUnits.includes(unit)) netMw[bus] += point.mw[unit];
  });
  return islandSums(outage.parts, netMw);
}

/** With every unit held, the loads take up a change in the losses. They make up for no supply that is lost or cut off. */
function changesOnlyLosses(grid: Grid, outage: Outage, period: number, point: PeriodPoint): boolean {
  const after = surplusMw(grid, outage, period, point);
  const beforeMw = surplusMw(grid, grid.states[0].outageAt(period), period, point).reduce((sum, mw) => sum + mw, 0);
  const changeMw = after.reduce((sum, mw) => sum + mw, -beforeMw);
  return Math.abs(changeMw) <= AC_SLACK_MW && (after.length === 1 || after.every((mw) => mw >= -AC_SLACK_MW));
}

export function fillSupply(grid: Grid, state: State, period: number, point: PeriodPoint, supply: Supply): void {
  const outage = state.outageAt(period);
  unitRanges(grid, state, period, point, supply.lowMw, supply.highMw);
  for (let unit = 0; unit < grid.units.count; unit++) {
    supply.lowMvar[unit] = point.on[unit] * grid.units.minMvar[unit];
    supply.highMvar[unit] = point.on[unit] * grid.units.maxMvar[unit];
  }
  for (const unit of outage.failedUnits) supply.lowMvar[unit] = supply.highMvar[unit] = 0;
  supply.otherMw = survivingOtherMw(grid, outage, point);
  const held = state.index > 0 && !state.redispatch;
  supply.scalesLoads = state.stage === 'immediate' || (held && changesOnlyLosses(grid, outage, period, point));
}

function slackAccuracy({ baseMva }: Grid): Accuracy {
  return {
    residualPu: 0.01 / baseMva,
    absoluteGap: 0.01 / baseMva,
    relativeGap: 2e-3,
    stationarity: 1e-3,
    enough: 0.02 / baseMva,
  };
}

export function leastSlackProblem(
  grid: Grid,
  state: State,
  period: number,
  supply: Supply,
  caps: BranchCaps,
  slack: CheckSettings['slack'],
): FlowProblem {
  return {
    state,
    period,
    offers: freeOffers(supply),
    otherMw: supply.otherMw,
    scalesLoads: supply.scalesLoads,
    caps,
    priceScale: 1,
    imbalancePenalty: 1,
    overloadPenalty: slack === 'unserved' ? DEAR_OVERLOAD : 1,
    accuracy: slackAccuracy(grid),
  };
}

export function largestPrice({ pricePerMw, pricePerMvar }: OptimalFlow): number {
  return pricePerMw.reduce((most, price, bus) => Math.max(most, Math.abs(price), Math.abs(pricePerMvar[bus])), 0);
}

/** A solved flow's prices, times `scale`. */
export function pricesOf(flow: OptimalFlow, period: number, scale: number): PeriodPrices {
  const noise = PRICE_NOISE * largestPrice(flow);
  const cleaned = (price: number): number => (Math.abs(price) > noise ? price * scale : 0);
  const limits = [...flow.pricePerMva.keys()]
    .filter((branch) => flow.pricePerMva[branch] > 10 * noise)
    .map((branch) => ({ branch, perMva: flow.pricePerMva[branch] * scale }));
  return { period, busMw: flow.pricePerMw.map(cleaned), busMvar: flow.pricePerMvar.map(cleaned), limits };
}

export function witnessOf(
  operation: Operation,
  slack: Pick<OptimalFlow, 'unservedMw' | 'unservedMvar'> | null,
  cosine: Witness['cosine'] = null,
): AcWitness {
  const kept = (amounts: Float64Array | undefined): Float64Array | null =>
    amounts?.some((amount) => Math.abs(amount) > LEAST_UNSERVED_MW) ? amounts.slice() : null;
  return {
    unitMw: operation.unitMw.slice(),
    unitMvar: operation.unitMvar.slice(),
    voltagePu: operation.voltagePu.slice(),
    angleRad: operation.angleRad.slice(),
    cosine,
    unservedMw: kept(slack?.unservedMw),
    unservedMvar: kept(slack?.unservedMvar),
  };
}

export function totalLoadMw({ buses }: Grid, period: number): number {
  return buses.loadMw[period].reduce((sum, mw) => sum + Math.abs(mw), 0);
}

export function isWhole({ on }: PeriodPoint): boolean {
  return on.every((share) => Math.abs(share - Math.round(share)) < 1e-6);
}

/**
 * What a cut asks for past its slack, after this many failures in a row with whole commitments. A master that meets
 * each cut exactly only closes in on a curved set from outside. A margin from the start would remove a thin set, such
 * as the one output that balances an island.
 */
export function cutMarginMw(grid: Grid, period: number, slackMw: number, failures: number): number {
  return failures < FAILURES_BEFORE_MARGIN ? 0 : Math.min(slackMw, MARGIN_LOAD_SHARE * totalLoadMw(grid, period));
}
