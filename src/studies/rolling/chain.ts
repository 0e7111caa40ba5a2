// Day after day in every mode: a stored day stands where it can follow the day before, and any other is solved.
// That one rule resumes a study, and mends the seams between runs of days that went side by side.

import { DEFAULT_GAP } from '../../benders/api.ts';
import type { Case } from '../../model/case.ts';
import { withContingencies } from '../../model/contingencies.ts';
import { heldState, startingFrom } from '../../model/end-state.ts';
import type { Rating } from '../../model/options.ts';
import type { Commitment, EndState } from '../../model/schedule.ts';
import { isSecure } from '../../model/schedule-figures.ts';
import { closesGaps, shortfallOf } from '../resolve-savings.ts';
import { type SharedSetAside, sharedSetAside } from '../set-aside.ts';
import type { Calendar } from './calendar.ts';
import type { KeptDay } from './day.ts';
import { DAY_HOURS } from './day.ts';
import type { JobOptions, JobResults, JobRunner } from './jobs.ts';
import { commitmentOf, following, leadingTo, type Store, type StoredDay } from './stored-day.ts';
import { gapsToClose, gapsToKeep, NO_DAYS, type Tally, withDay } from './tally.ts';

/** Each closes a gap by up to ten times, which takes the default to the least. */
const CLOSING_ROUNDS = 2;

export interface ChainSetting {
  readonly calendar: Calendar;
  readonly ratings: readonly Rating[];
  readonly options: JobOptions;
  readonly store: Store;
  readonly run: JobRunner;
  readonly onSolved: (day: StoredDay) => void;
}

/** What the solves of one day share. All lists are by mode. */
interface Morning {
  readonly day: number;
  readonly isOverlap: boolean;
  readonly earlier: readonly (StoredDay | null)[];
  readonly states: readonly (EndState | null)[];
  readonly aside: SharedSetAside;
}

/** The next day of a run must be able to follow whatever takes an overlap's place, so it starts at the limits. */
function stateAfter({ end, study }: StoredDay): EndState {
  return study.isOverlap ? { ...end, branches: [] } : end;
}

export function optionsUnder(rating: Rating, options: JobOptions): JobOptions {
  return { ...options, rating, radiation: rating === 'heat-balance' ? options.radiation : undefined };
}

export class Chain {
  /** The days solved by this process, which it does not try again. */
  private readonly solved = new Set<string>();

  constructor(private readonly setting: ChainSetting) {}

  private nameOf(mode: number, day: number): string {
    return `${this.setting.ratings[mode]}/${this.setting.calendar.dates[day]}`;
  }

  private read(mode: number, day: number): StoredDay | 'foreign' | null {
    const { calendar, store, ratings } = this.setting;
    const found = day < calendar.dates.length && (store.read(this.nameOf(mode, day)) as StoredDay | undefined);
    if (!found) return null;
    return found.study?.inputs === calendar.inputs[day] && found.options.rating === ratings[mode] ? found : 'foreign';
  }

  /** In solves, where later runs start on these days. */
  stockFor(overlaps: readonly number[]): { stored: number; due: number; foreign: number } {
    const { calendar, ratings } = this.setting;
    const stock = { stored: 0, due: 0, foreign: 0 };
    for (const day of calendar.dates.keys())
      for (const mode of ratings.keys()) {
        const found = this.read(mode, day);
        if (found === 'foreign') stock.foreign++;
        const isStored = found && found !== 'foreign' && this.isGoodEnough(found);
        if (isStored) stock.stored++;
        stock.due += isStored ? Number(found.study.isOverlap) : 1 + Number(overlaps.includes(day));
      }
    return stock;
  }

  /** Null unless it is made from the same inputs, and as well as is asked now. */
  stored(mode: number, day: number): StoredDay | null {
    const found = this.read(mode, day);
    return found && found !== 'foreign' && (this.solved.has(this.nameOf(mode, day)) || this.isGoodEnough(found))
      ? found
      : null;
  }

  private isGoodEnough(found: StoredDay): boolean {
    const { horizon } = found.study;
    const { gap = Infinity, timeLimitSeconds } = this.setting.options;
    const wasCutShort = shortfallOf(horizon) === 'stopped' && (timeLimitSeconds === undefined || !isSecure(horizon));
    const isTooWide = (found.gap ?? 0) > gap && (found.options.gap > gap || found.study.isLimited);
    return !wasCutShort && !isTooWide;
  }

  /** `onDay` gets each day, by mode. A walk that starts after the first day has a guess to start from. */
  async walk(first: number, end: number, onDay?: (modes: StoredDay[]) => void): Promise<void> {
    const { ratings } = this.setting;
    let earlier: (StoredDay | null)[] = ratings.map(() => null);
    let tallies = ratings.map(() => NO_DAYS);
    for (let day = first; day < end; day++) {
      const modes = await this.settle(day, earlier, tallies);
      onDay?.(modes);
      earlier = modes;
      tallies = withDay(tallies, modes);
    }
  }

  private standing(mode: number, day: number, state: EndState | null): StoredDay | null {
    const stored = this.stored(mode, day);
    const joined =
      stored && !stored.study.isOverlap ? following(this.setting.calendar.keptDay(day), state, stored) : null;
    if (joined && joined !== stored) this.setting.store.write(this.nameOf(mode, day), joined);
    return joined;
  }

  private async settle(day: number, earlier: Morning['earlier'], tallies: readonly Tally[]): Promise<StoredDay[]> {
    const { calendar, options } = this.setting;
    const isOverlap = day > 0 && !earlier[0];
    const guess = isOverlap ? heldState(calendar.source, day * DAY_HOURS) : null;
    const states = earlier.map((before) => (before ? stateAfter(before) : guess));
    const kept = states.map((state, mode) => (isOverlap ? this.stored(mode, day) : this.standing(mode, day, state)));
    if (kept.every((each) => each !== null)) return kept;

    const morning = { day, isOverlap, earlier, states, aside: await this.setAside(day, states) };
    const gaps = gapsToKeep(tallies);
    const solve = (mode: number): Promise<StoredDay> => {
      const units = earlier[mode]?.study.lookAhead;
      return this.solve(morning, mode, options.gap ?? gaps[mode], units?.[0]?.on.length ? { units } : undefined);
    };
    let modes = await Promise.all(kept.map((each, mode) => each ?? solve(mode)));
    for (let round = 0; round < CLOSING_ROUNDS && options.gap === undefined && !isOverlap; round++) {
      const wanted = gapsToClose(withDay(tallies, modes));
      modes = await Promise.all(
        modes.map((each, mode) => (kept[mode] ? each : this.close(morning, mode, wanted[mode], each))),
      );
    }
    return modes;
  }

  /** A solve that fell short of its gap would only do the same again. */
  private async close(morning: Morning, mode: number, gap: number, sofar: StoredDay): Promise<StoredDay> {
    const isDue = sofar.status === 'optimal' && gap < Math.min(sofar.gap ?? 0, sofar.options.gap, DEFAULT_GAP);
    return isDue && closesGaps(sofar.options) ? this.solve(morning, mode, gap, commitmentOf(sofar), sofar) : sofar;
  }

  private async setAside(day: number, states: Morning['states']): Promise<SharedSetAside> {
    const { calendar, ratings, options, run } = this.setting;
    const horizon = calendar.horizon(day);
    const survey = (state: EndState | null, mode: number): Promise<JobResults['survey']> =>
      run({
        kind: 'survey',
        source: startingFrom(horizon, state),
        options: { ...options, rating: ratings[mode], radiation: undefined },
      });
    const hasOutages = withContingencies(horizon, options.contingencies ?? 'case').contingencies?.length;
    const found = hasOutages ? await Promise.all(states.map(survey)) : [];
    return sharedSetAside(async () => found.shift() ?? null, horizon, ratings, {});
  }

  /** Stores the day, unless it is no better than `sofar`. */
  private async solve(
    morning: Morning,
    mode: number,
    gap: number,
    start?: Commitment,
    sofar?: StoredDay,
  ): Promise<StoredDay> {
    const { calendar, ratings, run, store, onSolved } = this.setting;
    const { day, isOverlap, earlier, states, aside } = morning;
    const options = { ...optionsUnder(ratings[mode], this.setting.options), gap, start, setAside: aside.setAside };
    const weather = calendar.actualDay(day);
    const actual = weather && { source: weather, before: earlier[mode]?.study.figures?.actualEnd ?? null };
    const attempt = (source: Case): Promise<KeptDay> => run({ kind: 'day', source, options, actual });
    const horizon = startingFrom(calendar.horizon(day), states[mode]);
    const next = isOverlap ? null : this.stored(mode, day + 1);
    const led = next?.study.figures && !next.study.isOverlap ? await attempt(leadingTo(horizon, next)) : null;
    const { schedule, ...rest } = led?.figures ? led : await attempt(horizon);
    if (sofar && !(rest.figures && (schedule.gap ?? Infinity) < (sofar.gap ?? 0))) return sofar;
    const record = { date: calendar.dates[day], inputs: calendar.inputs[day], solvedFrom: states[mode], isOverlap };
    const isLimited = options.effort === 'limited';
    const stored = { ...schedule, study: { ...record, isLimited, survivable: aside.survivable[mode], ...rest } };
    if (led?.figures) stored.statement += " Its look-ahead was held to the next day's commitment.";
    store.write(this.nameOf(mode, day), stored);
    this.solved.add(this.nameOf(mode, day));
    if (!sofar) onSolved(stored);
    return stored;
  }
}
