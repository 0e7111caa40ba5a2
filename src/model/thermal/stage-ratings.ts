// The branches' limits in the two stages of an outage that has a response time.
import { type Case, seriesAt } from '../case.ts';
import type { ThermalProfile } from './profile.ts';
import type { BranchRating } from './ratings.ts';
import { StageProfile, signedRoot } from './stage-profile.ts';

/** By period: the least ampacity among its steps, which holds a conductor at its limit whenever it gets there. */
function steadyMva({ spans, periods, stepsPerPeriod }: ThermalProfile): Float64Array {
  const squares = new Float64Array(periods).fill(Number.POSITIVE_INFINITY);
  for (const { steps, squaredAmpsPerMva } of spans) {
    for (let step = 0; step < periods * stepsPerPeriod; step++) {
      const period = Math.floor(step / stepsPerPeriod);
      squares[period] = Math.min(squares[period], steps.gainK[step] / steps.lossKPerA2[step] / squaredAmpsPerMva);
    }
  }
  return squares.map(signedRoot);
}

export function lastingRatings(emergency: readonly BranchRating[]): BranchRating[] {
  return emergency.map((rating) => {
    if (!rating.profile) return rating;
    const capsMva = steadyMva(rating.profile);
    return { ...rating, innerMva: capsMva, outerMva: capsMva, profile: null };
  });
}

/** A conductor's inner cap is then safe from any temperature that the base case may have. */
export function immediateRatings(
  { branches }: Case,
  [normal, emergency]: readonly (readonly BranchRating[])[],
  stepMinutes: number,
  responseMinutes: number,
): BranchRating[] {
  return emergency.map((rating, branch): BranchRating => {
    const { shortTermRatingMva } = branches[branch];
    const raised = (limitsMva: Float64Array): Float64Array =>
      limitsMva.map((mva, period) => Math.max(mva, seriesAt(shortTermRatingMva, period, -Infinity)));
    const [before, after] = [normal[branch].profile, rating.profile];
    const powerMva = raised(rating.powerMva);
    if (!before || !after) {
      const capsMva = raised(rating.outerMva);
      return { powerMva, innerMva: capsMva, outerMva: capsMva, profile: null };
    }
    const stage = new StageProfile(before, after, stepMinutes, responseMinutes);
    const innerMva = steadyMva(after);
    if (after.spans[0].initialHeadroomK < 0) innerMva[0] = 0;
    return { powerMva, innerMva, outerMva: stage.outerMva, profile: null, stage };
  });
}
