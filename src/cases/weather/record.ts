import type { Place } from '../../model/case.ts';
import type { Calendar } from '../tables/time-columns.ts';

export const QUANTITIES = ['air', 'wind', 'direction', 'angle', 'sun', 'cloud'] as const;
/** In °C, m/s, degrees from north, degrees to the line's axis, W/m² and per cent of the sky. */
export type Quantity = (typeof QUANTITIES)[number];

export const QUANTITY_NAMES: Record<Quantity, string> = {
  air: 'air temperature',
  wind: 'wind speed',
  direction: 'wind direction',
  angle: 'wind angle',
  sun: 'irradiance',
  cloud: 'cloud cover',
};

/** NaN where a reading is missing. A quantity that the file lacks has no key. */
export type Readings = Partial<Record<Quantity, readonly number[]>>;

/** What a file says of one station, in SI units and in order of time. */
export interface WeatherRecord {
  readonly name: string;
  /** The user or the file chose the name. Otherwise it is the file's. */
  readonly named: boolean;
  readonly fileName: string;
  readonly format: string;
  readonly calendar: Calendar;
  readonly minutes: readonly number[];
  /** Empty for a JSON file. */
  readonly lines: readonly number[];
  readonly stepMinutes: number;
  readonly readings: Readings;
  /** How far the clock of `minutes` is ahead of UTC, where that is known. */
  readonly clockOffsetMinutes?: number;
  /** How far local time is ahead of UTC, at each reading. */
  readonly localOffsetsMinutes?: readonly number[];
  /** Irradiance holds this long after its stamp: minus half a step for a mean over the step before. */
  readonly sunShiftMinutes: number;
  /** A reading stands for the step that ends at its stamp. */
  readonly intervalEnding: boolean;
  readonly place?: Place;
  readonly windHeightM?: number;
  readonly elevationM?: number;
}
