import { FEASIBILITY } from '../../numerics.ts';
import type { Problem } from '../../problem.ts';
import type { ColumnMatrix } from '../sparse.ts';
import type { SearchState } from '../state.ts';
import type { Task } from '../types.ts';
import type { CutGenerator } from './generator.ts';

const LONG_ROW = 8;
const MAX_LINKS = 2;

/**
 * Cuts from demands that switched capacities must meet. A capacity row bounds a sum of continuous columns by integer
 * ones, as `output + reserve ≤ size·on` does, which no variable bound on a single column can express. Putting such
 * rows in place of all the continuous columns of a demand row leaves a knapsack in the switches.
 */
export class CapacitySeparator {
  private readonly state: SearchState;
  /** By row: the sign that makes it a capacity row, or 0. */
  private readonly signs: Int8Array;
  private readonly hasCapacity: Uint8Array;
  /** The long rows, and the short ones that hold a total which a long row bounds. */
  private readonly demands: number[] = [];

  constructor(state: SearchState) {
    const { problem } = state;
    const { rowCount, rowStart, entryColumn } = problem;
    this.state = state;
    this.signs = Int8Array.from({ length: rowCount }, (_, row) => capacitySign(problem, row));
    this.hasCapacity = new Uint8Array(problem.columnCount);
    const isTotal = new Uint8Array(problem.columnCount);
    const columnsOf = (row: number): Int32Array => entryColumn.subarray(rowStart[row], rowStart[row + 1]);
    for (let i = 0; i < rowCount; i++) {
      if (this.signs[i] !== 0) for (const j of columnsOf(i)) this.hasCapacity[j] = 1 - problem.integer[j];
    }
    for (let i = 0; i < rowCount; i++) {
      if (!isLong(problem, i) || !columnsOf(i).some((j) => this.hasCapacity[j])) continue;
      this.demands.push(i);
      for (const j of columnsOf(i)) isTotal[j] = this.hasCapacity[j] || problem.integer[j] ? 0 : 1;
    }
    for (let i = 0; i < rowCount; i++) {
      if (!isLong(problem, i) && columnsOf(i).some((j) => isTotal[j])) this.demands.push(i);
    }
  }

  *separate(generator: CutGenerator, workLimit: number): Task {
    const { state } = this;
    const { point } = generator;
    for (const start of this.demands) {
      for (const sign of [1, -1]) {
        if (point.distance[2 * (point.columnCount + start) + (sign > 0 ? 1 : 0)] > FEASIBILITY) continue;
        generator.addRow(start, sign);
        const path = [start];
        do {
          this.substituteCapacities(generator);
          const cut = generator.generate(1, false);
          if (cut) state.addCut(cut);
        } while (path.length <= MAX_LINKS && link(generator, state.domain.columns, path, this.hasCapacity));
        generator.base.clear();
      }
      state.charge(generator.work);
      generator.work = 0;
      yield* state.session.pulse();
      if (state.session.work > workLimit || state.isOver) break;
    }
  }

  /** Cancels each column that the base wants large, by the capacity row that cancels most such columns at once. */
  private substituteCapacities(generator: CutGenerator): void {
    const { base, point } = generator;
    const { rowStart, entryColumn } = point.matrix;
    const { start, row, value } = this.state.domain.columns;
    const isWanted = (j: number): boolean => this.hasCapacity[j] === 1 && base.values[j] < -1e-9;
    for (let k = 0, count = base.count; k < count; k++) {
      const j = base.indices[k];
      if (!isWanted(j)) continue;
      let best = -1;
      let bestScore = -Infinity;
      for (let entry = start[j]; entry < start[j + 1]; entry++) {
        const i = row[entry];
        if (this.signs[i] === 0) continue;
        const slack =
          point.distance[2 * (point.columnCount + i) + (this.signs[i] > 0 ? 1 : 0)] / Math.abs(value[entry]);
        let score = -slack / (1 + slack);
        for (let other = rowStart[i]; other < rowStart[i + 1]; other++) {
          const column = entryColumn[other];
          if (!point.integer[column]) score += isWanted(column) ? 1 : -1e-3;
        }
        if (score <= bestScore) continue;
        bestScore = score;
        best = entry;
      }
      generator.work += 5 * (start[j + 1] - start[j]);
      generator.addRow(row[best], -base.values[j] / value[best]);
    }
  }
}

const isLong = ({ rowStart }: Problem, row: number): boolean => rowStart[row + 1] - rowStart[row] >= LONG_ROW;

function capacitySign(problem: Problem, row: number): number {
  const { rowStart, entryColumn, entryValue, integer } = problem;
  if (isLong(problem, row)) return 0;
  let sign = 0;
  let switches = 0;
  for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
    if (integer[entryColumn[k]]) switches |= entryValue[k] > 0 ? 2 : 1;
    else if (sign * entryValue[k] < 0) return 0;
    else sign = Math.sign(entryValue[k]);
  }
  const isCapacity =
    sign > 0 ? switches & 1 && problem.rowUpper[row] < Infinity : switches & 2 && problem.rowLower[row] > -Infinity;
  return isCapacity ? sign : 0;
}

/** Adds the tight long row that cancels the continuous column whose dropping would lose most. */
function link(generator: CutGenerator, columns: ColumnMatrix, path: number[], hasCapacity: Uint8Array): boolean {
  const { base, point } = generator;
  let largestLoss = FEASIBILITY;
  let chosen = -1;
  let multiplier = 0;
  for (let k = 0; k < base.count; k++) {
    const j = base.indices[k];
    if (j >= point.columnCount || point.integer[j] || Math.abs(base.values[j]) < 1e-9) continue;
    const loss = Math.abs(base.values[j]) * (hasCapacity[j] ? point.distance[2 * j] : 1e6 * point.slack(j));
    if (loss <= largestLoss) continue;
    for (let entry = columns.start[j]; entry < columns.start[j + 1]; entry++) {
      const i = columns.row[entry];
      const weight = -base.values[j] / columns.value[entry];
      const isTight = point.distance[2 * (point.columnCount + i) + (weight > 0 ? 1 : 0)] < FEASIBILITY;
      if (!isTight || !isLong(point.matrix, i) || path.includes(i)) continue;
      largestLoss = loss;
      chosen = i;
      multiplier = weight;
      break;
    }
  }
  if (chosen < 0) return false;
  path.push(chosen);
  generator.addRow(chosen, multiplier);
  return true;
}
