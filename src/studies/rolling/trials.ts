import type { Case } from '../../model/case.ts';
import { startingFrom } from '../../model/end-state.ts';
import type { Rating } from '../../model/options.ts';
import { estimatedGain, LEAST_GAIN, uprated, withSensors } from '../line-ranking.ts';
import { addSaving, NO_SAVING, type SavingRange, savingOver, sum } from '../saving.ts';
import { digest } from './calendar.ts';
import { type Chain, type ChainSetting, optionsUnder } from './chain.ts';
import { type HorizonResult, periodsPerDay } from './day.ts';
import type { Job } from './jobs.ts';
import { commitmentOf, type StoredDay } from './stored-day.ts';
import type { LineTotals, StudyDay } from './summary.ts';

export const DEFAULT_TRIAL_DAYS = 4;

/** Savings are against static ratings, scaled from the days tried to the study. Null where a trial found no schedule. */
export interface Rankings {
  /** The days tried. */
  trialDates: string[];
  /** Each line as the only dynamic one, the largest saving first. */
  sensors: { id: string; saving: SavingRange | null }[];
  /** Each line as the only uprated one. */
  upratings: { id: string; addedMva: number; saving: SavingRange | null }[];
  /** With sensors on ever more of the best lines. The last has them on all, and is the study's own saving. */
  equipped: { count: number; saving: SavingRange | null }[];
}

export interface TrialPlan {
  /** How many lines each ranking tries. */
  readonly lines: number;
  readonly days: number;
  readonly upratingMva: number;
}

export interface SampledDay {
  readonly day: number;
  /** How many days like it it stands for. */
  readonly weight: number;
}

/** In order of their savings, the days are cut into parts that save alike in all, and each part's middle day is taken. */
export function sampleDays(days: readonly Pick<StudyDay, 'saving'>[], count: number): SampledDay[] {
  const compared = days.flatMap(({ saving }, day) => (saving ? [{ day, amount: saving.amount }] : []));
  if (compared.length <= count) return compared.map(({ day }) => ({ day, weight: 1 }));
  const gaining = compared.filter(({ amount }) => amount > 0).sort((a, b) => a.amount - b.amount);
  const part = sum(gaining.map(({ amount }) => amount)) / count;
  const net = Math.max(0, sum(compared.map(({ amount }) => amount)));
  let passed = 0;
  return gaining.flatMap(({ day, amount }) => {
    const middles = Math.round((passed + amount) / part) - Math.round(passed / part);
    passed += amount;
    return middles > 0 ? [{ day, weight: (middles * net) / count / amount }] : [];
  });
}

const byAmount = (a: { saving: SavingRange | null }, b: { saving: SavingRange | null }): number =>
  (b.saving?.amount ?? 0) - (a.saving?.amount ?? 0);

/** 2, 4, 8 and so on, up to about twice the lines that are tried alone. */
function countsEquipped(tried: number, hopeful: number): number[] {
  const counts: number[] = [];
  for (let count = 2; count < hopeful && count < 3 * tried; count *= 2) counts.push(count);
  return counts;
}

export class Trials {
  private readonly sample: SampledDay[];
  private readonly sensorLines: string[];
  private readonly upratedLines: string[];
  private readonly counts: number[];

  /** The first mode is static, and `days` are the last one's. */
  constructor(
    private readonly setting: ChainSetting,
    private readonly chain: Chain,
    private readonly plan: TrialPlan,
    lines: readonly LineTotals[],
    days: readonly StudyDay[],
  ) {
    const hopeful = (gain: (line: LineTotals) => number): string[] =>
      lines
        .filter((line) => gain(line) >= LEAST_GAIN)
        .sort((a, b) => gain(b) - gain(a))
        .map(({ id }) => id);
    this.sample = sampleDays(days, plan.days);
    this.sensorLines = hopeful(({ saving }) => saving);
    this.upratedLines = hopeful((line) => estimatedGain(line, plan.upratingMva)).slice(0, plan.lines);
    this.counts = countsEquipped(plan.lines, this.sensorLines.length);
  }

  get solveCount(): number {
    const sensors = Math.min(this.plan.lines, this.sensorLines.length);
    return this.sample.length * (sensors + this.upratedLines.length + this.counts.length);
  }

  async rank(withAll: SavingRange | null, onSolved: (wasStored: boolean) => void): Promise<Rankings> {
    const { plan, sensorLines, setting } = this;
    const { source, dates } = setting.calendar;
    const rating = setting.ratings[setting.ratings.length - 1];
    const equip = (ids: string[]): Promise<SavingRange | null> =>
      this.saving((day) => withSensors(day, ids), rating, onSolved);
    const uprate = async (id: string): Promise<Rankings['upratings'][number]> => {
      const saving = await this.saving(
        (day, { options }) => uprated(day, options, id, plan.upratingMva),
        'static',
        onSolved,
      );
      return { id, addedMva: plan.upratingMva, saving };
    };
    const [sensors, upratings] = await Promise.all([
      Promise.all(sensorLines.slice(0, plan.lines).map(async (id) => ({ id, saving: await equip([id]) }))),
      Promise.all(this.upratedLines.map(uprate)),
    ]);
    const order = [...sensors.sort(byAmount).map(({ id }) => id), ...sensorLines.slice(plan.lines)];
    const several = await Promise.all(
      this.counts.map(async (count) => ({ count, saving: await equip(order.slice(0, count)) })),
    );
    const all = source.branches.filter(
      ({ conductor, dynamicRating = true }) => conductor !== undefined && dynamicRating,
    ).length;
    return {
      trialDates: this.sample.map(({ day }) => dates[day]).sort(),
      sensors,
      upratings: upratings.sort(byAmount),
      equipped: [
        ...sensors.slice(0, all > 1 ? 1 : 0).map(({ saving }) => ({ count: 1, saving })),
        ...several,
        { count: all, saving: withAll },
      ],
    };
  }

  /** A trial starts from the static day's state and commitment. The day's share of its saving goes by the hours. */
  private async saving(
    change: (horizon: Case, fixed: StoredDay) => Case,
    rating: Rating,
    onSolved: (wasStored: boolean) => void,
  ): Promise<SavingRange | null> {
    const { calendar, options, store, run } = this.setting;
    let total = NO_SAVING;
    for (const { day, weight } of this.sample) {
      const fixed = this.chain.stored(0, day);
      if (!fixed) return null;
      const { horizon, solvedFrom, inputs } = fixed.study;
      const source = change(startingFrom(calendar.horizon(day), solvedFrom), fixed);
      const own = { gap: fixed.options.gap, start: commitmentOf(fixed), setAside: horizon.setAside };
      const job: Job<'trial'> = { kind: 'trial', source, options: { ...optionsUnder(rating, options), ...own } };
      const name = `trials/${digest(inputs, solvedFrom, source.branches, job.options)}`;
      const stored = store.read(name) as HorizonResult | undefined;
      const trial = stored ?? (await run(job));
      if (trial && !stored) store.write(name, trial);
      onSolved(stored !== undefined);
      const saving = trial && savingOver(horizon, trial);
      if (!saving) return null;
      total = addSaving(total, saving, (weight * periodsPerDay(source)) / source.periods);
    }
    return total;
  }
}
