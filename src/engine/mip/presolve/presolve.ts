import type { Session } from '../session.ts';
import type { Subproblem } from '../state.ts';
import type { Task } from '../types.ts';
import { reduceColumns } from './column-rules.ts';
import { Reduction } from './reduction.ts';
import { mergeParallelRows, reduceRow } from './row-rules.ts';
import { Workspace } from './workspace.ts';

const MAX_PASSES = 20;
const MAX_ROW_SWEEPS = 20;

/**
 * Shrinks and tightens a model, keeping at least one optimum whatever rows on the `lazy` columns are added later.
 * Returns null if it is infeasible.
 */
export function* presolve(session: Session, { problem, lazy, basis }: Subproblem): Task<Reduction | null> {
  const model = new Workspace(problem, lazy, basis);
  // Bounds on continuous columns come last, since they hide the columns that are free to substitute.
  for (const boundContinuous of [false, true]) {
    if (boundContinuous) {
      mergeParallelRows(model);
      for (const row of model.rows) row.dirty = true;
    }
    for (let pass = 0; pass < MAX_PASSES && !session.isOver; pass++) {
      yield* sweepRows(session, model, boundContinuous);
      if (model.infeasible) return null;
      const before = model.changes;
      reduceColumns(model);
      if (model.changes === before) break;
    }
  }
  yield* sweepRows(session, model, false);
  return model.infeasible ? null : new Reduction(model);
}

function* sweepRows(session: Session, model: Workspace, boundContinuous: boolean): Task {
  for (let sweep = 0, before = -1; sweep < MAX_ROW_SWEEPS && model.changes > before; sweep++) {
    before = model.changes;
    session.work += model.work;
    model.work = 0;
    yield* session.pulse();
    for (const row of model.rows) {
      if (model.infeasible) return;
      if (row.alive && row.dirty) reduceRow(model, row, boundContinuous);
    }
  }
}
