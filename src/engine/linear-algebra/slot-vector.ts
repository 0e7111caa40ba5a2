import { grown, NO_FLOATS, NO_INTEGERS } from './arrays.ts';
import { DROP_TOLERANCE } from './factors.ts';
import type { IndexedVector } from './indexed-vector.ts';
import { subtractAndMark, subtractScaled } from './kernels.ts';
import type { Lines, SparseLines } from './sparse-lines.ts';

/**
 * The vector inside a triangular solve, indexed by slot. A sparse solve keeps one bit for each slot that may be
 * nonzero, and so skips 32 zeros at a time and meets the rest in order, with no search of the factor's graph.
 * It is all zero between solves. The sweeps return the work that they did, and take no pivots for a unit diagonal.
 */
export class SlotVector {
  values = NO_FLOATS;
  marks = NO_INTEGERS;
  /** A dense solve visits every slot and keeps no marks. */
  dense = false;

  reserve(slotCount: number): void {
    this.values = grown(this.values, slotCount);
    this.marks = grown(this.marks, (slotCount >> 5) + 1);
  }

  /** Moves the source's entries here, which leaves it empty. */
  take(source: IndexedVector, slotOf: Int32Array): void {
    const { values, marks } = this;
    const { values: sourceValues, indices, count } = source;
    for (let k = 0; k < count; k++) {
      const index = indices[k];
      const slot = slotOf[index];
      values[slot] = sourceValues[index];
      sourceValues[index] = 0;
      marks[slot >> 5] |= 1 << slot;
    }
    source.count = 0;
  }

  /** Forward substitution over the slots from `first` up to `last`. */
  sweepUp(lines: Lines, inversePivot: Float64Array | null, first: number, last: number): number {
    if (this.dense) return sweepUpDense(this.values, lines, inversePivot, first, last);
    const { values, marks } = this;
    const { start, end, index, value } = lines;
    let work = (last - first) >> 5;
    for (let word = first >> 5, lastWord = (last - 1) >> 5; word <= lastWord; word++) {
      let pending = marks[word];
      while (pending !== 0) {
        const bit = 31 - Math.clz32(pending & -pending);
        const slot = (word << 5) | bit;
        let x = values[slot];
        if (Math.abs(x) > DROP_TOLERANCE) {
          if (inversePivot !== null) values[slot] = x *= inversePivot[slot];
          const stop = x === 0 ? 0 : end[slot];
          subtractAndMark(values, marks, x, index, value, start[slot], stop);
          work += 4 + end[slot] - start[slot];
        } else values[slot] = 0;
        pending = marks[word] & (-2 << bit);
      }
    }
    return work;
  }

  /** Back substitution, which moves the solution to the empty `result` at the indices `indexOfSlot`. Lines stop at `end`. */
  sweepDown(
    lines: Lines,
    end: Int32Array,
    inversePivot: Float64Array | null,
    slotCount: number,
    indexOfSlot: Int32Array,
    result: IndexedVector,
  ): number {
    const { values, marks } = this;
    if (this.dense) {
      marks.fill(0, 0, (slotCount >> 5) + 1);
      return sweepDownDense(values, lines, end, inversePivot, slotCount, indexOfSlot, result);
    }
    const { start, index, value } = lines;
    const { values: resultValues, indices: resultIndices } = result;
    let count = 0;
    let work = slotCount >> 5;
    for (let word = (slotCount - 1) >> 5; word >= 0; word--) {
      for (let pending = marks[word]; pending !== 0; pending = marks[word]) {
        const bit = 31 - Math.clz32(pending);
        const slot = (word << 5) | bit;
        marks[word] = pending ^ (1 << bit);
        const x = inversePivot === null ? values[slot] : values[slot] * inversePivot[slot];
        values[slot] = 0;
        if (!(Math.abs(x) > DROP_TOLERANCE)) continue;
        const place = indexOfSlot[slot];
        if (place >= 0) {
          resultValues[place] = x;
          resultIndices[count++] = place;
        }
        const stop = end[slot];
        subtractAndMark(values, marks, x, index, value, start[slot], stop);
        work += 4 + stop - start[slot];
      }
    }
    result.count = count;
    return work;
  }

  /** Copies the nonzeros into line 0 of `target`. */
  copyTo(target: SparseLines, first: number, slotCount: number): void {
    const { values, marks } = this;
    target.used = 0;
    target.open(0, slotCount);
    const { index, value } = target;
    let count = 0;
    if (this.dense) {
      for (let slot = first; slot < slotCount; slot++) {
        index[count] = slot;
        value[count] = values[slot];
        count += +(Math.abs(values[slot]) > DROP_TOLERANCE);
      }
    } else {
      for (let word = first >> 5; word << 5 < slotCount; word++) {
        for (let pending = marks[word]; pending !== 0; pending &= pending - 1) {
          const slot = (word << 5) | (31 - Math.clz32(pending & -pending));
          if (!(Math.abs(values[slot]) > DROP_TOLERANCE)) continue;
          index[count] = slot;
          value[count++] = values[slot];
        }
      }
    }
    target.close(0, count);
  }
}

function sweepUpDense(
  values: Float64Array,
  lines: Lines,
  inversePivot: Float64Array | null,
  first: number,
  last: number,
): number {
  const { start, end, index, value } = lines;
  let work = last - first;
  for (let slot = first; slot < last; slot++) {
    let x = values[slot];
    if (x === 0) continue;
    if (inversePivot !== null) x *= inversePivot[slot];
    if (Math.abs(x) > DROP_TOLERANCE) {
      values[slot] = x;
      const stop = end[slot];
      subtractScaled(values, x, index, value, start[slot], stop);
      work += stop - start[slot];
    } else values[slot] = 0;
  }
  return work;
}

function sweepDownDense(
  values: Float64Array,
  lines: Lines,
  end: Int32Array,
  inversePivot: Float64Array | null,
  slotCount: number,
  indexOfSlot: Int32Array,
  result: IndexedVector,
): number {
  const { start, index, value } = lines;
  const { values: resultValues, indices: resultIndices } = result;
  let count = 0;
  let work = slotCount;
  for (let slot = slotCount - 1; slot >= 0; slot--) {
    let x = values[slot];
    if (x === 0) continue;
    values[slot] = 0;
    if (inversePivot !== null) x *= inversePivot[slot];
    if (!(Math.abs(x) > DROP_TOLERANCE)) continue;
    const place = indexOfSlot[slot];
    if (place >= 0) {
      resultValues[place] = x;
      resultIndices[count++] = place;
    }
    const stop = end[slot];
    subtractScaled(values, x, index, value, start[slot], stop);
    work += stop - start[slot];
  }
  result.count = count;
  return work;
}
