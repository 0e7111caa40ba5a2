import { type Branch, type Case, riskFactor, seriesAt, type Weather } from '../../model/case.ts';
import { InputError } from '../../model/input-error.ts';
import type { ModelOptions, Rating } from '../../model/options.ts';
import { ampacityA } from '../../model/thermal/ieee738.ts';
import { type OverheadSpan, overheadLines } from '../../model/thermal/overhead-line.ts';
import { weatherAt } from '../../model/thermal/weather.ts';

/** Branch by period, in MVA. Infinity means no limit. */
export interface BranchLimits {
  /** On |S|. */
  readonly onPower: Float64Array;
  /** On the current, as MVA at 1 p.u. */
  readonly onCurrent: Float64Array;
  /** The lesser of the two, where the period's ampacity stands in for the heat balance. Loading is measured by it. */
  readonly nominal: Float64Array;
}

export function ratingOf(branch: Branch, rating: Rating): Rating {
  return branch.dynamicRating === false ? 'static' : rating;
}

function ratingWeather(grid: Case, branch: Branch, span: OverheadSpan, rating: Rating, period: number): Weather {
  const start = weatherAt(span.station, period * grid.periodMinutes);
  if (rating === 'ampacity' || rating === 'heat-balance') return start;
  const assumed = grid.staticWeather;
  if (!assumed) throw new InputError(`the ${rating} rating of branch "${branch.id}" needs the case's staticWeather`);
  if (rating === 'static') return assumed;
  const end = weatherAt(span.station, (period + 1) * grid.periodMinutes);
  const daylight = start.irradianceWPerM2 > 0 || end.irradianceWPerM2 > 0;
  return {
    ...assumed,
    airTemperatureC: start.airTemperatureC,
    irradianceWPerM2: daylight ? assumed.irradianceWPerM2 : 0,
  };
}

export function branchLimitsMva(
  grid: Case,
  options: Pick<ModelOptions, 'rating' | 'ampacityMarginK'>,
  emergency: boolean,
): BranchLimits {
  const table = (): Float64Array => new Float64Array(grid.branches.length * grid.periods).fill(Infinity);
  const limits = { onPower: table(), onCurrent: table(), nominal: table() };
  overheadLines(grid).forEach((line, index) => {
    const branch = grid.branches[index];
    const rating = ratingOf(branch, options.rating);
    const stated = (emergency ? branch.emergencyRatingMva : undefined) ?? branch.ratingMva;
    const byConductor = line !== null && (rating !== 'static' || stated === undefined);
    for (let period = 0; period < grid.periods; period++) {
      const at = index * grid.periods + period;
      const statedMva = byConductor ? Infinity : seriesAt(stated, period, Infinity);
      limits.onPower[at] = limits.nominal[at] = Math.min(statedMva, branch.terminalLimitMva ?? Infinity);
      if (!byConductor) continue;
      const marginK = rating === 'ampacity' ? options.ampacityMarginK : 0;
      const limitC = (emergency ? line.emergencyLimitC : line.limitC) - marginK;
      const spansA = line.spans.map((span) =>
        ampacityA(span, ratingWeather(grid, branch, span, rating, period), limitC),
      );
      const factor = riskFactor(branch, rating, emergency && line.emergencyLimitC > line.limitC, period);
      const mva = (factor * Math.min(...spansA)) / line.ampsPerMva;
      if (rating !== 'heat-balance') limits.onCurrent[at] = mva;
      limits.nominal[at] = Math.min(limits.nominal[at], mva);
    }
  });
  return limits;
}
