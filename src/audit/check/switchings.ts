import type { Unit } from '../../model/case.ts';

/** Covers the rounding in sums of fractions of an hour. */
export const TIME_SLACK_HOURS = 1e-9;

export interface Switching {
  /** The first period in the new state. */
  readonly period: number;
  readonly starts: boolean;
  /** The time spent in the old state, with that before the horizon. */
  readonly afterHours: number;
}

/** A unit's start-ups and shut-downs. */
export function switchings(unit: Unit, on: readonly number[], periodHours: number): Switching[] {
  const found: Switching[] = [];
  let running = unit.initialHours > 0;
  let sinceHour = -Math.abs(unit.initialHours);
  on.forEach((value, period) => {
    if (Boolean(value) === running) return;
    running = !running;
    found.push({ period, starts: running, afterHours: period * periodHours - sinceHour });
    sinceHour = period * periodHours;
  });
  return found;
}
