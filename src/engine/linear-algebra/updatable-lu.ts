import { grown, NO_FLOATS, NO_INTEGERS } from './arrays.ts';
import { eliminate } from './elimination.ts';
import { Factors } from './factors.ts';
import type { IndexedVector } from './indexed-vector.ts';
import { SlotVector } from './slot-vector.ts';
import { type Lines, SparseLines } from './sparse-lines.ts';

const DENSE_ABOVE = 0.25;

/** Names one state of the factors, for `rollBack`. */
export interface LuVersion {
  readonly updateCount: number;
  readonly stamp: number;
}

/**
 * An LU factorisation with Forrest-Tomlin updates. An update only appends: the new column of U gets a new last slot,
 * and a new last row of L carries the old slot's row there. The old slot's entries stay behind, harmless with a zero
 * inverse pivot. That spares the search for them, lets updates be undone, and keeps every solve two sparse sweeps.
 */
export class UpdatableLu extends Factors {
  size = 0;
  updateCount = 0;
  /** The work of the last factorisation. */
  factorWork = 0;
  /** Roughly the work that solves have spent on updates since then. */
  updateWork = 0;
  private readonly lowerRows = new SparseLines();
  private readonly upperRows = new SparseLines();
  /** By update: the slot that it retired (−1 if it added a row), and that slot's inverse pivot. */
  private retiredSlot = NO_INTEGERS;
  private retiredInversePivot = NO_FLOATS;
  /** By update count: a number that no other state of the factors has had. */
  private stamps = grown(NO_FLOATS, 1);
  private lastStamp = 0;
  private factorEntries = 0;
  private readonly vector = new SlotVector();
  /** The halfway results of the last solves made for an update. */
  private readonly spike = new SparseLines();
  private readonly halfRow = new SparseLines();

  /** False if the matrix is singular or not square. `slotOfRow` and `slotOfPosition` then say what is left over. */
  factorise(size: number, matrix: Lines, columnAt: Int32Array, width: number): boolean {
    const workBefore = this.work;
    this.reserve(Math.max(size, width) + 1);
    eliminate(this, size, matrix, columnAt, width);
    this.size = size;
    this.updateCount = this.updateWork = 0;
    this.stamps[0] = ++this.lastStamp;
    if (this.slotCount < Math.max(size, width)) return false;
    this.lowerRows.transpose(this.lowerColumns, this.lowerFirst, size, size, 0);
    this.upperRows.transpose(this.upperColumns, 0, size, size, 3);
    this.factorEntries = this.upperColumns.used + this.lowerRows.used;
    this.factorWork = this.work - workBefore;
    return true;
  }

  /** Solves B·x = b in place: b is indexed by row and x by position. */
  solve(vector: IndexedVector, forUpdate: boolean): void {
    this.solveWith(vector, forUpdate, this.upperColumns.end);
  }

  /** Like `solve`, but cheaper, with a result that is right only at the nonzeros of `wanted`. */
  solveAt(vector: IndexedVector, wanted: IndexedVector): void {
    if (wanted.count > DENSE_ABOVE * this.size) {
      this.solve(vector, false);
      return;
    }
    this.solveWith(vector, false, this.upperCoreEnd);
    const { start, end, index, value } = this.upperRows;
    const { slotOfPosition, positionOfSlot, inversePivot, unitCount } = this;
    const { values } = vector;
    let work = wanted.count;
    for (let at = 0; at < wanted.count; at++) {
      const position = wanted.indices[at];
      const slot = slotOfPosition[position];
      if (slot >= unitCount) continue;
      let sum = 0;
      for (let k = start[slot], stop = end[slot]; k < stop; k++) {
        if (inversePivot[index[k]] !== 0) sum += value[k] * values[positionOfSlot[index[k]]];
      }
      if (sum !== 0) vector.add(position, -sum * inversePivot[slot]);
      work += end[slot] - start[slot];
    }
    this.work += work;
  }

  private solveWith(vector: IndexedVector, forUpdate: boolean, upperEnd: Int32Array): void {
    const { vector: inner, slotCount } = this;
    inner.dense = vector.density > DENSE_ABOVE || vector.count > DENSE_ABOVE * this.size;
    inner.take(vector, this.slotOfRow);
    this.work += inner.sweepUp(this.lowerColumns, null, 0, slotCount);
    if (forUpdate) inner.copyTo(this.spike, 0, slotCount);
    this.work += inner.sweepDown(
      this.upperColumns,
      upperEnd,
      this.inversePivot,
      slotCount,
      this.positionOfSlot,
      vector,
    );
    this.recordSolve(vector);
  }

  /** Solves Bᵀ·y = c in place: c is indexed by position and y by row. */
  solveTransposed(vector: IndexedVector, forUpdate: boolean): void {
    const inner = this.vector;
    const first = vector.count === 1 ? this.slotOfPosition[vector.indices[0]] : 0;
    inner.dense = vector.density > DENSE_ABOVE || vector.count > DENSE_ABOVE * this.size;
    inner.take(vector, this.slotOfPosition);
    this.work += inner.sweepUp(this.upperRows, this.inversePivot, first, this.slotCount);
    if (forUpdate) inner.copyTo(this.halfRow, first, this.slotCount);
    this.work += inner.sweepDown(this.lowerRows, this.lowerRows.end, null, this.slotCount, this.rowOfSlot, vector);
    this.recordSolve(vector);
  }

  /**
   * Puts a new column at a position. It must follow a `solve` of that column, whose result there was `pivot`, and a
   * `solveTransposed` of the position's unit vector, both made for an update.
   */
  replaceColumn(position: number, pivot: number): void {
    const retired = this.slotOfPosition[position];
    const inverse = this.inversePivot[retired];
    const slot = this.addSlot(position, retired, -1 / inverse, inverse / pivot);
    const { upperColumns, upperRows, inversePivot } = this;
    const { index, value, used } = this.spike;
    inversePivot[retired] = 0;
    upperColumns.open(slot, used);
    const { index: upperIndex, value: upperValue } = upperColumns;
    let at = upperColumns.start[slot];
    for (let k = 0; k < used; k++) {
      if (inversePivot[index[k]] === 0) continue;
      upperIndex[at] = index[k];
      upperValue[at++] = value[k];
      upperRows.push(index[k], slot, value[k]);
    }
    this.closeUpperColumn(slot, at);
    this.work += 4 * used;
  }

  /**
   * Borders the matrix with a last row, and a last column that holds only `diagonal`. It must follow a
   * `solveTransposed` of the row's other entries, made for an update.
   */
  appendRow(diagonal: number): void {
    const row = this.size++;
    const slot = this.addSlot(row, -1, 1, 1 / diagonal);
    this.slotOfRow[row] = slot;
    this.rowOfSlot[slot] = row;
    this.upperColumns.open(slot, 0);
    this.closeUpperColumn(slot, this.upperColumns.used);
  }

  version(): LuVersion {
    return { updateCount: this.updateCount, stamp: this.stamps[this.updateCount] };
  }

  /** Undoes the column replacements made since a version. False if that version is gone. */
  rollBack({ updateCount, stamp }: LuVersion): boolean {
    if (updateCount > this.updateCount || this.stamps[updateCount] !== stamp) return false;
    while (this.updateCount > updateCount) {
      const update = --this.updateCount;
      const slot = --this.slotCount;
      const retired = this.retiredSlot[update];
      if (retired < 0) return false;
      dropLastLine(this.upperColumns, this.upperRows, slot);
      dropLastLine(this.lowerRows, this.lowerColumns, slot);
      this.inversePivot[retired] = this.retiredInversePivot[update];
      this.slotOfPosition[this.positionOfSlot[slot]] = retired;
    }
    return true;
  }

  /** Adds a last slot, whose row of L is `scale` times the halfway row. */
  private addSlot(position: number, retired: number, scale: number, inversePivot: number): number {
    const slot = this.slotCount++;
    const update = this.updateCount++;
    const { lowerRows, lowerColumns } = this;
    const { index, value, used } = this.halfRow;
    this.reserve(slot + 1);
    this.positionOfSlot[slot] = position;
    this.slotOfPosition[position] = slot;
    this.inversePivot[slot] = inversePivot;
    this.upperRows.open(slot, 4);
    this.rowOfSlot[slot] = -1;
    lowerColumns.open(slot, 2);
    if (update >= this.retiredSlot.length) {
      this.retiredSlot = grown(this.retiredSlot, update + 32);
      this.retiredInversePivot = grown(this.retiredInversePivot, update + 32);
      this.stamps = grown(this.stamps, this.retiredSlot.length + 1);
    }
    this.retiredSlot[update] = retired;
    if (retired >= 0) this.retiredInversePivot[update] = this.inversePivot[retired];
    this.stamps[update + 1] = ++this.lastStamp;
    lowerRows.open(slot, used);
    for (let k = 0; k < used; k++) {
      lowerRows.push(slot, index[k], scale * value[k]);
      lowerColumns.push(index[k], slot, scale * value[k]);
    }
    this.work += 4 * used;
    return slot;
  }

  private recordSolve(vector: IndexedVector): void {
    const density = vector.count / (this.size + 1);
    vector.density += 0.1 * (density - vector.density);
    const added = this.upperColumns.used + this.lowerRows.used - this.factorEntries;
    this.updateWork += Math.min(1, 3 * density) * (added + 8 * this.updateCount);
  }

  private reserve(slotCount: number): void {
    if (slotCount <= this.rowOfSlot.length) return;
    this.reserveSlots(slotCount + 16);
    const capacity = this.rowOfSlot.length;
    this.lowerRows.reserveLines(capacity);
    this.upperRows.reserveLines(capacity);
    this.vector.reserve(capacity);
    this.spike.reserveLines(1);
    this.halfRow.reserveLines(1);
  }
}

/** Removes the last line of a factor, and its entries from the factor's transposed copy. */
function dropLastLine(lines: SparseLines, transposed: SparseLines, line: number): void {
  for (let k = lines.start[line]; k < lines.end[line]; k++) transposed.end[lines.index[k]]--;
  lines.used = lines.start[line];
}
