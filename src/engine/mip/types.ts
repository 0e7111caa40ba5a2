import type { SparseRow } from '../problem.ts';
import type { Basis } from '../simplex/types.ts';

export interface MipOptions {
  /** Stop once (objective − bound) ≤ gap·|objective|. The default is 1e-4, and 1e-8 with no integer column. */
  readonly gap?: number;
  readonly nodeLimit?: number;
  /** Polled every few milliseconds of work. */
  readonly shouldStop?: () => boolean;
  /** A solution to start from. It is checked against the rows, and trusted for the lazy ones. */
  readonly start?: ArrayLike<number>;
  /** An optimal basis of the relaxation, if the caller has one. The search may ignore it. */
  readonly basis?: Basis;
  /**
   * 1 for each column that a lazy row may hold. Where this is set, every solution is offered as a `candidate` before
   * it counts, and no reduction assumes that the rows known so far are all the rows of these columns.
   */
  readonly lazyColumns?: Uint8Array;
  /** A solution must meet `strictTolerance`, which a large coefficient does not loosen. */
  readonly strict?: boolean;
  /** No presolve, cuts or restarts, and a tighter simplex: every proof is made on the model's own rows. */
  readonly plain?: boolean;
  readonly workLimit?: number;
  /** For tests: the one optimal solution. The search throws if a cut or a reduction removes it before it is found. */
  readonly debugSolution?: ArrayLike<number>;
}

export interface MipProgress {
  /** Proven for the rows known so far. */
  readonly bound: number;
  /** Infinity until there is a solution. */
  readonly objective: number;
  readonly nodes: number;
  /** Deterministic effort so far, in the units of `Simplex.work`. */
  readonly work: number;
}

/** `progress` comes after each bounded amount of work (some tens of milliseconds), so that a caller can stay responsive. */
export type MipEvent =
  | ({
      readonly kind: 'progress';
      /** Set after each round of root cuts: the fractional solution, for a caller that can cut it off cheaply. */
      readonly relaxation?: Float64Array;
    } & MipProgress)
  | ({ readonly kind: 'candidate'; readonly values: Float64Array; readonly candidateObjective: number } & MipProgress);

/** The answer to an event, in the original columns. A candidate is accepted unless one of `rows` cuts it off. */
export interface MipReply {
  /** Globally valid rows. They are kept, and every later candidate satisfies them. */
  readonly rows?: readonly SparseRow[];
  /** A solution that the caller found, taken like `start`. */
  readonly solution?: ArrayLike<number>;
}

export interface MipResult extends MipProgress {
  readonly status: 'optimal' | 'feasible' | 'infeasible' | 'unbounded' | 'unknown';
  readonly values: Float64Array | null;
}

/** Branch and bound as a coroutine, so that a caller may await its lazy rows, or stop by no longer resuming it. */
export type MipSearch = Generator<MipEvent, MipResult, MipReply | undefined>;

/** A part of the search. It passes its events up to the caller. */
export type Task<Result = void> = Generator<MipEvent, Result, MipReply | undefined>;
