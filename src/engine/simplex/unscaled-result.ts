import { NO_FLOATS } from '../linear-algebra/arrays.ts';
import type { Tableau } from './tableau.ts';

/** Callers see these arrays, so each has a buffer of its own. */
const withRoom = (array: Float64Array, length: number): Float64Array =>
  array.length >= length ? array : new Float64Array(length + (length >> 2));

/** The values or the reduced costs in the caller's units, worked out when first asked for. */
export class UnscaledResult {
  columns = NO_FLOATS;
  rows = NO_FLOATS;
  current = false;

  read(tableau: Tableau, dual: boolean): this {
    if (this.current) return this;
    const { columnCount, rowCount, value, reducedCost, unit, costScale } = tableau;
    const columns = withRoom(this.columns, tableau.model.columns.count);
    const rows = withRoom(this.rows, tableau.model.rows.count);
    if (dual) {
      for (let j = 0; j < columnCount; j++) columns[j] = reducedCost[j] / (unit[j] * costScale);
      for (let i = 0; i < rowCount; i++) rows[i] = reducedCost[columnCount + i] / (unit[columnCount + i] * costScale);
    } else {
      for (let j = 0; j < columnCount; j++) columns[j] = value[j] * unit[j];
      for (let i = 0; i < rowCount; i++) rows[i] = value[columnCount + i] * unit[columnCount + i];
    }
    this.columns = columns;
    this.rows = rows;
    this.current = true;
    return this;
  }
}
