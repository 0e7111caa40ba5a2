// Which lines to rate dynamically first. Marginal values pick the candidates, and a solve with each alone ranks them,
// since the line that keeps a whole unit on has no marginal value once the unit is on.

import { TOLERANCE } from '../audit/check/findings.ts';
import { branchLimitsMva } from '../audit/check/limits.ts';
import type { Case } from '../model/case.ts';
import { sumOf } from '../model/lists.ts';
import type { Schedule } from '../model/schedule.ts';
import { type Saving, savingOver } from '../model/schedule-figures.ts';
import type { Solution } from '../results/solution.ts';

export interface SensorValue {
  id: string;
  /** Against `static`, by a solve in which this line alone has the heat balance. Null where it was not tried. */
  saving: Saving | null;
  /** What one more MVA saves under static ratings, with the commitment kept. */
  perMva: number;
  /** How far the heat-balance schedule takes the line past its static rating, on average when it does. */
  extraMva: number;
}

/** Solves a case under the heat balance, or gives null where there is no time left. */
export type Trial = (source: Case) => Promise<Schedule | null>;

/** The lines whose static ratings the dynamic schedule passes, by an estimate of their shares of its saving. */
function candidates(source: Case, fixed: Schedule, { schedule, audit }: Solution): SensorValue[] {
  const saving = savingOver(fixed, schedule);
  if (!saving || !audit) return [];
  const [normal, emergency] = [false, true].map((state) => branchLimitsMva(source, fixed.options, state).nominal);
  const values = new Map(fixed.lineValues.map(({ id, perMva }) => [id, perMva]));
  const lines = source.branches.flatMap(({ id, conductor, dynamicRating }, branch) => {
    if (conductor === undefined || dynamicRating === false) return [];
    const excessesMva = Array.from({ length: source.periods }, (_, period) => branch * source.periods + period)
      .map((at) => audit.worstMva[at] - (audit.worstMvaState[at] === 0 ? normal : emergency)[at])
      .filter((mva) => mva > TOLERANCE.power);
    if (excessesMva.length === 0) return [];
    const totalMva = sumOf(excessesMva);
    return { id, perMva: values.get(id) ?? 0, extraMva: totalMva / excessesMva.length, totalMva };
  });
  // What the marginal values leave unexplained comes from the commitment, and is shared by the extra flow.
  const unexplained = Math.max(0, saving.amount - sumOf(lines.map(({ perMva, extraMva }) => perMva * extraMva)));
  const perTotalMva = unexplained / sumOf(lines.map(({ totalMva }) => totalMva));
  const estimate = (line: (typeof lines)[number]): number => line.perMva * line.extraMva + perTotalMva * line.totalMva;
  return lines
    .filter((line) => estimate(line) > 0)
    .sort((a, b) => estimate(b) - estimate(a))
    .map(({ id, perMva, extraMva }) => ({ id, saving: null, perMva, extraMva }));
}

/** Tries the first `trials` candidates and orders them by what they save. The rest follow by their estimates. */
export async function rankSensors(
  source: Case,
  fixed: Schedule,
  dynamic: Solution,
  trials: number,
  trial: Trial,
): Promise<SensorValue[]> {
  const lines = candidates(source, fixed, dynamic);
  const tried = lines.slice(0, trials);
  for (const line of tried) {
    const branches = source.branches.map((branch) => ({ ...branch, dynamicRating: branch.id === line.id }));
    const alone = await trial({ ...source, branches });
    line.saving = alone && savingOver(fixed, alone);
  }
  tried.sort((a, b) => (b.saving?.amount ?? 0) - (a.saving?.amount ?? 0));
  return [...tried, ...lines.slice(trials)];
}
