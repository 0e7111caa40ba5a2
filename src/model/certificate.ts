import type { Stage } from './response.ts';

/** How one state runs in one period. Arrays are in the case's order. */
export interface OperatingPoint {
  readonly contingency: string | null;
  readonly period: number;
  /** Of an outage with a response time. `lasting` where not given. */
  readonly stage?: Stage;
  readonly unitMw: ArrayLike<number>;
  readonly unitMvar: ArrayLike<number>;
  readonly voltagePu: ArrayLike<number>;
  readonly angleDeg: ArrayLike<number>;
  /** Under `lpac`: each branch's relaxed cosine. */
  readonly cosine?: ArrayLike<number>;
}

/**
 * The proof of security: the base case and then each contingency, then their immediate stages, each with its
 * periods in order.
 * A large one does not fit in memory, so it is made as it is read. It can be read again, and a point stays valid.
 */
export type Certificate = Iterable<OperatingPoint>;
