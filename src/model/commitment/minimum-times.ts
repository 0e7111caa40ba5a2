import type { Term } from '../linear-form.ts';
import type { Builder } from './builder.ts';
import type { UnitColumns } from './unit-columns.ts';

/** Ties starts and stops to the commitment, and keeps minimum times by Rajan and Takriti's turn-on/off rows. */
export function addMinimumTimes(builder: Builder, columns: UnitColumns): void {
  const { unit, on, start, stop } = columns;
  on.forEach((now, period) => {
    const recent = (events: number[], count: number): Term[] =>
      events.slice(Math.max(0, period - count + 1), period + 1).map((column) => [column, 1]);
    const change: Term[] = [
      [now, 1],
      [on[period - 1] ?? -1, -1],
      [start[period], -1],
      [stop[period], 1],
    ];
    builder.equal(['switch', unit.id, period], period === 0 && unit.initialHours > 0 ? 1 : 0, change);
    builder.atMost(['min_up', unit.id, period], 0, [...recent(start, columns.minUpPeriods), [now, -1]]);
    builder.atMost(['min_down', unit.id, period], 1, [...recent(stop, columns.minDownPeriods), [now, 1]]);
  });
}
