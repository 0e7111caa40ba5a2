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

export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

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

export function savingOf(range: SavingRange, baselineCost: number): Saving {
  const roundoff = roundoffOf(baselineCost);
  return {
    ...range,
    fraction: baselineCost === 0 ? 0 : range.amount / Math.abs(baselineCost),
    proven: (range.low ?? 0) > roundoff || (range.high ?? 0) < -roundoff,
  };
}

/** Null unless both schedules are secure. */
export function savingOver(baseline: Outcome, other: Outcome): Saving | null {
  if (!isSecure(baseline) || !isSecure(other) || baseline.cost === null || other.cost === null) return null;
  return savingOf(savingRange({ ...baseline, cost: baseline.cost }, { ...other, cost: other.cost }), baseline.cost);
}

export const NO_SAVING: SavingRange = { amount: 0, low: 0, high: 0 };

export function addSaving(total: SavingRange, more: SavingRange, weight = 1): SavingRange {
  const add = (one: number | null, other: number | null): number | null =>
    one === null || other === null ? null : one + weight * other;
  return {
    amount: total.amount + weight * more.amount,
    low: add(total.low, more.low),
    high: add(total.high, more.high),
  };
}
