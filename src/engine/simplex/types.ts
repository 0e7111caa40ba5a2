/** `cutoff`: the optimum is proven to be above the cutoff. `stopped`: a limit was hit. `unknown`: numerical trouble. */
export type LpStatus = 'optimal' | 'infeasible' | 'unbounded' | 'cutoff' | 'stopped' | 'unknown';

export interface LpLimits {
  /** Iterations allowed in this call. The next `solve` goes on from where it stopped. */
  readonly iterations?: number;
  readonly cutoff?: number;
  /** Polled every few milliseconds of work. */
  readonly shouldStop?: () => boolean;
}

/** Where each column, and each row's activity, stands: one of `BasisStatus`. */
export interface Basis {
  readonly columns: Uint8Array;
  readonly rows: Uint8Array;
}

export const BasisStatus = { basic: 0, atLower: 1, atUpper: 2, freeAtZero: 3 } as const;
