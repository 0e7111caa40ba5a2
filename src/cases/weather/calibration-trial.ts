// How a calibration does on hours that it did not learn from.

import type { Branch, Case, Conductor, Station } from '../../model/case.ts';
import {
  type Calibration,
  type History,
  type HourlySeries,
  isPaired,
  pairedHours,
} from '../../model/forecast/calibration.ts';
import { branchesAtRisk, type ForecastRating } from '../../model/forecast/risk-factors.ts';
import type { Rating } from '../../model/options.ts';
import { branchLimitsMva } from '../../model/thermal/ratings.ts';
import { DEFAULT_STATIC_WEATHER } from '../conductors/fit.ts';
import { libraryConductor } from '../conductors/library.ts';

/** Errors last for hours, so whole days are held back: three in every twelve, which spreads them over the seasons. */
const BLOCK_HOURS = 72;
const ONE_BLOCK_IN = 4;
const MOST_TRIAL_HOURS = 2200;
export const TRIAL_LINE = { conductor: 'drake', limitC: 100, bearingsDeg: [0, 45, 90, 135] };
const RATINGS: readonly ForecastRating[] = ['ampacity', 'heat-balance'];
const SETTINGS = { thermalStepMinutes: 5, ampacityMarginK: 0 };

export interface TrialResult {
  readonly rating: ForecastRating;
  /** Null for the forecast as it stands. */
  readonly risk: number | null;
  /** Of the line-hours held back: the share in which the actual weather allowed less. */
  readonly share: number;
  /** The mean limit, over the static rating. */
  readonly timesStatic: number;
}

export interface CalibrationTrial {
  readonly station: string;
  readonly hours: number;
  readonly results: TrialResult[];
}

/** These hours of a history, one after another, on lines of several bearings. Blocks of whole days keep the time of day. */
function trialCase(history: History, side: 'forecast' | 'actual', hours: readonly number[]): Case {
  const weather = history[side];
  const picked = (series: HourlySeries): number[] => {
    let last = series.find((value) => value !== null) ?? 0;
    return hours.map((hour) => {
      last = series[hour] ?? last;
      return last;
    });
  };
  const station: Station = {
    id: history.id,
    stepMinutes: 60,
    airTemperatureC: picked(weather.airTemperatureC),
    windSpeedMPerS: picked(weather.windSpeedMPerS),
    windAngleDeg: 30,
    windDirectionDeg:
      history.forecast.windDirectionDeg &&
      history.actual.windDirectionDeg &&
      hours.map((hour) => weather.windDirectionDeg?.[hour] ?? null),
    irradianceWPerM2: weather.irradianceWPerM2
      ? picked(weather.irradianceWPerM2)
      : DEFAULT_STATIC_WEATHER.irradianceWPerM2,
  };
  const line = { from: 'a', to: 'a', rPu: 0, xPu: 1, bPu: 0, conductor: TRIAL_LINE.conductor, station: station.id };
  const { firstHourUtc } = history;
  return {
    ...{
      format: 'heatline-case/1',
      name: 'trial',
      baseMva: 100,
      periods: hours.length - 1,
      periodMinutes: 60,
      units: [],
    },
    start: firstHourUtc === undefined ? undefined : new Date(firstHourUtc * 3_600_000).toISOString(),
    buses: [{ id: 'a', baseKv: 230, minVoltagePu: 1, maxVoltagePu: 1 }],
    branches: TRIAL_LINE.bearingsDeg.map(
      (bearingDeg): Branch => ({ ...line, id: String(bearingDeg), spans: [{ bearingDeg }] }),
    ),
    conductors: [{ ...(libraryConductor(TRIAL_LINE.conductor) as Conductor), maxTemperatureC: TRIAL_LINE.limitC }],
    stations: [station],
    staticWeather: DEFAULT_STATIC_WEATHER,
  };
}

/** At the station with the longest history. */
export function tryCalibration(calibration: Calibration, risks: readonly number[]): CalibrationTrial {
  const history = calibration.stations.reduce((a, b) => (pairedHours(b) > pairedHours(a) ? b : a));
  const { airTemperatureC } = history.actual;
  const isWhole = (hour: number): boolean => isPaired(history, hour) && isPaired(history, hour + 1);
  const blocks = [
    ...new Set(airTemperatureC.flatMap((_, hour) => (isWhole(hour) ? Math.floor(hour / BLOCK_HOURS) : []))),
  ];
  const every = Math.max(ONE_BLOCK_IN, Math.round((blocks.length * BLOCK_HOURS) / MOST_TRIAL_HOURS));
  const hours = blocks
    .filter((_, at) => at % every === Math.min(1, blocks.length - 1))
    .flatMap((block) => Array.from({ length: BLOCK_HOURS }, (_, hour) => block * BLOCK_HOURS + hour));
  const held = new Set(hours);
  const actual = {
    ...history.actual,
    airTemperatureC: airTemperatureC.map((value, hour) => (held.has(hour) ? null : value)),
  };
  const learned = { ...calibration, stations: [{ ...history, actual }] };
  const scored = hours.flatMap((hour, period) => (isWhole(hour) && hours[period + 1] === hour + 1 ? period : []));
  if (scored.length === 0) return { station: history.id, hours: 0, results: [] };
  const [forecastCase, actualCase] = (['forecast', 'actual'] as const).map((side) => trialCase(history, side, hours));
  const limitsOf = (caseData: Case, rating: Rating): number[] => {
    const limits = branchLimitsMva(caseData, { ...SETTINGS, rating }, false);
    return caseData.branches.flatMap((_, branch) => scored.map((period) => limits[branch * caseData.periods + period]));
  };
  const [staticMva] = limitsOf(forecastCase, 'static');
  const truths = RATINGS.map((rating) => limitsOf(actualCase, rating));
  const results = [null, ...risks].flatMap((risk) => {
    const branches =
      risk === null
        ? forecastCase.branches
        : branchesAtRisk(forecastCase, learned, { ...SETTINGS, risk, ratings: RATINGS });
    return RATINGS.map((rating, mode): TrialResult => {
      const limits = limitsOf({ ...forecastCase, branches }, rating);
      const share = limits.filter((mva, at) => truths[mode][at] < mva).length / limits.length;
      return {
        rating,
        risk,
        share,
        timesStatic: limits.reduce((sum, mva) => sum + mva, 0) / limits.length / staticMva,
      };
    });
  });
  return { station: history.id, hours: scored.length, results };
}
