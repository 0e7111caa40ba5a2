// Figures that follow from a schedule.

import { sumOf } from './lists.ts';
import type { Decisions, HotLine, Schedule } from './schedule.ts';
import { AUDIT_TEMPERATURE_K } from './tolerances.ts';

export function isSecure({ status }: Pick<Schedule, 'status'>): boolean {
  return status === 'optimal' || status === 'feasible';
}

export function overheats({ temperatureC, limitC }: Pick<HotLine, 'temperatureC' | 'limitC'>): boolean {
  return temperatureC > limitC + AUDIT_TEMPERATURE_K;
}

export function curtailedMwh({ renewables = [] }: Decisions, periodMinutes: number): number {
  const totalMw = sumOf(renewables.flatMap(({ curtailedMw }) => curtailedMw));
  return (totalMw * periodMinutes) / 60;
}

export interface Saving {
  /** The baseline's cost less this one. */
  amount: number;
  /** Of the baseline's cost. */
  fraction: number;
  /** Whether the dearer mode's lower bound is above the cheaper one's cost. If not, the gap could explain it. */
  proven: boolean;
}

type Bounds = Pick<Schedule, 'status' | 'cost' | 'lowerBound'>;

export function savingOver(baseline: Bounds, other: Bounds): Saving | null {
  if (!isSecure(baseline) || !isSecure(other) || baseline.cost === null || other.cost === null) return null;
  const amount = baseline.cost - other.cost;
  const dearerBound = amount > 0 ? baseline.lowerBound : other.lowerBound;
  const cheaperCost = Math.min(baseline.cost, other.cost);
  const roundoff = 1e-7 * Math.max(1, Math.abs(cheaperCost));
  return {
    amount,
    fraction: baseline.cost === 0 ? 0 : amount / Math.abs(baseline.cost),
    proven: dearerBound !== null && Math.abs(amount) > roundoff && dearerBound > cheaperCost + roundoff,
  };
}
