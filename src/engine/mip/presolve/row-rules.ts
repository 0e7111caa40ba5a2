import { BasisStatus } from '../../simplex/types.ts';
import { commonStep, EPSILON, FEASIBILITY, HUGE_BOUND, isWhole, roundDown, roundUp, scatter } from '../numerics.ts';
import { Activity, type WorkRow, type Workspace } from './workspace.ts';

/** Applies every rule that needs one row alone. `boundContinuous` also gives unbounded columns their implied bounds. */
export function reduceRow(model: Workspace, row: WorkRow, boundContinuous: boolean): void {
  row.dirty = false;
  model.compact(row);
  roundSides(model, row);
  const activity = new Activity(model, row);
  const min = activity.minInfinite > 0 ? -Infinity : activity.min;
  const max = activity.maxInfinite > 0 ? Infinity : activity.max;
  const tolerance = FEASIBILITY + 1e-12 * activity.magnitude;
  if (min > row.upper + tolerance || max < row.lower - tolerance || row.lower > row.upper + tolerance) {
    model.infeasible = true;
  } else if (row.indices.length === 0 || (min >= row.lower - EPSILON && max <= row.upper + EPSILON)) {
    model.drop(row);
  } else if (min >= row.upper - 1e-11 || max <= row.lower + 1e-11) {
    fixAtExtreme(model, row, min >= row.upper - 1e-11);
  } else if (row.indices.length === 1) {
    const ends = [row.lower / row.values[0], row.upper / row.values[0]];
    model.restrict(row.indices[0], Math.min(...ends), Math.max(...ends));
    if (row.status !== BasisStatus.basic) model.status[row.indices[0]] = row.status;
    model.drop(row);
  } else {
    if (row.lower < row.upper) {
      if (min >= row.lower - EPSILON) row.lower = -Infinity;
      if (max <= row.upper + EPSILON) row.upper = Infinity;
    }
    if (row.lower === -Infinity && max < Infinity && tightenCoefficients(model, row, 1, max - row.upper)) return;
    if (row.upper === Infinity && min > -Infinity && tightenCoefficients(model, row, -1, row.lower - min)) return;
    tightenBounds(model, row, activity, boundContinuous);
    if (row.lower === row.upper) findImpliedInteger(model, row);
  }
}

/** A row of integer columns takes only multiples of its coefficients' common step. */
function roundSides(model: Workspace, row: WorkRow): void {
  for (const j of row.indices) if (!model.integer[j]) return;
  const step = row.values.every((value) => value === 1 || value === -1) ? 1 : commonStep(row.values);
  if (step < 1e-3 || Math.min(Math.abs(row.lower), Math.abs(row.upper)) > HUGE_BOUND * step) return;
  const slack = Math.max(0, FEASIBILITY / step - FEASIBILITY);
  row.lower = step * roundUp(row.lower / step - slack);
  row.upper = step * roundDown(row.upper / step + slack);
}

function fixAtExtreme(model: Workspace, row: WorkRow, atMinimum: boolean): void {
  row.indices.forEach((j, k) => {
    const value = row.values[k] > 0 === atMinimum ? model.lower[j] : model.upper[j];
    model.restrict(j, value, value);
  });
  model.drop(row);
}

/** Where one step of an integer column makes the row redundant, its coefficient need be no more than the excess. */
function tightenCoefficients(model: Workspace, row: WorkRow, sign: number, excess: number): boolean {
  if (excess < 1e-4) return false;
  const { indices, values } = row;
  let shift = 0;
  let changed = false;
  for (let k = 0; k < indices.length; k++) {
    const j = indices[k];
    if (!model.integer[j] || Math.abs(values[k]) <= excess * (1 + 1e-6)) continue;
    const value = Math.sign(values[k]) * excess;
    shift += (value - values[k]) * (sign * value > 0 ? model.upper[j] : model.lower[j]);
    values[k] = value;
    changed = true;
  }
  if (!changed) return false;
  row.lower += shift;
  row.upper += shift;
  row.dirty = true;
  model.changes++;
  return true;
}

function tightenBounds(model: Workspace, row: WorkRow, activity: Activity, boundContinuous: boolean): void {
  for (let k = 0; k < row.indices.length; k++) {
    const j = row.indices[k];
    if (!model.integer[j] && !boundContinuous) continue;
    // An integer column may miss its implied bound by the row's tolerance.
    const slack = model.integer[j] ? FEASIBILITY / Math.max(Math.abs(row.values[k]), 1e-3) : 0;
    let from = activity.impliedBound(k, false) - slack;
    let to = activity.impliedBound(k, true) + slack;
    if (Math.abs(from) > HUGE_BOUND) from = -Infinity;
    if (Math.abs(to) > HUGE_BOUND) to = Infinity;
    if (!model.integer[j]) {
      const gain = Math.max(1e-3, Math.min(0.2 * (model.upper[j] - model.lower[j]), HUGE_BOUND));
      if (from < model.lower[j] + gain) from = -Infinity;
      if (to > model.upper[j] - gain) to = Infinity;
    }
    model.restrict(j, from, to);
  }
}

/** Whether the equation makes its k-th column whole once all its other columns are. */
export function forcesWhole(model: Workspace, row: WorkRow, k: number): boolean {
  const pivot = row.values[k];
  if (!isWhole(row.upper / pivot, 1e-11)) return false;
  return row.indices.every(
    (j, other) => other === k || (model.integer[j] && isWhole(row.values[other] / pivot, 1e-11)),
  );
}

function findImpliedInteger(model: Workspace, row: WorkRow): void {
  const k = row.indices.findIndex((j) => !model.integer[j]);
  if (k < 0 || !forcesWhole(model, row, k)) return;
  const j = row.indices[k];
  model.integer[j] = 1;
  model.restrict(j, model.lower[j], model.upper[j]);
}

/** Keeps one of each set of rows that are multiples of each other, with the tightest sides. */
export function mergeParallelRows(model: Workspace): void {
  const seen = new Map<number, WorkRow>();
  const dense = new Float64Array(model.lower.length);
  for (const row of model.rows) {
    if (!row.alive) continue;
    model.compact(row);
    const { indices, values } = row;
    let first = 0;
    for (let k = 1; k < indices.length; k++) if (indices[k] < indices[first]) first = k;
    let hash = 0;
    for (let k = 0; k < indices.length; k++) hash += scatter(indices[k], 0) * (1 + Math.abs(values[k] / values[first]));
    const key = (hash * 2 ** 28) & 0x3fffffff;
    const twin = seen.get(key);
    seen.set(key, row);
    if (!twin || twin.indices.length !== indices.length || indices.length === 0) continue;
    for (let k = 0; k < indices.length; k++) dense[twin.indices[k]] = twin.values[k];
    const ratio = values[0] / dense[indices[0]];
    const parallel = indices.every((j, k) => Math.abs(ratio * dense[j] - values[k]) <= 1e-13 * Math.abs(values[k]));
    for (const j of twin.indices) dense[j] = 0;
    if (!parallel) continue;
    row.lower = Math.max(row.lower, ratio * (ratio > 0 ? twin.lower : twin.upper));
    row.upper = Math.min(row.upper, ratio * (ratio > 0 ? twin.upper : twin.lower));
    if (Math.abs(row.upper - row.lower) < EPSILON || (row.lower > row.upper && row.lower < row.upper + FEASIBILITY)) {
      row.lower = row.upper;
    }
    row.dirty = true;
    row.status ||= twin.status;
    model.drop(twin);
  }
}
