import type { SparseRow } from '../engine/problem.ts';
import type { Simplex } from '../engine/simplex/simplex.ts';

/** A row of an LP whose position follows the removal of other rows. It is −1 once the row itself is gone. */
export interface TrackedRow {
  index: number;
  /** For how many agings in a row it has not been binding. */
  idle: number;
  /** After how many it may go. Infinity keeps it for good. */
  readonly patience: number;
}

/** The bounds of all of an LP's rows, and the entries and ages of its last ones. */
export interface SavedRows {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** By row among the last ones. `ends` counts entries. */
  readonly ends: Int32Array;
  readonly idle: Int32Array;
  readonly patience: Float64Array;
  readonly columns: Int32Array;
  readonly values: Float64Array;
}

export const FOR_GOOD = Infinity;

/** Adds rows to an LP, and takes out those that have long been idle. */
export class RowLedger {
  private rows: TrackedRow[] = [];

  constructor(private readonly lp: Simplex) {}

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

  /** The rows from `first` on must be this ledger's. */
  save(first: number): SavedRows {
    const { rowLower, rowUpper, rowStart, entryColumn, entryValue } = this.lp.toProblem();
    const last = this.rows.filter(({ index }) => index >= first);
    const offset = rowStart[first];
    return {
      lower: rowLower,
      upper: rowUpper,
      ends: rowStart.slice(first + 1).map((end) => end - offset),
      idle: new Int32Array(last.map(({ idle }) => idle)),
      patience: new Float64Array(last.map(({ patience }) => patience)),
      columns: entryColumn.slice(offset),
      values: entryValue.slice(offset),
    };
  }

  /** Into an LP that has all the columns, and the rows before those that were saved. */
  restore({ lower, upper, ends, idle, patience, columns, values }: SavedRows): void {
    const { lp } = this;
    const first = lp.rowCount;
    for (let row = 0; row < first; row++) lp.setRowBounds(row, lower[row], upper[row]);
    for (let row = 0, start = 0; row < ends.length; start = ends[row++]) {
      const entries = [columns.subarray(start, ends[row]), values.subarray(start, ends[row])] as const;
      const index = lp.addRow(lower[first + row], upper[first + row], ...entries);
      this.rows.push({ index, idle: idle[row], patience: patience[row] });
    }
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
