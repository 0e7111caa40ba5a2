import type { MasterCut } from '../benders/cuts/master-cut.ts';
import type { Shadows } from '../benders/master/shadows.ts';
import type { Grid } from '../model/grid.ts';
import type { LineValue } from '../model/schedule.ts';
import { overheadLines } from '../model/thermal/overhead-line.ts';
import { type BranchRating, branchRatings } from '../model/thermal/ratings.ts';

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

/** What a cut's prices on one branch make of its limits under this rating. */
function pricedLimits({ terms }: MasterCut, branch: number, rating: BranchRating): number {
  const heatWeights = new Map<number, Map<number, number>>();
  let value = 0;
  for (const { period, limits } of terms) {
    for (const { perMva, heatStep } of limits.filter((limit) => limit.branch === branch)) {
      if (heatStep === undefined) {
        value += perMva * Math.min(rating.powerMva[period], rating.outerMva[period]);
        continue;
      }
      const weights = heatWeights.get(heatStep) ?? new Map<number, number>();
      heatWeights.set(heatStep, weights.set(period, (weights.get(period) ?? 0) + perMva));
    }
  }
  for (const [step, weights] of heatWeights) value += rating.profile?.largestWeightedFlow(step, weights) ?? 0;
  return value;
}

function branchesOf({ terms }: MasterCut): Set<number> {
  return new Set(terms.flatMap(({ limits }) => limits.map(({ branch }) => branch)));
}

/** What one more kelvin, and one more MVA, would save on each branch where it saves anything. */
export function lineValues(grid: Grid, { bindingCuts }: Shadows): LineValue[] {
  const branches = [...new Set(bindingCuts.flatMap(({ cut }) => [...branchesOf(cut)]))];
  const [normal, emergency] = [false, true].map((inEmergency) => warmerRatings(grid, branches, inEmergency));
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
      const warmer = (cut.state === 0 ? normal : emergency).get(branch);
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
