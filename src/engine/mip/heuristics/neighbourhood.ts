import { lowerSide, upperSide } from '../domain.ts';
import { roundDown, roundUp, scatter } from '../numerics.ts';
import type { Run, SearchState } from '../state.ts';
import type { Task } from '../types.ts';
import { tryTightening } from './dive.ts';

/** With fewer integer columns fixed than this, a sub-MIP is about as hard as the model. */
const MIN_FIXED_SHARE = 0.3;
const NODE_LIMIT = 300;

/** `exhausted`: the neighbourhood holds nothing better. `unfinished`: it was too large to tell. */
export type Outcome = 'improved' | 'exhausted' | 'unfinished';

/**
 * Searches around the LP solution. With a guide this is RINS (Danna, Rothberg and Le Pape, 2005), which fixes the
 * columns on which the two agree. Without, it is RENS (Berthold, 2014), which fixes the whole ones.
 * The columns with the largest reduced costs go first, and the fixing ends at `fixedShare`.
 */
export function* searchNeighbourhood(
  state: SearchState,
  guide: Float64Array | null,
  fixedShare: number,
  workLimit: number,
): Task<Outcome> {
  const { domain, session, point, run } = state;
  const { reducedCosts, iterations } = state.relaxation.lp;
  const open = state.integers.filter((j) => domain.globalLower[j] < domain.globalUpper[j]);
  const priority = new Float64Array(point.length);
  for (const j of open) priority[j] = (Math.abs(reducedCosts[j]) + 1e-6) * (0.5 + scatter(j, iterations));
  const agreed = open.filter((j) => Math.abs(point[j] - (guide ? guide[j] : Math.round(point[j]))) < 1e-4);
  agreed.sort((a, b) => priority[b] - priority[a]);
  const start = domain.trail.length;
  let fixed = open.reduce((count, j) => count + (domain.isFixed(j) ? 1 : 0), 0);
  const isCounted = new Uint8Array(point.length);
  for (const j of agreed) {
    if (fixed >= fixedShare * open.length) break;
    const mark = domain.trail.length;
    tryTightening(state, lowerSide(j), Math.round(point[j]));
    tryTightening(state, upperSide(j), Math.round(point[j]));
    for (let place = mark; place < domain.trail.length; place++) {
      const column = domain.trail[place] >> 1;
      if (!state.problem.integer[column] || !domain.isFixed(column) || isCounted[column]) continue;
      isCounted[column] = 1;
      fixed++;
    }
  }
  for (const j of guide ? [] : state.fractional) {
    tryTightening(state, lowerSide(j), roundDown(point[j]));
    tryTightening(state, upperSide(j), roundUp(point[j]));
  }
  const subproblem = fixed >= MIN_FIXED_SHARE * open.length ? state.subproblem() : undefined;
  domain.undo(start);
  state.charge(20 * open.length);
  if (!subproblem) return 'unfinished';
  const { objective } = session;
  const inner: Run = {
    ...run,
    depth: run.depth + 1,
    gap: session.gap / 4,
    nodeLimit: NODE_LIMIT,
    workLimit: Math.min(workLimit, run.workLimit),
    nodes: 0,
    restarts: 0,
    heuristicWork: 0,
    bound: -Infinity,
  };
  yield* run.search(session, subproblem, inner);
  if (session.objective < objective) return 'improved';
  return inner.bound >= session.closingBound(inner.gap) ? 'exhausted' : 'unfinished';
}
