import { InputError } from '../input-error.ts';

/** One value an hour, or null where there is none. */
export type HourlySeries = readonly (number | null)[];

export interface HourlyWeather {
  readonly airTemperatureC: HourlySeries;
  readonly windSpeedMPerS: HourlySeries;
  readonly windDirectionDeg?: HourlySeries;
  readonly irradianceWPerM2?: HourlySeries;
}

/** What was forecast for a station, and what came, over the same hours. */
export interface History {
  readonly id: string;
  /** The first hour's time of day, where the files' clock is known. */
  readonly firstHourUtc?: number;
  readonly forecast: HourlyWeather;
  readonly actual: HourlyWeather;
}

/** What `heatline calibrate` writes. It holds the errors themselves, so that it serves any line at any risk. */
export interface Calibration {
  readonly format: 'heatline-calibration/1';
  readonly stations: readonly History[];
}

export interface WeatherMargin {
  readonly warmerK: number;
  readonly weakerMPerS: number;
}

/** With none of these, the case's weather is taken as exact. */
export interface ForecastOptions {
  /** What `calibrate` gives, or the parsed JSON of its file. It needs `risk`. */
  readonly calibration?: Calibration;
  /** The share of line-hours in which the actual weather may allow less than the limit. */
  readonly risk?: number;
  /** Makes the air at every station warmer, and its wind weaker. */
  readonly weatherMargin?: WeatherMargin;
}

export const HIGHEST_RISK = 0.5;
/** A risk is measured by the hours that fall beyond it. Fewer than this say too little. */
const LEAST_HOURS_BEYOND = 20;

export function hoursNeeded(risk: number): number {
  return Math.ceil(LEAST_HOURS_BEYOND / risk - 1e-9);
}

export function isKnown({ airTemperatureC, windSpeedMPerS }: HourlyWeather, hour: number): boolean {
  return typeof airTemperatureC[hour] === 'number' && typeof windSpeedMPerS[hour] === 'number';
}

export function isPaired({ forecast, actual }: History, hour: number): boolean {
  return isKnown(forecast, hour) && isKnown(actual, hour);
}

export function pairedHours(history: History): number {
  return history.actual.airTemperatureC.filter((_, hour) => isPaired(history, hour)).length;
}

/** Stations of one region err together, so their hours do not add up. */
export function hoursOfHistory({ stations }: Calibration): number {
  return stations.reduce((most, history) => Math.max(most, pairedHours(history)), 0);
}

export function percentOf(risk: number): string {
  return `${Number((100 * risk).toPrecision(6))}%`;
}

/** `subject` is followed by the count, as in "the calibration has". */
export function checkEnoughHistory(hours: number, risk: number, subject: string): void {
  if (hours >= hoursNeeded(risk)) return;
  throw new InputError(
    `${subject} ${hours} hours with both forecast and actual weather, and a risk of ${percentOf(risk)} needs ${hoursNeeded(risk)} hours`,
  );
}
