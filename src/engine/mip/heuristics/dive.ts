import { scatter } from '../../numerics.ts';
import { lowerSide, upperSide } from '../domain.ts';
import type { NodeStatus, SearchState } from '../state.ts';
import type { Task } from '../types.ts';

/** Which way to round a fractional column. The lowest rank is rounded first. */
export type DiveRule = (column: number, fraction: number) => { readonly up: boolean; readonly rank: number };

/** Switching things on keeps a commitment or location model feasible, and settles a partition fastest. */
export const upwardRule: DiveRule = (_, fraction) => ({ up: true, rank: 1 - fraction });

export const nearestRule =
  (salt: number): DiveRule =>
  (column, fraction) => {
    const up = fraction > 0.2 + 0.4 * scatter(column, salt);
    return { up, rank: (up ? 1 - fraction : fraction) + 0.2 * scatter(column, salt + 1) };
  };

export const guidedRule =
  (point: Float64Array, guide: Float64Array): DiveRule =>
  (column, fraction) => {
    const up = guide[column] > point[column];
    return { up, rank: up ? 1 - fraction : fraction };
  };

export const pseudocostRule =
  ({ pseudocosts }: SearchState): DiveRule =>
  (column, fraction) => {
    const downCost = pseudocosts.gain(upperSide(column)) * fraction + 1e-9;
    const upCost = pseudocosts.gain(lowerSide(column)) * (1 - fraction) + 1e-9;
    const up = fraction > 0.7 || (fraction > 0.3 && upCost < downCost);
    return { up, rank: up ? upCost / downCost : downCost / upCost };
  };

/** The share of the fractional columns that is rounded between two LP solves. */
const BATCH_SHARE = 0.1;
const MAX_REVERSALS = 10;

interface Step {
  readonly side: number;
  readonly value: number;
  readonly rank: number;
}

/** Rounds columns and solves again until the LP solution is whole. Leaves the bounds and the basis as they were. */
export function* dive(state: SearchState, rule: DiveRule, workLimit: number): Task {
  const { domain, session, point } = state;
  const start = domain.trail.length;
  const restore = state.relaxation.checkpoint();
  let status: NodeStatus = 'fractional';
  let reversals = 0;
  while (status === 'fractional' && reversals < MAX_REVERSALS && session.work < workLimit && !state.isOver) {
    const steps = state.fractional.map((column): Step => {
      const below = Math.floor(point[column]);
      const { up, rank } = rule(column, point[column] - below);
      return up ? { side: lowerSide(column), value: below + 1, rank } : { side: upperSide(column), value: below, rank };
    });
    steps.sort((a, b) => a.rank - b.rank);
    const mark = domain.trail.length;
    const batch = steps.slice(0, Math.ceil((steps.length * BATCH_SHARE) / (1 + reversals)));
    const { side, value } = steps[0];
    const reversed = { side: side ^ 1, value: side & 1 ? value + 1 : value - 1, rank: 0 };
    status = 'pruned';
    for (const attempt of batch.length > 1 ? [batch, [steps[0]], [reversed]] : [batch, [reversed]]) {
      for (const step of attempt) tryTightening(state, step.side, step.value);
      const { objective } = session;
      if (domain.trail.length > mark) status = yield* state.evaluate();
      if (status !== 'pruned' || session.objective < objective) break;
      domain.undo(mark);
      reversals++;
    }
  }
  domain.undo(start);
  restore();
}

/** Tightens a bound unless propagation refutes it. */
export function tryTightening({ domain }: SearchState, side: number, value: number): void {
  const mark = domain.trail.length;
  domain.tighten(side, value);
  if (!domain.propagate()) domain.undo(mark);
}
