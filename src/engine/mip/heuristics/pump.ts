import { lowerSide, upperSide } from '../domain.ts';
import { clamp, isWhole, scatter } from '../numerics.ts';
import { Relaxation } from '../relaxation.ts';
import type { SearchState } from '../state.ts';
import type { Task } from '../types.ts';
import { tryTightening } from './dive.ts';

const MAX_ROUNDS = 200;
/** The weight of the true objective falls by this factor each round. */
const COST_DECAY = 0.8;

/**
 * The feasibility pump with propagation (Fischetti and Salvagnin, 2009): rounds the LP solution, then moves to the
 * LP point nearest to the rounding, until the two meet.
 */
export function* pump(state: SearchState, workLimit: number): Task {
  const { domain, session, problem, integers } = state;
  const restore = state.relaxation.checkpoint();
  const start = domain.trail.length;
  const relaxation = new Relaxation(session, problem, domain);
  relaxation.rebuild();
  const { lp } = relaxation;
  const costScale = Math.sqrt(integers.length / (1e-9 + problem.cost.reduce((sum, cost) => sum + cost * cost, 0)));
  const salt = state.relaxation.lp.iterations;
  const seen = new Set<number>();
  let point = state.point;
  for (let round = 0; round < MAX_ROUNDS && session.work < workLimit && !state.isOver; round++) {
    let target = roundAll(state, point, salt + round, 0.2);
    if (seen.has(fingerprint(target))) {
      domain.undo(start);
      target = roundAll(state, point, salt + round, 1.2);
    }
    seen.add(fingerprint(target));
    if (integers.every((j) => domain.isFixed(j))) yield* state.evaluate();
    domain.undo(start);
    if (session.values) break;
    const weight = COST_DECAY ** (round + 1) * costScale;
    for (let j = 0; j < problem.columnCount; j++) {
      const pull = !problem.integer[j]
        ? 0
        : target[j] === domain.lower[j]
          ? 1
          : target[j] === domain.upper[j]
            ? -1
            : Math.sign(point[j] - target[j]);
      lp.setCost(j, pull * (1 + 0.1 * scatter(j, salt)) + weight * problem.cost[j]);
    }
    if ((yield* relaxation.solveAsIs(Infinity, Infinity)) !== 'optimal') break;
    point = lp.values.slice(0, problem.columnCount);
  }
  restore();
}

/** Fixes the integer columns, the surest first, and returns the rounding. `noise` widens the band of thresholds. */
function roundAll(state: SearchState, point: Float64Array, salt: number, noise: number): Float64Array {
  const { domain } = state;
  const target = new Float64Array(point.length);
  // Columns at zero come last: fixing the others usually settles them.
  const order = (j: number): number =>
    (isWhole(point[j]) && point[j] < 0.5 ? 2 : Math.ceil(point[j] - 1e-6) - point[j]) + noise * scatter(j, salt);
  const ranked = state.integers.map((column) => ({ column, rank: order(column) })).sort((a, b) => a.rank - b.rank);
  for (const { column } of ranked) {
    const threshold = isWhole(point[column]) ? 0.5 : 0.6 + noise * (scatter(column, salt + 1) - 0.5);
    const value = clamp(Math.floor(point[column] + threshold), domain.lower[column], domain.upper[column]);
    tryTightening(state, lowerSide(column), value);
    tryTightening(state, upperSide(column), value);
    target[column] = value;
  }
  state.charge(50 * ranked.length);
  return target;
}

const fingerprint = (values: Float64Array): number => values.reduce((sum, value, j) => sum + value * scatter(j, 0), 0);
