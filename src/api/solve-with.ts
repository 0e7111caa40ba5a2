import type { SolveOptions } from '../benders/api.ts';
import { DEFAULT_GAP } from '../benders/api.ts';
import { Clock } from '../benders/clock.ts';
import { strategyOf } from '../benders/cuts/strategies/index.ts';
import { optimise } from '../benders/driver.ts';
import { Tracker } from '../benders/tracker.ts';
import type { Case } from '../model/case.ts';
import { modelOptionsOf, numberBetween } from '../model/check-options.ts';
import { withContingencies } from '../model/contingencies.ts';
import { buildGrid } from '../model/grid.ts';
import { matchDecisions } from '../model/match-decisions.ts';
import { pointOfSchedule } from '../model/network/schedule-point.ts';
import type { ModelOptions } from '../model/options.ts';
import type { Solution } from '../results/solution.ts';
import { solutionOf } from '../results/solution.ts';
import type { ExecutorFactory } from '../security/executors/executor.ts';

/** A smaller gap than this is lost in the LP's tolerances, and counts as this. */
const LEAST_GAP = 1e-7;

/** The linear model is the piecewise one with every step on its first piece, so its schedule is where that one starts. */
async function solvePiecewise(
  given: Case,
  options: SolveOptions,
  modelOptions: ModelOptions,
  createExecutor: ExecutorFactory,
  clock: Clock,
): Promise<Solution> {
  const linear = await solveModel(
    given,
    { ...options, onProgress: undefined },
    { ...modelOptions, radiation: 'linear' },
    createExecutor,
    clock,
  );
  const piecewise = await solveModel(
    given,
    { ...options, start: linear.schedule },
    modelOptions,
    createExecutor,
    clock,
  );
  if (piecewise.certificate || !linear.certificate) return piecewise;
  const statement =
    "The run stopped before the piecewise model had a schedule. This one is the linear model's, and secure.";
  const { schedule } = linear;
  return {
    ...linear,
    schedule: {
      ...schedule,
      status: 'feasible',
      statement,
      options: piecewise.schedule.options,
      lowerBound: null,
      gap: null,
    },
  };
}

async function solveModel(
  given: Case,
  options: SolveOptions,
  modelOptions: ModelOptions,
  createExecutor: ExecutorFactory,
  clock: Clock,
): Promise<Solution> {
  const gap = Math.max(LEAST_GAP, numberBetween('the gap', options.gap ?? DEFAULT_GAP, 0, 1));
  const strategy = strategyOf(options.cuts);
  const source = withContingencies(given, modelOptions.contingencies, modelOptions.islands);
  const executor = createExecutor({ source, options: modelOptions }, () => clock.pause());
  try {
    const grid = buildGrid(source, modelOptions);
    const knownSecure = options.checkCuts ? pointOfSchedule(grid, matchDecisions(source, options.checkCuts)) : null;
    const { screening = true, heuristics = true, onProgress, start } = options;
    const setting = { gap, screening, heuristics, executor, tracker: new Tracker(clock, onProgress), knownSecure };
    return solutionOf(await optimise(grid, strategy, setting, start));
  } finally {
    await executor.close();
  }
}

/** Schedules a validated case, with the subproblems on the given executor. */
export async function solveWith(
  given: Case,
  options: SolveOptions,
  createExecutor: ExecutorFactory,
): Promise<Solution> {
  const clock = new Clock(
    numberBetween('the time limit', options.timeLimitSeconds ?? Infinity, 0, Infinity),
    options.signal,
  );
  const modelOptions = modelOptionsOf(given, options);
  return (modelOptions.radiation === 'piecewise' ? solvePiecewise : solveModel)(
    given,
    options,
    modelOptions,
    createExecutor,
    clock,
  );
}
