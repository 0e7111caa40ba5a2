import { scatter } from '../../numerics.ts';
import type { SearchState } from '../state.ts';
import type { Task } from '../types.ts';
import type { CutGenerator } from './generator.ts';

const MAX_ROWS = 500;
/** A combination of more rows than this is slow to round, and gives a cut too dense to keep. */
const MAX_MULTIPLIERS = 700;
/** Multipliers spread wider than this give cuts that cannot be trusted. */
const MAX_SPREAD = 1e7;

/** Gomory cuts: rounds the tableau rows of the most fractional basic variables. */
export function* separateTableau(state: SearchState, generator: CutGenerator, workLimit: number): Task {
  const { lp, numbers } = state.relaxation.rows;
  const { point } = generator;
  const candidates: { position: number; score: number }[] = [];
  for (let position = 0; position < lp.rowCount; position++) {
    const basic = lp.basicVariable(position);
    const variable = basic < point.columnCount ? basic : point.columnCount + numbers[basic - point.columnCount];
    const fraction = Math.abs(point.value[variable] - Math.round(point.value[variable]));
    if (!point.integer[variable] || fraction < 0.01) continue;
    const score = (fraction * (1 + 0.5 * scatter(variable, lp.iterations))) / Math.sqrt(point.weight[variable]);
    candidates.push({ position, score });
  }
  candidates.sort((a, b) => b.score - a.score);
  for (const { position } of candidates.slice(0, MAX_ROWS)) {
    const { count, indices, values } = lp.basisInverseRow(position);
    if (count > Math.min(MAX_MULTIPLIERS, 100 + 0.1 * point.matrix.rowCount)) continue;
    const size = (k: number): number =>
      Math.abs(values[k]) * Math.sqrt(point.weight[point.columnCount + numbers[indices[k]]]);
    let largest = 0;
    for (let k = 0; k < count; k++) largest = Math.max(largest, size(k));
    if (largest > MAX_SPREAD) continue;
    for (let k = 0; k < count; k++) if (size(k) > 1e-10) generator.addRow(numbers[indices[k]], values[k]);
    for (const sign of [1, -1]) {
      const cut = generator.generate(sign, true);
      if (cut) state.addCut(cut);
    }
    generator.base.clear();
    state.charge(generator.work);
    generator.work = 0;
    yield* state.session.pulse();
    if (state.session.work > workLimit || state.isOver) break;
  }
}
