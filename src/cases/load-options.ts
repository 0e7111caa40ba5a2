import type { Weather } from '../model/case.ts';

export const DATE_ORDERS = ['day-first', 'month-first'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

export const TEMPERATURE_UNITS = ['C', 'F', 'K'] as const;
export type TemperatureUnit = (typeof TEMPERATURE_UNITS)[number];

export const WIND_UNITS = ['m/s', 'km/h', 'mph', 'knots', 'ft/s'] as const;
export type WindUnit = (typeof WIND_UNITS)[number];

/** The longest horizon that files are made into: a leap year. */
export const MAX_HOURS = 8784;

/** Each key is the command line's flag of the same name. docs/importing.md describes them. */
export interface LoadOptions {
  /** Weather files, each `FILE` or `STATION=FILE`. */
  readonly weather?: string | readonly string[];
  /** Where the horizon starts: `07-10`, `2024-07-10` or `2024-07-10T06:00`. */
  readonly date?: string;
  /** The length of the horizon, for a network of one period or a system's folder. */
  readonly hours?: number;
  readonly load?: string;
  readonly renewables?: string;
  readonly lines?: string;
  readonly units?: string;
  /** Where the buses are, and where the lines run: CSV or GeoJSON. */
  readonly buses?: string;
  readonly routes?: string;
  /** A file of outages, which take the place of the case's own, or the name of a set such as `n-1`. */
  readonly contingencies?: string;
  /** A file of the branches whose limits hold. */
  readonly monitor?: string;
  /** A schedule's file. The case starts from its end. */
  readonly after?: string;
  /** The schedule's clock, in hours ahead of UTC. */
  readonly utcOffset?: number;
  readonly dateOrder?: DateOrder;
  readonly decimalMark?: DecimalMark;
  readonly temperatureUnit?: TemperatureUnit;
  readonly windUnit?: WindUnit;
  /** In metres: where the wind was measured. */
  readonly windHeight?: number;
  /** In metres: where the conductors hang. */
  readonly lineHeight?: number;
  /** In degrees to the line's axis, for a line with no bearing. */
  readonly windAngle?: number;
  /** The weather that the network's ratings were worked out for. */
  readonly staticWeather?: Weather;
}

/** `windUnit` is `--wind-unit`. */
export function flagName(key: string): string {
  return `--${key.replace(/[A-Z]/g, '-$&').toLowerCase()}`;
}
