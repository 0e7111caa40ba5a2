import { pick } from '../linear-algebra/arrays.ts';
import { lift, remainder } from '../presolve/presolve.ts';
import type { Substitution, Workspace } from '../presolve/workspace.ts';
import type { Problem, SparseRow } from '../problem.ts';
import type { Basis } from '../simplex/types.ts';
import { Accumulator } from './sparse.ts';

/** How the columns of a smaller model stand for those of a larger one. Objective values are the same in both. */
export interface Space {
  lift(values: ArrayLike<number>): Float64Array;
  /** Keeps the values of the columns that are left. The result need not be feasible. */
  project(values: ArrayLike<number>): Float64Array;
  projectRow(row: SparseRow): SparseRow;
}

export function nest(outer: Space | undefined, inner: Space): Space {
  if (!outer) return inner;
  return {
    lift: (values) => outer.lift(inner.lift(values)),
    project: (values) => inner.project(outer.project(values)),
    projectRow: (row) => inner.projectRow(outer.projectRow(row)),
  };
}

/** The model that presolve leaves, and the way back. */
export class Reduction implements Space {
  readonly problem: Problem;
  readonly lazy: Uint8Array;
  /** The former index of each column that is left. */
  readonly columns: Int32Array;
  readonly basis: Basis;
  private readonly fixedValues: Float64Array;
  private readonly substitutions: readonly Substitution[];
  /** Each former column's new index, or -1. */
  private readonly newIndex: Int32Array;
  /** Each former column's place in `substitutions`, or -1. */
  private readonly substitutionIndex: Int32Array;
  private readonly sum: Accumulator;

  constructor(model: Workspace) {
    const { problem, rows, columns } = remainder(model);
    const count = model.cost.length;
    this.problem = problem;
    this.columns = columns;
    this.lazy = new Uint8Array(pick(model.lazy, columns));
    this.basis = {
      columns: new Uint8Array(pick(model.columns.status, columns)),
      rows: new Uint8Array(pick(model.rows.status, rows)),
    };
    this.fixedValues = model.columns.lower;
    this.substitutions = model.substitutions;
    this.newIndex = new Int32Array(count).fill(-1);
    this.substitutionIndex = new Int32Array(count).fill(-1);
    this.sum = new Accumulator(count);
    for (let j = 0; j < columns.length; j++) this.newIndex[columns[j]] = j;
    model.substitutions.forEach(({ column }, place) => {
      this.substitutionIndex[column] = place;
    });
  }

  lift(values: ArrayLike<number>): Float64Array {
    return lift(this.fixedValues, this.substitutions, this.columns, values);
  }

  project(values: ArrayLike<number>): Float64Array {
    return pick(values, this.columns);
  }

  projectRow(row: SparseRow): SparseRow {
    const { sum, substitutionIndex } = this;
    const pending: number[] = [];
    const add = (column: number, value: number): void => {
      if (substitutionIndex[column] >= 0 && sum.values[column] === 0) pending.push(substitutionIndex[column]);
      sum.add(column, value);
    };
    for (let k = 0; k < row.indices.length; k++) add(row.indices[k], row.values[k]);
    let shift = 0;
    while (pending.length > 0) {
      // In the order they were made, each substitution is needed once.
      for (const place of pending.splice(0).sort((a, b) => a - b)) {
        const { column, constant, indices, values } = this.substitutions[place];
        const weight = sum.values[column];
        if (weight === 0) continue;
        sum.values[column] = 0;
        shift += weight * constant;
        for (let k = 0; k < indices.length; k++) add(indices[k], weight * values[k]);
      }
    }
    const indices: number[] = [];
    const values: number[] = [];
    for (let k = 0; k < sum.count; k++) {
      const j = sum.indices[k];
      if (Math.abs(sum.values[j]) < 1e-13) continue;
      if (this.newIndex[j] < 0) shift += sum.values[j] * this.fixedValues[j];
      else {
        indices.push(this.newIndex[j]);
        values.push(sum.values[j]);
      }
    }
    sum.clear();
    return { lower: row.lower - shift, upper: row.upper - shift, indices, values };
  }
}
