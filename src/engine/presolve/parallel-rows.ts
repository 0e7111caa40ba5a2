import { EPSILON, scatter } from '../numerics.ts';
import { BasisStatus } from '../simplex/types.ts';
import { sideThrough, type Workspace } from './workspace.ts';

const { basic, atLower } = BasisStatus;

/** Keeps one of each set of rows that are multiples of each other, with the tightest sides. */
export function mergeParallelRows(model: Workspace): void {
  const { rows, columns } = model;
  const { start, end, index, value } = rows.lines;
  const seen = new Map<number, number>();
  const dense = new Float64Array(columns.alive.length);
  for (let row = 0; row < rows.alive.length; row++) {
    if (!rows.alive[row] || rows.length[row] === 0) continue;
    rows.tidy(row, columns);
    model.work += 30 + 12 * rows.length[row];
    let first = start[row];
    for (let k = first + 1; k < end[row]; k++) if (index[k] < index[first]) first = k;
    let hash = 0;
    for (let k = start[row]; k < end[row]; k++) hash += scatter(index[k], 0) * (1 + Math.abs(value[k] / value[first]));
    const key = (hash * 2 ** 28) & 0x3fffffff;
    const twin = seen.get(key);
    seen.set(key, row);
    if (twin === undefined || rows.length[twin] !== rows.length[row]) continue;
    for (let k = start[twin]; k < end[twin]; k++) dense[index[k]] = value[k];
    const ratio = value[first] / dense[index[first]];
    let k = start[row];
    while (k < end[row] && Math.abs(ratio * dense[index[k]] - value[k]) <= 1e-13 * Math.abs(value[k])) k++;
    if (k === end[row]) merge(model, row, twin, ratio);
    for (k = start[twin]; k < end[twin]; k++) dense[index[k]] = 0;
  }
}

/** `row` is `ratio` times `twin`, which goes. */
function merge(model: Workspace, row: number, twin: number, ratio: number): void {
  const { lower, upper, status } = model.rows;
  const low = Math.max(lower[row], ratio * (ratio > 0 ? lower : upper)[twin]);
  const high = Math.min(upper[row], ratio * (ratio > 0 ? upper : lower)[twin]);
  if (low > high + model.tolerance) {
    model.infeasible = true;
    return;
  }
  const raised = low > lower[row];
  const lowered = high < upper[row];
  lower[row] = high - low < EPSILON ? high : low;
  upper[row] = high;
  status[row] ||= status[twin];
  model.rows.touch(row, model.columns);
  model.removeRow(twin);
  model.undoSteps?.push(({ rows, duals }) => {
    if (rows[row] === basic || !(rows[row] === atLower ? raised : lowered)) return;
    rows[twin] = sideThrough(rows[row], ratio);
    duals[twin] = ratio * duals[row];
    rows[row] = basic;
    duals[row] = 0;
  });
}
