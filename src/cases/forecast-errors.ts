// Turns what the user allows for a forecast's errors into plain keys of the case, which every solver and audit reads.
import * as z from 'zod/mini';
import type { Case, Series, Station } from '../model/case.ts';
import {
  type Calibration,
  checkEnoughHistory,
  type ForecastOptions,
  HIGHEST_RISK,
  hoursOfHistory,
  type WeatherMargin,
} from '../model/forecast/calibration.ts';
import { branchesAtRisk, type ForecastRating } from '../model/forecast/risk-factors.ts';
import { InputError } from '../model/input-error.ts';
import type { ModelOptions, Rating } from '../model/options.ts';
import { checkShape } from './schema/check-shape.ts';
import { describePath, Fault } from './schema/fault.ts';

export const MAX_HISTORY_HOURS = 250_000;
export const MOST_MARGIN: WeatherMargin = { warmerK: 30, weakerMPerS: 30 };
const HOTTEST_AIR_C = 70;

const between = (least: number, most: number): z.ZodMiniNumber<number> => z.number().check(z.gte(least), z.lte(most));
const hourly = (least: number, most: number): z.ZodMiniType<(number | null)[]> =>
  z.array(z.nullable(between(least, most)));
const hourlyWeather = z.strictObject({
  airTemperatureC: hourly(-90, 70),
  windSpeedMPerS: hourly(0, 250),
  windDirectionDeg: z.optional(hourly(0, 360)),
  irradianceWPerM2: z.optional(hourly(0, 2000)),
});
const history = z.strictObject({
  id: z.string(),
  firstHourUtc: z.optional(between(0, 24)),
  forecast: hourlyWeather,
  actual: hourlyWeather,
});
const FORMAT = { format: z.literal('heatline-calibration/1') };
const calibrationShape = z.strictObject({ ...FORMAT, stations: z.array(history) });

/** Throws a Fault. */
export function checkCalibration(data: unknown): Calibration {
  checkShape(z.object(FORMAT), data);
  const calibration = checkShape(calibrationShape, data);
  let hours = 0;
  for (const [index, { forecast, actual }] of calibration.stations.entries()) {
    const { length } = forecast.airTemperatureC;
    if ([...Object.values(forecast), ...Object.values(actual)].some((series) => series && series.length !== length))
      throw new Fault(['stations', index], 'its series differ in length');
    hours += length;
  }
  if (hours > MAX_HISTORY_HOURS) throw new Fault(['stations'], `has more than the limit of ${MAX_HISTORY_HOURS} hours`);
  return calibration;
}

function parseCalibration(data: unknown): Calibration {
  try {
    return checkCalibration(data);
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    throw new InputError(['calibration', describePath(data, error.path), error.message].filter(Boolean).join(': '));
  }
}

export function checkRisk(risk: number): void {
  if (!(typeof risk === 'number' && risk > 0 && risk <= HIGHEST_RISK))
    throw new InputError(`the risk must be a share above 0 and at most ${HIGHEST_RISK}, such as 0.02, not ${risk}`);
}

function withMargin(caseData: Case, margin: WeatherMargin): Case {
  for (const key of ['warmerK', 'weakerMPerS'] as const)
    if (!(typeof margin[key] === 'number' && margin[key] >= 0 && margin[key] <= MOST_MARGIN[key]))
      throw new InputError(`the weather margin's ${key} must be from 0 to ${MOST_MARGIN[key]}, not ${margin[key]}`);
  const changed = (series: Series, change: (value: number) => number): Series =>
    typeof series === 'number' ? change(series) : series.map(change);
  const worse = (station: Station): Station => ({
    ...station,
    airTemperatureC: changed(station.airTemperatureC, (airC) => Math.min(HOTTEST_AIR_C, airC + margin.warmerK)),
    windSpeedMPerS: changed(station.windSpeedMPerS, (speed) => Math.max(0, speed - margin.weakerMPerS)),
  });
  const { warmerK = 0, weakerMPerS = 0, ...rest } = caseData.forecastErrors ?? {};
  const forecastErrors = { ...rest, warmerK: warmerK + margin.warmerK, weakerMPerS: weakerMPerS + margin.weakerMPerS };
  return { ...caseData, stations: caseData.stations?.map(worse), forecastErrors };
}

const isForecastRating = (rating: Rating): rating is ForecastRating =>
  rating === 'ampacity' || rating === 'heat-balance';

/** `ratings` are the modes that the case will be used in. */
export function withForecastErrors(
  caseData: Case,
  options: ForecastOptions & Partial<Pick<ModelOptions, 'thermalStepMinutes' | 'ampacityMarginK'>>,
  ratings: readonly Rating[],
): Case {
  const { calibration, risk, weatherMargin, ampacityMarginK = 0 } = options;
  if ((calibration === undefined) !== (risk === undefined))
    throw new InputError('a calibration and a risk go together: give both, such as --calibration FILE --risk 0.02');
  let allowed = caseData;
  if (risk !== undefined) {
    checkRisk(risk);
    const learned = parseCalibration(calibration);
    checkEnoughHistory(hoursOfHistory(learned), risk, 'the calibration has');
    // A step that is not valid is refused later, with its cause.
    const steps = Math.ceil(caseData.periodMinutes / Math.max(0.1, Number(options.thermalStepMinutes) || 5) - 1e-9);
    const thermalStepMinutes = caseData.periodMinutes / Math.max(1, steps);
    const settings = { risk, ratings: ratings.filter(isForecastRating), thermalStepMinutes, ampacityMarginK };
    const branches = branchesAtRisk(caseData, learned, settings);
    allowed = { ...caseData, branches, forecastErrors: { ...caseData.forecastErrors, risk } };
  }
  return weatherMargin ? withMargin(allowed, weatherMargin) : allowed;
}
