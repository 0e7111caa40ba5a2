import type { NamedProblem } from '../../src/engine/formats/named-problem.ts';
import { heatlineModel } from './solvers/heatline.ts';
import { highsModel, runHighs } from './solvers/highs.ts';

export type Edit =
  | { readonly column: number; readonly lower: number; readonly upper: number }
  | { readonly indices: number[]; readonly values: number[]; readonly upper: number };

/** The same few calls on either solver's incremental API. */
export interface Session {
  apply(edit: Edit): void;
  removeLastRow(): void;
  /** Solves and fetches the values, as a caller would. Infinity where infeasible, NaN where it failed. */
  solve(): { objective: number; values: ArrayLike<number> };
  dispose(): void;
}

export function heatlineSession(file: NamedProblem): Session {
  const model = heatlineModel(file);
  return {
    apply: (edit) => {
      if ('column' in edit) model.updateVariable(edit.column, { lower: edit.lower, upper: edit.upper });
      else
        model.addConstraint({ terms: edit.indices.map((column, at) => [column, edit.values[at]]), upper: edit.upper });
    },
    removeLastRow: () => model.removeConstraints([model.constraintCount - 1]),
    solve: () => {
      const { status, objective, values } = model.solve();
      return { objective: objective ?? (status === 'infeasible' ? Infinity : Number.NaN), values: values ?? [] };
    },
    dispose: () => undefined,
  };
}

export function highsSession(file: NamedProblem): Session {
  const model = highsModel(file);
  return {
    apply: (edit) => {
      if ('column' in edit) model.changeColBounds(edit.column, edit.lower, edit.upper);
      else model.addRow(-Infinity, edit.upper, edit);
    },
    removeLastRow: () => model.deleteRows({ kind: 'set', indices: [model.getDimensions().numRows - 1] }),
    solve: () => {
      const status = runHighs(model);
      if (status !== 'optimal') return { objective: status === 'infeasible' ? Infinity : Number.NaN, values: [] };
      return { objective: model.getObjectiveValue(), values: model.getSolution().colValue };
    },
    dispose: () => model.dispose(),
  };
}

const TERMS_PER_ROW = 10;
/** How far an edit pulls values toward their lower bounds, as a share of the distance. */
const BOUND_PULL = 0.2;
const ROW_PULL = 0.02;
const ATTEMPTS_PER_EDIT = 5;

/**
 * A repeatable series of edits, each of which cuts off the last optimum and leaves the model feasible, as a dive or
 * a cutting-plane loop does. HiGHS finds it in a run that is not timed.
 */
export function planEdits(file: NamedProblem, kind: 'bound' | 'row', count: number): Edit[] {
  const { columnLower } = file.problem;
  const columnUpper = file.problem.columnUpper.slice();
  const session = highsSession(file);
  let { values } = session.solve();
  let seed = 738;
  const edits: Edit[] = [];
  for (let attempt = 0; attempt < ATTEMPTS_PER_EDIT * count && edits.length < count; attempt++) {
    const room = (column: number): number => values[column] - columnLower[column];
    const movable = [...columnLower.keys()].filter((column) => room(column) > 1e-3 && room(column) < Infinity);
    if (movable.length === 0) break;
    const pick = (): number => {
      seed = (seed * 48271) % 2147483647;
      return movable[seed % movable.length];
    };
    let edit: Edit;
    if (kind === 'bound') {
      const column = pick();
      edit = { column, lower: columnLower[column], upper: values[column] - BOUND_PULL * room(column) };
    } else {
      const indices = [...new Set(Array.from({ length: TERMS_PER_ROW }, pick))];
      const upper = indices.reduce((sum, column) => sum + values[column] - ROW_PULL * room(column), 0);
      edit = { indices, values: indices.map(() => 1), upper };
    }
    session.apply(edit);
    const result = session.solve();
    if (Number.isFinite(result.objective)) {
      edits.push(edit);
      values = result.values;
      if ('column' in edit) columnUpper[edit.column] = edit.upper;
    } else if ('column' in edit) {
      session.apply({ ...edit, upper: columnUpper[edit.column] });
    } else {
      session.removeLastRow();
    }
  }
  session.dispose();
  return edits;
}
