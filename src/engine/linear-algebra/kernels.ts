// The innermost loops. Unrolling doubles their speed, since V8 checks for interrupts on every turn of a loop.

/** `target[index[k]] −= factor·value[k]` for k from `from` up to `to`. */
export function subtractScaled(
  target: Float64Array,
  factor: number,
  index: Int32Array,
  value: Float64Array,
  from: number,
  to: number,
): void {
  let k = from;
  for (; k + 3 < to; k += 4) {
    target[index[k]] -= factor * value[k];
    target[index[k + 1]] -= factor * value[k + 1];
    target[index[k + 2]] -= factor * value[k + 2];
    target[index[k + 3]] -= factor * value[k + 3];
  }
  for (; k < to; k++) target[index[k]] -= factor * value[k];
}

/** `subtractScaled`, which also sets the bit in `marks` of each index. */
export function subtractAndMark(
  target: Float64Array,
  marks: Int32Array,
  factor: number,
  index: Int32Array,
  value: Float64Array,
  from: number,
  to: number,
): void {
  let k = from;
  for (; k + 1 < to; k += 2) {
    const first = index[k];
    const second = index[k + 1];
    target[first] -= factor * value[k];
    target[second] -= factor * value[k + 1];
    marks[first >> 5] |= 1 << first;
    marks[second >> 5] |= 1 << second;
  }
  if (k >= to) return;
  const last = index[k];
  target[last] -= factor * value[k];
  marks[last >> 5] |= 1 << last;
}

/** `target[to + k] += factor·source[from + k]` for k up to `count`. */
export function addScaledRange(
  target: Float64Array,
  to: number,
  factor: number,
  source: Float64Array,
  from: number,
  count: number,
): void {
  let k = 0;
  for (; k + 3 < count; k += 4) {
    target[to + k] += factor * source[from + k];
    target[to + k + 1] += factor * source[from + k + 1];
    target[to + k + 2] += factor * source[from + k + 2];
    target[to + k + 3] += factor * source[from + k + 3];
  }
  for (; k < count; k++) target[to + k] += factor * source[from + k];
}

/** `Σ value[k]·source[index[k]]` for k from `from` up to `to`. */
export function sumOfProducts(
  source: Float64Array,
  index: Int32Array,
  value: Float64Array,
  from: number,
  to: number,
): number {
  let even = 0;
  let odd = 0;
  let k = from;
  for (; k + 1 < to; k += 2) {
    even += value[k] * source[index[k]];
    odd += value[k + 1] * source[index[k + 1]];
  }
  return k < to ? even + odd + value[k] * source[index[k]] : even + odd;
}
