import type { SparseRow } from '../../engine/problem.ts';
import { rowOf, type Term } from '../linear-form.ts';
import { lineAt } from './cost-curve.ts';
import type { UnitColumns } from './unit-columns.ts';

const OFF = 1e-7;

/**
 * The perspective tangent of a unit's cost at an output: curvature ≥ slope·mw + intercept·on. A unit that starts or
 * is about to stop cannot reach a higher output, so there the tangent is lifted to the curve at its limit.
 */
export function costTangent(columns: UnitColumns, period: number, atMw: number): SparseRow {
  const { cost, unit } = columns;
  const floor = cost.tangentAt(unit.minMw);
  const tangent = cost.tangentAt(atMw);
  const line = { slope: tangent.slope - floor.slope, intercept: tangent.intercept - floor.intercept };
  const lift = (limitMw: number): number =>
    limitMw < atMw && limitMw >= unit.minMw ? cost.excessOverFloor(limitMw) - lineAt(line, limitMw) : 0;
  const startLift = lift(columns.startupMw);
  const stopLift =
    columns.minUpPeriods > 1 ? lift(columns.shutdownMw) : Math.max(0, lift(columns.shutdownMw) - startLift);
  const terms: Term[] = [
    [columns.curvature[period], 1],
    [columns.mw[period], -line.slope],
    [columns.on[period], -line.intercept],
    [columns.start[period], -startLift],
    [columns.stop[period + 1] ?? -1, -stopLift],
  ];
  return rowOf(0, Infinity, terms);
}

/** The output per unit of commitment, which is where the perspective of the cost touches. */
export function committedMw({ on, mw, unit }: UnitColumns, period: number, values: ArrayLike<number>): number {
  const share = values[on[period]];
  return share < OFF ? unit.minMw : Math.max(unit.minMw, Math.min(unit.maxMw, values[mw[period]] / share));
}

/** What the `curvature` column would be under the exact cost. */
export function exactCurvature(columns: UnitColumns, period: number, values: ArrayLike<number>): number {
  return values[columns.on[period]] * columns.cost.excessOverFloor(committedMw(columns, period, values));
}
