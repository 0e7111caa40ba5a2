// A generator's production and start-up costs, with the repairs that UnitCommitment.jl makes as it reads them.

import * as z from 'zod/mini';
import {
  constantOf,
  type PiecewiseCost,
  type Renewable,
  type Series,
  seriesAt,
  type Unit,
} from '../../../model/case.ts';
import { startupTiers } from '../instance-import.ts';
import { type JsonFields, NUMBERS, SERIES } from '../json-fields.ts';
import type { Horizon } from './horizon.ts';

export const CURVE_MW = 'Production cost curve (MW)';
export const CURVE_COST = 'Production cost curve ($)';
export const STARTUP_COSTS = 'Startup costs ($)';
const STARTUP_DELAYS = 'Startup delays (h)';

const POINTS = z.array(SERIES).check(z.minLength(1));
/** The source lets a slope fall by this much without a word. */
const SLOPE_NOISE = 1e-5;

/** Tells the user of a repair. */
export type Repaired = (what: string) => void;

/** Each point may vary in time. Costs are per hour. */
export interface Curve {
  mw: Series[];
  perHour: Series[];
}

export function readCurve(fields: JsonFields, horizon: Horizon): Curve {
  const [mw, costs] = [CURVE_MW, CURVE_COST].map((key) =>
    fields.required(key, POINTS).map((point) => horizon.checkLength(fields, key, point)),
  );
  if (mw.length !== costs.length)
    throw fields.fault(CURVE_COST, `has ${costs.length} points, but the MW curve has ${mw.length}`);
  return { mw, perHour: costs.map((cost) => horizon.perHour(cost)) };
}

/** Undefined where the curve varies in time. */
export function steadyCurve(curve: Curve): PiecewiseCost | undefined {
  const [mw, perHour] = [curve.mw, curve.perHour].map((points) => points.flatMap((point) => constantOf(point) ?? []));
  return mw.length === curve.mw.length && perHour.length === curve.mw.length ? { mw, perHour } : undefined;
}

/** A segment that is flatter than the one before it takes that one's slope. */
export function convexCurve({ mw, perHour }: PiecewiseCost, fields: JsonFields, repaired: Repaired): PiecewiseCost {
  const convex = { mw: [mw[0]], perHour: [perHour[0]] };
  let leastSlope = -Infinity;
  let raisedBy = 0;
  for (let point = 1; point < mw.length; point++) {
    const widthMw = mw[point] - mw[point - 1];
    if (widthMw < 0) throw fields.fault(CURVE_MW, `the points must ascend, but ${mw[point]} follows ${mw[point - 1]}`);
    if (widthMw === 0) continue;
    const slope = (perHour[point] - perHour[point - 1]) / widthMw;
    if (slope < leastSlope - SLOPE_NOISE) repaired('cost curves were made convex by raising their slopes');
    leastSlope = Math.max(leastSlope, slope);
    raisedBy += (leastSlope - slope) * widthMw;
    convex.mw.push(mw[point]);
    convex.perHour.push(perHour[point] + raisedBy);
  }
  return convex;
}

/** A curve that varies in time as a range and a price, if its cost is in proportion to its output. */
export function proportionalCurve(
  curve: Curve,
  horizon: Horizon,
): Required<Pick<Renewable, 'minMw' | 'maxMw' | 'cost'>> | undefined {
  const last = curve.mw.length - 1;
  const cost: number[] = [];
  for (let period = 0; period < horizon.periods; period++) {
    const [mw, perHour] = [curve.mw, curve.perHour].map((points) => points.map((point) => seriesAt(point, period)));
    const price = mw[last] === 0 ? 0 : perHour[last] / mw[last];
    if (mw.some((output, point) => Math.abs(perHour[point] - price * output) > 1e-9 * Math.abs(perHour[point])))
      return undefined;
    cost.push(price);
  }
  return { minMw: curve.mw[0], maxMw: curve.mw[last], cost: constantOf(cost) ?? cost };
}

export function readStartupCosts(
  fields: JsonFields,
  minDownHours: number,
  horizon: Horizon,
  repaired: Repaired,
): Unit['startupCosts'] {
  const delays = fields.optional(STARTUP_DELAYS, NUMBERS) ?? [1];
  const costs = fields.optional(STARTUP_COSTS, NUMBERS) ?? [0];
  if (delays.length !== costs.length)
    throw fields.fault(STARTUP_COSTS, `has ${costs.length} costs for ${delays.length} delays`);
  const stepHours = 1 / horizon.periodsPerHour;
  const tiers = delays.map((afterHours, tier) => ({ afterHours, cost: costs[tier] }));
  for (let k = 1; k < tiers.length; k++) {
    const [before, tier] = [tiers[k - 1], tiers[k]];
    if (tier.afterHours <= before.afterHours || tier.cost < before.cost)
      repaired('start-up delays and costs were made to ascend');
    if (tier.afterHours <= before.afterHours) tier.afterHours = before.afterHours + stepHours;
    tier.cost = Math.max(tier.cost, before.cost);
  }
  return startupTiers(tiers, Math.max(stepHours, minDownHours));
}
