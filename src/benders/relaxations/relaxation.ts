import type { LpStatus } from '../../engine/simplex/types.ts';

/** The master with fractional commitments, by the simplex method or the first-order one. */
export interface Relaxation {
  /** Its last solution. */
  readonly values: Float64Array;
  /** Whether it may pay to settle and dive once more, with the cuts that the last dive found. */
  readonly repeats: boolean;
  /** Passes until the bound, which it raises, has settled. `infeasible` is a proof. */
  settle(): Promise<LpStatus>;
  dive(): Promise<void>;
  /** Leaves the rows that bind it in the master's LP, for the tree to start from. */
  handOver(): void;
}
