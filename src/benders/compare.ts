// What dynamic rating is worth: one solve under each rating mode, side by side.
import type { Case } from '../model/case.ts';
import { InputError } from '../model/input-error.ts';
import { RATINGS, type Rating } from '../model/options.ts';
import type { HotLine, LineValue, Schedule, ScheduleStatus } from '../model/schedule.ts';
import { curtailedMwh, isSecure, overheats } from '../model/schedule-figures.ts';
import type { Progress, Solution, SolveOptions } from './api.ts';
import { rankSensors, type SensorValue } from './sensor-ranking.ts';

export interface CompareOptions extends Omit<SolveOptions, 'rating' | 'onProgress' | 'timeLimitSeconds'> {
  /** For all the solves together. Each gets an equal share of what is left. */
  readonly timeLimitSeconds?: number;
  readonly onProgress?: (progress: Progress, rating: Rating) => void;
}

export interface Saving {
  /** The baseline's cost less this one. */
  amount: number;
  /** Of the baseline's cost. */
  fraction: number;
  /** Whether the dearer mode's lower bound is above the cheaper one's cost. If not, the gap could explain it. */
  proven: boolean;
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
type Bounds = Pick<Schedule, 'status' | 'cost' | 'lowerBound'>;

const SHORTEST_TIME_LIMIT_SECONDS = 1e-3;

export function savingOver(baseline: Bounds, other: Bounds): Saving | null {
  if (!isSecure(baseline) || !isSecure(other) || baseline.cost === null || other.cost === null) return null;
  const amount = baseline.cost - other.cost;
  const dearerBound = amount > 0 ? baseline.lowerBound : other.lowerBound;
  const cheaperCost = Math.min(baseline.cost, other.cost);
  const roundoff = 1e-7 * Math.max(1, Math.abs(cheaperCost));
  return {
    amount,
    fraction: baseline.cost === 0 ? 0 : amount / Math.abs(baseline.cost),
    proven: dearerBound !== null && Math.abs(amount) > roundoff && dearerBound > cheaperCost + roundoff,
  };
}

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

async function solveEach(solve: Solver, source: Case, options: CompareOptions): Promise<Record<Rating, Solution>> {
  const { timeLimitSeconds, onProgress, ...shared } = options;
  const startMs = performance.now();
  const solutions: Partial<Record<Rating, Solution>> = {};
  let start = options.start;
  for (const [at, rating] of RATINGS.entries()) {
    const secondsLeft = timeLimitSeconds && timeLimitSeconds - (performance.now() - startMs) / 1000;
    const solution = await solve(source, {
      ...shared,
      rating,
      start,
      radiation: rating === 'heat-balance' ? options.radiation : undefined,
      timeLimitSeconds: secondsLeft && Math.max(secondsLeft / (RATINGS.length - at), SHORTEST_TIME_LIMIT_SECONDS),
      onProgress: onProgress && ((progress: Progress): void => onProgress(progress, rating)),
    });
    solutions[rating] = solution;
    if (isSecure(solution.schedule)) start = solution.schedule;
  }
  return solutions as Record<Rating, Solution>;
}

/** Solves under each rating mode in turn, each from the last secure schedule. */
export async function compareWith(solve: Solver, source: Case, options: CompareOptions): Promise<ComparisonResult> {
  if (!source.branches.some((branch) => branch.conductor !== undefined)) {
    const remedy = 'Give the case conductors and weather; on the command line --weather FILE does both';
    throw new InputError(`${source.name}: no branch has a conductor, so all rating modes are the same. ${remedy}.`);
  }
  const { timeLimitSeconds } = options;
  if (timeLimitSeconds !== undefined && !(timeLimitSeconds > 0))
    throw new InputError(`timeLimitSeconds must be above 0, and is ${timeLimitSeconds}`);
  const solutions = await solveEach(solve, source, options);
  const ratings = RATINGS.map((rating) => summarise(source, rating, solutions));
  const { rating: _, ...usedOptions } = solutions['heat-balance'].schedule.options;
  const comparable = isSecure(solutions.static.schedule) && isSecure(solutions['heat-balance'].schedule);
  return {
    comparison: {
      format: 'heatline-comparison/1',
      case: source.name,
      options: usedOptions,
      ratings,
      best: cheapestSafe(ratings),
      sensors: comparable ? rankSensors(source, solutions.static, solutions['heat-balance']) : [],
    },
    solutions,
  };
}
