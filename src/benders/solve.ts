import { matchDecisions } from '../audit/check/match.ts';
import type { Case } from '../model/case.ts';
import type { Goal } from '../model/commitment/formulation.ts';
import { withContingencies } from '../model/contingencies.ts';
import { buildGrid } from '../model/grid.ts';
import { pointOfSchedule } from '../model/network/schedule-point.ts';
import type { ModelOptions } from '../model/options.ts';
import type { Decisions } from '../model/schedule.ts';
import { COST_TANGENT_GAP_SHARE } from '../model/tolerances.ts';
import { conflictingRules } from '../results/faults.ts';
import { type Ending, solutionOf } from '../results/solution.ts';
import type { ExecutorFactory } from '../security/executors/executor.ts';
import { AcLoop } from './ac/ac-loop.ts';
import { optimiseAc } from './ac/optimise-ac.ts';
import type { Solution, SolveOptions } from './api.ts';
import { Clock, Stopped } from './clock.ts';
import { DEFAULT_STRATEGY, strategyOf } from './cuts/strategies/index.ts';
import { Loop } from './loop.ts';
import { Master } from './master.ts';
import { optimise } from './optimise.ts';
import { DEFAULT_GAP, modelOptionsOf, numberBetween } from './options.ts';
import { Tracker } from './tracker.ts';

/** A smaller gap than this is lost in the LP's tolerances, and counts as this. */
const LEAST_GAP = 1e-7;

async function endingOf(loop: Loop, start: Decisions | undefined): Promise<Ending> {
  try {
    return await (loop instanceof AcLoop ? optimiseAc(loop, start) : optimise(loop, start));
  } catch (error) {
    if (error instanceof Stopped) return error.reason;
    throw error;
  }
}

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
  const { start } = options;
  const gap = Math.max(LEAST_GAP, numberBetween('the gap', options.gap ?? DEFAULT_GAP, 0, 1));
  const strategy = strategyOf(options.cuts);
  const source = withContingencies(given, modelOptions.contingencies, modelOptions.islands);
  const executor = createExecutor({ source, options: modelOptions }, () => clock.pause());
  try {
    const grid = buildGrid(source, modelOptions);
    const tracker = new Tracker(clock, options.onProgress);
    const knownSecure = options.checkCuts ? pointOfSchedule(grid, matchDecisions(source, options.checkCuts)) : null;
    const loopFor = (goal: Goal): Loop => {
      const master = new Master(
        grid,
        goal,
        clock,
        COST_TANGENT_GAP_SHARE * gap,
        goal === 'cost' ? strategy : DEFAULT_STRATEGY,
      );
      return new (modelOptions.network === 'ac' ? AcLoop : Loop)(
        master,
        executor,
        tracker,
        gap,
        options.screening ?? true,
        knownSecure,
      );
    };

    const cheapest = loopFor('cost');
    const ending = await endingOf(cheapest, start);
    const mayBeTheCuts = !strategy.valid || cheapest.cutter.invalidCuts.length > 0;
    if (cheapest.incumbent || ending !== 'exhausted' || mayBeTheCuts) return solutionOf(cheapest, ending);

    const leastUnserved = loopFor('unserved');
    const lastEnding = await endingOf(leastUnserved, start);
    const impossible = !leastUnserved.incumbent && leastUnserved.phase === 'relaxation' && lastEnding === 'exhausted';
    return solutionOf(leastUnserved, lastEnding, impossible ? conflictingRules(leastUnserved.master) : []);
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
