import { grown, NO_FLOATS } from '../linear-algebra/arrays.ts';
import type { Lines } from '../linear-algebra/sparse-lines.ts';

const LARGEST_EXPONENT = 20;
const GEOMETRIC_PASSES = 2;
/** The ratio of the largest to the least entry above which a matrix gets those passes. */
const WIDE_RANGE = 1e10;
/** Entries below this share of their line's largest do not pull on its scale. */
const NEGLIGIBLE_SHARE = 1e-6;

/** The power of two nearest to a factor, within limits. Scaling by one loses no digit. */
export function powerOfTwo(factor: number): number {
  const exponent = Math.max(-LARGEST_EXPONENT, Math.min(LARGEST_EXPONENT, Math.round(Math.log2(factor))));
  return exponent < 0 ? 1 / (1 << -exponent) : 1 << exponent;
}

/** The factor that centres a line's entries on 1. With a share of 1, it brings the largest there. */
const centringScale = (least: number, largest: number, leastShare: number): number =>
  largest > 0 ? 1 / Math.sqrt(Math.max(least, leastShare * largest) * largest) : 1;

/** Column factors that bring the entries near 1. A matrix with a wide range is first centred by geometric means. */
export function chooseColumnScales(rows: Lines, rowCount: number, columnCount: number, scale: Float64Array): void {
  const passes = entryRange(rows, rowCount) > WIDE_RANGE ? GEOMETRIC_PASSES : 0;
  for (let pass = 0; pass < passes; pass++) centreColumns(rows, rowCount, columnCount, scale, NEGLIGIBLE_SHARE);
  centreColumns(rows, rowCount, columnCount, scale, 1);
  for (let column = 0; column < columnCount; column++) scale[column] = powerOfTwo(scale[column]);
}

function entryRange({ start, end, value }: Lines, rowCount: number): number {
  let least = Infinity;
  let largest = 0;
  for (let row = 0; row < rowCount; row++) {
    for (let k = start[row]; k < end[row]; k++) {
      const size = Math.abs(value[k]);
      if (size < least) least = size;
      if (size > largest) largest = size;
    }
  }
  return largest / least;
}

/** Centres each row under the present column factors, and then chooses those anew. */
function centreColumns(rows: Lines, rowCount: number, columnCount: number, scale: Float64Array, share: number): void {
  const { start, end, index, value } = rows;
  const least = grown(NO_FLOATS, columnCount).fill(Infinity);
  const largest = grown(NO_FLOATS, columnCount);
  for (let row = 0; row < rowCount; row++) {
    let rowLeast = Infinity;
    let rowLargest = 0;
    for (let k = start[row]; k < end[row]; k++) {
      const size = Math.abs(value[k]) * scale[index[k]];
      if (size < rowLeast) rowLeast = size;
      if (size > rowLargest) rowLargest = size;
    }
    const rowScale = centringScale(rowLeast, rowLargest, share);
    for (let k = start[row]; k < end[row]; k++) {
      const column = index[k];
      const size = Math.abs(value[k]) * rowScale;
      if (size < least[column]) least[column] = size;
      if (size > largest[column]) largest[column] = size;
    }
  }
  for (let column = 0; column < columnCount; column++) {
    scale[column] = centringScale(least[column], largest[column], share);
  }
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
