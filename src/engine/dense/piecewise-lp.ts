import { grown, NO_FLOATS, NO_INTEGERS } from '../linear-algebra/arrays.ts';
import { addScaledRange } from '../linear-algebra/kernels.ts';

/** Each variable has this many slots: its corners, and the slope below each and above the last. */
const STRIDE = 6;
const FEASIBILITY = 1e-7;
const LEAST_PIVOT = 1e-9;
const PIVOTS_PER_ROW = 30;

/**
 * A small, dense LP whose columns have convex piecewise-linear costs, solved by the dual simplex method on a full
 * tableau (Fourer 1985). One pivot passes any number of corners, and a new problem allocates nothing, so thousands
 * can be solved in the time that the sparse method takes to set one up. It refines nothing: check what it returns.
 */
export class PiecewiseLp {
  columnCount = 0;
  rowCount = 0;
  iterations = 0;

  // By variable: the columns, and then the rows' activities.
  private corners = NO_FLOATS;
  private slopes = NO_FLOATS;
  /** The slot of a nonbasic variable's corner, or of the corner that ends a basic one's piece. */
  private slot = NO_INTEGERS;
  private values = NO_FLOATS;
  /** A basic variable's row of the tableau, or for a nonbasic one the complement of its column. */
  private place = NO_INTEGERS;

  /** Each basic variable as a sum of the nonbasic ones, row by row. */
  private tableau = NO_FLOATS;
  private basic = NO_INTEGERS;
  private nonbasic = NO_INTEGERS;
  /** By column of the tableau: what a unit of its variable saves the basic ones. It lies between the slopes at its corner. */
  private prices = NO_FLOATS;
  private ratios = NO_FLOATS;

  clear(): void {
    this.columnCount = this.rowCount = 0;
  }

  /**
   * A column from the first corner to the last, of at most five, with these rising slopes between them. Columns come
   * before any row.
   */
  addColumn(corners: ArrayLike<number>, slopes: ArrayLike<number>): number {
    const column = this.columnCount++;
    this.reserveVariable(column);
    if (column === this.prices.length) {
      this.prices = grown(this.prices, column + 16);
      this.ratios = grown(this.ratios, column + 16);
      this.nonbasic = grown(this.nonbasic, column + 16);
    }
    let slot = column * STRIDE;
    this.slot[column] = slot;
    this.slopes[slot] = -Infinity;
    this.corners[slot] = corners[0];
    for (let piece = 0; piece < slopes.length; piece++) {
      if (corners[piece + 1] <= this.corners[slot]) continue;
      this.slopes[++slot] = slopes[piece];
      this.corners[slot] = corners[piece + 1];
      if (slopes[piece] < 0) this.slot[column] = slot;
    }
    this.slopes[slot + 1] = this.corners[slot + 1] = Infinity;
    this.values[column] = this.corners[this.slot[column]];
    this.place[column] = ~column;
    this.nonbasic[column] = column;
    this.prices[column] = 0;
    return column;
  }

  /** `Σ coefficients·columns ≤ bound`, or `= bound`. */
  addRow(coefficients: Float64Array, bound: number, isEquation: boolean): number {
    const { columnCount } = this;
    const row = this.rowCount++;
    const variable = columnCount + row;
    this.reserveVariable(variable);
    this.basic = grown(this.basic, row + 1);
    this.tableau = grown(this.tableau, (row + 1) * columnCount);
    this.tableau.fill(0, row * columnCount, (row + 1) * columnCount);
    let activity = 0;
    for (let column = 0; column < columnCount; column++) {
      const coefficient = coefficients[column];
      const place = this.place[column];
      activity += coefficient * this.values[column];
      if (place < 0) this.tableau[row * columnCount + ~place] += coefficient;
      else if (coefficient !== 0) this.addRowMultiple(row, place, coefficient);
    }
    // An equation has a piece of no width, on which it starts at no cost.
    const first = variable * STRIDE;
    this.slopes[first] = -Infinity;
    this.slopes[first + 1] = 0;
    this.slopes[first + 2] = this.corners[first + 2] = Infinity;
    this.corners[first] = isEquation ? bound : -Infinity;
    this.corners[first + 1] = bound;
    this.slot[variable] = first + 1;
    this.values[variable] = activity;
    this.place[variable] = row;
    this.basic[row] = variable;
    return row;
  }

  /** For a row that is no equation. */
  setBound(row: number, bound: number): void {
    const variable = this.columnCount + row;
    this.corners[variable * STRIDE + 1] = bound;
    if (this.place[variable] < 0) this.moveNonbasic(~this.place[variable], bound);
  }

  value(column: number): number {
    return this.values[column];
  }

  /** By how much the cost falls for one more unit of the row's bound. */
  price(row: number): number {
    const place = this.place[this.columnCount + row];
    return place < 0 ? this.prices[~place] : 0;
  }

  /** False where it found no optimum. */
  solve(): boolean {
    for (let left = PIVOTS_PER_ROW * (this.rowCount + 1); left > 0; left--) {
      const row = this.chooseRow();
      if (row < 0) return true;
      if (!this.bringBack(row)) return false;
      this.iterations++;
    }
    return false;
  }

  private reserveVariable(variable: number): void {
    if (variable < this.values.length) return;
    this.values = grown(this.values, variable + 32);
    this.slot = grown(this.slot, this.values.length);
    this.place = grown(this.place, this.values.length);
    this.corners = grown(this.corners, this.values.length * STRIDE);
    this.slopes = grown(this.slopes, this.values.length * STRIDE);
  }

  /** How far a basic variable lies above its piece, or if negative below it. */
  private excessOf(variable: number): number {
    const slot = this.slot[variable];
    const value = this.values[variable];
    return value > this.corners[slot] ? value - this.corners[slot] : Math.min(0, value - this.corners[slot - 1]);
  }

  private chooseRow(): number {
    let chosen = -1;
    let worst = FEASIBILITY;
    for (let row = 0; row < this.rowCount; row++) {
      const excess = Math.abs(this.excessOf(this.basic[row]));
      if (excess <= worst) continue;
      worst = excess;
      chosen = row;
    }
    return chosen;
  }

  /**
   * Makes the row's excess ever dearer. Nonbasic variables step to their next corners as that starts to pay, until one
   * need go only part of the way and enters the basis, or the row's own next piece is the cheaper way out.
   */
  private bringBack(row: number): boolean {
    const { ratios, columnCount, tableau, slopes, corners, slot, nonbasic } = this;
    const leaving = this.basic[row];
    const way = Math.sign(this.excessOf(leaving));
    const corner = way > 0 ? slot[leaving] : slot[leaving] - 1;
    const ownRatio = way * (slopes[slot[leaving] + way] - slopes[slot[leaving]]);
    for (let column = 0; column < columnCount; column++) ratios[column] = this.ratioOf(row, column, way);
    for (;;) {
      const column = leastOf(ratios, columnCount);
      if (column < 0 || ownRatio <= ratios[column]) {
        if (ownRatio === Infinity) return false;
        this.shiftPrices(row, way * ownRatio);
        slot[leaving] += way;
        return true;
      }
      const entering = nonbasic[column];
      const entry = tableau[row * columnCount + column];
      const step = entry * way < 0 ? 1 : -1;
      const wanted = this.values[entering] + (corners[corner] - this.values[leaving]) / entry;
      const next = corners[slot[entering] + step];
      if (step * (wanted - next) * Math.abs(entry) > FEASIBILITY / 2) {
        this.moveNonbasic(column, next);
        slot[entering] += step;
        ratios[column] = this.ratioOf(row, column, way);
        continue;
      }
      this.moveNonbasic(column, wanted);
      this.shiftPrices(row, way * ratios[column]);
      this.prices[column] = slopes[slot[leaving]] + way * ratios[column];
      this.values[leaving] = corners[corner];
      slot[leaving] = corner;
      if (step > 0) slot[entering]++;
      this.exchange(row, column);
      return true;
    }
  }

  /** How much dearer the row's excess must be before the column's variable leaves its corner. */
  private ratioOf(row: number, column: number, way: number): number {
    const rate = -way * this.tableau[row * this.columnCount + column];
    if (Math.abs(rate) < LEAST_PIVOT) return Infinity;
    const slope = this.slopes[this.slot[this.nonbasic[column]] + (rate > 0 ? 1 : 0)];
    return Math.max(0, (slope - this.prices[column]) / rate);
  }

  private shiftPrices(row: number, slopeChange: number): void {
    addScaledRange(this.prices, 0, -slopeChange, this.tableau, row * this.columnCount, this.columnCount);
  }

  private moveNonbasic(column: number, value: number): void {
    const { values, tableau, basic, columnCount, rowCount } = this;
    const change = value - values[this.nonbasic[column]];
    values[this.nonbasic[column]] = value;
    for (let row = 0; row < rowCount; row++) values[basic[row]] += change * tableau[row * columnCount + column];
  }

  private exchange(row: number, column: number): void {
    const { tableau, columnCount, basic, nonbasic, place } = this;
    const first = row * columnCount;
    const inverse = 1 / tableau[first + column];
    for (let at = first; at < first + columnCount; at++) tableau[at] *= -inverse;
    tableau[first + column] = inverse;
    for (let other = 0; other < this.rowCount; other++) {
      const factor = tableau[other * columnCount + column];
      if (other === row || factor === 0) continue;
      tableau[other * columnCount + column] = 0;
      this.addRowMultiple(other, row, factor);
    }
    const entering = nonbasic[column];
    nonbasic[column] = basic[row];
    basic[row] = entering;
    place[entering] = row;
    place[nonbasic[column]] = ~column;
  }

  private addRowMultiple(target: number, source: number, factor: number): void {
    const { tableau, columnCount } = this;
    addScaledRange(tableau, target * columnCount, factor, tableau, source * columnCount, columnCount);
  }
}

/** The index of the least finite value, or −1. */
function leastOf(values: Float64Array, count: number): number {
  let chosen = -1;
  let least = Infinity;
  for (let index = 0; index < count; index++) {
    if (!(values[index] < least)) continue;
    least = values[index];
    chosen = index;
  }
  return chosen;
}
