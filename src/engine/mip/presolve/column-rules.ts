import { forcesWhole } from './row-rules.ts';
import { Activity, type WorkRow, type Workspace } from './workspace.ts';

/** For each column, how many rows may stop it going down and up, and how many hold it at all. */
interface Locks {
  readonly down: Int32Array;
  readonly up: Int32Array;
  readonly size: Int32Array;
}

function countLocks(model: Workspace): Locks {
  const count = model.lower.length;
  const locks = { down: new Int32Array(count), up: new Int32Array(count), size: new Int32Array(count) };
  for (const row of model.rows) {
    if (!row.alive) continue;
    const { indices, values } = row;
    model.work += 2 * indices.length;
    for (let k = 0; k < indices.length; k++) {
      locks.size[indices[k]]++;
      if (row.lower > -Infinity) (values[k] > 0 ? locks.down : locks.up)[indices[k]]++;
      if (row.upper < Infinity) (values[k] > 0 ? locks.up : locks.down)[indices[k]]++;
    }
  }
  return locks;
}

/** Fixes the columns that cost pushes to a bound unopposed, and substitutes those that an equation defines. */
export function reduceColumns(model: Workspace): void {
  const locks = countLocks(model);
  const { lower, upper, cost } = model;
  for (let j = 0; j < lower.length; j++) {
    if (!model.isOpen(j) || model.lazy[j]) continue;
    if (cost[j] >= 0 && locks.down[j] === 0 && lower[j] > -Infinity) model.restrict(j, lower[j], lower[j]);
    else if (cost[j] <= 0 && locks.up[j] === 0 && upper[j] < Infinity) model.restrict(j, upper[j], upper[j]);
    else if (cost[j] === 0 && locks.size[j] === 0) model.restrict(j, 0, 0);
  }
  // Before any substitution, which would make the locks stale.
  for (const row of model.rows) if (row.alive && !row.dirty && row.lower < row.upper) closeIfPushed(model, row, locks);
  for (const row of model.rows) {
    if (!row.alive || row.lower !== row.upper) continue;
    model.compact(row);
    const position = choosePivot(model, row, locks.size);
    if (position < 0) continue;
    const added = locks.size[row.indices[position]] - 1;
    for (const j of row.indices) locks.size[j] += added;
    model.substitute(row, position);
  }
}

/** A row is tight at an optimum if it is all that stops a continuous column that cost pushes against it. */
function closeIfPushed(model: Workspace, row: WorkRow, locks: Locks): void {
  if (row.lower > -Infinity && row.upper < Infinity) return;
  let activity: Activity | undefined;
  for (let k = 0; k < row.indices.length; k++) {
    const j = row.indices[k];
    if (model.integer[j] || model.lazy[j] || locks.size[j] !== 1) continue;
    const goesUp = locks.up[j] === 1;
    if (goesUp ? model.cost[j] > 0 : model.cost[j] < 0) continue;
    activity ??= new Activity(model, row);
    if (!activity.implies(k, goesUp)) continue;
    if (row.upper < Infinity) row.lower = row.upper;
    else row.upper = row.lower;
    return;
  }
}

/** The entry to solve an equation for: one that makes the model smaller, keeps it sparse and is safe to divide by. */
function choosePivot(model: Workspace, row: WorkRow, size: Int32Array): number {
  const { indices, values } = row;
  const length = indices.length;
  if (length < 2) return -1;
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const activity = new Activity(model, row);
  let best = -1;
  let leastFill = Infinity;
  for (let k = 0; k < length; k++) {
    const j = indices[k];
    const fill = (size[j] - 1) * (length - 2) - length + size[j] * 1e-6;
    if (fill >= leastFill || fill > 1 || Math.abs(values[k]) < 1e-3 * largest) continue;
    if (length > 2) {
      const isSlack = size[j] === 1 && !model.integer[j] && model.cost[j] === 0;
      if (model.lazy[j] || !(isSlack || (activity.implies(k, true) && activity.implies(k, false)))) continue;
    }
    if (model.integer[j] && !forcesWhole(model, row, k)) continue;
    best = k;
    leastFill = fill;
  }
  return best;
}
