// What one schedule saves against another, and how far their gaps could move that.
import type { Schedule } from '../model/schedule.ts';
import { isSecure } from '../model/schedule-figures.ts';

export interface SavingRange {
  /** The baseline's cost less this one. */
  amount: number;
  /** The difference of the two optima lies from `low` to `high`. Null where the lower bound that it needs is missing. */
  low: number | null;
  high: number | null;
}

export interface Saving extends SavingRange {
  /** Of the baseline's cost. */
  fraction: number;
  /** Whether the range leaves out zero. If not, the gaps could explain the amount. */
  proven: boolean;
}

/** Of one schedule, or added up over many. */
export interface CostBounds {
  readonly cost: number;
  readonly lowerBound: number | null;
}

type Outcome = Pick<Schedule, 'status' | 'cost' | 'lowerBound'>;

/** Costs that differ by less than this are the same. */
export function roundoffOf(cost: number): number {
  return 1e-7 * Math.max(1, Math.abs(cost));
}

export function savingRange(baseline: CostBounds, other: CostBounds): SavingRange {
  return {
    amount: baseline.cost - other.cost,
    low: baseline.lowerBound === null ? null : baseline.lowerBound - other.cost,
    high: other.lowerBound === null ? null : baseline.cost - other.lowerBound,
  };
}

/** Null unless both schedules are secure. */
export function savingOver(baseline: Outcome, other: Outcome): Saving | null {
  if (!isSecure(baseline) || !isSecure(other) || baseline.cost === null || other.cost === null) return null;
  const range = savingRange({ ...baseline, cost: baseline.cost }, { ...other, cost: other.cost });
  const roundoff = roundoffOf(baseline.cost);
  return {
    ...range,
    fraction: baseline.cost === 0 ? 0 : range.amount / Math.abs(baseline.cost),
    proven: (range.low ?? 0) > roundoff || (range.high ?? 0) < -roundoff,
  };
}
