// The work of a study, in pieces that are plain JSON, so that any thread or machine can do one.
import { DEFAULT_GAP, type SolveOptions } from '../../benders/api.ts';
import { strategyOf } from '../../benders/cuts/strategies/index.ts';
import type { Case } from '../../model/case.ts';
import { modelOptionsOf } from '../../model/check-options.ts';
import { InputError } from '../../model/input-error.ts';
import type { Unsecurable } from '../../model/schedule.ts';
import type { Solver } from '../compare.ts';
import type { Surveyor } from '../set-aside.ts';
import { type ActualDay, type HorizonResult, horizonOf, type KeptDay, keepDay, refusedDay } from './day.ts';

export interface JobOptions extends Omit<SolveOptions, 'signal' | 'onProgress' | 'cuts' | 'checkCuts'> {
  /** A built-in cut strategy's name. */
  readonly cuts?: string;
}

export interface JobResults {
  survey: Unsecurable[] | null;
  day: KeptDay;
  trial: HorizonResult | null;
}

export interface Job<Kind extends keyof JobResults = keyof JobResults> {
  readonly kind: Kind;
  /** A day and its look-ahead. */
  readonly source: Case;
  readonly options: JobOptions;
  readonly actual?: ActualDay;
}

/** Rejects once the study is aborted. */
export type JobRunner = <Kind extends keyof JobResults>(job: Job<Kind>) => Promise<JobResults[Kind]>;

export interface JobTools {
  readonly parse: (source: Case) => Case;
  readonly solve: Solver;
  readonly survey: Surveyor;
}

export async function doJob(
  { kind, source, options, actual }: Job,
  tools: JobTools,
): Promise<JobResults[keyof JobResults]> {
  let checked: Case;
  try {
    checked = tools.parse(source);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const { gap = DEFAULT_GAP, cuts } = options;
    const used = { ...modelOptionsOf(source, options), gap, cuts: strategyOf(cuts).name };
    return kind === 'day' ? refusedDay(source, used, error.message) : null;
  }
  if (kind === 'survey') return tools.survey(checked, options);
  const solution = await tools.solve(checked, options);
  return kind === 'day' ? keepDay(checked, solution, actual) : horizonOf(solution);
}
