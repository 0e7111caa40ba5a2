import type { SparseRow } from '../engine/problem.ts';
import type { IncrementalLp } from '../engine/simplex/types.ts';

/** A row of an LP whose position follows the removal of other rows. It is −1 once the row itself is gone. */
export interface TrackedRow {
  index: number;
  /** For how many agings in a row it has not been binding. */
  idle: number;
  /** After how many it may go. Infinity keeps it for good. */
  readonly patience: number;
}

export const FOR_GOOD = Number.POSITIVE_INFINITY;

/** Adds rows to an LP, and takes out those that have long been idle. */
export class RowLedger {
  private rows: TrackedRow[] = [];

  constructor(private readonly lp: IncrementalLp) {}

  add({ lower, upper, indices, values }: SparseRow, patience: number): TrackedRow {
    const row = { index: this.lp.addRow(lower, upper, indices, values), idle: 0, patience };
    this.rows.push(row);
    return row;
  }

  /** Call after an optimal solve. */
  age(): void {
    for (const row of this.rows)
      if (row.patience < Infinity) row.idle = this.lp.isRowBasic(row.index) ? row.idle + 1 : 0;
  }

  /** Returns how many rows went. */
  removeIdle(): number {
    const stale = this.rows.filter((row) => row.idle >= row.patience);
    if (stale.length === 0) return 0;
    this.lp.removeRows(stale.map((row) => row.index));
    for (const row of stale) row.index = -1;
    this.rows = this.rows.filter((row) => row.index >= 0);
    const first = this.lp.rowCount - this.rows.length;
    this.rows.forEach((row, position) => {
      row.index = first + position;
    });
    return stale.length;
  }
}
