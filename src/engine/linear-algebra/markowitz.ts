import { grown, NO_FLOATS, NO_INTEGERS } from './arrays.ts';
import { CountLists } from './count-lists.ts';
import { DROP_TOLERANCE, type Factors, SINGULAR_TOLERANCE } from './factors.ts';
import { SparseLines } from './sparse-lines.ts';

const LINES_SEARCHED = 4;
const DENSE_SHARE = 0.6;

/** Gaussian elimination of the nucleus, the part of a matrix that is left once its singletons are gone. */
export class Markowitz {
  /** The active submatrix by position, which the caller fills. */
  readonly columns = new SparseLines();
  /** Its pattern by row, which the caller fills too. */
  readonly rows = new SparseLines();
  /** The entries of U that arise in the nucleus: by position, and indexed by slot. */
  readonly upper = new SparseLines();
  private readonly columnLists = new CountLists();
  private readonly rowLists = new CountLists();
  private largest = NO_FLOATS;
  private multiplier = NO_FLOATS;
  private seenAt = NO_INTEGERS;
  private dense = NO_FLOATS;
  private entryCount = 0;
  private pivotRow = 0;
  private pivotPosition = 0;

  /** Pivots until nothing usable is left of the listed rows and positions. Both lists are overwritten. */
  eliminate(factors: Factors, rowList: Int32Array, positionList: Int32Array): void {
    this.prepare(factors, rowList, positionList);
    let height = rowList.length;
    let width = positionList.length;
    for (; height > 0 && width > 0; height--, width--) {
      if (this.entryCount > DENSE_SHARE * height * width) {
        keepUnpivoted(rowList, factors.slotOfRow);
        keepUnpivoted(positionList, factors.slotOfPosition);
        this.eliminateDense(factors, rowList, height, positionList, width);
        return;
      }
      if (!this.choosePivot(factors, Math.max(height, width))) return;
      this.pivot(factors);
    }
  }

  private prepare(factors: Factors, rowList: Int32Array, positionList: Int32Array): void {
    const { columns, rows, upper } = this;
    const size = factors.rowOfSlot.length;
    const longest = Math.max(rowList.length, positionList.length);
    this.largest = grown(this.largest, size);
    this.multiplier = grown(this.multiplier, size);
    this.seenAt = grown(this.seenAt, size);
    this.columnLists.reset(size, longest);
    this.rowLists.reset(size, longest);
    upper.reserveLines(size);
    upper.used = 0;
    this.entryCount = 0;
    for (let k = 0; k < positionList.length; k++) {
      const position = positionList[k];
      const count = columns.end[position] - columns.start[position];
      this.columnLists.insert(position, count);
      this.largest[position] = -1;
      this.entryCount += count;
      upper.open(position, count + 2);
    }
    for (let k = 0; k < rowList.length; k++) {
      const row = rowList[k];
      this.rowLists.insert(row, rows.end[row] - rows.start[row]);
    }
  }

  private largestIn(position: number): number {
    let largest = this.largest[position];
    if (largest >= 0) return largest;
    const { start, end, value } = this.columns;
    largest = 0;
    for (let k = start[position]; k < end[position]; k++) {
      const size = Math.abs(value[k]);
      if (size > largest) largest = size;
    }
    this.largest[position] = largest;
    return largest;
  }

  /** Looks through the shortest few lines for the stable pivot that can cause the least fill. */
  private choosePivot(factors: Factors, longest: number): boolean {
    const { columns, rows, columnLists, rowLists } = this;
    const { start, end, index, value } = columns;
    const threshold = factors.pivotThreshold;
    let leastFill = Infinity;
    let searched = 0;
    for (let count = 1; count <= longest; count++) {
      const unbeatable = (count - 1) * (count - 1);
      for (let position = columnLists.first[count]; position >= 0; position = columnLists.next[position]) {
        const least = Math.max(threshold * this.largestIn(position), SINGULAR_TOLERANCE);
        for (let k = start[position]; k < end[position]; k++) {
          const row = index[k];
          const fill = (count - 1) * (rows.end[row] - rows.start[row] - 1);
          if (fill >= leastFill || Math.abs(value[k]) < least) continue;
          leastFill = fill;
          this.pivotRow = row;
          this.pivotPosition = position;
        }
        if (leastFill <= unbeatable || (++searched >= LINES_SEARCHED && leastFill < Infinity)) return true;
      }
      for (let row = rowLists.first[count]; row >= 0; row = rowLists.next[row]) {
        for (let k = rows.start[row]; k < rows.end[row]; k++) {
          const position = rows.index[k];
          const fill = (count - 1) * (end[position] - start[position] - 1);
          if (fill >= leastFill) continue;
          const size = Math.abs(value[columns.find(position, row)]);
          if (size < SINGULAR_TOLERANCE || size < threshold * this.largestIn(position)) continue;
          leastFill = fill;
          this.pivotRow = row;
          this.pivotPosition = position;
        }
        if (leastFill <= count * (count - 1) || (++searched >= LINES_SEARCHED && leastFill < Infinity)) return true;
      }
    }
    return leastFill < Infinity;
  }

  private pivot(factors: Factors): void {
    const { columns, rows, rowLists, columnLists, multiplier, pivotRow, pivotPosition } = this;
    const lower = factors.lowerColumns;
    const pivotAt = columns.find(pivotPosition, pivotRow);
    const pivot = columns.value[pivotAt];
    const slot = factors.addPivot(pivotRow, pivotPosition, pivot);
    columns.removeAt(pivotPosition, pivotAt);
    rows.removeAt(pivotRow, rows.find(pivotRow, pivotPosition));
    columnLists.remove(pivotPosition);
    rowLists.remove(pivotRow);

    const height = columns.end[pivotPosition] - columns.start[pivotPosition];
    lower.open(slot, height);
    for (let k = columns.start[pivotPosition]; k < columns.end[pivotPosition]; k++) {
      const row = columns.index[k];
      multiplier[row] = columns.value[k] / pivot;
      this.seenAt[row] = -1;
      lower.push(slot, row, multiplier[row]);
      rows.removeAt(row, rows.find(row, pivotPosition));
    }
    this.entryCount -= height + 1;

    for (let k = rows.start[pivotRow]; k < rows.end[pivotRow]; k++) {
      const position = rows.index[k];
      const before = columns.end[position] - columns.start[position];
      const at = columns.find(position, pivotRow);
      const entry = columns.value[at];
      columns.removeAt(position, at);
      this.upper.push(position, slot, entry);
      if (height > 0) this.updateColumn(position, entry, lower, slot);
      const after = columns.end[position] - columns.start[position];
      this.entryCount += after - before;
      this.largest[position] = -1;
      columnLists.remove(position);
      columnLists.insert(position, after);
      factors.work += 20 + 2 * (before + height);
    }

    for (let k = lower.start[slot]; k < lower.end[slot]; k++) {
      const row = lower.index[k];
      multiplier[row] = 0;
      rowLists.remove(row);
      rowLists.insert(row, rows.end[row] - rows.start[row]);
    }
    factors.work += 60 + 20 * height;
  }

  /** Subtracts `entry` times the new column of L from an active column. */
  private updateColumn(position: number, entry: number, lower: SparseLines, slot: number): void {
    const { columns, rows, multiplier, seenAt } = this;
    const { index, value } = columns;
    let missing = lower.end[slot] - lower.start[slot];
    for (let k = columns.end[position] - 1, first = columns.start[position]; k >= first; k--) {
      const row = index[k];
      const factor = multiplier[row];
      if (factor === 0) continue;
      seenAt[row] = position;
      missing--;
      value[k] -= factor * entry;
      if (Math.abs(value[k]) > DROP_TOLERANCE) continue;
      columns.removeAt(position, k);
      rows.removeAt(row, rows.find(row, position));
    }
    for (let k = lower.start[slot]; missing > 0 && k < lower.end[slot]; k++) {
      const row = lower.index[k];
      if (seenAt[row] === position) continue;
      missing--;
      const fill = -lower.value[k] * entry;
      if (Math.abs(fill) <= DROP_TOLERANCE) continue;
      columns.push(position, row, fill);
      rows.push(row, position, 0);
    }
  }

  /** Finishes with partial pivoting on a full array, column by column. */
  private eliminateDense(
    factors: Factors,
    rowList: Int32Array,
    height: number,
    positionList: Int32Array,
    width: number,
  ): void {
    const dense = this.gatherDense(rowList, height, positionList, width);
    const lower = factors.lowerColumns;
    for (let column = 0, done = 0; column < width && done < height; column++) {
      const base = column * height;
      let best = done;
      for (let i = done + 1; i < height; i++) if (Math.abs(dense[base + i]) > Math.abs(dense[base + best])) best = i;
      const pivot = dense[base + best];
      if (Math.abs(pivot) < SINGULAR_TOLERANCE) continue;
      const slot = factors.addPivot(rowList[best], positionList[column], pivot);
      // The first open row takes the pivot row's place, here and in each later column.
      rowList[best] = rowList[done];
      dense[base + best] = dense[base + done];
      lower.open(slot, height - done);
      for (let i = done + 1; i < height; i++) {
        dense[base + i] /= pivot;
        if (Math.abs(dense[base + i]) > DROP_TOLERANCE) lower.push(slot, rowList[i], dense[base + i]);
      }
      for (let other = column + 1; other < width; other++) {
        const target = other * height;
        const entry = dense[target + best];
        dense[target + best] = dense[target + done];
        if (Math.abs(entry) <= DROP_TOLERANCE) continue;
        this.upper.push(positionList[other], slot, entry);
        for (let i = done + 1; i < height; i++) dense[target + i] -= entry * dense[base + i];
        factors.work += height - done;
      }
      done++;
    }
  }

  private gatherDense(rowList: Int32Array, height: number, positionList: Int32Array, width: number): Float64Array {
    const { start, end, index, value } = this.columns;
    const placeOfRow = this.seenAt;
    const dense = grown(this.dense, height * width).fill(0, 0, height * width);
    for (let i = 0; i < height; i++) placeOfRow[rowList[i]] = i;
    for (let column = 0; column < width; column++) {
      const position = positionList[column];
      for (let k = start[position]; k < end[position]; k++) dense[column * height + placeOfRow[index[k]]] = value[k];
    }
    this.dense = dense;
    return dense;
  }
}

function keepUnpivoted(list: Int32Array, slotOf: Int32Array): void {
  let kept = 0;
  for (let k = 0; k < list.length; k++) if (slotOf[list[k]] < 0) list[kept++] = list[k];
}
