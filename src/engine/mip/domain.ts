import { FEASIBILITY, HUGE_BOUND, roundDown, roundUp } from '../numerics.ts';
import type { Problem } from '../problem.ts';
import { type ColumnMatrix, transpose } from './sparse.ts';

/** One bound of one column as a number: `side >> 1` is the column, and `side & 1` is set for an upper bound. */
export const lowerSide = (column: number): number => 2 * column;
export const upperSide = (column: number): number => 2 * column + 1;

/** The share of a continuous column's range that a derived bound must remove to be worth following up. */
const CONTINUOUS_GAIN = 0.05;

/** Column bounds at a node, tightened through the rows and undone in reverse order. */
export class Domain {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The bounds at the last `commit`, which hold in the whole tree. */
  readonly globalLower: Float64Array;
  readonly globalUpper: Float64Array;
  readonly columns: ColumnMatrix;
  /** The sides changed since the last `commit`, oldest first. */
  readonly trail: number[] = [];
  infeasible = false;
  work = 0;
  private readonly problem: Problem;
  private readonly formerValues: number[] = [];
  /**
   * Indexed like sides: how far a row's largest activity is above its lower side, and its least activity below its
   * upper side, without the infinite terms. These sums drift, so they only decide which rows to look at.
   */
  private readonly room: Float64Array;
  private readonly infiniteTerms: Int32Array;
  /** The widest range of a term: with more room than that, a row implies nothing. */
  private readonly reach: Float64Array;
  private readonly queue: number[] = [];
  private readonly queued: Uint8Array;
  private readonly moved: number[] = [];
  private readonly hasMoved: Uint8Array;

  constructor(problem: Problem) {
    const { rowCount } = problem;
    this.problem = problem;
    this.lower = problem.columnLower.slice();
    this.upper = problem.columnUpper.slice();
    this.globalLower = this.lower.slice();
    this.globalUpper = this.upper.slice();
    this.columns = transpose(problem);
    this.room = new Float64Array(2 * rowCount);
    this.infiniteTerms = new Int32Array(2 * rowCount);
    this.reach = new Float64Array(rowCount);
    this.queued = new Uint8Array(2 * rowCount);
    this.hasMoved = new Uint8Array(problem.columnCount);
    for (let i = 0; i < rowCount; i++) {
      for (let k = problem.rowStart[i]; k < problem.rowStart[i + 1]; k++) {
        const j = problem.entryColumn[k];
        this.reach[i] = Math.max(this.reach[i], Math.abs(problem.entryValue[k]) * (this.upper[j] - this.lower[j]));
      }
    }
    for (let rowSide = 0; rowSide < 2 * rowCount; rowSide++) {
      this.measure(rowSide);
      this.enqueue(rowSide);
    }
  }

  isFixed(column: number): boolean {
    return this.lower[column] === this.upper[column];
  }

  isBinary(column: number): boolean {
    return this.problem.integer[column] === 1 && this.globalLower[column] === 0 && this.globalUpper[column] === 1;
  }

  bound(side: number): number {
    return side & 1 ? this.upper[side >> 1] : this.lower[side >> 1];
  }

  /** Does nothing if the bound is already as tight. */
  tighten(side: number, value: number): void {
    const sign = side & 1 ? 1 : -1;
    const former = this.bound(side);
    if (sign * value >= sign * former) return;
    const opposite = this.bound(side ^ 1);
    const overshoot = sign * (opposite - value);
    if (overshoot > FEASIBILITY * (1 + 1e-3 * Math.abs(value))) {
      this.infeasible = true;
    } else if (former !== opposite) {
      this.trail.push(side);
      this.formerValues.push(former);
      this.move(side, overshoot > 0 ? opposite : value, true);
    }
  }

  fix(column: number, value: number): void {
    this.tighten(lowerSide(column), value);
    this.tighten(upperSide(column), value);
  }

  /** Follows up the changes so far. Returns false if no point is left. */
  propagate(): boolean {
    const { queue, queued } = this;
    // Rows can push each other's bounds along for ever.
    const visitLimit = 1000 + 4 * queued.length;
    for (let head = 0; head < queue.length; head++) {
      queued[queue[head]] = 0;
      if (!this.infeasible && head < visitLimit) this.propagateRow(queue[head]);
    }
    queue.length = 0;
    return !this.infeasible;
  }

  /** Goes back to when the trail had this length. */
  undo(length: number): void {
    const { trail, formerValues } = this;
    while (trail.length > length) this.move(trail.pop() as number, formerValues.pop() as number, false);
    while (this.queue.length > 0) this.queued[this.queue.pop() as number] = 0;
    this.infeasible = false;
  }

  /** Makes the present bounds global. */
  commit(): void {
    for (const side of this.trail) (side & 1 ? this.globalUpper : this.globalLower)[side >> 1] = this.bound(side);
    this.trail.length = 0;
    this.formerValues.length = 0;
  }

  /** The integer columns whose bounds have moved since the last call. */
  takeMoved(): number[] {
    for (const column of this.moved) this.hasMoved[column] = 0;
    return this.moved.splice(0);
  }

  private move(side: number, value: number, isTighter: boolean): void {
    const { room, infiniteTerms } = this;
    const { start, row, value: coefficient } = this.columns;
    const column = side >> 1;
    const former = this.bound(side);
    const isUpper = side & 1;
    (isUpper ? this.upper : this.lower)[column] = value;
    if (this.hasMoved[column] === 0 && this.problem.integer[column] === 1) {
      this.hasMoved[column] = 1;
      this.moved.push(column);
    }
    const infiniteChange = (Number.isFinite(value) ? 0 : 1) - (Number.isFinite(former) ? 0 : 1);
    const step = (Number.isFinite(value) ? value : 0) - (Number.isFinite(former) ? former : 0);
    const gain = isUpper ? step : -step;
    const end = start[column + 1];
    for (let k = start[column]; k < end; k++) {
      const rowSide = 2 * row[k] + (coefficient[k] > 0 ? 1 - isUpper : isUpper);
      room[rowSide] += Math.abs(coefficient[k]) * gain;
      infiniteTerms[rowSide] += infiniteChange;
      if (isTighter) this.enqueue(rowSide);
    }
    this.work += 5 + 2 * (end - start[column]);
  }

  private enqueue(rowSide: number): void {
    if (
      this.room[rowSide] < this.reach[rowSide >> 1] &&
      this.queued[rowSide] === 0 &&
      this.infiniteTerms[rowSide] < 2
    ) {
      this.queued[rowSide] = 1;
      this.queue.push(rowSide);
    }
  }

  /** Computes a row side's room afresh, and returns the size of its terms. */
  private measure(rowSide: number): number {
    const { rowStart, entryColumn, entryValue, rowLower, rowUpper } = this.problem;
    const { lower, upper } = this;
    const row = rowSide >> 1;
    const sign = rowSide & 1 ? 1 : -1;
    let room = rowSide & 1 ? rowUpper[row] : -rowLower[row];
    let infinite = 0;
    let magnitude = 0;
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      const value = sign * entryValue[k];
      const least = value * (value > 0 ? lower[entryColumn[k]] : upper[entryColumn[k]]);
      if (least === -Infinity) infinite++;
      else {
        room -= least;
        magnitude += Math.abs(least);
      }
    }
    this.room[rowSide] = room;
    this.infiniteTerms[rowSide] = infinite;
    this.work += 5 + 4 * (rowStart[row + 1] - rowStart[row]);
    return magnitude;
  }

  private propagateRow(rowSide: number): void {
    const { rowStart, entryColumn, entryValue, integer } = this.problem;
    const { lower, upper } = this;
    const roundingError = 1e-14 * this.measure(rowSide);
    const infinite = this.infiniteTerms[rowSide];
    if (infinite === 0 && this.room[rowSide] < -FEASIBILITY - roundingError) this.infeasible = true;
    if (infinite > 1 || this.infeasible) return;
    const room = (infinite === 0 ? Math.max(0, this.room[rowSide]) : this.room[rowSide]) + roundingError;
    const sign = rowSide & 1 ? 1 : -1;
    for (let k = rowStart[rowSide >> 1], end = rowStart[(rowSide >> 1) + 1]; k < end; k++) {
      const j = entryColumn[k];
      const value = sign * entryValue[k];
      const range = upper[j] - lower[j];
      if (Math.abs(value) * range <= room) continue;
      const anchor = value > 0 ? lower[j] : upper[j];
      if (infinite === 1 && Number.isFinite(anchor)) continue;
      const bound = (infinite === 1 ? 0 : anchor) + (integer[j] ? room + FEASIBILITY : room) / value;
      if (Math.abs(bound) > HUGE_BOUND) continue;
      const side = value > 0 ? upperSide(j) : lowerSide(j);
      if (integer[j]) this.tighten(side, value > 0 ? roundDown(bound) : roundUp(bound));
      else {
        const gain = Math.abs(this.bound(side) - bound);
        const span = range < Infinity ? range : Math.abs(bound);
        if (gain > 1e-3 && gain > CONTINUOUS_GAIN * span && Math.abs(value) > 1e-6) this.tighten(side, bound);
      }
    }
  }
}
