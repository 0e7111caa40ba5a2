import type { Problem } from '../problem.ts';
import { grown, NO_FLOATS, NO_INTEGERS } from './arrays.ts';

/** Rows or columns of a sparse matrix: line k holds the entries from start[k] up to end[k]. */
export interface Lines {
  readonly start: Int32Array;
  readonly end: Int32Array;
  readonly index: Int32Array;
  readonly value: Float64Array;
}

/** Lines that can grow. One that runs out of room moves to the end of the storage, with twice as much. */
export class SparseLines implements Lines {
  start = NO_INTEGERS;
  end = NO_INTEGERS;
  limit = NO_INTEGERS;
  index = NO_INTEGERS;
  value = NO_FLOATS;
  /** The first place in the storage that no line owns. */
  used = 0;

  reserveLines(count: number): void {
    if (count <= this.start.length) return;
    this.start = grown(this.start, count);
    this.end = grown(this.end, count);
    this.limit = grown(this.limit, count);
  }

  reserveEntries(extra: number): void {
    if (this.used + extra <= this.index.length) return;
    this.index = grown(this.index, this.used + extra + 48);
    this.value = grown(this.value, this.used + extra + 48);
  }

  /** Starts an empty line with room for so many entries. */
  open(line: number, room: number): void {
    this.reserveEntries(room);
    this.start[line] = this.end[line] = this.used;
    this.limit[line] = this.used += room;
  }

  /** Ends the line opened last at `end`, and gives back the room that it did not use. */
  close(line: number, end: number): void {
    this.end[line] = this.limit[line] = this.used = end;
  }

  private moveToEnd(line: number): void {
    const from = this.start[line];
    const to = this.end[line];
    this.open(line, 2 * (to - from) + 4);
    const { index, value } = this;
    let at = this.start[line];
    for (let k = from; k < to; k++, at++) {
      index[at] = index[k];
      value[at] = value[k];
    }
    this.end[line] = at;
  }

  push(line: number, index: number, value: number): void {
    if (this.end[line] === this.limit[line]) this.moveToEnd(line);
    const at = this.end[line]++;
    this.index[at] = index;
    this.value[at] = value;
  }

  /** The place of an entry that the line is known to hold. */
  find(line: number, wanted: number): number {
    const index = this.index;
    let at = this.start[line];
    while (index[at] !== wanted) at++;
    return at;
  }

  /** Removes the entry at a place; the line's last entry takes it. */
  removeAt(line: number, at: number): void {
    const last = --this.end[line];
    this.index[at] = this.index[last];
    this.value[at] = this.value[last];
  }

  /** Frees the storage that the first so many lines do not use. */
  compact(lineCount: number): void {
    const { start, end, index, value } = this;
    this.index = new Int32Array(this.used);
    this.value = new Float64Array(this.used);
    let at = 0;
    for (let line = 0; line < lineCount; line++) {
      const from = start[line];
      start[line] = at;
      for (let k = from; k < end[line]; k++, at++) {
        this.index[at] = index[k];
        this.value[at] = value[k];
      }
      end[line] = this.limit[line] = at;
    }
    this.used = at;
  }

  /** Becomes the transpose of the source's lines from `first` up to `last`, with `spare` room in each new line. */
  transpose(source: Lines, first: number, last: number, lineCount: number, spare: number): void {
    this.reserveLines(lineCount);
    const { start, end, limit } = this;
    const { start: sourceStart, end: sourceEnd, index: sourceIndex, value: sourceValue } = source;
    limit.fill(spare, 0, lineCount);
    for (let line = first; line < last; line++) {
      for (let k = sourceStart[line], stop = sourceEnd[line]; k < stop; k++) limit[sourceIndex[k]]++;
    }
    let used = 0;
    for (let line = 0; line < lineCount; line++) {
      start[line] = end[line] = used;
      limit[line] = used += limit[line];
    }
    this.used = 0;
    this.reserveEntries(used);
    this.used = used;
    const { index, value } = this;
    for (let line = first; line < last; line++) {
      for (let k = sourceStart[line], stop = sourceEnd[line]; k < stop; k++) {
        const at = end[sourceIndex[k]]++;
        index[at] = line;
        value[at] = sourceValue[k];
      }
    }
  }
}

/** A problem's matrix by columns. */
export function byColumns({
  rowCount,
  columnCount,
  rowStart,
  entryColumn,
  entryValue,
}: Omit<Problem, 'offset' | 'integer'>): SparseLines {
  const columns = new SparseLines();
  const rows = { start: rowStart, end: rowStart.subarray(1), index: entryColumn, value: entryValue };
  columns.transpose(rows, 0, rowCount, columnCount, 0);
  return columns;
}
