// What dynamic rating is worth: one solve under each rating mode, side by side.

import type { Progress, SolveOptions } from '../benders/api.ts';
import type { Case } from '../model/case.ts';
import { modelOptionsOf, numberBetween } from '../model/check-options.ts';
import { InputError } from '../model/input-error.ts';
import { type Network, RATINGS, type Rating } from '../model/options.ts';
import type { HotLine, LineValue, Schedule, ScheduleStatus } from '../model/schedule.ts';
import { curtailedMwh, isSecure, overheats, type Saving, savingOver } from '../model/schedule-figures.ts';
import type { Solution } from '../results/solution.ts';
import { rankSensors, type SensorValue, type Trial } from './sensor-ranking.ts';

export interface CompareOptions extends Omit<SolveOptions, 'rating' | 'onProgress' | 'timeLimitSeconds'> {
  /** `dc` where not given, unlike in a solve: a saving is proven by lower bounds, and `ac` has none. */
  readonly network?: Network;
  /** For all the solves together. Each mode gets an equal share of what is left, and the sensor trials the rest. */
  readonly timeLimitSeconds?: number;
  /** How many lines to try as the only dynamic one, each by a further solve. 3 where not given. */
  readonly sensorTrials?: number;
  /** `label` is the rating mode, or `sensor` in a trial. */
  readonly onProgress?: (progress: Progress, label: string) => void;
}

export interface ComparedRating {
  rating: Rating;
  status: ScheduleStatus;
  /** Secure under its own ratings, and no line's true temperature passes its limit. */
  safe: boolean;
  cost: number | null;
  lowerBound: number | null;
  gap: number | null;
  /** Against `static`. Null for that mode itself, and unless both schedules are secure. */
  saving: Saving | null;
  /** The same against `ambient`, for the modes after it. */
  savingOverAmbient: Saving | null;
  peakTemperatureC: number | null;
  hottestLine: HotLine | null;
  /** The longest time that any one line spends over its limit in any one state. */
  minutesOverLimit: number | null;
  curtailedMwh: number | null;
  /** Where an uprating pays under this mode, the most first. */
  lineValues: LineValue[];
}

export interface Comparison {
  format: 'heatline-comparison/1';
  case: string;
  options: Omit<Schedule['options'], 'rating'>;
  ratings: ComparedRating[];
  /** The mode of the cheapest safe schedule. */
  best: Rating | null;
  /** Where a sensor pays, the most first. */
  sensors: SensorValue[];
}

export interface ComparisonResult {
  readonly comparison: Comparison;
  readonly solutions: Readonly<Record<Rating, Solution>>;
}

type Solver = (source: Case, options: SolveOptions) => Promise<Solution>;

const DEFAULT_SENSOR_TRIALS = 3;
const SHORTEST_TIME_LIMIT_SECONDS = 1e-3;

function summarise(source: Case, rating: Rating, solutions: ComparisonResult['solutions']): ComparedRating {
  const { schedule, audit } = solutions[rating];
  const against = (baseline: Rating): Saving | null =>
    RATINGS.indexOf(rating) > RATINGS.indexOf(baseline) ? savingOver(solutions[baseline].schedule, schedule) : null;
  return {
    rating,
    status: schedule.status,
    safe: isSecure(schedule) && !schedule.hottestLines.some(overheats),
    cost: schedule.cost,
    lowerBound: schedule.lowerBound,
    gap: schedule.gap,
    saving: against('static'),
    savingOverAmbient: against('ambient'),
    peakTemperatureC: schedule.peakTemperatureC,
    hottestLine: schedule.hottestLines[0] ?? null,
    minutesOverLimit: audit?.minutesOverLimit ?? null,
    curtailedMwh: schedule.cost === null ? null : curtailedMwh(schedule, source.periodMinutes),
    lineValues: schedule.lineValues,
  };
}

/** Of equal costs, the mode that asks for the least equipment. */
function cheapestSafe(ratings: readonly ComparedRating[]): Rating | null {
  const cents = ({ cost }: ComparedRating): number => Math.round(100 * (cost ?? 0));
  return ratings.filter(({ safe }) => safe).sort((a, b) => cents(a) - cents(b))[0]?.rating ?? null;
}

/** The solves of one comparison, under one time limit. */
class Solves {
  private readonly endMs: number;

  constructor(
    private readonly solve: Solver,
    private readonly options: CompareOptions,
  ) {
    this.endMs =
      performance.now() + 1000 * numberBetween('the time limit', options.timeLimitSeconds ?? Infinity, 0, Infinity);
  }

  private run(
    source: Case,
    rating: Rating,
    start: SolveOptions['start'],
    timeShare: number,
    label: string,
  ): Promise<Solution> {
    const { onProgress, sensorTrials: _, radiation, ...shared } = this.options;
    const seconds = Math.max((timeShare * (this.endMs - performance.now())) / 1000, SHORTEST_TIME_LIMIT_SECONDS);
    return this.solve(source, {
      ...shared,
      rating,
      start,
      radiation: rating === 'heat-balance' ? radiation : undefined,
      timeLimitSeconds: Number.isFinite(seconds) ? seconds : undefined,
      onProgress: onProgress && ((progress: Progress): void => onProgress(progress, label)),
    });
  }

  async eachRating(source: Case): Promise<Record<Rating, Solution>> {
    const solutions: Partial<Record<Rating, Solution>> = {};
    let { start } = this.options;
    for (const [at, rating] of RATINGS.entries()) {
      const solution = await this.run(source, rating, start, 1 / (RATINGS.length - at), rating);
      solutions[rating] = solution;
      if (isSecure(solution.schedule)) start = solution.schedule;
    }
    return solutions as Record<Rating, Solution>;
  }

  trialFrom(start: Schedule): Trial {
    return async (source: Case): Promise<Schedule | null> => {
      if (this.options.signal?.aborted || performance.now() >= this.endMs) return null;
      return (await this.run(source, 'heat-balance', start, 1, 'sensor')).schedule;
    };
  }
}

/** Solves under each rating mode in turn, each from the last secure schedule. */
export async function compareWith(solve: Solver, source: Case, asked: CompareOptions): Promise<ComparisonResult> {
  const options = { ...asked, network: asked.network ?? 'dc' };
  if (!source.branches.some((branch) => branch.conductor !== undefined)) {
    const remedy = 'Give the case conductors and weather; on the command line --weather FILE does both';
    throw new InputError(`${source.name}: no branch has a conductor, so all rating modes are the same. ${remedy}.`);
  }
  // The last mode's options are checked now, and not after three solves.
  modelOptionsOf(source, options);
  const trials = numberBetween(
    'the number of sensor trials',
    options.sensorTrials ?? DEFAULT_SENSOR_TRIALS,
    0,
    Infinity,
  );
  const solves = new Solves(solve, options);
  const solutions = await solves.eachRating(source);
  const fixed = solutions.static.schedule;
  const ratings = RATINGS.map((rating) => summarise(source, rating, solutions));
  const { rating: _, ...usedOptions } = solutions['heat-balance'].schedule.options;
  return {
    comparison: {
      format: 'heatline-comparison/1',
      case: source.name,
      options: usedOptions,
      ratings,
      best: cheapestSafe(ratings),
      sensors: await rankSensors(source, fixed, solutions['heat-balance'], trials, solves.trialFrom(fixed)),
    },
    solutions,
  };
}
