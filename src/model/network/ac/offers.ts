import type { Unit } from '../../case.ts';
import { costCurveOf } from '../../commitment/cost-curve.ts';
import type { Grid } from '../../grid.ts';
import { dearestMvarCost } from '../reactive-cost.ts';
import type { PeriodPoint } from '../state-check.ts';
import type { Offer } from './optimal-flow.ts';
import type { Supply } from './state-flow.ts';

/** Each unit's ranges, at no cost. */
export function freeOffers({ lowMw, highMw, lowMvar, highMvar }: Supply): Offer[] {
  const offers: Offer[] = [];
  for (let unit = 0; unit < lowMw.length; unit++) {
    if (lowMw[unit] !== 0 || highMw[unit] !== 0) {
      offers.push({ unit, reactive: false, low: lowMw[unit], high: highMw[unit], linear: 0, quadratic: 0 });
    }
    if (lowMvar[unit] !== 0 || highMvar[unit] !== 0) {
      offers.push({ unit, reactive: true, low: lowMvar[unit], high: highMvar[unit], linear: 0, quadratic: 0 });
    }
  }
  return offers;
}

/** A unit's Mvar at its reactive cost. A fractional commitment scales the range, and the cost in perspective. */
export function reactiveOffers({ units }: Grid, unit: number, on: number): Offer[] {
  if (on === 0) return [];
  const low = on * units.minMvar[unit];
  const high = on * units.maxMvar[unit];
  const linear = units.costPerMvar[unit];
  const whole = { unit, reactive: true, low, high, linear, quadratic: units.costPerMvar2[unit] / on };
  if (linear === 0 || low >= 0) return [whole];
  if (high <= 0) return [{ ...whole, linear: -linear }];
  return [
    { ...whole, low: 0 },
    { ...whole, high: 0, linear: -linear },
  ];
}

/** The slope of a unit's hourly cost just above `mw`. */
export function marginalCost(unit: Unit, mw: number): number {
  return costCurveOf(unit, 1).tangentAt(mw).slope;
}

/** The dearest unit's marginal cost, of MW or of Mvar, for a period. */
export function priceScaleOf(grid: Grid): number {
  const dearer = (most: number, unit: Unit): number =>
    Math.max(most, Math.abs(marginalCost(unit, unit.maxMw)) * grid.periodHours);
  return grid.source.units.reduce(dearer, dearestMvarCost(grid)) || 1;
}

/** A convex term of a unit's hourly cost: `above` for each MW over `mw`, and `below` for each MW under it. */
export interface Kink {
  readonly mw: number;
  readonly above: number;
  readonly below: number;
}

/** What it costs to resize a unit's reserves, so that from another output they reach as far as from this point's. */
export function reserveKinks({ source }: Grid, unit: number, { mw, upMw, downMw }: PeriodPoint): Kink[] {
  const { reserveUpCost = 0, reserveDownCost = 0 } = source.units[unit];
  return [
    { mw: mw[unit] + upMw[unit], above: 0, below: reserveUpCost },
    { mw: mw[unit] - downMw[unit], above: reserveDownCost, below: 0 },
  ];
}

/**
 * A unit's MW within a range, at its running cost and these extra terms, as one offer for each smooth piece.
 * A fractional commitment takes the cost in perspective.
 */
export function activeOffers(
  grid: Grid,
  unit: number,
  on: number,
  [low, high]: readonly [number, number],
  kinks: readonly Kink[],
): Offer[] {
  const source = grid.source.units[unit];
  const { cost } = source;
  const corners = [...('mw' in cost ? cost.mw.map((mw) => on * mw) : []), ...kinks.map(({ mw }) => mw)];
  const starts = [low, ...new Set(corners.filter((mw) => mw > low && mw < high))].sort((one, other) => one - other);
  const quadratic = 'quadratic' in cost ? (cost.quadratic * grid.periodHours) / on : 0;
  const pieces = starts.map((start, piece): Offer => {
    const widthMw = (starts[piece + 1] ?? high) - start;
    const extra = kinks.reduce((sum, { mw, above, below }) => sum + (start >= mw ? above : -below), 0);
    // The middle of a straight piece is safe from rounding at its corners.
    const slope = marginalCost(source, ('mw' in cost ? start + widthMw / 2 : start) / on);
    return { unit, reactive: false, low: 0, high: widthMw, linear: (slope + extra) * grid.periodHours, quadratic };
  });
  return [{ unit, reactive: false, low, high: low, linear: 0, quadratic: 0 }, ...pieces];
}
