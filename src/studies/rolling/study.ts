// What dynamic rating saves over many days, and where.

import type { Case } from '../../model/case.ts';
import { choice, modelOptionsOf } from '../../model/check-options.ts';
import { InputError } from '../../model/input-error.ts';
import { type ModelOptions, RATINGS, type Rating } from '../../model/options.ts';
import { sliceCase } from '../../model/slice.ts';
import { refuseWithoutConductors, trialSettings } from '../compare.ts';
import { Calendar, type CalendarOptions } from './calendar.ts';
import { Chain, optionsUnder } from './chain.ts';
import { periodsPerDay } from './day.ts';
import type { JobOptions, JobRunner } from './jobs.ts';
import type { Store, StoredDay } from './stored-day.ts';
import type { StudyDay } from './summary.ts';
import { type StudiedLine, type StudiedRating, Summary } from './summary.ts';
import { DEFAULT_TRIAL_DAYS, type Rankings, Trials } from './trials.ts';

export const DEFAULT_RATINGS: readonly Rating[] = ['static', 'ambient', 'heat-balance'];
/** Each run after the first solves one day twice. */
const SHORTEST_RUN_DAYS = 14;

export interface StudyProgress {
  readonly stage: 'days' | 'trials';
  /** In solves of this stage, of which some may have been stored before. */
  readonly done: number;
  readonly total: number;
  /** Null until one has been timed. */
  readonly secondsLeft: number | null;
  /** The day that has just ended. */
  readonly day?: Pick<StudyDay, 'date' | 'status'> & { readonly rating: Rating };
}

/** The options of a solve hold for each day's, its time limit too. */
export interface StudyOptions extends CalendarOptions, Omit<JobOptions, 'rating' | 'start' | 'setAside' | 'effort'> {
  /** Savings are against the first. Static, ambient and heat-balance where not given. */
  readonly ratings?: readonly Rating[];
  /** Where not given, each day's is what the study's savings need, as far as a limited effort reaches. */
  readonly gap?: number;
  /** How many runs of days go side by side. Sized to the threads where not given. */
  readonly runs?: number;
  /** How many lines to try as the only dynamic one, and as the only uprated one. None where not given. */
  readonly sensorTrials?: number;
  /** On how many days each is tried. 4 where not given. */
  readonly trialDays?: number;
  /** What an uprating adds to a line's static ratings. 20 where not given. */
  readonly upratingMva?: number;
  /** Aborting returns the days that are whole so far. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: StudyProgress) => void;
  readonly onWarning?: (message: string) => void;
}

export interface Study extends Partial<Rankings> {
  format: 'heatline-study/1';
  case: string;
  options: Omit<ModelOptions, 'rating'> & {
    from: string;
    days: number;
    lookAheadHours: number;
    actualWeather: boolean;
  };
  /** False where it was interrupted. */
  complete: boolean;
  ratings: StudiedRating[];
  lines: StudiedLine[];
}

/** Where a study's solves go, and its days are kept. */
export interface StudyHost {
  readonly version: string;
  readonly store: Store;
  readonly run: JobRunner;
  /** How many solves can be under way at once. */
  readonly slots: number;
}

export function ratingsOf({ ratings = DEFAULT_RATINGS }: StudyOptions): readonly Rating[] {
  if (!Array.isArray(ratings) || ratings.length === 0 || new Set(ratings).size < ratings.length)
    throw new InputError('the ratings must be a list of one or more modes, each named once');
  return ratings.map((rating) => choice('a rating', rating, RATINGS));
}

function wholeNumber(option: string, value: number): number {
  if (Number.isInteger(value) && value >= 1) return value;
  throw new InputError(`${option} must be a whole number of at least 1, not ${value}`);
}

/** The first day of each run, and the study's end. The modes of a run wait for each other, so there are some to spare. */
function runEdges(days: number, modes: number, slots: number, asked: number | undefined): number[] {
  const useful = slots > 1 ? Math.min(Math.ceil((2 * slots) / modes), days / SHORTEST_RUN_DAYS) : 1;
  const runs = Math.max(1, Math.floor(Math.min(asked ?? useful, days / 2)));
  return Array.from({ length: runs + 1 }, (_, run) => Math.round((run * days) / runs));
}

/** Counts one stage's solves, and times those that are made now. */
function meter(
  stage: StudyProgress['stage'],
  total: number,
  stored: number,
  { onProgress }: StudyOptions,
): (wasStored: boolean, day?: StudyProgress['day']) => void {
  const startMs = performance.now();
  let [done, timed] = [stored, 0];
  onProgress?.({ stage, done, total, secondsLeft: null });
  return (wasStored, day) => {
    done++;
    if (!wasStored) timed++;
    const secondsLeft = timed > 0 ? (Math.max(0, total - done) * (performance.now() - startMs)) / timed / 1000 : null;
    onProgress?.({ stage, done, total: Math.max(total, done), secondsLeft, day });
  };
}

/** Keys in order, so that the same options give the same digest. */
function sortedEntries(options: object): [string, unknown][] {
  return Object.entries(options)
    .filter(([, value]) => value !== undefined)
    .sort(([a], [b]) => (a < b ? -1 : 1));
}

function solveOptionsOf(asked: StudyOptions): JobOptions {
  const {
    from,
    days,
    lookAheadHours,
    actual,
    ratings,
    runs,
    sensorTrials,
    trialDays,
    upratingMva,
    signal,
    onProgress,
    onWarning,
    ...own
  } = asked;
  const effort = own.gap === undefined ? 'limited' : 'full';
  return { ...own, network: own.network ?? 'dc', unsecurable: own.unsecurable ?? 'skip', effort };
}

/** What a day's result depends on besides the case: not how it is searched for. The modes share what is set aside. */
function settingsOf(model: ModelOptions, options: JobOptions, ratings: readonly Rating[], version: string): unknown {
  const { gap, effort, timeLimitSeconds, screening, heuristics, cuts, ...rest } = options;
  return [version, ratings.toSorted(), sortedEntries({ ...rest, ...model, rating: undefined })];
}

export async function studyWith(
  source: Case,
  asked: StudyOptions,
  { version, store, run, slots }: StudyHost,
): Promise<Study> {
  const ratings = ratingsOf(asked);
  const options = solveOptionsOf(asked);
  if (ratings.length > 1) refuseWithoutConductors(source);
  const { trials: lines, upratingMva } = trialSettings({ ...asked, sensorTrials: asked.sensorTrials ?? 0 });
  const plan = {
    lines,
    upratingMva,
    days: wholeNumber('the number of trial days', asked.trialDays ?? DEFAULT_TRIAL_DAYS),
  };
  const oneDay = sliceCase(source, 0, Math.min(source.periods, Math.ceil(periodsPerDay(source))));
  const model = modelOptionsOf(
    oneDay,
    optionsUnder(ratings.includes('heat-balance') ? 'heat-balance' : ratings[0], options),
  );
  const calendar = new Calendar(source, asked, settingsOf(model, options, ratings, version));
  const { dates, lookAheadHours } = calendar;
  const edges = runEdges(
    dates.length,
    ratings.length,
    slots,
    asked.runs === undefined ? undefined : wholeNumber('the number of runs', asked.runs),
  );

  const onSolved = ({ study: { date }, status, options: { rating } }: StoredDay): void =>
    count(false, { date, rating, status });
  const setting = { calendar, ratings, options, store, run, onSolved };
  const chain = new Chain(setting);
  const { due, stored, foreign } = chain.stockFor(edges.slice(1, -1));
  if (foreign > 0)
    asked.onWarning?.(
      `${foreign} stored ${foreign === 1 ? 'day was' : 'days were'} made from other inputs, and will be replaced`,
    );
  const count = meter('days', due + stored, stored, asked);
  /** False where it was aborted. */
  const finishes = (work: Promise<unknown>): Promise<boolean> =>
    work.then(
      () => true,
      (error) => (asked.signal?.aborted ? false : Promise.reject(error)),
    );
  // The runs only fill the store. The last walk joins them, and after an abort goes as far as the store does.
  if (edges.length > 2) await finishes(Promise.all(edges.slice(1).map((end, at) => chain.walk(edges[at], end))));
  const summary = new Summary(source, ratings);
  const hasAllDays = await finishes(chain.walk(0, dates.length, (modes) => summary.add(modes)));

  const { rating: _, ...used } = model;
  const study: Study = {
    format: 'heatline-study/1',
    case: source.name,
    options: { ...used, from: dates[0], days: dates.length, lookAheadHours, actualWeather: asked.actual !== undefined },
    complete: hasAllDays,
    ratings: summary.studiedRatings(),
    lines: summary.studiedLines(),
  };
  if (!hasAllDays || lines === 0 || ratings[0] !== 'static' || ratings.length === 1) return study;
  const last = study.ratings[ratings.length - 1];
  const trials = new Trials(setting, chain, plan, summary.lines, last.days);
  const ranking = trials.rank(last.saving, meter('trials', trials.solveCount, 0, asked));
  return (await finishes(ranking)) ? { ...study, ...(await ranking) } : { ...study, complete: false };
}
