import { roundDown, roundUp, scatter } from '../../numerics.ts';
import { lowerSide, upperSide } from '../domain.ts';
import type { Run, SearchState } from '../state.ts';
import type { Task } from '../types.ts';
import { tryTightening } from './dive.ts';

/** With fewer integer columns fixed than this, a sub-MIP is about as hard as the model. */
const MIN_FIXED_SHARE = 0.3;
const NODE_LIMIT = 300;
const SHORT_ROW = 6;
const UNLINKED = 1000;

/** `exhausted`: the neighbourhood holds nothing better. `unfinished`: it was too large to tell. */
export type Outcome = 'improved' | 'exhausted' | 'unfinished';

export interface Neighbourhood {
  /**
   * With a guide this is RINS (Danna, Rothberg and Le Pape, 2005), which fixes the columns on which it agrees with the
   * LP solution. Without, it is RENS (Berthold, 2014), which fixes the whole ones.
   */
  readonly guide: Float64Array | null;
  /** The share of those columns that stays free all the same. */
  readonly spared: number;
  /** Spare the columns that short rows link to the free ones, rather than those with small reduced costs. */
  readonly byLinks: boolean;
}

/** How many short rows lie between each column and the nearest of `sources`. Such rows tie one plant or site together. */
function linkDistances({ problem, domain }: SearchState, sources: readonly number[]): Float64Array {
  const { rowStart, entryColumn } = problem;
  const { start, row } = domain.columns;
  const distance = new Float64Array(problem.columnCount).fill(UNLINKED);
  const queue = sources.slice();
  for (const j of queue) distance[j] = 0;
  for (const j of queue) {
    for (let entry = start[j]; entry < start[j + 1]; entry++) {
      const i = row[entry];
      if (rowStart[i + 1] - rowStart[i] > SHORT_ROW) continue;
      for (let k = rowStart[i]; k < rowStart[i + 1]; k++) {
        if (distance[entryColumn[k]] < UNLINKED) continue;
        distance[entryColumn[k]] = Math.min(distance[j] + 1, UNLINKED - 1);
        queue.push(entryColumn[k]);
      }
    }
  }
  return distance;
}

/** Fixes the neighbourhood's columns in the domain, and returns the share of the open integer columns that is fixed. */
function confine(state: SearchState, { guide, spared, byLinks }: Neighbourhood): number {
  const { domain, point } = state;
  const { reducedCosts, iterations } = state.relaxation.lp;
  const open = state.integers.filter((j) => domain.globalLower[j] < domain.globalUpper[j]);
  const agrees = (j: number): boolean => Math.abs(point[j] - (guide ? guide[j] : Math.round(point[j]))) < 1e-4;
  const agreed = open.filter(agrees);
  const priority = byLinks
    ? linkDistances(
        state,
        open.filter((j) => !agrees(j)),
      )
    : new Float64Array(point.length);
  for (const j of agreed) {
    const price = (Math.abs(reducedCosts[j]) + 1e-6) * (0.5 + scatter(j, iterations));
    priority[j] += price / (1 + price);
  }
  agreed.sort((a, b) => priority[b] - priority[a]);
  const fixed = new Set(open.filter((j) => domain.isFixed(j)));
  for (const j of agreed) {
    if (spared > 0 && fixed.size >= (1 - spared) * agreed.length) break;
    const mark = domain.trail.length;
    tryTightening(state, lowerSide(j), Math.round(point[j]));
    tryTightening(state, upperSide(j), Math.round(point[j]));
    for (let place = mark; place < domain.trail.length; place++) {
      const column = domain.trail[place] >> 1;
      if (state.problem.integer[column] && domain.isFixed(column)) fixed.add(column);
    }
  }
  for (const j of guide ? [] : state.fractional) {
    tryTightening(state, lowerSide(j), roundDown(point[j]));
    tryTightening(state, upperSide(j), roundUp(point[j]));
  }
  state.charge(50 * open.length);
  return fixed.size / open.length;
}

/** Searches a sub-MIP around the LP solution. */
export function* searchNeighbourhood(
  state: SearchState,
  neighbourhood: Neighbourhood,
  workLimit: number,
): Task<Outcome> {
  const { domain, session, run } = state;
  const start = domain.trail.length;
  const fixedShare = confine(state, neighbourhood);
  const subproblem = fixedShare >= MIN_FIXED_SHARE ? state.subproblem() : undefined;
  domain.undo(start);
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
    bound: -Infinity,
    abandonedBound: Infinity,
  };
  yield* run.search(session, subproblem, inner);
  if (session.objective < objective) return 'improved';
  return inner.bound >= session.closingBound(inner.gap) ? 'exhausted' : 'unfinished';
}
