import { grown, NO_FLOATS, NO_INTEGERS } from './arrays.ts';
import { eliminate } from './elimination.ts';
import { DROP_TOLERANCE, Factors } from './factors.ts';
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
 * An LU factorisation with Forrest-Tomlin updates. An update only appends: the new column gets a new last slot, and a
 * row transformation (an eta) carries the old slot's row there. The old slot's entries stay behind, harmless with a
 * zero inverse pivot. That spares the search for them, and lets updates be undone.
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
  private readonly etas = new SparseLines();
  /** By update: the slot that it retired (−1 if it added a row), and that slot's inverse pivot. */
  private retiredSlot = NO_INTEGERS;
  private retiredInversePivot = NO_FLOATS;
  /** By update count: a number that no other state of the factors has had. */
  private stamps = new Float64Array(1);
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
    this.updateCount = this.updateWork = this.etas.used = 0;
    this.stamps[0] = ++this.lastStamp;
    if (this.slotCount < Math.max(size, width)) return false;
    this.lowerRows.transpose(this.lowerColumns, this.lowerFirst, size, size, 0);
    this.upperRows.transpose(this.upperColumns, 0, size, size, 3);
    this.factorEntries = this.upperColumns.used;
    this.factorWork = this.work - workBefore;
    return true;
  }

  /** Solves B·x = b in place: b is indexed by row and x by position. */
  solve(vector: IndexedVector, forUpdate: boolean): void {
    const inner = this.vector;
    inner.dense = vector.density > DENSE_ABOVE || vector.count > DENSE_ABOVE * this.size;
    inner.take(vector, this.slotOfRow);
    this.work += inner.sweepUp(this.lowerColumns, null, this.lowerFirst, this.lowerLast);
    this.applyEtas();
    if (forUpdate) inner.copyTo(this.spike, 0, this.slotCount);
    this.work += inner.sweepDown(this.upperColumns, this.inversePivot, this.slotCount, this.positionOfSlot, vector);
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
    this.applyEtasTransposed();
    this.work += inner.sweepDown(this.lowerRows, null, this.slotCount, this.rowOfSlot, vector);
    this.recordSolve(vector);
  }

  /**
   * Puts a new column at a position. It must follow a `solve` of that column, whose result there was `pivot`, and a
   * `solveTransposed` of the position's unit vector, both made for an update.
   */
  replaceColumn(position: number, pivot: number): void {
    const retired = this.slotOfPosition[position];
    const inverse = this.inversePivot[retired];
    const slot = this.addSlot(position, retired, 1 / inverse, inverse / pivot);
    const { upperColumns, upperRows } = this;
    const { index, value, used } = this.spike;
    upperColumns.open(slot, used);
    const { index: upperIndex, value: upperValue } = upperColumns;
    let at = upperColumns.start[slot];
    for (let k = 0; k < used; k++) {
      if (index[k] === retired) continue;
      upperIndex[at] = index[k];
      upperValue[at++] = value[k];
      upperRows.push(index[k], slot, value[k]);
    }
    upperColumns.close(slot, at);
    this.inversePivot[retired] = 0;
    this.work += 4 * used;
  }

  /**
   * Borders the matrix with a last row, and a last column that holds only `diagonal`. It must follow a
   * `solveTransposed` of the row's other entries, made for an update.
   */
  appendRow(diagonal: number): void {
    const row = this.size++;
    const slot = this.addSlot(row, -1, -1, 1 / diagonal);
    this.slotOfRow[row] = slot;
    this.rowOfSlot[slot] = row;
    this.upperColumns.open(slot, 0);
  }

  version(): LuVersion {
    return { updateCount: this.updateCount, stamp: this.stamps[this.updateCount] };
  }

  /** Undoes the column replacements made since a version. False if that version is gone. */
  rollBack({ updateCount, stamp }: LuVersion): boolean {
    if (updateCount > this.updateCount || this.stamps[updateCount] !== stamp) return false;
    const { upperColumns, upperRows } = this;
    while (this.updateCount > updateCount) {
      const update = --this.updateCount;
      const slot = --this.slotCount;
      const retired = this.retiredSlot[update];
      if (retired < 0) return false;
      for (let k = upperColumns.start[slot]; k < upperColumns.end[slot]; k++) upperRows.end[upperColumns.index[k]]--;
      upperColumns.used = upperColumns.start[slot];
      this.etas.used = this.etas.start[update];
      this.inversePivot[retired] = this.retiredInversePivot[update];
      this.slotOfPosition[this.positionOfSlot[slot]] = retired;
    }
    return true;
  }

  /** Adds a last slot, whose eta is `scale` times the halfway row. */
  private addSlot(position: number, retired: number, scale: number, inversePivot: number): number {
    const slot = this.slotCount++;
    const update = this.updateCount++;
    const { etas } = this;
    const { index, value, used } = this.halfRow;
    this.reserve(slot + 1);
    this.positionOfSlot[slot] = position;
    this.slotOfPosition[position] = slot;
    this.inversePivot[slot] = inversePivot;
    this.upperRows.open(slot, 4);
    this.lowerRows.open(slot, 0);
    this.lowerColumns.open(slot, 0);
    if (update >= this.retiredSlot.length) {
      this.retiredSlot = grown(this.retiredSlot, update + 32);
      this.retiredInversePivot = grown(this.retiredInversePivot, update + 32);
      this.stamps = grown(this.stamps, this.retiredSlot.length + 1);
      etas.reserveLines(this.retiredSlot.length);
    }
    this.retiredSlot[update] = retired;
    if (retired >= 0) this.retiredInversePivot[update] = this.inversePivot[retired];
    this.stamps[update + 1] = ++this.lastStamp;
    etas.open(update, used);
    const { index: etaIndex, value: etaValue } = etas;
    let at = etas.start[update];
    for (let k = 0; k < used; k++) {
      if (index[k] === retired) continue;
      etaIndex[at] = index[k];
      etaValue[at++] = scale * value[k];
    }
    etas.close(update, at);
    return slot;
  }

  private applyEtas(): void {
    const { values, marks } = this.vector;
    const { end, index, value } = this.etas;
    const { retiredSlot, updateCount } = this;
    for (let update = 0, k = 0, slot = this.slotCount - updateCount; update < updateCount; update++, slot++) {
      const source = retiredSlot[update] < 0 ? slot : retiredSlot[update];
      let sum = values[source];
      values[source] = 0;
      for (const stop = end[update]; k < stop; k++) sum += value[k] * values[index[k]];
      if (!(Math.abs(sum) > DROP_TOLERANCE)) continue;
      values[slot] = sum;
      marks[slot >> 5] |= 1 << slot;
    }
    this.work += this.etas.used + 2 * updateCount;
  }

  private applyEtasTransposed(): void {
    const { values, marks, dense } = this.vector;
    const { start, end, index, value } = this.etas;
    for (let update = this.updateCount - 1, slot = this.slotCount - 1; update >= 0; update--, slot--) {
      const x = values[slot];
      if (x === 0) continue;
      const target = this.retiredSlot[update];
      if (target >= 0) {
        values[slot] = 0;
        values[target] = x;
        marks[target >> 5] |= 1 << target;
      }
      const stop = end[update];
      for (let k = start[update]; k < stop; k++) values[index[k]] += x * value[k];
      if (!dense) for (let k = start[update]; k < stop; k++) marks[index[k] >> 5] |= 1 << index[k];
      this.work += stop - start[update];
    }
  }

  private recordSolve(vector: IndexedVector): void {
    const density = vector.count / (this.size + 1);
    vector.density += 0.1 * (density - vector.density);
    const spikeEntries = this.upperColumns.used - this.factorEntries;
    this.updateWork += this.etas.used + 2 * this.updateCount + Math.min(1, 3 * density) * spikeEntries;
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
