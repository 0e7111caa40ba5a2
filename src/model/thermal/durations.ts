// Emergency ratings by duration: a conductor takes minutes to heat, so it carries more for a short time.
import { type Case, riskFactor, type Weather } from '../case.ts';
import { ampacityA, coolingWPerM, resistanceOhmPerM, solarWPerM, temperatureAtC } from './ieee738.ts';
import { type OverheadSpan, overheadLines } from './overhead-line.ts';
import { branchRatings, type RatingOptions, ratingWeather, safeMva } from './ratings.ts';

const INTERVALS = 16;
const PRECISION = 1e-6;

/** One span in steady weather, on its way from a start to a limit. */
class Climb {
  private readonly spareWPerM: number[] = [];
  private readonly ohmsPerM: number[] = [];
  private readonly joulesPerInterval: number;
  readonly steadyA: number;

  constructor(span: OverheadSpan, weather: Weather, startC: number, limitC: number) {
    for (let node = 0; node <= INTERVALS; node++) {
      const temperatureC = startC + ((limitC - startC) * node) / INTERVALS;
      this.spareWPerM.push(coolingWPerM(span, weather, temperatureC) - solarWPerM(span.conductor, weather));
      this.ohmsPerM.push(resistanceOhmPerM(span.conductor, temperatureC));
    }
    this.joulesPerInterval = (span.conductor.heatCapacityJPerMK * (limitC - startC)) / INTERVALS;
    this.steadyA = ampacityA(span, weather, limitC);
  }

  /** ∫ C dT / (net heating), which is exact where the net heating is linear between the nodes. */
  minutes(currentA: number): number {
    let seconds = 0;
    let before = this.ohmsPerM[0] * currentA * currentA - this.spareWPerM[0];
    for (let node = 1; node <= INTERVALS; node++) {
      const after = this.ohmsPerM[node] * currentA * currentA - this.spareWPerM[node];
      if (before <= 0 || after <= 0) return Number.POSITIVE_INFINITY;
      const rise = after / before - 1;
      seconds += (this.joulesPerInterval * (rise === 0 ? 1 : Math.log1p(rise) / rise)) / before;
      before = after;
    }
    return seconds / 60;
  }

  /** The most current, up to `ceilingA`, that takes at least this long. */
  mostA(minutes: number, ceilingA: number): number {
    if (this.joulesPerInterval <= 0 || ceilingA <= this.steadyA) return Math.min(this.steadyA, ceilingA);
    if (Number.isFinite(ceilingA) && this.minutes(ceilingA) >= minutes) return ceilingA;
    let [low, high] = [this.steadyA, 2 * this.steadyA + 1];
    while (this.minutes(high) >= minutes) [low, high] = [high, 2 * high];
    while (high - low > PRECISION * Math.max(1, low)) {
      const middle = (low + high) / 2;
      if (this.minutes(middle) >= minutes) low = middle;
      else high = middle;
    }
    return low;
  }
}

export interface DurationRequest extends RatingOptions {
  readonly minutes: readonly number[];
  /** The flow beforehand, as a share of the normal rating. */
  readonly preload: number;
}

/** For a branch and period, the limit in MVA for each duration. A branch that no conductor limits has its emergency rating. */
export function durationLimitsMva(
  source: Case,
  request: DurationRequest,
): (branch: number, period: number) => number[] {
  const lines = overheadLines(source);
  const [normal, emergency] = [false, true].map((state) => branchRatings(source, request, state));
  const marginK = request.rating === 'ampacity' ? request.ampacityMarginK : 0;
  return (index, period) => {
    const [line, branch] = [lines[index], source.branches[index]];
    const steadyMva = safeMva(emergency[index], period);
    if (!line || !emergency[index].weakestSpan || branch.dynamicRating === false)
      return request.minutes.map(() => steadyMva);
    const weathers = line.spans.map((span) => ratingWeather(source, branch, span, request.rating, period));
    const [normalFactor, factor] = [false, line.emergencyLimitC > line.limitC].map((state) =>
      riskFactor(branch, request.rating, state, period),
    );
    // The factors stand for weather that is worse than the forecast, in which the lowered rating heats as the whole one would here.
    const normalA = Math.min(
      (normal[index].powerMva[period] * line.ampsPerMva) / normalFactor,
      ...line.spans.map((span, at) => ampacityA(span, weathers[at], line.limitC - marginK)),
    );
    const climbs = line.spans.map((span, at) => {
      const startC = temperatureAtC(span, weathers[at], Math.max(PRECISION, request.preload * normalA));
      return new Climb(span, weathers[at], startC + 0.001, line.emergencyLimitC - marginK);
    });
    return request.minutes.map((minutes) => {
      const currentA = climbs.reduce((ceilingA, climb) => climb.mostA(minutes, ceilingA), Number.POSITIVE_INFINITY);
      const mva = Math.min((factor * currentA) / line.ampsPerMva, emergency[index].powerMva[period]);
      return Math.max(mva, steadyMva);
    });
  };
}
