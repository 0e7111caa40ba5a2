import { grown, NO_FLOATS, NO_INTEGERS } from '../linear-algebra/arrays.ts';
import { DROP_TOLERANCE } from '../linear-algebra/factors.ts';
import { CANCELLED, type IndexedVector } from '../linear-algebra/indexed-vector.ts';
import { subtractScaled } from '../linear-algebra/kernels.ts';
import type { Model } from './model.ts';

/** What a pivot row needs of the tableau. */
interface Tableau {
  readonly model: Model;
  readonly columnCount: number;
  readonly positionOf: Int32Array;
  work: number;
}

/** Row multipliers times the nonbasic columns, packed. */
export class PivotRow {
  variables = NO_INTEGERS;
  entries = NO_FLOATS;
  count = 0;
  /** All zero between calls. */
  private sums = NO_FLOATS;

  reserve(variableCount: number): void {
    this.variables = grown(this.variables, variableCount);
    this.entries = grown(this.entries, variableCount);
    this.sums = grown(this.sums, variableCount);
  }

  compute(tableau: Tableau, multipliers: IndexedVector): void {
    const { start, end } = tableau.model.matrix;
    const { indices, count } = multipliers;
    let touched = 0;
    for (let k = 0; k < count; k++) touched += end[indices[k]] - start[indices[k]];
    if (touched < 0.4 * tableau.columnCount) this.sumFewRows(tableau, multipliers);
    else this.sumManyRows(tableau, multipliers);
    this.addActivities(tableau, multipliers);
    tableau.work += 2 * (touched + count);
  }

  subtractFrom(target: Float64Array, factor: number): void {
    subtractScaled(target, factor, this.variables, this.entries, 0, this.count);
  }

  entryOf(variable: number): number {
    for (let k = 0; k < this.count; k++) if (this.variables[k] === variable) return this.entries[k];
    return 0;
  }

  private sumFewRows(tableau: Tableau, multipliers: IndexedVector): void {
    const { start, end, index, value } = tableau.model.matrix;
    const { positionOf } = tableau;
    const { variables, entries, sums } = this;
    const { indices, values } = multipliers;
    let listed = 0;
    for (let at = 0; at < multipliers.count; at++) {
      const row = indices[at];
      const multiplier = values[row];
      for (let k = start[row], stop = end[row]; k < stop; k++) {
        const column = index[k];
        const before = sums[column];
        variables[listed] = column;
        listed += +(before === 0);
        const sum = before + multiplier * value[k];
        sums[column] = sum === 0 ? CANCELLED : sum;
      }
    }
    let count = 0;
    for (let k = 0; k < listed; k++) {
      const column = variables[k];
      const sum = sums[column];
      sums[column] = 0;
      variables[count] = column;
      entries[count] = sum;
      count += +(Math.abs(sum) > DROP_TOLERANCE) & (positionOf[column] >>> 31);
    }
    this.count = count;
  }

  private sumManyRows(tableau: Tableau, multipliers: IndexedVector): void {
    const { start, end, index, value } = tableau.model.matrix;
    const { positionOf, columnCount } = tableau;
    const { variables, entries, sums } = this;
    const { indices, values } = multipliers;
    for (let at = 0; at < multipliers.count; at++) {
      const row = indices[at];
      subtractScaled(sums, -values[row], index, value, start[row], end[row]);
    }
    let count = 0;
    for (let column = 0; column < columnCount; column++) {
      const sum = sums[column];
      variables[count] = column;
      entries[count] = sum;
      // Counting without a branch is faster, since the outcome is close to random.
      count += +(Math.abs(sum) > DROP_TOLERANCE) & (positionOf[column] >>> 31);
    }
    sums.fill(0, 0, columnCount);
    this.count = count;
  }

  private addActivities(tableau: Tableau, multipliers: IndexedVector): void {
    const { positionOf, columnCount } = tableau;
    const { variables, entries } = this;
    const { indices, values } = multipliers;
    let count = this.count;
    for (let k = 0; k < multipliers.count; k++) {
      const row = indices[k];
      if (positionOf[columnCount + row] >= 0) continue;
      variables[count] = columnCount + row;
      entries[count++] = -values[row];
    }
    this.count = count;
  }
}
