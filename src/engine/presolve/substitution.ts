import { BasisStatus } from '../simplex/types.ts';
import { type Reduction, sideOf } from './reduction.ts';

/** A sum this much smaller than its terms has cancelled. */
const CANCELLATION = 1e-12;

/** Eliminates a column whose bounds cannot bind, by an equation in which it has the coefficient `pivot`. */
export function substitute(reduction: Reduction, row: number, column: number, pivot: number): void {
  const { rows, columns } = reduction;
  rows.remove(row, columns);
  columns.remove(column, rows);
  reduction.priceOut(row, reduction.cost[column] / pivot);
  const { lines } = columns;
  for (let k = lines.start[column]; k < lines.end[column]; k++) {
    subtractRow(reduction, lines.index[k], row, lines.value[k] / pivot);
  }
  reduction.undoSteps.push((solution) => {
    solution.duals[row] = reduction.reducedCostOf(column, solution.duals) / pivot;
    solution.rows[row] = sideOf(solution.duals[row]);
    solution.columns[column] = BasisStatus.basic;
  });
}

function subtractRow(reduction: Reduction, target: number, source: number, factor: number): void {
  const { rows, columns } = reduction;
  const { lines } = rows;
  rows.lower[target] -= factor * rows.lower[source];
  rows.upper[target] -= factor * rows.lower[source];
  for (let k = lines.start[source]; k < lines.end[source]; k++) {
    if (columns.alive[lines.index[k]]) addToEntry(reduction, target, lines.index[k], -factor * lines.value[k]);
  }
}

function addToEntry({ rows, columns }: Reduction, row: number, column: number, amount: number): void {
  const { end, index, value } = columns.lines;
  let at = columns.lines.start[column];
  while (at < end[column] && index[at] !== row) at++;
  if (at === end[column]) {
    columns.lines.push(column, row, amount);
    rows.lines.push(row, column, amount);
    columns.length[column]++;
    rows.length[row]++;
    return;
  }
  const inRow = rows.lines.find(row, column);
  rows.lines.value[inRow] = value[at] += amount;
  if (Math.abs(value[at]) > CANCELLATION * Math.abs(amount)) return;
  columns.lines.removeAt(column, at);
  rows.lines.removeAt(row, inRow);
  columns.length[column]--;
  rows.length[row]--;
}
