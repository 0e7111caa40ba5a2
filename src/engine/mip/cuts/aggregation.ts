import { FEASIBILITY, isWhole, scatter } from '../../numerics.ts';
import { type ColumnMatrix, transpose } from '../sparse.ts';
import type { SearchState } from '../state.ts';
import type { Task } from '../types.ts';
import type { CutGenerator } from './generator.ts';
import type { LpPoint } from './lp-point.ts';

const MAX_PATH = 6;
const MAX_MULTIPLIER = 1e4;

/** Cuts from single rows, and from paths of tight rows that cancel the continuous columns away from their bounds. */
export function* separateAggregations(state: SearchState, generator: CutGenerator, workLimit: number): Task {
  const { point } = generator;
  const { rowCount } = point.matrix;
  const columns = transpose(point.matrix);
  const isUsable = (row: number): boolean =>
    row < state.problem.rowCount || state.relaxation.cuts[row - state.problem.rowCount].isLazy;
  const salt = state.relaxation.lp.iterations;
  const first = Math.floor(scatter(0, salt) * rowCount);
  const isLive = liveColumns(point);
  for (let step = 0; step < rowCount; step++) {
    const start = (first + step) % rowCount;
    if (!isUsable(start) || !touches(point, start, isLive)) continue;
    const path = [start];
    const isTight = point.slack(point.columnCount + start) < FEASIBILITY;
    generator.addRow(start, 1);
    for (let found = false; !found; ) {
      for (const sign of [1, -1]) {
        if (
          path.length === 1 &&
          !Number.isFinite(sign > 0 ? point.matrix.rowUpper[start] : point.matrix.rowLower[start])
        )
          continue;
        const cut = generator.generate(sign, false);
        if (cut) state.addCut(cut);
        found ||= cut !== undefined;
      }
      if (!isTight || path.length === MAX_PATH || !extend(generator, columns, path, isUsable, salt)) break;
    }
    generator.base.clear();
    state.charge(generator.work);
    generator.work = 0;
    yield* state.session.pulse();
    if (state.session.work > workLimit || state.isOver) break;
  }
}

/** The columns through which a row can lead to a violated cut. */
function liveColumns(point: LpPoint): Uint8Array {
  const { value, integer, controller } = point;
  const isLive = new Uint8Array(point.columnCount);
  const isFractional = (column: number): boolean => column >= 0 && !isWhole(value[column]);
  for (let j = 0; j < isLive.length; j++) {
    const live = integer[j]
      ? isFractional(j)
      : point.slack(j) > FEASIBILITY || isFractional(controller[2 * j]) || isFractional(controller[2 * j + 1]);
    isLive[j] = live ? 1 : 0;
  }
  return isLive;
}

function touches({ matrix }: LpPoint, row: number, isLive: Uint8Array): boolean {
  for (let k = matrix.rowStart[row]; k < matrix.rowStart[row + 1]; k++) if (isLive[matrix.entryColumn[k]]) return true;
  return false;
}

/** Adds the tight row that cancels the continuous column that is furthest from its bounds. */
function extend(
  generator: CutGenerator,
  columns: ColumnMatrix,
  path: number[],
  isUsable: (row: number) => boolean,
  salt: number,
): boolean {
  const { base, point } = generator;
  const { rowStart } = point.matrix;
  let furthest = FEASIBILITY;
  let chosen = -1;
  let multiplier = 0;
  for (let k = 0; k < base.count; k++) {
    const j = base.indices[k];
    if (j >= point.columnCount || point.integer[j] || Math.abs(base.values[j]) < 1e-9) continue;
    const distance = point.slack(j);
    if (distance <= furthest) continue;
    let shortest = Infinity;
    generator.work += 3 * (columns.start[j + 1] - columns.start[j]);
    for (let entry = columns.start[j]; entry < columns.start[j + 1]; entry++) {
      const row = columns.row[entry];
      if (point.slack(point.columnCount + row) > FEASIBILITY || path.includes(row) || !isUsable(row)) continue;
      const weight = -base.values[j] / columns.value[entry];
      const length = (rowStart[row + 1] - rowStart[row]) * (1 + 2 * scatter(row, salt + path[0]));
      if (length >= shortest || Math.abs(weight) > MAX_MULTIPLIER || Math.abs(weight) < 1 / MAX_MULTIPLIER) continue;
      shortest = length;
      furthest = distance;
      chosen = row;
      multiplier = weight;
    }
  }
  if (chosen < 0) return false;
  path.push(chosen);
  generator.addRow(chosen, multiplier);
  return true;
}
