import { grown, NO_FLOATS, NO_INTEGERS } from './arrays.ts';

/** Stands in for a sum that cancelled, so that its index is not listed twice. */
export const CANCELLED = 1e-100;

/** A dense array with a list of its nonzeros. */
export class IndexedVector {
  values = NO_FLOATS;
  indices = NO_INTEGERS;
  count = 0;
  /** The running share of nonzeros in the solves made with this vector. It picks the kind of sweep. */
  density = 0.01;

  reserve(size: number): void {
    this.values = grown(this.values, size);
    this.indices = grown(this.indices, size);
  }

  clear(): void {
    const { values, indices, count } = this;
    this.count = 0;
    if (count > 32 && count * 4 > values.length) values.fill(0);
    else for (let k = 0; k < count; k++) values[indices[k]] = 0;
  }

  add(index: number, value: number): void {
    const before = this.values[index];
    if (before === 0) this.indices[this.count++] = index;
    const sum = before + value;
    this.values[index] = sum === 0 ? CANCELLED : sum;
  }

  copyFrom(source: IndexedVector): void {
    this.clear();
    const { values, indices } = this;
    const { values: sourceValues, indices: sourceIndices, count } = source;
    for (let k = 0; k < count; k++) {
      const index = sourceIndices[k];
      indices[k] = index;
      values[index] = sourceValues[index];
    }
    this.count = count;
  }

  squaredNorm(): number {
    const { values, indices, count } = this;
    let sum = 0;
    for (let k = 0; k < count; k++) sum += values[indices[k]] * values[indices[k]];
    return sum;
  }
}
