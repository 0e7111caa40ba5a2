// Which lines to rate dynamically, or to uprate, first. Marginal values pick the candidates, and a solve with each alone
// ranks them, since the line that keeps a whole unit on has no marginal value once the unit is on.

import type { AuditResult } from '../audit/check/audit.ts';
import { TOLERANCE } from '../audit/check/findings.ts';
import { branchLimitsMva } from '../audit/check/limits.ts';
import type { Case } from '../model/case.ts';
import type { ModelOptions, Rating } from '../model/options.ts';
import type { LineValue, Schedule } from '../model/schedule.ts';
import type { Solution } from '../results/solution.ts';
import { closesGaps } from './resolve-savings.ts';
import { roundoffOf, type Saving, savingOver, sum } from './saving.ts';

export const DEFAULT_SENSOR_TRIALS = 3;
export const DEFAULT_UPRATING_MVA = 20;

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

/** How far a schedule takes a line past its static limits. */
export interface ExtraFlow {
  readonly id: string;
  /** On average when it does, and added up over the periods. */
  readonly extraMva: number;
  readonly totalMva: number;
}

export interface Candidate extends Omit<SensorValue, 'saving'> {
  /** Its share of the saving that comes from the commitment. */
  readonly commitmentValue: number;
}

/** Half a cent, which prints as nothing. */
export const LEAST_GAIN = 0.005;

/** Branch by period: in the base case, and in contingencies. */
function staticLimitsMva(source: Case, options: ModelOptions): Float64Array[] {
  return [false, true].map((emergency) => branchLimitsMva(source, { ...options, rating: 'static' }, emergency).nominal);
}

/** For each branch. */
export function extraFlows(source: Case, options: ModelOptions, audit: AuditResult | null): ExtraFlow[] {
  const limitsMva = staticLimitsMva(source, options);
  return source.branches.map(({ id, conductor, dynamicRating }, branch) => {
    const isDynamic = audit && conductor !== undefined && dynamicRating !== false;
    const excessesMva = Array.from({ length: source.periods }, (_, period) => branch * source.periods + period)
      .map((at) => (isDynamic ? audit.worstMva[at] - limitsMva[Math.min(1, audit.worstMvaState[at])][at] : 0))
      .filter((mva) => mva > TOLERANCE.power);
    const totalMva = sum(excessesMva);
    return { id, extraMva: totalMva / (excessesMva.length || 1), totalMva };
  });
}

/** What the marginal values leave unexplained of a saving comes from the commitment, and is shared by the extra flow. */
export function candidatesOf(
  staticValues: readonly LineValue[],
  flows: readonly ExtraFlow[],
  saving: number,
): Candidate[] {
  const values = new Map(staticValues.map(({ id, perMva }) => [id, perMva]));
  const lines = flows.map((flow) => ({ ...flow, perMva: values.get(flow.id) ?? 0 }));
  const explained = sum(lines.map(({ perMva, extraMva }) => perMva * extraMva));
  const perTotalMva = Math.max(0, saving - explained) / (sum(lines.map((line) => line.totalMva)) || 1);
  return lines.map(({ totalMva, ...line }) => ({ ...line, commitmentValue: perTotalMva * totalMva }));
}

/** What a line may save with this much more room. */
export function estimatedGain(
  { perMva, commitmentValue }: Pick<Candidate, 'perMva' | 'commitmentValue'>,
  mva: number,
): number {
  return perMva * mva + commitmentValue;
}

/** Only these lines are rated dynamically. */
export function withSensors(source: Case, ids: readonly string[]): Case {
  return { ...source, branches: source.branches.map((each) => ({ ...each, dynamicRating: ids.includes(each.id) })) };
}

/** Every static limit of the branch is raised, its terminal equipment's too. */
export function uprated(source: Case, options: ModelOptions, id: string, addedMva: number): Case {
  const { periods, branches } = source;
  const branch = branches.findIndex((each) => each.id === id);
  const [ratingMva, emergencyRatingMva] = staticLimitsMva(source, options).map((limits) => {
    const raised = Array.from(limits.subarray(branch * periods, (branch + 1) * periods), (mva) => mva + addedMva);
    return raised.every(Number.isFinite) ? raised : undefined;
  });
  const changed = { ...branches[branch], ratingMva, emergencyRatingMva, terminalLimitMva: undefined };
  return { ...source, branches: branches.with(branch, changed) };
}

/** Ranks the branches of a case from its static schedule and its dynamic one. */
export class LineRanking {
  private readonly candidates: Candidate[];

  constructor(
    private readonly source: Case,
    private readonly fixed: Schedule,
    dynamic: Solution,
    /** How many lines each ranking tries. */
    private readonly trials: number,
    private readonly trial: Trial,
  ) {
    const saving = savingOver(fixed, dynamic.schedule);
    const flows = extraFlows(source, fixed.options, saving && dynamic.audit);
    this.candidates = candidatesOf(fixed.lineValues, flows, saving?.amount ?? 0);
  }

  sensors(): Promise<SensorValue[]> {
    return this.rank(
      (line) => estimatedGain(line, line.extraMva),
      ({ id }) => [withSensors(this.source, [id]), 'heat-balance'],
      ({ extraMva }) => ({ extraMva }),
    );
  }

  upratings(addedMva: number): Promise<UpratingValue[]> {
    return this.rank(
      (line) => estimatedGain(line, addedMva),
      ({ id }) => [uprated(this.source, this.fixed.options, id, addedMva), 'static'],
      () => ({ addedMva }),
    );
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
      const needsProof = this.fixed.lowerBound !== null && closesGaps(this.fixed.options);
      const saving = needsProof && alone?.status !== 'optimal' && !found?.proven ? null : found;
      const gains = saving ? saving.amount >= leastGain : alone?.status !== 'insecure';
      if (gains) ranked.push({ id: line.id, saving, perMva: line.perMva, ...detailOf(line) });
    }
    return ranked.sort((a, b) => (b.saving?.amount ?? 0) - (a.saving?.amount ?? 0));
  }
}
