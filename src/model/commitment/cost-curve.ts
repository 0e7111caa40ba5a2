import type { PiecewiseCost, QuadraticCost, Unit } from '../case.ts';

export interface Line {
  readonly slope: number;
  readonly intercept: number;
}

/** A committed unit's convex cost for one period. */
export interface CostCurve {
  /** At a corner, the tangent on its right. */
  tangentAt(mw: number): Line;
  /** The cost above the tangent at the minimum output. */
  excessOverFloor(mw: number): number;
  /** Outputs above the minimum whose tangents are nowhere more than `error` below the curve, or at most `limit` of them. */
  tangentPoints(error: number, limit: number): number[];
}

export function lineAt({ slope, intercept }: Line, mw: number): number {
  return intercept + slope * mw;
}

function quadraticCurve({ minMw, maxMw }: Unit, cost: QuadraticCost, hours: number): CostCurve {
  const quadratic = cost.quadratic * hours;
  return {
    tangentAt: (mw) => ({
      slope: cost.linear * hours + 2 * quadratic * mw,
      intercept: cost.fixed * hours - quadratic * mw * mw,
    }),
    excessOverFloor: (mw) => quadratic * (mw - minMw) ** 2,
    tangentPoints: (error, limit) => {
      // Tangents Δ apart are at most a·Δ²/4 below a·p².
      const count = Math.min(limit, Math.ceil((maxMw - minMw) / (2 * Math.sqrt(error / quadratic))));
      return Array.from({ length: count }, (_, index) => minMw + ((index + 1) * (maxMw - minMw)) / count);
    },
  };
}

function piecewiseCurve({ minMw, maxMw }: Unit, { mw, perHour }: PiecewiseCost, hours: number): CostCurve {
  const segments = mw.slice(1).map((toMw, index): Line => {
    const slope = (hours * (perHour[index + 1] - perHour[index])) / (toMw - mw[index]);
    return { slope, intercept: hours * perHour[index] - slope * mw[index] };
  });
  const tangentAt = (atMw: number): Line => {
    let index = 0;
    while (index < segments.length - 1 && atMw >= mw[index + 1]) index++;
    return segments[index] ?? { slope: 0, intercept: hours * perHour[0] };
  };
  const floor = tangentAt(minMw);
  return {
    tangentAt,
    excessOverFloor: (atMw) => lineAt(tangentAt(atMw), atMw) - lineAt(floor, atMw),
    tangentPoints: () => mw.slice(1, -1).filter((cornerMw) => cornerMw > minMw && cornerMw < maxMw),
  };
}

export function costCurveOf(unit: Unit, periodHours: number): CostCurve {
  return 'mw' in unit.cost
    ? piecewiseCurve(unit, unit.cost, periodHours)
    : quadraticCurve(unit, unit.cost, periodHours);
}
