import type { MasterCut } from '../benders/cuts/master-cut.ts';
import type { Shadows } from '../benders/master/shadows.ts';
import type { Grid, State } from '../model/grid.ts';
import { responseMinutesOf } from '../model/response.ts';
import type { LineValue } from '../model/schedule.ts';
import { overheadLines } from '../model/thermal/overhead-line.ts';
import { type BranchRating, branchRatings } from '../model/thermal/ratings.ts';
import type { WindowHeat } from '../model/thermal/stage-profile.ts';
import { immediateRatings, lastingRatings } from '../model/thermal/stage-ratings.ts';

/** The step of the finite difference in a conductor's temperature limit. */
const WARMER_K = 0.01;
/** A smaller value per MVA, or share of the highest, is the noise of the duals. */
const LEAST_VALUE = 5e-5;
const LEAST_SHARE = 1e-5;

/** The ratings of these branches with their temperature limits a little higher. */
function warmerRatings(
  { source, options }: Grid,
  branches: readonly number[],
  emergency: boolean,
): Map<number, BranchRating> {
  const lines = overheadLines(source);
  const warmer = branches.map((branch) => {
    const line = lines[branch];
    const limits = line && {
      maxTemperatureC: line.limitC + WARMER_K,
      emergencyMaxTemperatureC: line.emergencyLimitC + WARMER_K,
    };
    return { ...source.branches[branch], ...limits };
  });
  const ratings = branchRatings({ ...source, branches: warmer }, options, emergency);
  return new Map(branches.map((branch, index) => [branch, ratings[index]]));
}

/** The same for each state that a cut binds in. */
function warmerByState(
  grid: Grid,
  branches: readonly number[],
): (state: State, branch: number) => BranchRating | undefined {
  const { source, options } = grid;
  const [normal, emergency] = [false, true].map((inEmergency) => warmerRatings(grid, branches, inEmergency));
  const contingencies = new Map(source.contingencies?.map((each) => [each.id, each]));
  return ({ id, stage }, branch) => {
    const [before, after] = [normal.get(branch), emergency.get(branch)];
    const contingency = id === null ? undefined : contingencies.get(id);
    if (!contingency || !before || !after) return before;
    if (stage !== 'immediate') return stage ? lastingRatings([after])[0] : after;
    const alone = { ...source, branches: [source.branches[branch]] };
    return immediateRatings(
      alone,
      [[before], [after]],
      options.thermalStepMinutes,
      responseMinutesOf(contingency, options),
    )[0];
  };
}

/** What a cut's prices on one branch make of its limits under this rating. */
function pricedLimits({ terms }: MasterCut, branch: number, rating: BranchRating): number {
  const heatWeights = new Map<number, Pick<WindowHeat, 'base' | 'stage'>>();
  let value = 0;
  for (const { period, limits, beforeOnset } of terms) {
    for (const { perMva, heatStep } of limits.filter((limit) => limit.branch === branch)) {
      if (heatStep === undefined) {
        value += perMva * Math.min(rating.powerMva[period], rating.outerMva[period]);
        continue;
      }
      const both = heatWeights.get(heatStep) ?? { base: new Map(), stage: new Map() };
      const weights = beforeOnset ? both.base : both.stage;
      weights.set(period, (weights.get(period) ?? 0) + perMva);
      heatWeights.set(heatStep, both);
    }
  }
  for (const [step, weights] of heatWeights)
    value +=
      rating.stage?.largestWeightedFlow(step, weights) ?? rating.profile?.largestWeightedFlow(step, weights.stage) ?? 0;
  return value;
}

function branchesOf({ terms }: MasterCut): Set<number> {
  return new Set(terms.flatMap(({ limits }) => limits.map(({ branch }) => branch)));
}

/** What one more kelvin, and one more MVA, would save on each branch where it saves anything. */
export function lineValues(grid: Grid, { bindingCuts }: Shadows): LineValue[] {
  const branches = [...new Set(bindingCuts.flatMap(({ cut }) => [...branchesOf(cut)]))];
  const warmerIn = warmerByState(grid, branches);
  const values = new Map(
    branches.map((branch): [number, LineValue] => [
      branch,
      { id: grid.source.branches[branch].id, perKelvin: null, perMva: 0 },
    ]),
  );
  for (const { cut, dual } of bindingCuts) {
    const limits = cut.terms.flatMap((terms) => terms.limits);
    for (const branch of branchesOf(cut)) {
      const value = values.get(branch);
      const warmer = warmerIn(grid.states[cut.state], branch);
      if (!value || !warmer) continue;
      value.perMva += dual * limits.reduce((sum, limit) => sum + (limit.branch === branch ? limit.perMva : 0), 0);
      if (!Number.isFinite(warmer.outerMva[0]) || grid.options.radiation === 'piecewise') continue;
      const rise =
        pricedLimits(cut, branch, warmer) - pricedLimits(cut, branch, grid.states[cut.state].limits.ratings[branch]);
      value.perKelvin = (value.perKelvin ?? 0) + (dual * rise) / WARMER_K;
    }
  }
  const ranked = [...values.values()].sort((a, b) => b.perMva - a.perMva);
  return ranked.filter(({ perMva }) => perMva >= Math.max(LEAST_VALUE, LEAST_SHARE * ranked[0].perMva));
}
