import { roundDown } from '../numerics.ts';
import { lowerSide, upperSide } from './domain.ts';
import type { SearchState } from './state.ts';

/** An LP optimum as a proof: moving a column off its bound costs at least its reduced cost per unit. */
export interface DualProof {
  readonly objective: number;
  readonly reducedCosts: Float64Array;
  readonly point: Float64Array;
}

/** The proof of the last LP solve. It is a view, unless `keep` is set. */
export function dualProof(state: SearchState, keep: boolean): DualProof {
  const { objective, point } = state;
  const { reducedCosts } = state.relaxation.lp;
  return keep
    ? { objective, reducedCosts: reducedCosts.slice(), point: point.slice() }
    : { objective, reducedCosts, point };
}

/** Bounds each integer column by how far it can move before the objective passes the cutoff. */
export function fixByReducedCost(state: SearchState, { objective, reducedCosts, point }: DualProof): void {
  const { domain } = state;
  const room = Math.max(0, state.cutoff - objective) + 1e-6 + 1e-9 * Math.abs(objective);
  if (room === Infinity) return;
  for (const j of state.integers) {
    const price = Math.abs(reducedCosts[j]);
    if (price < 1e-6 || domain.isFixed(j)) continue;
    const steps = roundDown(room / price);
    if (steps > 1e6) continue;
    if (reducedCosts[j] > 0) domain.tighten(upperSide(j), Math.round(point[j]) + steps);
    else domain.tighten(lowerSide(j), Math.round(point[j]) - steps);
  }
}
