import { withRows } from '../../engine/mip/sparse.ts';
import type { Problem, SparseRow } from '../../engine/problem.ts';
import { NO_ROWS } from '../../engine/problem.ts';
import { rowOf, type Term } from '../linear-form.ts';

/** What a row or column is, whose it is, and its period. */
export type Label = readonly [kind: string, owner: string, period: number];

/** Collects the columns and rows of a model. */
export class Builder {
  readonly columnLabels: Label[] = [];
  readonly rowLabels: Label[] = [];
  private readonly lower: number[] = [];
  private readonly upper: number[] = [];
  private readonly cost: number[] = [];
  private readonly integer: number[] = [];
  private readonly rows: SparseRow[] = [];

  column(label: Label, lower: number, upper: number, cost: number): number {
    this.lower.push(lower);
    this.upper.push(upper);
    this.cost.push(cost);
    this.integer.push(0);
    return this.columnLabels.push(label) - 1;
  }

  binary(label: Label, cost: number, lower = 0, upper = 1): number {
    const column = this.column(label, lower, upper, cost);
    this.integer[column] = 1;
    return column;
  }

  costOf(column: number): number {
    return this.cost[column];
  }

  /** The larger of its bounds' sizes. */
  sizeOf(column: number): number {
    return Math.max(-this.lower[column], this.upper[column]);
  }

  addCost(column: number, cost: number): void {
    this.cost[column] += cost;
  }

  row(label: Label, lower: number, upper: number, terms: readonly Term[]): number {
    this.rows.push(rowOf(lower, upper, terms));
    return this.rowLabels.push(label) - 1;
  }

  atMost(label: Label, upper: number, terms: readonly Term[]): number {
    return this.row(label, -Infinity, upper, terms);
  }

  atLeast(label: Label, lower: number, terms: readonly Term[]): number {
    return this.row(label, lower, Infinity, terms);
  }

  equal(label: Label, value: number, terms: readonly Term[]): number {
    return this.row(label, value, value, terms);
  }

  toProblem(): Problem {
    const columns: Problem = {
      columnCount: this.cost.length,
      offset: 0,
      cost: Float64Array.from(this.cost),
      columnLower: Float64Array.from(this.lower),
      columnUpper: Float64Array.from(this.upper),
      integer: Uint8Array.from(this.integer),
      ...NO_ROWS,
    };
    return withRows(columns, this.rows);
  }
}
