import { grown, NO_FLOATS, NO_INTEGERS } from './arrays.ts';
import { SparseLines } from './sparse-lines.ts';

/** Smaller entries are rounding noise. */
export const DROP_TOLERANCE = 1e-14;
/** No smaller entry becomes a pivot. */
export const SINGULAR_TOLERANCE = 1e-11;

/**
 * The triangular factors of a matrix whose columns stand at *positions*. Pivots are numbered by *slot*, in the order of
 * elimination, and the factors are indexed by slot, so that a triangular solve is one sweep up or down.
 */
export class Factors {
  slotCount = 0;
  /** −1 where a row or position has no pivot. */
  slotOfRow = NO_INTEGERS;
  slotOfPosition = NO_INTEGERS;
  /** −1 for a slot that an update has made for a column. */
  rowOfSlot = NO_INTEGERS;
  positionOfSlot = NO_INTEGERS;
  /** Zero for a slot that an update has retired. */
  inversePivot = NO_FLOATS;
  /** L has a unit diagonal. Its columns are empty before the slot `lowerFirst`, until an update. */
  readonly lowerColumns = new SparseLines();
  readonly upperColumns = new SparseLines();
  lowerFirst = 0;
  /** The slots before this hold columns with a single entry, so no other part of a solution depends on theirs. */
  unitCount = 0;
  /** Where the entries in those slots begin, in each column of U. */
  upperCoreEnd = NO_INTEGERS;
  /** The least size of a pivot against the largest entry of its column. */
  pivotThreshold = 0.1;
  work = 0;

  /** Gives a pivot the next slot. */
  addPivot(row: number, position: number, pivot: number): number {
    const slot = this.slotCount++;
    this.slotOfRow[row] = slot;
    this.slotOfPosition[position] = slot;
    this.rowOfSlot[slot] = row;
    this.positionOfSlot[slot] = position;
    this.inversePivot[slot] = 1 / pivot;
    return slot;
  }

  /** Ends the last column of U at `end`, with the entries in unit slots last. */
  closeUpperColumn(slot: number, end: number): void {
    const { start, index, value } = this.upperColumns;
    const { unitCount } = this;
    let coreEnd = start[slot];
    for (let k = coreEnd; k < end; k++) {
      const target = index[k];
      if (target < unitCount) continue;
      const entry = value[k];
      index[k] = index[coreEnd];
      value[k] = value[coreEnd];
      index[coreEnd] = target;
      value[coreEnd++] = entry;
    }
    this.upperCoreEnd[slot] = coreEnd;
    this.upperColumns.close(slot, end);
  }

  reserveSlots(count: number): void {
    if (count <= this.rowOfSlot.length) return;
    this.slotOfRow = grown(this.slotOfRow, count);
    this.slotOfPosition = grown(this.slotOfPosition, count);
    this.rowOfSlot = grown(this.rowOfSlot, count);
    this.positionOfSlot = grown(this.positionOfSlot, count);
    this.inversePivot = grown(this.inversePivot, count);
    this.upperCoreEnd = grown(this.upperCoreEnd, count);
    this.lowerColumns.reserveLines(count);
    this.upperColumns.reserveLines(count);
  }
}
