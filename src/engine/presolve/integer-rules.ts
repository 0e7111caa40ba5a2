// The rules that only a search can use: they keep the whole points, but not the duals.
import { commonStep, EPSILON, FEASIBILITY, HUGE_BOUND, isWhole, roundDown, roundUp } from '../numerics.ts';
import type { Workspace } from './workspace.ts';

/** A row of integer columns takes only multiples of its coefficients' common step. */
export function roundSides({ rows, integer }: Workspace, row: number): void {
  const { start, end, index, value } = rows.lines;
  let allOnes = true;
  for (let k = start[row]; k < end[row]; k++) {
    if (!integer[index[k]]) return;
    allOnes &&= Math.abs(value[k]) === 1;
  }
  const step = allOnes ? 1 : commonStep(value.subarray(start[row], end[row]));
  if (step < 1e-3 || Math.min(Math.abs(rows.lower[row]), Math.abs(rows.upper[row])) > HUGE_BOUND * step) return;
  const slack = Math.max(0, FEASIBILITY / step - FEASIBILITY);
  rows.lower[row] = step * roundUp(rows.lower[row] / step - slack);
  rows.upper[row] = step * roundDown(rows.upper[row] / step + slack);
}

/** Drops a measured row's idle side, and tightens its coefficients or its columns' bounds. */
export function tightenRow(model: Workspace, row: number, boundContinuous: boolean): void {
  const { lower, upper } = model.rows;
  const least = model.activities.least(row);
  const most = model.activities.most(row);
  if (lower[row] < upper[row] && (least >= lower[row] - EPSILON || most <= upper[row] + EPSILON)) {
    const sides = least >= lower[row] - EPSILON ? lower : upper;
    if (Number.isFinite(sides[row])) model.rows.touch(row, model.columns);
    sides[row] = sides === lower ? -Infinity : Infinity;
  }
  if (lower[row] === -Infinity && most < Infinity && tightenCoefficients(model, row, 1, most - upper[row])) return;
  if (upper[row] === Infinity && least > -Infinity && tightenCoefficients(model, row, -1, lower[row] - least)) return;
  tightenBounds(model, row, boundContinuous);
  if (lower[row] === upper[row]) findImpliedInteger(model, row);
}

/** Where one step of an integer column makes the row redundant, its coefficient need be no more than the excess. */
function tightenCoefficients(model: Workspace, row: number, sign: number, excess: number): boolean {
  const { rows, columns } = model;
  const { start, end, index, value } = rows.lines;
  if (excess < 1e-4) return false;
  const before = model.changes;
  let shift = 0;
  for (let k = start[row]; k < end[row]; k++) {
    const column = index[k];
    if (!model.integer[column] || Math.abs(value[k]) <= excess * (1 + 1e-6)) continue;
    const entry = Math.sign(value[k]) * excess;
    shift += (entry - value[k]) * (sign * entry > 0 ? columns.upper : columns.lower)[column];
    value[k] = columns.lines.value[columns.lines.find(column, row)] = entry;
    model.changes++;
  }
  if (model.changes === before) return false;
  rows.lower[row] += shift;
  rows.upper[row] += shift;
  rows.touch(row, columns);
  return true;
}

function tightenBounds(model: Workspace, row: number, boundContinuous: boolean): void {
  const { start, end, index, value } = model.rows.lines;
  const { lower, upper } = model.columns;
  for (let k = start[row]; k < end[row]; k++) {
    const j = index[k];
    if (!model.integer[j] && !boundContinuous) continue;
    // An integer column may miss its implied bound by the row's tolerance.
    const slack = model.integer[j] ? FEASIBILITY / Math.max(Math.abs(value[k]), 1e-3) : 0;
    let from = model.activities.impliedBound(row, j, value[k], false) - slack;
    let to = model.activities.impliedBound(row, j, value[k], true) + slack;
    const gain = model.integer[j] ? 0 : Math.max(1e-3, Math.min(0.2 * (upper[j] - lower[j]), HUGE_BOUND));
    if (Math.abs(from) > HUGE_BOUND || from < lower[j] + gain) from = -Infinity;
    if (Math.abs(to) > HUGE_BOUND || to > upper[j] - gain) to = Infinity;
    model.restrict(j, from, to);
  }
}

/** Whether a measured equation makes the column whose entry is `pivot` whole once all its other columns are. */
export function keepsWhole({ rows, integer }: Workspace, row: number, column: number, pivot: number): boolean {
  const { start, end, index, value } = rows.lines;
  for (let k = start[row]; k < end[row]; k++) {
    if (index[k] !== column && !(integer[index[k]] && isWhole(value[k] / pivot, 1e-11))) return false;
  }
  return isWhole(rows.upper[row] / pivot, 1e-11);
}

function findImpliedInteger(model: Workspace, row: number): void {
  const { start, end, index, value } = model.rows.lines;
  let k = start[row];
  while (k < end[row] && model.integer[index[k]]) k++;
  if (k === end[row] || !keepsWhole(model, row, index[k], value[k])) return;
  model.integer[index[k]] = 1;
  model.restrict(index[k], model.columns.lower[index[k]], model.columns.upper[index[k]]);
}
