import { parseCase } from '../cases/schema.ts';
import type { Case } from '../model/case.ts';
import { type ComparisonResult, type CompareOptions as CoreOptions, compareWith } from '../studies/compare.ts';
import { findUnsecurable, type SolveOptions, solve } from './solve.ts';

export type CompareOptions = CoreOptions & Omit<SolveOptions, 'rating' | 'onProgress'>;

/** Schedules a case under each rating mode. Rejects with an `InputError` where the case or an option is at fault. */
export async function compare(source: Case, options: CompareOptions = {}): Promise<ComparisonResult> {
  return compareWith(solve, findUnsecurable, parseCase(source), options);
}
