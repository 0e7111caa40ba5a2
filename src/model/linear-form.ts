import type { SparseRow } from '../engine/problem.ts';

/** A column and its coefficient. */
export type Term = readonly [column: number, coefficient: number];

/** Below this a coefficient is rounding noise. */
const NOISE = 1e-11;

/** `lower ≤ Σ terms ≤ upper`, with repeated columns merged. A column of −1 stands for one that the model lacks. */
export function rowOf(lower: number, upper: number, terms: readonly Term[]): SparseRow {
  const merged = new Map<number, number>();
  for (const [column, coefficient] of terms) {
    if (column >= 0) merged.set(column, (merged.get(column) ?? 0) + coefficient);
  }
  const indices: number[] = [];
  const values: number[] = [];
  for (const [column, coefficient] of merged) {
    if (Math.abs(coefficient) <= NOISE) continue;
    indices.push(column);
    values.push(coefficient);
  }
  return { lower, upper, indices, values };
}

export function scaled(terms: readonly Term[], factor: number): Term[] {
  return terms.map(([column, coefficient]) => [column, coefficient * factor]);
}

export function valueOfTerms(terms: readonly Term[], values: ArrayLike<number>): number {
  let sum = 0;
  for (const [column, coefficient] of terms) if (column >= 0) sum += coefficient * values[column];
  return sum;
}
