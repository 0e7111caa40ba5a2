import { grown, NO_INTEGERS } from './arrays.ts';
import { IndexedVector } from './indexed-vector.ts';
import { UpdatableLu } from './updatable-lu.ts';

/** Solves square sparse systems whose entries are not far from 1 in size. Reuse one: it keeps its buffers. */
export class SparseLu {
  private readonly lu = new UpdatableLu();
  private readonly vector = new IndexedVector();
  private identity = NO_INTEGERS;
  private regular = false;

  /** Takes compressed columns, with no entry given twice. False if the matrix is singular. */
  factorise(size: number, columnStart: Int32Array, rowIndex: Int32Array, values: Float64Array): boolean {
    if (this.identity.length < size) this.identity = grown(this.identity, size).map((_, k) => k);
    this.vector.reserve(size);
    const matrix = { start: columnStart, end: columnStart.subarray(1), index: rowIndex, value: values };
    this.regular = false;
    for (let k = columnStart[0]; k < columnStart[size]; k++) if (!Number.isFinite(values[k])) return false;
    this.regular = this.lu.factorise(size, matrix, this.identity, size);
    return this.regular;
  }

  /** A·x = rhs, in place. */
  solve(rhs: Float64Array): void {
    if (!this.regular) throw new Error('There is no regular factorisation to solve with');
    const { lu, vector } = this;
    const { size } = lu;
    // The sweeps drop tiny entries, so the right-hand side is brought to unit size. A NaN in it spreads to all of x.
    let largest = 0;
    for (let i = 0; i < size; i++) largest = Math.max(largest, Math.abs(rhs[i]));
    vector.clear();
    for (let i = 0; i < size; i++) if (rhs[i] !== 0) vector.add(i, rhs[i] / largest);
    lu.solve(vector, false);
    for (let i = 0; i < size; i++) rhs[i] = vector.values[i] * largest;
  }
}
