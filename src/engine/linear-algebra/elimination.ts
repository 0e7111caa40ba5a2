import { type Arena, arenaInUse } from './arena.ts';
import { grown, NO_INTEGERS } from './arrays.ts';
import { DROP_TOLERANCE, type Factors, SINGULAR_TOLERANCE } from './factors.ts';
import { Markowitz } from './markowitz.ts';
import { type Lines, SparseLines } from './sparse-lines.ts';

/** Sparse LU: column singletons, then row singletons, then Markowitz elimination of what is left. */
class Elimination {
  private readonly nucleus = new Markowitz();
  /** The pattern by row of the columns that are not singletons from the start. */
  private readonly rows = new SparseLines();
  private columnCounts = NO_INTEGERS;
  private rowCounts = NO_INTEGERS;
  private stack = NO_INTEGERS;
  private openPositions = NO_INTEGERS;
  private openCount = 0;

  run(factors: Factors, height: number, matrix: Lines, columnAt: Int32Array, width: number): void {
    const size = Math.max(height, width);
    this.columnCounts = grown(this.columnCounts, size);
    this.rowCounts = grown(this.rowCounts, size).fill(0, 0, height);
    this.stack = grown(this.stack, size);
    this.openPositions = grown(this.openPositions, size);
    factors.reserveSlots(size);
    factors.slotOfRow.fill(-1, 0, height);
    factors.slotOfPosition.fill(-1, 0, width);
    factors.slotCount = factors.lowerColumns.used = factors.upperColumns.used = 0;
    factors.lowerColumns.start.fill(0, 0, size);
    factors.lowerColumns.end.fill(0, 0, size);
    factors.lowerColumns.limit.fill(0, 0, size);

    this.takeUnitColumns(factors, matrix, columnAt, width);
    factors.unitCount = factors.slotCount;
    this.listRows(factors, height, matrix, columnAt);
    this.takeColumnSingletons(factors, matrix, columnAt);
    factors.lowerFirst = factors.slotCount;
    this.takeRowSingletons(factors, height, matrix, columnAt);
    const nucleusFirst = factors.slotCount;
    if (nucleusFirst < Math.min(height, width)) this.eliminateNucleus(factors, height, matrix, columnAt);
    if (factors.slotCount === size) this.assemble(factors, matrix, columnAt, nucleusFirst);
    factors.work += 15 * size + 8 * (factors.lowerColumns.used + factors.upperColumns.used);
  }

  private takeUnitColumns(factors: Factors, matrix: Lines, columnAt: Int32Array, width: number): void {
    const { start, end, index, value } = matrix;
    const { openPositions } = this;
    let openCount = 0;
    for (let position = 0; position < width; position++) {
      const column = columnAt[position];
      const k = start[column];
      if (end[column] === k + 1 && factors.slotOfRow[index[k]] < 0 && Math.abs(value[k]) >= SINGULAR_TOLERANCE) {
        factors.addPivot(index[k], position, value[k]);
      } else openPositions[openCount++] = position;
    }
    this.openCount = openCount;
  }

  private listRows(factors: Factors, height: number, matrix: Lines, columnAt: Int32Array): void {
    const { start, end, index } = matrix;
    const { rows, rowCounts, columnCounts, openPositions, openCount } = this;
    const { slotOfRow } = factors;
    let total = 0;
    for (let open = 0; open < openCount; open++) {
      const column = columnAt[openPositions[open]];
      let count = 0;
      for (let k = start[column], stop = end[column]; k < stop; k++) {
        if (slotOfRow[index[k]] >= 0) continue;
        rowCounts[index[k]]++;
        count++;
      }
      columnCounts[openPositions[open]] = count;
      total += count;
    }
    rows.reserveLines(height);
    rows.reserveEntries(total);
    const { start: rowStart, end: rowEnd, index: rowIndex } = rows;
    for (let row = 0, used = 0; row < height; used += rowCounts[row++]) rowStart[row] = rowEnd[row] = used;
    for (let open = 0; open < openCount; open++) {
      const position = openPositions[open];
      const column = columnAt[position];
      for (let k = start[column], stop = end[column]; k < stop; k++) {
        if (slotOfRow[index[k]] < 0) rowIndex[rowEnd[index[k]]++] = position;
      }
    }
  }

  private takeColumnSingletons(factors: Factors, matrix: Lines, columnAt: Int32Array): void {
    const { start, index, value } = matrix;
    const { columnCounts, stack: queue, openPositions, openCount } = this;
    const { start: rowStart, end: rowEnd, index: rowIndex } = this.rows;
    const { slotOfRow } = factors;
    let tail = 0;
    for (let k = 0; k < openCount; k++) if (columnCounts[openPositions[k]] === 1) queue[tail++] = openPositions[k];
    for (let head = 0; head < tail; head++) {
      const position = queue[head];
      if (columnCounts[position] !== 1) continue;
      let at = start[columnAt[position]];
      while (slotOfRow[index[at]] >= 0) at++;
      if (Math.abs(value[at]) < SINGULAR_TOLERANCE) continue;
      const row = index[at];
      factors.addPivot(row, position, value[at]);
      for (let k = rowStart[row]; k < rowEnd[row]; k++) {
        if (--columnCounts[rowIndex[k]] === 1) queue[tail++] = rowIndex[k];
      }
    }
  }

  private takeRowSingletons(factors: Factors, height: number, matrix: Lines, columnAt: Int32Array): void {
    const { start, end, index, value } = matrix;
    const { rowCounts, stack: queue } = this;
    const { start: rowStart, index: rowIndex } = this.rows;
    const { slotOfRow, slotOfPosition, lowerColumns: lower } = factors;
    let tail = 0;
    for (let row = 0; row < height; row++) if (rowCounts[row] === 1 && slotOfRow[row] < 0) queue[tail++] = row;
    for (let head = 0; head < tail; head++) {
      const row = queue[head];
      if (rowCounts[row] !== 1) continue;
      let at = rowStart[row];
      while (slotOfPosition[rowIndex[at]] >= 0) at++;
      const position = rowIndex[at];
      const column = columnAt[position];
      at = start[column];
      while (index[at] !== row) at++;
      const pivot = value[at];
      if (Math.abs(pivot) < SINGULAR_TOLERANCE) continue;
      const slot = factors.addPivot(row, position, pivot);
      lower.open(slot, this.columnCounts[position] - 1);
      for (let k = start[column]; k < end[column]; k++) {
        const other = index[k];
        if (slotOfRow[other] >= 0) continue;
        lower.push(slot, other, value[k] / pivot);
        if (--rowCounts[other] === 1) queue[tail++] = other;
      }
    }
  }

  private eliminateNucleus(factors: Factors, height: number, matrix: Lines, columnAt: Int32Array): void {
    const { start, end, index, value } = matrix;
    const { openPositions, stack: openRows } = this;
    const { columns, rows } = this.nucleus;
    const { slotOfRow, slotOfPosition } = factors;
    columns.reserveLines(openPositions.length);
    rows.reserveLines(height);
    columns.used = rows.used = 0;
    let rowCount = 0;
    for (let row = 0; row < height; row++) {
      if (slotOfRow[row] >= 0) continue;
      openRows[rowCount++] = row;
      rows.open(row, this.rowCounts[row] + 4);
    }
    let positionCount = 0;
    for (let open = 0; open < this.openCount; open++) {
      const position = openPositions[open];
      if (slotOfPosition[position] >= 0) continue;
      openPositions[positionCount++] = position;
      columns.open(position, this.columnCounts[position] + 4);
      const column = columnAt[position];
      for (let k = start[column]; k < end[column]; k++) {
        if (slotOfRow[index[k]] >= 0 || Math.abs(value[k]) <= DROP_TOLERANCE) continue;
        columns.push(position, index[k], value[k]);
        rows.push(index[k], position, 0);
      }
    }
    this.nucleus.eliminate(factors, openRows.subarray(0, rowCount), openPositions.subarray(0, positionCount));
  }

  /** Indexes L by slot, and gathers U from the rows that no elimination changed and from the nucleus. */
  private assemble(factors: Factors, matrix: Lines, columnAt: Int32Array, nucleusFirst: number): void {
    const { start, end, index, value } = matrix;
    const { slotOfRow, unitCount, lowerColumns: lower, upperColumns: upper } = factors;
    const fromNucleus = this.nucleus.upper;
    for (let slot = factors.lowerFirst; slot < factors.slotCount; slot++) {
      for (let k = lower.start[slot]; k < lower.end[slot]; k++) lower.index[k] = slotOfRow[lower.index[k]];
    }
    upper.start.fill(0, 0, unitCount);
    upper.end.fill(0, 0, unitCount);
    factors.upperCoreEnd.fill(0, 0, unitCount);
    for (let slot = unitCount; slot < factors.slotCount; slot++) {
      const position = factors.positionOfSlot[slot];
      const column = columnAt[position];
      const nucleusCount = slot < nucleusFirst ? 0 : fromNucleus.end[position] - fromNucleus.start[position];
      const unchangedBelow = Math.min(slot, nucleusFirst);
      upper.open(slot, end[column] - start[column] + nucleusCount);
      const { index: upperIndex, value: upperValue } = upper;
      let at = upper.start[slot];
      for (let k = start[column], stop = end[column]; k < stop; k++) {
        const rowSlot = slotOfRow[index[k]];
        if (rowSlot >= unchangedBelow) continue;
        upperIndex[at] = rowSlot;
        upperValue[at++] = value[k];
      }
      for (let k = 0; k < nucleusCount; k++) {
        upperIndex[at] = fromNucleus.index[fromNucleus.start[position] + k];
        upperValue[at++] = fromNucleus.value[fromNucleus.start[position] + k];
      }
      factors.closeUpperColumn(slot, at);
    }
  }
}

// Only scratch space, with nothing carried between calls. Sharing it keeps thousands of small models cheap.
const shared = new Elimination();
/** Scratch that has grown in an arena must end with it. */
const sharedInArena = new WeakMap<Arena, Elimination>();

/**
 * Factorises the matrix that has column `columnAt[p]` at position p. The factors are usable only if every row and
 * position got a slot; otherwise the slots name a largest regular submatrix.
 */
export function eliminate(factors: Factors, height: number, matrix: Lines, columnAt: Int32Array, width: number): void {
  const arena = arenaInUse();
  const elimination = arena ? (sharedInArena.get(arena) ?? new Elimination()) : shared;
  if (arena) sharedInArena.set(arena, elimination);
  elimination.run(factors, height, matrix, columnAt, width);
}
