import type { Grid } from '../grid.ts';
import type { Builder } from './builder.ts';
import { outputWithSpinning, type UnitColumns } from './unit-columns.ts';

function addInitialRamps(builder: Builder, grid: Grid, columns: UnitColumns): void {
  const { unit, on, mw } = columns;
  const highestMw = unit.initialMw + (unit.rampUpMwPerHour ?? Infinity) * grid.periodHours;
  const lowestMw = unit.initialMw - (unit.rampDownMwPerHour ?? Infinity) * grid.periodHours;
  if (highestMw < unit.maxMw)
    builder.atMost(['ramp_up', unit.id, 0], 0, [...outputWithSpinning(columns, 0), [on[0], -highestMw]]);
  if (lowestMw > unit.minMw)
    builder.atLeast(['ramp_down', unit.id, 0], 0, [
      [mw[0], 1],
      [on[0], -lowestMw],
    ]);
}

/** Ramps between two periods on, as the facets of the two-period polytope (Damcı-Kurt et al.). */
export function addRamps(builder: Builder, grid: Grid, columns: UnitColumns): void {
  const { unit, on, start, stop, mw, rampUpMw, rampDownMw } = columns;
  const { minMw, maxMw } = unit;
  if (unit.initialHours > 0) addInitialRamps(builder, grid, columns);
  for (let period = 1; period < grid.periods; period++) {
    if (rampUpMw < maxMw - minMw) {
      builder.atMost(['ramp_up', unit.id, period], 0, [
        ...outputWithSpinning(columns, period),
        [mw[period - 1], -1],
        [on[period], -(rampUpMw + minMw)],
        [on[period - 1], minMw],
        [start[period], rampUpMw + minMw - columns.startupMw],
      ]);
    }
    if (rampDownMw < maxMw - minMw) {
      builder.atMost(['ramp_down', unit.id, period], 0, [
        [mw[period - 1], 1],
        [mw[period], -1],
        [on[period - 1], -(rampDownMw + minMw)],
        [on[period], minMw],
        [stop[period], rampDownMw + minMw - columns.shutdownMw],
      ]);
    }
  }
}
