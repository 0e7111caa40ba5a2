import { seriesAt } from '../case.ts';
import type { Grid } from '../grid.ts';
import type { Term } from '../linear-form.ts';
import type { Builder } from './builder.ts';
import { outputWithSpinning, type UnitColumns } from './unit-columns.ts';

/** For each of `count` periods away from a start or a stop: how far below its maximum the ramp holds the unit. */
function shortfallsMw(maxMw: number, limitMw: number, rampMw: number, count: number): number[] {
  const shortfalls: number[] = [];
  for (let away = 0; away < count && limitMw + away * rampMw < maxMw; away++)
    shortfalls.push(maxMw - limitMw - away * rampMw);
  return shortfalls;
}

/** A derating caps the output with either kind of reserve, as the maximum does. */
function addDerating(builder: Builder, columns: UnitColumns, period: number): void {
  const { unit, on, mw, up } = columns;
  const availableMw = seriesAt(unit.availableMw, period, unit.maxMw);
  if (availableMw >= unit.maxMw) return;
  const cap = (output: Term[]): number =>
    builder.atMost(['available_mw', unit.id, period], 0, [...output, [on[period], -availableMw]]);
  cap([
    [mw[period], 1],
    [up[period], 1],
  ]);
  if (columns.spinning.size > 0) cap(outputWithSpinning(columns, period));
}

/**
 * The paper's (6i) and (6j), and the start-up and shut-down limits. Starts and stops that the minimum up time keeps
 * apart share a row, which is the tightest known form (Gentile et al.; Pan and Guan).
 */
export function addOutputLimits(builder: Builder, grid: Grid, columns: UnitColumns): void {
  const { unit, on, start, stop, mw, up, down, minUpPeriods, startupMw, shutdownMw } = columns;
  const afterStart = (count: number): number[] =>
    shortfallsMw(unit.maxMw, startupMw, columns.rampUpMw, Math.min(count, on.length));
  const beforeStop = shortfallsMw(unit.maxMw, shutdownMw, columns.rampDownMw, Math.min(minUpPeriods, on.length));
  const limitsShutdown = (id: string): boolean =>
    grid.source.reserves?.find((reserve) => reserve.id === id)?.limitsShutdown ?? true;
  on.forEach((now, period) => {
    const cap = (kind: string, output: Term[], starts: number[], stops: number[]): void => {
      builder.atMost([kind, unit.id, period], 0, [
        ...output,
        [now, -unit.maxMw],
        ...starts.map((shortMw, away): Term => [start[period - away] ?? -1, shortMw]),
        ...stops.map((shortMw, away): Term => [stop[period + 1 + away] ?? -1, shortMw]),
      ]);
    };
    const limited = startupMw < unit.maxMw || shutdownMw < unit.maxMw;
    const everything = outputWithSpinning(columns, period);
    const output = limited ? outputWithSpinning(columns, period, limitsShutdown) : everything;
    builder.atLeast(['min_mw', unit.id, period], 0, [
      [mw[period], 1],
      [down[period], -1],
      [now, -unit.minMw],
    ]);
    addDerating(builder, columns, period);
    // The column's bound says as much of a whole commitment, but lets a sliver of one give all the reserve.
    if (up[period] >= 0 && columns.mostUpMw < unit.maxMw - unit.minMw)
      builder.atMost(['reserve_ramp', unit.id, period], 0, [
        [up[period], 1],
        [now, -columns.mostUpMw],
      ]);
    if (up[period] >= 0)
      cap(
        'max_mw',
        [
          [mw[period], 1],
          [up[period], 1],
        ],
        [],
        [],
      );
    if (!limited && up[period] >= 0 && output.length === 1) return;
    const apart = everything.length > output.length;
    if (apart) cap('start_spinning', everything, afterStart(minUpPeriods), []);
    if (minUpPeriods > 1 || !limited) {
      cap('start_stop_mw', output, afterStart(minUpPeriods - 1), beforeStop.slice(0, 1));
      if (beforeStop.length > 1)
        cap('ramp_to_stop', [[mw[period], 1]], afterStart(minUpPeriods - beforeStop.length), beforeStop);
    } else {
      if (startupMw < unit.maxMw && !(apart && startupMw <= shutdownMw))
        cap('start_mw', output, [unit.maxMw - startupMw], [Math.max(0, startupMw - shutdownMw)]);
      if (shutdownMw < unit.maxMw)
        cap('stop_mw', output, [Math.max(0, shutdownMw - startupMw)], [unit.maxMw - shutdownMw]);
    }
  });
}
