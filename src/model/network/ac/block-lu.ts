import type { BusPattern } from './bus-pattern.ts';

/** target −= left·right, on 2×2 blocks stored by rows. */
function subtractProduct(values: Float64Array, target: number, left: number, right: number): void {
  const l0 = values[left];
  const l1 = values[left + 1];
  const l2 = values[left + 2];
  const l3 = values[left + 3];
  values[target] -= l0 * values[right] + l1 * values[right + 2];
  values[target + 1] -= l0 * values[right + 1] + l1 * values[right + 3];
  values[target + 2] -= l2 * values[right] + l3 * values[right + 2];
  values[target + 3] -= l2 * values[right + 1] + l3 * values[right + 3];
}

/**
 * LU factors of a matrix with a 2×2 block per bus and two per branch, such as the power flow's Jacobian. Pivots are
 * the buses' own blocks, so the pattern never changes and nothing is allocated.
 */
export class BlockLu {
  /** Blocks by rows: one per bus, then for each entry of the pattern its upper block and its lower one. */
  readonly values: Float64Array;
  private readonly entriesStart: number;

  constructor(private readonly pattern: BusPattern) {
    this.entriesStart = 4 * pattern.order.length;
    this.values = new Float64Array(this.entriesStart + 8 * pattern.laterBus.length);
  }

  /** Where the block of a branch starts, in the rows of one of its buses. */
  branchBlock(branch: number, rowBus: number): number {
    const entry = this.pattern.branchEntry[branch];
    return this.entriesStart + 8 * entry + (this.pattern.laterBus[entry] === rowBus ? 4 : 0);
  }

  /** Overwrites `values` with the factors. False where a pivot is singular. */
  factorise(): boolean {
    const { values, entriesStart } = this;
    const { order, stepStart, laterBus, fillEntry } = this.pattern;
    let fill = 0;
    for (let step = 0; step < order.length; step++) {
      const pivot = 4 * order[step];
      const scale = 1 / (values[pivot] * values[pivot + 3] - values[pivot + 1] * values[pivot + 2]);
      if (!Number.isFinite(scale)) return false;
      const i0 = values[pivot + 3] * scale;
      const i1 = -values[pivot + 1] * scale;
      const i2 = -values[pivot + 2] * scale;
      const i3 = values[pivot] * scale;
      values[pivot] = i0;
      values[pivot + 1] = i1;
      values[pivot + 2] = i2;
      values[pivot + 3] = i3;
      const end = stepStart[step + 1];
      for (let entry = stepStart[step]; entry < end; entry++) {
        for (let row = entriesStart + 8 * entry + 4; row < entriesStart + 8 * entry + 8; row += 2) {
          const first = values[row];
          values[row] = first * i0 + values[row + 1] * i2;
          values[row + 1] = first * i1 + values[row + 1] * i3;
        }
      }
      for (let entry = stepStart[step]; entry < end; entry++) {
        const upper = entriesStart + 8 * entry;
        subtractProduct(values, 4 * laterBus[entry], upper + 4, upper);
        for (let other = entry + 1; other < end; other++) {
          const otherUpper = entriesStart + 8 * other;
          const target = entriesStart + 8 * fillEntry[fill++];
          subtractProduct(values, target, upper + 4, otherUpper);
          subtractProduct(values, target + 4, otherUpper + 4, upper);
        }
      }
    }
    return true;
  }

  /** Solves in place. The vector has two numbers per bus. */
  solve(vector: Float64Array): void {
    const { values, entriesStart } = this;
    const { order, stepStart, laterBus } = this.pattern;
    for (let step = 0; step < order.length; step++) {
      const first = vector[2 * order[step]];
      const second = vector[2 * order[step] + 1];
      for (let entry = stepStart[step]; entry < stepStart[step + 1]; entry++) {
        const lower = entriesStart + 8 * entry + 4;
        vector[2 * laterBus[entry]] -= values[lower] * first + values[lower + 1] * second;
        vector[2 * laterBus[entry] + 1] -= values[lower + 2] * first + values[lower + 3] * second;
      }
    }
    for (let step = order.length - 1; step >= 0; step--) {
      const bus = order[step];
      let first = vector[2 * bus];
      let second = vector[2 * bus + 1];
      for (let entry = stepStart[step]; entry < stepStart[step + 1]; entry++) {
        const upper = entriesStart + 8 * entry;
        const later = 2 * laterBus[entry];
        first -= values[upper] * vector[later] + values[upper + 1] * vector[later + 1];
        second -= values[upper + 2] * vector[later] + values[upper + 3] * vector[later + 1];
      }
      vector[2 * bus] = values[4 * bus] * first + values[4 * bus + 1] * second;
      vector[2 * bus + 1] = values[4 * bus + 2] * first + values[4 * bus + 3] * second;
    }
  }
}
