import { lowerSide, upperSide } from '../domain.ts';
import type { SearchState } from '../state.ts';
import type { Task } from '../types.ts';

/** Either a column to branch on, with bounds on the two children, or a bound that holds in the whole node. */
export type Decision =
  | { readonly column: number; readonly downBound: number; readonly upBound: number }
  | { readonly side: number; readonly value: number };

/** Strong branching ends after this many candidates in a row that are no better. */
const LOOKAHEAD = 6;

interface Trial {
  /** An estimate, or Infinity if the child is proven to hold nothing better. */
  readonly rise: number;
  readonly bound: number;
}

/** Reliability branching (Achterberg, Koch and Martin, 2005). Below `reliability` samples, a column is tried out. */
export function* chooseBranching(state: SearchState, reliability: number, iterationLimit: number): Task<Decision> {
  const { pseudocosts, point, objective } = state;
  const floor = 1e-6 * Math.max(pseudocosts.meanGain, 1e-3);
  const product = (down: number, up: number): number => Math.max(down, floor) * Math.max(up, floor);
  const expectedRise = (side: number, distance: number): number =>
    pseudocosts.gain(side) * distance + (0.1 * pseudocosts.meanGain + floor) * pseudocosts.cutoffShare(side);
  const candidates = state.fractional.map((column) => {
    const fraction = point[column] - Math.floor(point[column]);
    return {
      column,
      score: product(expectedRise(upperSide(column), fraction), expectedRise(lowerSide(column), 1 - fraction)),
    };
  });
  candidates.sort((a, b) => b.score - a.score);
  let best = { column: candidates[0].column, downBound: objective, upBound: objective };
  let bestScore = -1;
  let saved: ReturnType<typeof state.relaxation.lp.saveState> | undefined;
  let sinceBetter = 0;
  for (let { column, score } of candidates) {
    const samples = Math.min(pseudocosts.samples[lowerSide(column)], pseudocosts.samples[upperSide(column)]);
    let downBound = objective;
    let upBound = objective;
    if (samples < reliability && candidates.length > 1) {
      const { lp } = state.relaxation;
      const below = Math.floor(point[column]);
      saved ??= lp.saveState();
      const down = yield* tryChild(state, upperSide(column), below, iterationLimit);
      lp.restoreState(saved);
      if (down.rise === Infinity) return { side: lowerSide(column), value: below + 1 };
      const up = yield* tryChild(state, lowerSide(column), below + 1, iterationLimit);
      lp.restoreState(saved);
      if (up.rise === Infinity) return { side: upperSide(column), value: below };
      score = product(down.rise, up.rise);
      downBound = down.bound;
      upBound = up.bound;
    }
    if (score > bestScore) {
      best = { column, downBound, upBound };
      bestScore = score;
      sinceBetter = 0;
    } else if (++sinceBetter >= LOOKAHEAD) break;
    if (state.isOver) break;
  }
  return best;
}

function* tryChild(state: SearchState, side: number, value: number, iterationLimit: number): Task<Trial> {
  const { domain, relaxation, pseudocosts, objective } = state;
  const mark = domain.trail.length;
  domain.tighten(side, value);
  const status = domain.propagate() ? yield* relaxation.solve(state.cutoff, iterationLimit) : 'infeasible';
  domain.undo(mark);
  const reached = relaxation.lp.objective;
  const distance = Math.abs(value - state.point[side >> 1]);
  if (status === 'infeasible' || status === 'cutoff' || (status === 'optimal' && reached > state.cutoff)) {
    pseudocosts.recordCutoff(side);
    if (status !== 'infeasible') pseudocosts.record(side, distance, state.cutoff - objective);
    return { rise: Infinity, bound: Infinity };
  }
  const rise = (status === 'optimal' || status === 'stopped') && Number.isFinite(reached) ? reached - objective : 0;
  pseudocosts.record(side, distance, rise);
  return { rise, bound: status === 'optimal' ? reached : objective };
}
