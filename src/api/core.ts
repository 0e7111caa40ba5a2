// `heatline/core`: the whole solve in the calling thread, for any JavaScript host.

import type { SolveOptions } from '../benders/api.ts';
import { parseCase } from '../cases/schema.ts';
import type { Case } from '../model/case.ts';
import type { Solution } from '../results/solution.ts';
import { inlineExecutor } from '../security/executors/inline.ts';
import { solveWith } from './solve-with.ts';

export { bundledCase } from '../cases/bundled.ts';
export { InputError } from '../model/input-error.ts';
export type * from './public-types.ts';
export type { SolveOptions };

/** Schedules a case. Rejects with an `InputError` where the case or an option is at fault. */
export async function solve(source: Case, options: SolveOptions = {}): Promise<Solution> {
  return solveWith(parseCase(source), options, inlineExecutor);
}
