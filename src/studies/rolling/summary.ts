// What the days of a study add up to. It holds a few numbers for each day, and no schedule.

import type { Case } from '../../model/case.ts';
import type { Rating } from '../../model/options.ts';
import type { Exposure, ScheduleStatus } from '../../model/schedule.ts';
import { setAsideOf } from '../../model/schedule-figures.ts';
import { candidatesOf, estimatedGain } from '../line-ranking.ts';
import { amountToResolve, shortfallOf, type Unresolved } from '../resolve-savings.ts';
import { type Saving, type SavingRange, savingOf, sum } from '../saving.ts';
import { DAY_HOURS } from './day.ts';
import { commitmentOf, type StoredDay, savingOfDay } from './stored-day.ts';
import { NO_DAYS, type Tally, withDay } from './tally.ts';

export interface StudyDay {
  date: string;
  status: ScheduleStatus;
  /** Of its own 24 hours. It and the figures after it are null with no secure schedule. */
  cost: number | null;
  /** Of the solve with the look-ahead. */
  gap: number | null;
  saving: SavingRange | null;
  curtailedMwh: number | null;
  minutesOverLimit: number | null;
  exposure?: Exposure;
  /** Why it has no secure schedule. */
  statement?: string;
}

/** Its sums are over the days with a secure schedule. */
export interface StudiedRating {
  rating: Rating;
  cost: number | null;
  /** Against the first mode, over the days on which both have a secure schedule. Null for that mode itself. */
  saving: Saving | null;
  /** Why that saving is not known to a tenth. Null where it is. */
  unresolved: Unresolved | null;
  /** For each hour since the start of the day. */
  savingByHour: number[] | null;
  curtailedMwh: number | null;
  /** Each day's longest time that any one line spends over its limit in any one state, added up. */
  minutesOverLimit: number | null;
  /** The days on which an outage is set aside, once for each outage, and how many of those it could have survived. */
  setAside: number;
  survivable: number;
  days: StudyDay[];
}

export interface StudiedLine {
  id: string;
  /** By mode: the hours in which it is within 1% of its limit in some state. */
  congestedHours: Partial<Record<Rating, number>>;
  /** Its share of the last mode's saving, estimated from marginal values and the flow past its static limits. */
  saving: number;
  /** What one more MVA saves in the first mode, with each day's commitment kept. */
  perMva: number;
}

export interface LineTotals extends StudiedLine {
  commitmentValue: number;
}

function total(days: readonly StudyDay[], key: 'cost' | 'curtailedMwh' | 'minutesOverLimit'): number | null {
  const known = days.flatMap((day) => day[key] ?? []);
  return known.length > 0 ? sum(known) : null;
}

class ModeTotals {
  readonly days: StudyDay[] = [];
  readonly savingByHour = new Array<number>(DAY_HOURS).fill(0);
  setAside = 0;
  survivable = 0;
  /** The gaps in money, by why each solve left its own. */
  readonly slack = new Map<Unresolved, number>();

  add(day: StoredDay, baseline: StoredDay): void {
    const { date, figures, horizon, survivable, isLimited } = day.study;
    const saving = day === baseline ? null : savingOfDay(baseline, day);
    this.days.push({
      date,
      status: day.status,
      cost: figures && day.cost,
      gap: figures && day.gap,
      saving,
      curtailedMwh: figures?.curtailedMwh ?? null,
      minutesOverLimit: figures?.minutesOverLimit ?? null,
      ...(day.exposure && { exposure: day.exposure }),
      ...(!figures && { statement: day.statement }),
    });
    const setAside = setAsideOf(day).length;
    this.setAside += setAside;
    this.survivable += Math.min(setAside, survivable);
    if (!figures) return;
    const whenReached = isLimited ? 'small' : 'gap';
    const cause =
      horizon.lowerBound === null ? 'no-bound' : day.status === 'optimal' ? whenReached : shortfallOf(horizon);
    this.slack.set(cause, (this.slack.get(cause) ?? 0) + (horizon.cost ?? 0) - (horizon.lowerBound ?? -Infinity));
    for (const [hour, cost] of baseline.study.figures?.costByHour.entries() ?? [])
      this.savingByHour[hour] += cost - figures.costByHour[hour];
  }
}

export class Summary {
  readonly lines: LineTotals[];
  private readonly modes: ModeTotals[];
  private tallies: Tally[];

  constructor(
    source: Case,
    private readonly ratings: readonly Rating[],
  ) {
    this.modes = ratings.map(() => new ModeTotals());
    this.tallies = ratings.map(() => NO_DAYS);
    this.lines = source.branches.map(({ id }) => ({
      id,
      congestedHours: Object.fromEntries(ratings.map((rating) => [rating, 0])),
      saving: 0,
      perMva: 0,
      commitmentValue: 0,
    }));
  }

  /** One day, by mode. */
  add(days: readonly StoredDay[]): void {
    this.tallies = withDay(this.tallies, days);
    for (const [mode, day] of days.entries()) {
      this.modes[mode].add(day, days[0]);
      for (const [at, { congestedHours }] of day.study.figures?.lines.entries() ?? []) {
        const hours = this.lines[at].congestedHours;
        hours[day.options.rating] = (hours[day.options.rating] ?? 0) + congestedHours;
      }
    }
    this.addLineValues(days[0], days[days.length - 1]);
  }

  private addLineValues(first: StoredDay, last: StoredDay): void {
    const saving = savingOfDay(first, last)?.amount ?? 0;
    // Marginal values are those of the solve with its look-ahead.
    const keptShare = first.units[0] ? first.units[0].on.length / commitmentOf(first).units[0].on.length : 1;
    const values = first.lineValues.map((value) => ({ ...value, perMva: keptShare * value.perMva }));
    const candidates = first.study.figures ? candidatesOf(values, last.study.figures?.lines ?? [], saving) : [];
    const gains = candidates.map((line) => estimatedGain(line, line.extraMva));
    const perGain = saving / (sum(gains) || 1);
    for (const [at, { perMva, commitmentValue }] of candidates.entries()) {
      this.lines[at].saving += perGain * gains[at];
      this.lines[at].perMva += perMva;
      this.lines[at].commitmentValue += commitmentValue;
    }
  }

  /** The cause of the widest gaps. */
  private unresolved(mode: number): Unresolved | null {
    const { days, saving, baselineCost } = this.tallies[mode];
    if (days === 0 || amountToResolve(saving, baselineCost) === null) return null;
    return [...this.modes[0].slack, ...this.modes[mode].slack].reduce((a, b) => (b[1] > a[1] ? b : a))[0];
  }

  studiedRatings(): StudiedRating[] {
    return this.modes.map(({ days, savingByHour, setAside, survivable }, mode) => {
      const { days: compared, saving, baselineCost } = this.tallies[mode];
      return {
        rating: this.ratings[mode],
        cost: total(days, 'cost'),
        saving: compared > 0 ? savingOf(saving, baselineCost) : null,
        unresolved: this.unresolved(mode),
        savingByHour: compared > 0 ? savingByHour : null,
        curtailedMwh: total(days, 'curtailedMwh'),
        minutesOverLimit: total(days, 'minutesOverLimit'),
        setAside,
        survivable,
        days,
      };
    });
  }

  /** The branches that are ever congested or worth anything, the largest saving first. */
  studiedLines(): StudiedLine[] {
    const hours = ({ congestedHours }: StudiedLine): number => sum(Object.values(congestedHours));
    return this.lines
      .map(({ commitmentValue: _, ...line }) => line)
      .filter((line) => hours(line) > 0 || line.saving !== 0 || line.perMva > 0)
      .sort((a, b) => b.saving - a.saving || hours(b) - hours(a));
  }
}
