// What dynamic rating is worth: one solve under each rating mode, side by side.

import type { Progress, SolveOptions } from '../benders/api.ts';
import type { Case } from '../model/case.ts';
import { modelOptionsOf, numberBetween } from '../model/check-options.ts';
import { InputError } from '../model/input-error.ts';
import { type Network, RATINGS, type Rating } from '../model/options.ts';
import type { Exposure, HotLine, LineValue, Schedule, ScheduleStatus, Unsecurable } from '../model/schedule.ts';
import { curtailedMwh, isSecure, overheats } from '../model/schedule-figures.ts';
import type { Solution } from '../results/solution.ts';
import type { SensorValue, Trial, UpratingValue } from './line-ranking.ts';
import { DEFAULT_SENSOR_TRIALS, DEFAULT_UPRATING_MVA, LineRanking } from './line-ranking.ts';
import type { Resolver, Unresolved } from './resolve-savings.ts';
import { gapToResolve, resolveSavings } from './resolve-savings.ts';
import type { Saving } from './saving.ts';
import { savingOver } from './saving.ts';
import type { Surveyor } from './set-aside.ts';
import { sharedSetAside } from './set-aside.ts';

export interface CompareOptions extends Omit<SolveOptions, 'rating' | 'onProgress' | 'timeLimitSeconds' | 'gap'> {
  /** Where not given, the gaps are closed until each saving is known to a tenth, down to 0.0001. */
  readonly gap?: number;
  /** `dc` where not given, unlike in a solve: a saving is proven by lower bounds, and `ac` has none. */
  readonly network?: Network;
  /** For all the solves together. Each mode gets an equal share of what is left, and later solves the rest. */
  readonly timeLimitSeconds?: number;
  /** How many lines to try as the only dynamic one, and as the only uprated one. 3 where not given. */
  readonly sensorTrials?: number;
  /** What an uprating adds to a line's static ratings. 20 where not given. */
  readonly upratingMva?: number;
  /** `label` is the rating mode, or `sensor` or `uprating` in a trial. */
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
  /** Why that saving is not known to a tenth. Null where it is. */
  unresolved: Unresolved | null;
  /** The saving against `ambient`, for the modes after it. */
  savingOverAmbient: Saving | null;
  peakTemperatureC: number | null;
  hottestLine: HotLine | null;
  exposure?: Exposure;
  /** The longest time that any one line spends over its limit in any one state. */
  minutesOverLimit: number | null;
  curtailedMwh: number | null;
  /** How many of the outages that are set aside this mode could have survived. */
  survivable: number;
  /** The marginal values of the lines under this mode, the highest first. */
  lineValues: LineValue[];
}

export interface Comparison {
  format: 'heatline-comparison/1';
  case: string;
  options: Omit<Schedule['options'], 'rating'>;
  ratings: ComparedRating[];
  /** The mode of the cheapest safe schedule. */
  best: Rating | null;
  /** The outages that cut off load, which are the same in every mode. */
  cutOff?: Schedule['cutOff'];
  /** What any mode cannot survive, which is set aside in all. */
  unsecurable: Unsecurable[];
  /** Where a sensor pays, the most first. */
  sensors: SensorValue[];
  /** Where a higher static rating pays, the most first. */
  upratings: UpratingValue[];
}

export interface ComparisonResult {
  readonly comparison: Comparison;
  readonly solutions: Readonly<Record<Rating, Solution>>;
}

export type Solver = (source: Case, options: SolveOptions) => Promise<Solution>;

/** Small gaps can take without end. Closing them gets this long, or this many first rounds, and the trials half. */
const SPARE_SECONDS = 120;
const SPARE_ROUNDS = 10;
/** Of what a time limit leaves after the first round. The rest is for the trials. */
const CLOSING_SHARE = 0.75;
const SHORTEST_TIME_LIMIT_SECONDS = 1e-3;

function summarise(
  source: Case,
  rating: Rating,
  solutions: ComparisonResult['solutions'],
  unresolved: Unresolved | null,
  survivable: number,
): ComparedRating {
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
    unresolved,
    savingOverAmbient: against('ambient'),
    peakTemperatureC: schedule.peakTemperatureC,
    hottestLine: schedule.hottestLines[0] ?? null,
    exposure: schedule.exposure,
    minutesOverLimit: audit?.minutesOverLimit ?? null,
    curtailedMwh: schedule.cost === null ? null : curtailedMwh(schedule, source.periodMinutes),
    survivable,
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
  private spareMs = Infinity;

  constructor(
    private readonly solve: Solver,
    private readonly source: Case,
    private readonly options: CompareOptions,
  ) {
    this.endMs =
      performance.now() + 1000 * numberBetween('the time limit', options.timeLimitSeconds ?? Infinity, 0, Infinity);
  }

  /** It gets one of `shares` equal parts of the time until `endMs`. */
  private run(source: Case, own: SolveOptions, label: string, endMs: number, shares: number): Promise<Solution> {
    const { onProgress, sensorTrials: _trials, upratingMva: _mva, radiation, ...shared } = this.options;
    const seconds = Math.max((endMs - performance.now()) / shares / 1000, SHORTEST_TIME_LIMIT_SECONDS);
    return this.solve(source, {
      ...shared,
      ...own,
      radiation: own.rating === 'heat-balance' ? radiation : undefined,
      timeLimitSeconds: Number.isFinite(seconds) ? seconds : undefined,
      onProgress: onProgress && ((progress: Progress): void => onProgress(progress, label)),
    });
  }

  /** When a stage that starts now ends, where it may take this share of the time that is left, or else `mostMs`. */
  private stageEndMs(share: number, mostMs: number): number {
    const nowMs = performance.now();
    return nowMs + Math.min(mostMs, share * (this.endMs - nowMs));
  }

  private isStopped(endMs: number): boolean {
    return this.options.signal?.aborted || performance.now() >= endMs;
  }

  async eachRating(): Promise<Solution[]> {
    const startMs = performance.now();
    const solutions: Solution[] = [];
    let { start } = this.options;
    for (const [at, rating] of RATINGS.entries()) {
      const solution = await this.run(this.source, { rating, start }, rating, this.endMs, RATINGS.length - at);
      solutions.push(solution);
      if (isSecure(solution.schedule)) start = solution.schedule;
    }
    if (this.options.gap === undefined && this.endMs === Infinity)
      this.spareMs = Math.max(1000 * SPARE_SECONDS, SPARE_ROUNDS * (performance.now() - startMs));
    return solutions;
  }

  /** Null where the caller chose the gap. */
  resolver(): Resolver | null {
    if (this.options.gap !== undefined) return null;
    const endMs = this.stageEndMs(CLOSING_SHARE, this.spareMs);
    return {
      solve: (at: number, gap: number, start: Schedule, waiting: number): Promise<Solution> =>
        this.run(this.source, { rating: RATINGS[at], gap, start }, RATINGS[at], endMs, Math.min(2, waiting)),
      isStopped: (): boolean => this.isStopped(endMs),
    };
  }

  /** At most `count` trials, each from the static schedule. */
  trials(start: Schedule, count: number): Trial {
    const endMs = this.stageEndMs(1, this.spareMs / 2);
    let left = count;
    return async (source: Case, rating: Rating, estimate: number): Promise<Schedule | null> => {
      if (this.isStopped(endMs)) return null;
      const label = rating === 'static' ? 'uprating' : 'sensor';
      const gap = this.options.gap ?? Math.min(start.options.gap, gapToResolve(estimate, start.cost));
      const own = { rating, start, gap };
      return (await this.run(source, own, label, endMs, Math.min(left--, 2 * DEFAULT_SENSOR_TRIALS))).schedule;
    };
  }
}

export function refuseWithoutConductors({ name, branches }: Case): void {
  if (branches.some((branch) => branch.conductor !== undefined)) return;
  const remedy = 'Give the case conductors and weather; on the command line --weather FILE does both';
  throw new InputError(`${name}: no branch has a conductor, so all rating modes are the same. ${remedy}.`);
}

export function trialSettings({
  sensorTrials = DEFAULT_SENSOR_TRIALS,
  upratingMva = DEFAULT_UPRATING_MVA,
}: Pick<CompareOptions, 'sensorTrials' | 'upratingMva'>): { trials: number; upratingMva: number } {
  return {
    trials: numberBetween('the number of sensor trials', sensorTrials, 0, Infinity),
    upratingMva: numberBetween('the uprating', upratingMva, 0, 1e6),
  };
}

/** Solves under each rating mode in turn, each from the last secure schedule, and then resolves the savings. */
export async function compareWith(
  solve: Solver,
  survey: Surveyor,
  source: Case,
  asked: CompareOptions,
): Promise<ComparisonResult> {
  const options = { ...asked, network: asked.network ?? 'dc', unsecurable: asked.unsecurable ?? 'skip' };
  refuseWithoutConductors(source);
  // The last mode's options are checked now, and not after three solves.
  modelOptionsOf(source, options);
  const { trials, upratingMva } = trialSettings(options);
  const solves = new Solves((each, own) => solve(each, { ...own, setAside }), source, options);
  const { setAside, survivable } = await sharedSetAside(survey, source, RATINGS, { ...options, onProgress: undefined });
  const resolution = await resolveSavings(await solves.eachRating(), solves.resolver());
  const [fixed, ambient, ampacity, dynamic] = resolution.solutions;
  const solutions = { static: fixed, ambient, ampacity, 'heat-balance': dynamic };
  const ratings = RATINGS.map((rating, at) =>
    summarise(source, rating, solutions, resolution.unresolved[at], survivable[at]),
  );
  const trial = solves.trials(fixed.schedule, 2 * Math.ceil(trials));
  const ranking = new LineRanking(source, fixed.schedule, dynamic, trials, trial);
  const { rating: _, ...usedOptions } = dynamic.schedule.options;
  return {
    comparison: {
      format: 'heatline-comparison/1',
      case: source.name,
      options: usedOptions,
      cutOff: Object.values(solutions).find(({ audit }) => audit)?.schedule.cutOff,
      unsecurable: setAside,
      ratings,
      best: cheapestSafe(ratings),
      sensors: await ranking.sensors(),
      upratings: await ranking.upratings(upratingMva),
    },
    solutions,
  };
}
