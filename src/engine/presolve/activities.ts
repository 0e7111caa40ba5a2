import { MEASURE_DUE, type Side } from './side.ts';

/** The range of each row's activity over the columns' bounds, with the infinite terms counted apart. */
export class Activities {
  /** Of a row's finite terms, for judging rounding error. */
  readonly magnitude: Float64Array;
  readonly largestEntry: Float64Array;
  /** Two for each row: at its least activity, then at its most. */
  private readonly finiteSum: Float64Array;
  private readonly infiniteTerms: Int32Array;
  private readonly rows: Side;
  private readonly columns: Side;

  constructor(rows: Side, columns: Side) {
    const count = rows.alive.length;
    this.rows = rows;
    this.columns = columns;
    this.magnitude = new Float64Array(count);
    this.largestEntry = new Float64Array(count);
    this.finiteSum = new Float64Array(2 * count);
    this.infiniteTerms = new Int32Array(2 * count);
  }

  /** Brings a row's figures up to date, and leaves only its live entries. */
  measure(row: number): void {
    const { rows, columns } = this;
    if (!(rows.due[row] & MEASURE_DUE)) return;
    rows.due[row] ^= MEASURE_DUE;
    rows.tidy(row, columns);
    const { start, end, index, value } = rows.lines;
    const { lower, upper } = columns;
    let least = 0;
    let most = 0;
    let leastInfinite = 0;
    let mostInfinite = 0;
    let magnitude = 0;
    let largest = 0;
    for (let k = start[row]; k < end[row]; k++) {
      const entry = value[k];
      let low = entry * (entry > 0 ? lower : upper)[index[k]];
      let high = entry * (entry > 0 ? upper : lower)[index[k]];
      leastInfinite += +(low === -Infinity);
      mostInfinite += +(high === Infinity);
      if (low === -Infinity) low = 0;
      if (high === Infinity) high = 0;
      least += low;
      most += high;
      magnitude += Math.abs(low) + Math.abs(high);
      largest = Math.max(largest, Math.abs(entry));
    }
    this.finiteSum[2 * row] = least;
    this.finiteSum[2 * row + 1] = most;
    this.infiniteTerms[2 * row] = leastInfinite;
    this.infiniteTerms[2 * row + 1] = mostInfinite;
    this.magnitude[row] = magnitude;
    this.largestEntry[row] = largest;
  }

  least(row: number): number {
    return this.infiniteTerms[2 * row] > 0 ? -Infinity : this.finiteSum[2 * row];
  }

  most(row: number): number {
    return this.infiniteTerms[2 * row + 1] > 0 ? Infinity : this.finiteSum[2 * row + 1];
  }

  /** The bound that a measured row implies for a column with this entry in it. */
  impliedBound(row: number, column: number, entry: number, isUpper: boolean): number {
    const byUpperSide = entry > 0 === isUpper;
    const extreme = byUpperSide ? 2 * row : 2 * row + 1;
    const own = entry * (isUpper ? this.columns.lower : this.columns.upper)[column];
    const isOwnInfinite = Math.abs(own) === Infinity;
    if (this.infiniteTerms[extreme] > +isOwnInfinite) return isUpper ? Infinity : -Infinity;
    const rest = this.finiteSum[extreme] - (isOwnInfinite ? 0 : own);
    const margin = 1e-15 * this.magnitude[row];
    return (byUpperSide ? this.rows.upper[row] - rest + margin : this.rows.lower[row] - rest - margin) / entry;
  }
}
