import { type Branch, type Case, RISK_FACTOR_KEYS, riskFactor, seriesAt, type Weather } from '../case.ts';
import { InputError } from '../input-error.ts';
import type { ModelOptions, Rating } from '../options.ts';
import { ampacityA } from './ieee738.ts';
import { type OverheadLine, type OverheadSpan, overheadLines, startingC } from './overhead-line.ts';
import { ThermalProfile } from './profile.ts';
import type { StageProfile } from './stage-profile.ts';
import { weatherAt, worstWeather } from './weather.ts';

/** The limits of one branch, by period, in MVA. Infinity is no limit. */
export interface BranchRating {
  /** The limit on apparent power: `ratingMva` where it applies, and the terminal equipment. */
  readonly powerMva: Float64Array;
  /** The conductor's limit on current, as MVA at 1 p.u., that is safe whatever earlier periods carried. */
  readonly innerMva: Float64Array;
  /** The same, past which no earlier flows make it safe. It differs from the inner one under the heat balance alone. */
  readonly outerMva: Float64Array;
  /** Where a conductor limits it: the place in its line's `spans` of the one that sets the inner limit. */
  readonly weakestSpan?: Int32Array;
  readonly profile: ThermalProfile | null;
  /** Takes the profile's place in an immediate stage. */
  readonly stage?: StageProfile;
}

export type RatingOptions = Pick<ModelOptions, 'rating' | 'thermalStepMinutes' | 'ampacityMarginK'>;
type ConductorRating = Omit<BranchRating, 'powerMva'>;

const FACTOR_KEYS = Object.values(RISK_FACTOR_KEYS).flat();

function perPeriod(source: Case, valueAt: (period: number) => number): Float64Array {
  const values = new Float64Array(source.periods);
  for (let period = 0; period < source.periods; period++) values[period] = valueAt(period);
  return values;
}

/** The steady weather that a mode rates a span in. For the heat balance, which has none, it is the period's worst. */
export function ratingWeather(
  source: Case,
  branch: Branch,
  span: OverheadSpan,
  rating: Rating,
  period: number,
): Weather {
  const [fromMinute, toMinute] = [period * source.periodMinutes, (period + 1) * source.periodMinutes];
  if (rating === 'heat-balance') return worstWeather(span.station, fromMinute, toMinute).calmest;
  const start = weatherAt(span.station, fromMinute);
  if (rating === 'ampacity') return start;
  const fixed = source.staticWeather;
  if (!fixed) throw new InputError(`${source.name}: rating branch "${branch.id}" as ${rating} needs "staticWeather"`);
  if (rating === 'static') return fixed;
  // FERC Order 881: the forecast air temperature, the sun by day only, and a fixed wind.
  const daylight = start.irradianceWPerM2 > 0 || weatherAt(span.station, toMinute).irradianceWPerM2 > 0;
  return { ...fixed, airTemperatureC: start.airTemperatureC, irradianceWPerM2: daylight ? fixed.irradianceWPerM2 : 0 };
}

function heatBalanceRating(source: Case, line: OverheadLine, limitC: number, stepMinutes: number): ConductorRating {
  const stepsPerPeriod = Math.round(source.periodMinutes / stepMinutes);
  const profile = new ThermalProfile(line, limitC, source.periods, stepsPerPeriod, stepMinutes);
  const { innerMva, outerMva, weakestSpan } = profile;
  return { innerMva, outerMva, weakestSpan, profile };
}

function conductorRating(
  source: Case,
  branch: Branch,
  line: OverheadLine,
  limitC: number,
  options: RatingOptions,
): ConductorRating {
  if (options.rating === 'heat-balance') return heatBalanceRating(source, line, limitC, options.thermalStepMinutes);
  const steadyC = limitC - (options.rating === 'ampacity' ? options.ampacityMarginK : 0);
  const weakestSpan = new Int32Array(source.periods);
  const capsMva = perPeriod(source, (period) => {
    const currentsA = line.spans.map((span) =>
      ampacityA(span, ratingWeather(source, branch, span, options.rating, period), steadyC),
    );
    weakestSpan[period] = currentsA.indexOf(Math.min(...currentsA));
    const factor = riskFactor(branch, options.rating, limitC > line.limitC, period);
    return (factor * currentsA[weakestSpan[period]]) / line.ampsPerMva;
  });
  return { innerMva: capsMva, outerMva: capsMva, weakestSpan, profile: null };
}

/** Each branch's limits in the base case, or with `emergency` in a contingency. */
export function branchRatings(source: Case, options: RatingOptions, emergency: boolean): BranchRating[] {
  const none = perPeriod(source, () => Infinity);
  const unlimited: ConductorRating = { innerMva: none, outerMva: none, profile: null };
  const alike = new Map<string, ConductorRating>();
  return overheadLines(source).map((line, index) => {
    const branch = source.branches[index];
    const rating = branch.dynamicRating === false ? 'static' : options.rating;
    const given = (emergency ? branch.emergencyRatingMva : undefined) ?? branch.ratingMva;
    const byConductor = line !== null && (rating !== 'static' || given === undefined);
    const powerMva = perPeriod(source, (period) =>
      Math.min(branch.terminalLimitMva ?? Infinity, seriesAt(byConductor ? undefined : given, period, Infinity)),
    );
    if (!byConductor) return { powerMva, ...unlimited };
    const limitC = emergency ? line.emergencyLimitC : line.limitC;
    const key = JSON.stringify([
      rating,
      branch.conductor,
      branch.station,
      branch.spans,
      FACTOR_KEYS.map((factor) => branch[factor]),
      branch.elevationM,
      line.ampsPerMva,
      line.initialC,
      startingC(line, emergency),
      limitC,
    ]);
    const current = alike.get(key) ?? conductorRating(source, branch, line, limitC, { ...options, rating });
    alike.set(key, current);
    return { powerMva, ...current };
  });
}

/** The flow that is safe whatever earlier periods carried. */
export function safeMva({ powerMva, innerMva }: BranchRating, period: number): number {
  return Math.max(0, Math.min(powerMva[period], innerMva[period]));
}

/** The same, branch by period. */
export function branchLimitsMva(source: Case, options: RatingOptions, emergency: boolean): Float64Array {
  const limits = new Float64Array(source.branches.length * source.periods);
  branchRatings(source, options, emergency).forEach((rating, branch) => {
    for (let period = 0; period < source.periods; period++)
      limits[branch * source.periods + period] = safeMva(rating, period);
  });
  return limits;
}
