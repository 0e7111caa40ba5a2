import { BasisStatus } from '../simplex/types.ts';
import { sideOf, sideThrough, type Workspace } from './workspace.ts';

const { basic } = BasisStatus;
/** A sum this much smaller than its terms has cancelled. */
const CANCELLATION = 1e-12;
/** The least size of a pivot against the largest entry of its row. */
const PIVOT_THRESHOLD = 1e-3;

export function isStablePivot({ activities }: Workspace, row: number, pivot: number): boolean {
  activities.measure(row);
  return Math.abs(pivot) >= PIVOT_THRESHOLD * activities.largestEntry[row];
}

/** Solves an equation for the column whose entry is `pivot`. It lives on as the row that holds that column's bounds. */
export function substitute(model: Workspace, row: number, column: number, pivot: number): void {
  const { rows, columns, cost, lazy } = model;
  const constant = rows.lower[row];
  columns.remove(column, rows);
  rows.tidy(row, columns);
  rows.touch(row, columns);
  const { lines } = columns;
  for (let k = lines.start[column]; k < lines.end[column]; k++) {
    if (lines.index[k] !== row) subtractRow(model, lines.index[k], row, lines.value[k] / pivot);
  }
  const { start, end, index, value } = rows.lines;
  const price = cost[column] / pivot;
  model.offset += price * constant;
  const indices: number[] = [];
  const values: number[] = [];
  model.substitutions.push({ column, constant: constant / pivot, indices, values });
  for (let k = start[row]; k < end[row]; k++) {
    indices.push(index[k]);
    values.push(-value[k] / pivot);
    cost[index[k]] -= price * value[k];
    lazy[index[k]] |= lazy[column];
  }
  rows.lower[row] -= pivot * (pivot > 0 ? columns.upper : columns.lower)[column];
  rows.upper[row] -= pivot * (pivot > 0 ? columns.lower : columns.upper)[column];
  if (columns.status[column] === basic) rows.status[row] = basic;
  model.changes++;
  model.undoSteps?.push(({ rows, columns, duals, reducedCosts }) => {
    const boundDual = duals[row];
    columns[column] = rows[row] === basic ? basic : sideThrough(rows[row], -pivot);
    reducedCosts[column] = -pivot * boundDual;
    duals[row] = 0;
    duals[row] = model.reducedCostOf(column, duals) / pivot + boundDual;
    rows[row] = sideOf(duals[row]);
  });
}

function subtractRow(model: Workspace, target: number, source: number, factor: number): void {
  const { rows } = model;
  const { lines } = rows;
  rows.lower[target] -= factor * rows.lower[source];
  rows.upper[target] -= factor * rows.lower[source];
  model.work += rows.length[target] * (1 + rows.length[source]);
  for (let k = lines.start[source]; k < lines.end[source]; k++) {
    addToEntry(model, target, lines.index[k], -factor * lines.value[k]);
  }
}

function addToEntry({ rows, columns }: Workspace, row: number, column: number, amount: number): void {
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
