import type { Lines } from '../linear-algebra/sparse-lines.ts';

const LARGEST_EXPONENT = 20;
const GEOMETRIC_PASSES = 2;
/** Entries below this share of their line's largest do not pull on its scale. */
const NEGLIGIBLE_SHARE = 1e-6;

/** The power of two nearest to a factor, within limits. Scaling by one loses no digit. */
export function powerOfTwo(factor: number): number {
  const exponent = Math.max(-LARGEST_EXPONENT, Math.min(LARGEST_EXPONENT, Math.round(Math.log2(factor))));
  return exponent < 0 ? 1 / (1 << -exponent) : 1 << exponent;
}

const geometricScale = (least: number, largest: number): number =>
  largest > 0 ? 1 / Math.sqrt(Math.max(least, NEGLIGIBLE_SHARE * largest) * largest) : 1;

/** Column factors that bring the entries near 1, by geometric means of rows and columns in turn. */
export function chooseColumnScales(rows: Lines, rowCount: number, columnCount: number, scale: Float64Array): void {
  const { start, end, index, value } = rows;
  const least = new Float64Array(columnCount);
  const largest = new Float64Array(columnCount);
  for (let pass = 0; pass < GEOMETRIC_PASSES; pass++) {
    least.fill(Infinity);
    largest.fill(0);
    for (let row = 0; row < rowCount; row++) {
      let rowLeast = Infinity;
      let rowLargest = 0;
      for (let k = start[row]; k < end[row]; k++) {
        const size = Math.abs(value[k]) * scale[index[k]];
        if (size < rowLeast) rowLeast = size;
        if (size > rowLargest) rowLargest = size;
      }
      const rowScale = geometricScale(rowLeast, rowLargest);
      for (let k = start[row]; k < end[row]; k++) {
        const column = index[k];
        const size = Math.abs(value[k]) * rowScale;
        if (size < least[column]) least[column] = size;
        if (size > largest[column]) largest[column] = size;
      }
    }
    for (let column = 0; column < columnCount; column++) scale[column] = geometricScale(least[column], largest[column]);
  }
  for (let column = 0; column < columnCount; column++) scale[column] = powerOfTwo(scale[column]);
}

/** Scales a row in place, by its columns' factors and then to a largest entry near 1. Returns the row's factor. */
export function scaleRow(rows: Lines, row: number, columnScale: Float64Array): number {
  const { start, end, index, value } = rows;
  let largest = 0;
  for (let k = start[row]; k < end[row]; k++) {
    value[k] *= columnScale[index[k]];
    if (Math.abs(value[k]) > largest) largest = Math.abs(value[k]);
  }
  const factor = largest > 0 ? powerOfTwo(1 / largest) : 1;
  if (factor !== 1) for (let k = start[row]; k < end[row]; k++) value[k] *= factor;
  return factor;
}
