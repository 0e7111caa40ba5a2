import type { Problem } from './problem.ts';

/** How far a row or a bound may be violated, and how far an integer column may be from a whole number. */
export const FEASIBILITY = 1e-6;
/** Differences below this are rounding error. */
export const EPSILON = 1e-9;
/** A derived bound beyond this does more harm to the arithmetic than good. */
export const HUGE_BOUND = 1e9;

const MOST_WIDENING = 1e-7;

/** What a row whose terms have this size may be violated by. With any widening, it stays within `FEASIBILITY`. */
export const strictTolerance = (size: number): number => FEASIBILITY - MOST_WIDENING + 2e-15 * size;

/** Moves each row's sides out by their rounding error, so that no point is lost to it, however it is magnified. */
export function widened(problem: Problem): Problem {
  const { rowStart, entryColumn, entryValue, columnLower, columnUpper } = problem;
  const size = (bound: number): number => (Number.isFinite(bound) ? Math.abs(bound) : 1);
  const margins = problem.rowLower.map((lower, row) => {
    let sum = size(lower) + size(problem.rowUpper[row]);
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      sum += Math.abs(entryValue[k]) * Math.max(size(columnLower[entryColumn[k]]), size(columnUpper[entryColumn[k]]));
    }
    return Math.min(MOST_WIDENING, 4e-15 * sum);
  });
  const rowLower = problem.rowLower.map((lower, row) => lower - margins[row]);
  return { ...problem, rowLower, rowUpper: problem.rowUpper.map((upper, row) => upper + margins[row]) };
}

export const isWhole = (value: number, tolerance: number = FEASIBILITY): boolean =>
  Math.abs(value - Math.round(value)) <= tolerance;

export const roundDown = (value: number): number => Math.floor(value + FEASIBILITY);
export const roundUp = (value: number): number => Math.ceil(value - FEASIBILITY) + 0;

export const clamp = (value: number, lower: number, upper: number): number => Math.max(lower, Math.min(upper, value));

/** A repeatable number in [0, 1), for breaking ties. */
export function scatter(index: number, salt: number): number {
  let bits = Math.imul(index + 1, 0x9e3779b1) ^ Math.imul(salt + 1, 0x85ebca6b);
  bits = Math.imul(bits ^ (bits >>> 15), 0xc2b2ae35);
  return ((bits ^ (bits >>> 13)) >>> 0) / 2 ** 32;
}

/** The largest step of which every value is a whole multiple, or 0 if there is none of a useful size. */
export function commonStep(values: Iterable<number>): number {
  // Covers decimals to four places and the small denominators.
  const scale = 630_000;
  let step = 0;
  for (const value of values) {
    const scaled = Math.abs(value) * scale;
    if (scaled > 1e14 || !isWhole(scaled, scaled * 1e-15)) return 0;
    for (let rest = Math.round(scaled); rest > 0; ) [step, rest] = [rest, step % rest];
  }
  return step / scale;
}
