import type { CostParts, HotLine, Violation } from '../schedule.ts';

export interface AuditResult {
  /** No violation under the equations and the rating that were audited. */
  readonly secure: boolean;
  /** The worst of each kind first, and at most a few hundred. */
  readonly violations: Violation[];
  readonly cost: number;
  readonly costParts: CostParts;
  /** By the nonlinear heat balance, over all states. Null where no branch has a conductor. */
  readonly peakTemperatureC: number | null;
  /** Every line with a conductor, the smallest margin to its limit first. */
  readonly hottestLines: HotLine[];
  /** The longest time that any one line spends over its limit in any one state. */
  readonly minutesOverLimit: number;
  /** Branch by period, in the base case: the flow at the from end, and the highest temperature (NaN with no conductor). */
  readonly baseMw: Float64Array;
  readonly baseTemperatureC: Float64Array;
  /** Under `lpac`: the most that the relaxed cosine absorbs in any state and period. */
  readonly relaxationMvar: number;
}
