import { SparseLines } from '../linear-algebra/sparse-lines.ts';
import { INFINITE_BOUND } from '../simplex/tableau.ts';

/** Flags of a line that has changed: its rules are due again, and so is the measure of its activity. */
export const RULES_DUE = 1;
export const MEASURE_DUE = 2;
const CHANGED = RULES_DUE | MEASURE_DUE;

function copyBounds(bounds: Float64Array, count: number, sign: number): Float64Array {
  const copy = bounds.slice(0, count);
  for (let k = 0; k < count; k++) if (sign * copy[k] >= INFINITE_BOUND) copy[k] = sign * Infinity;
  return copy;
}

/** The rows, or the columns, of a problem being reduced. A line drops its dead entries when it is next visited. */
export class Side {
  readonly lines = new SparseLines();
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly alive: Uint8Array;
  /** Live entries. */
  readonly length: Int32Array;
  readonly due: Uint8Array;
  /** Each line's `BasisStatus`. A basis is carried through the reductions, so that the smaller LP starts warm. */
  readonly status: Uint8Array;

  constructor(count: number, lower: Float64Array, upper: Float64Array) {
    this.lower = copyBounds(lower, count, -1);
    this.upper = copyBounds(upper, count, 1);
    this.alive = new Uint8Array(count).fill(1);
    this.due = new Uint8Array(count).fill(CHANGED);
    this.length = new Int32Array(count);
    this.status = new Uint8Array(count);
  }

  /** Leaves only the entries that are alive on the other side. */
  tidy(line: number, other: Side): void {
    const { start, end, index, value } = this.lines;
    if (end[line] - start[line] === this.length[line]) return;
    let kept = start[line];
    for (let k = kept; k < end[line]; k++) {
      if (!other.alive[index[k]]) continue;
      index[kept] = index[k];
      value[kept++] = value[k];
    }
    end[line] = kept;
  }

  /** The line stays readable as it is now, which postsolve relies on. */
  remove(line: number, other: Side): void {
    const { start, end, index } = this.lines;
    this.tidy(line, other);
    this.alive[line] = 0;
    for (let k = start[line]; k < end[line]; k++) {
      other.length[index[k]]--;
      other.due[index[k]] = CHANGED;
    }
  }

  /** Marks this line as changed, and the lines of the other side that cross it. */
  touch(line: number, other: Side): void {
    const { start, end, index } = this.lines;
    this.due[line] = CHANGED;
    for (let k = start[line]; k < end[line]; k++) other.due[index[k]] = CHANGED;
  }

  survivors(): Int32Array {
    const { alive } = this;
    const kept = new Int32Array(alive.length);
    let count = 0;
    for (let line = 0; line < alive.length; line++) if (alive[line]) kept[count++] = line;
    return kept.subarray(0, count);
  }
}
