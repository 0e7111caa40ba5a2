import type { SparseRow } from '../engine/problem.ts';
import type { IncrementalLp } from '../engine/simplex/types.ts';

/** A row of an LP whose position follows the removal of other rows. It is −1 once the row itself is gone. */
export interface TrackedRow {
  index: number;
  /** For how many agings in a row it has not been binding. */
  idle: number;
  readonly removable: boolean;
}

/** Adds rows to an LP, and takes out the removable ones that have long been idle. */
export class RowLedger {
  private rows: TrackedRow[] = [];

  constructor(private readonly lp: IncrementalLp) {}

  get count(): number {
    return this.rows.length;
  }

  add({ lower, upper, indices, values }: SparseRow, removable: boolean): TrackedRow {
    const row = { index: this.lp.addRow(lower, upper, indices, values), idle: 0, removable };
    this.rows.push(row);
    return row;
  }

  /** Call after an optimal solve. */
  age(): void {
    for (const row of this.rows) if (row.removable) row.idle = this.lp.isRowBasic(row.index) ? row.idle + 1 : 0;
  }

  /** Returns how many rows went. */
  removeIdle(agings: number): number {
    const stale = this.rows.filter((row) => row.removable && row.idle >= agings);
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
