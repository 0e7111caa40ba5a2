import type { SolveOptions } from '../benders/api.ts';
import { DEFAULT_GAP, EFFORTS } from '../benders/api.ts';
import { Clock, Stopped } from '../benders/clock.ts';
import { strategyOf } from '../benders/cuts/strategies/index.ts';
import { optimise } from '../benders/driver.ts';
import { Tracker } from '../benders/tracker.ts';
import { withForecastErrors } from '../cases/forecast-errors.ts';
import type { Case } from '../model/case.ts';
import { choice, modelOptionsOf, numberBetween } from '../model/check-options.ts';
import { withContingencies } from '../model/contingencies.ts';
import { buildGrid } from '../model/grid.ts';
import { matchDecisions } from '../model/match-decisions.ts';
import { pointOfSchedule } from '../model/network/schedule-point.ts';
import type { ModelOptions } from '../model/options.ts';
import { UNSECURABLE_RULES } from '../model/options.ts';
import type { Unsecurable } from '../model/schedule.ts';
import { reserveAuditTime } from '../results/audit-time.ts';
import type { Solution } from '../results/solution.ts';
import { solutionOf } from '../results/solution.ts';
import type { ExecutorFactory, Subject } from '../security/executors/executor.ts';
import { surveyOutages } from '../security/unsecurable/survey.ts';

/** A smaller gap than this is lost in the LP's tolerances, and counts as this. */
const LEAST_GAP = 1e-7;

function clockOf({ timeLimitSeconds = Infinity, signal }: SolveOptions): Clock {
  return new Clock(numberBetween('the time limit', timeLimitSeconds, 0, Infinity), signal);
}

function surveyUnder(clock: Clock, subject: Subject, createExecutor: ExecutorFactory): Promise<Unsecurable[]> {
  return surveyOutages(
    subject,
    (free) => createExecutor(free, () => clock.pause()),
    (work) => clock.race(work),
  );
}

/** The outages of a validated case that no schedule can survive, or null where a limit stopped the search. */
export async function surveyWith(
  given: Case,
  asked: SolveOptions,
  createExecutor: ExecutorFactory,
): Promise<Unsecurable[] | null> {
  const options = modelOptionsOf(given, asked);
  const source = withContingencies(given, options.contingencies, options.islands);
  try {
    return await surveyUnder(clockOf(asked), { source, options }, createExecutor);
  } catch (error) {
    if (error instanceof Stopped) return null;
    throw error;
  }
}

/** The linear model is the piecewise one with every step on its first piece, so its schedule is where that one starts. */
async function solvePiecewise(
  solve: (options: SolveOptions, modelOptions: ModelOptions) => Promise<Solution>,
  options: SolveOptions,
  modelOptions: ModelOptions,
): Promise<Solution> {
  const linear = await solve({ ...options, onProgress: undefined }, { ...modelOptions, radiation: 'linear' });
  const piecewise = await solve({ ...options, start: linear.schedule }, modelOptions);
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
  const rule = choice('the rule for unsecurable outages', options.unsecurable ?? 'fail', UNSECURABLE_RULES);
  const source = withContingencies(given, modelOptions.contingencies, modelOptions.islands);
  const executor = createExecutor({ source, options: modelOptions }, () => clock.pause());
  try {
    const grid = buildGrid(source, modelOptions);
    const knownSecure = options.checkCuts ? pointOfSchedule(grid, matchDecisions(source, options.checkCuts)) : null;
    const { screening = true, heuristics = true, onProgress, start } = options;
    const effort = choice('the effort', options.effort ?? 'full', EFFORTS);
    const setting = {
      gap,
      effort,
      screening,
      heuristics,
      executor,
      tracker: new Tracker(clock, onProgress),
      knownSecure,
      onFirstSchedule: reserveAuditTime,
    };
    const survey = options.setAside ?? (() => surveyUnder(clock, { source, options: modelOptions }, createExecutor));
    return solutionOf(await optimise(grid, strategy, setting, survey, start), rule);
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
  const clock = clockOf(options);
  const modelOptions = modelOptionsOf(given, options);
  const source = withForecastErrors(given, { ...options, ...modelOptions }, [modelOptions.rating]);
  const solve = (asked: SolveOptions, model: ModelOptions): Promise<Solution> =>
    solveModel(source, asked, model, createExecutor, clock);
  return modelOptions.radiation === 'piecewise'
    ? solvePiecewise(solve, options, modelOptions)
    : solve(options, modelOptions);
}
