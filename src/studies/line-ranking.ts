// Which lines to rate dynamically, or to uprate, first. Marginal values pick the candidates, and a solve with each alone
// ranks them, since the line that keeps a whole unit on has no marginal value once the unit is on.

import { TOLERANCE } from '../audit/check/findings.ts';
import { branchLimitsMva } from '../audit/check/limits.ts';
import type { Case } from '../model/case.ts';
import type { Rating } from '../model/options.ts';
import type { Schedule } from '../model/schedule.ts';
import type { Solution } from '../results/solution.ts';
import { roundoffOf, type Saving, savingOver } from './saving.ts';

interface RankedLine {
  id: string;
  /** Against `static`, by a solve in which this line alone is changed. Null where it was not tried, or cut short. */
  saving: Saving | null;
  /** What one more MVA saves under static ratings, with the commitment kept. */
  perMva: number;
}

export interface SensorValue extends RankedLine {
  /** How far the heat-balance schedule takes the line past its static rating, on average when it does. */
  extraMva: number;
}

export interface UpratingValue extends RankedLine {
  /** What its static ratings were raised by. */
  addedMva: number;
}

/** Solves a changed case that may save about `estimate`, or gives null where there is no time left. */
export type Trial = (source: Case, rating: Rating, estimate: number) => Promise<Schedule | null>;

interface Candidate extends Omit<SensorValue, 'saving'> {
  readonly branch: number;
  /** Its share of the saving that comes from the commitment. */
  readonly commitmentValue: number;
}

/** Half a cent, which prints as nothing. */
const LEAST_GAIN = 0.005;

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** Ranks the branches of a case from its static schedule and its dynamic one. */
export class LineRanking {
  /** Static limits, branch by period: in the base case, and in contingencies. */
  private readonly limitsMva: Float64Array[];
  private readonly candidates: Candidate[];

  constructor(
    private readonly source: Case,
    private readonly fixed: Schedule,
    dynamic: Solution,
    /** How many lines each ranking tries. */
    private readonly trials: number,
    private readonly trial: Trial,
  ) {
    this.limitsMva = [false, true].map((emergency) => branchLimitsMva(source, fixed.options, emergency).nominal);
    this.candidates = this.candidatesFrom(dynamic);
  }

  sensors(): Promise<SensorValue[]> {
    const { source } = this;
    return this.rank(
      ({ perMva, extraMva, commitmentValue }) => perMva * extraMva + commitmentValue,
      ({ branch }) => {
        const branches = source.branches.map((each, at) => ({ ...each, dynamicRating: at === branch }));
        return [{ ...source, branches }, 'heat-balance'];
      },
      ({ extraMva }) => ({ extraMva }),
    );
  }

  upratings(addedMva: number): Promise<UpratingValue[]> {
    return this.rank(
      ({ perMva, commitmentValue }) => perMva * addedMva + commitmentValue,
      ({ branch }) => [this.uprated(branch, addedMva), 'static'],
      () => ({ addedMva }),
    );
  }

  private candidatesFrom({ schedule, audit }: Solution): Candidate[] {
    const { source, fixed, limitsMva } = this;
    const values = new Map(fixed.lineValues.map(({ id, perMva }) => [id, perMva]));
    const saving = savingOver(fixed, schedule);
    const lines = source.branches.map(({ id, conductor, dynamicRating }, branch) => {
      const isDynamic = saving && audit && conductor !== undefined && dynamicRating !== false;
      const excessesMva = Array.from({ length: source.periods }, (_, period) => branch * source.periods + period)
        .map((at) => (isDynamic ? audit.worstMva[at] - limitsMva[Math.min(1, audit.worstMvaState[at])][at] : 0))
        .filter((mva) => mva > TOLERANCE.power);
      const totalMva = sum(excessesMva);
      return { id, branch, perMva: values.get(id) ?? 0, extraMva: totalMva / (excessesMva.length || 1), totalMva };
    });
    // What the marginal values leave unexplained comes from the commitment, and is shared by the extra flow.
    const explained = sum(lines.map(({ perMva, extraMva }) => perMva * extraMva));
    const perTotalMva = Math.max(0, (saving?.amount ?? 0) - explained) / (sum(lines.map((line) => line.totalMva)) || 1);
    return lines.map(({ totalMva, ...line }) => ({ ...line, commitmentValue: perTotalMva * totalMva }));
  }

  /** Every static limit of the branch is raised, its terminal equipment's too. */
  private uprated(branch: number, addedMva: number): Case {
    const { periods, branches } = this.source;
    const [ratingMva, emergencyRatingMva] = this.limitsMva.map((limits) => {
      const raised = Array.from(limits.subarray(branch * periods, (branch + 1) * periods), (mva) => mva + addedMva);
      return raised.every(Number.isFinite) ? raised : undefined;
    });
    const changed = { ...branches[branch], ratingMva, emergencyRatingMva, terminalLimitMva: undefined };
    return { ...this.source, branches: branches.with(branch, changed) };
  }

  /** Tries the best by their estimates, and orders those that gain by what they save. The rest follow. */
  private async rank<Detail>(
    estimate: (line: Candidate) => number,
    change: (line: Candidate) => [Case, Rating],
    detailOf: (line: Candidate) => Detail,
  ): Promise<(RankedLine & Detail)[]> {
    const leastGain = Math.max(LEAST_GAIN, roundoffOf(this.fixed.cost ?? 0));
    const hopeful = this.candidates.filter((line) => estimate(line) >= leastGain);
    const ranked: (RankedLine & Detail)[] = [];
    for (const [at, line] of hopeful.sort((a, b) => estimate(b) - estimate(a)).entries()) {
      const alone = at < this.trials ? await this.trial(...change(line), estimate(line)) : null;
      const found = alone && savingOver(this.fixed, alone);
      // A trial that is cut short may have got no further than its start, which says nothing against the line.
      const saving = this.fixed.lowerBound !== null && alone?.status !== 'optimal' && !found?.proven ? null : found;
      const gains = saving ? saving.amount >= leastGain : alone?.status !== 'insecure';
      if (gains) ranked.push({ id: line.id, saving, perMva: line.perMva, ...detailOf(line) });
    }
    return ranked.sort((a, b) => (b.saving?.amount ?? 0) - (a.saving?.amount ?? 0));
  }
}
