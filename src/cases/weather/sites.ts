// Each weather record over the horizon, with its wind brought to the height of the lines.
import { InputError } from '../../model/input-error.ts';
import { type Assumption, counted, listed, type Notes, rounded } from '../assembly/notes.ts';
import type { LoadOptions } from '../load-options.ts';
import { formatUtcOffset } from '../tables/dates.ts';
import { formatStart, type StartDate } from '../tables/start-date.ts';
import type { Readings, WeatherRecord } from './record.ts';
import { sampleRecord } from './sample.ts';
import { originIn } from './window.ts';

export const DEFAULT_LINE_HEIGHT_M = 10;
/** The power law of wind with height, over open ground. */
const WIND_SHEAR_EXPONENT = 1 / 7;
export const MAX_WEATHER_INSTANTS = 5_000_000;

export interface SiteWeather {
  readonly name: string;
  readonly named: boolean;
  readonly fileName: string;
  readonly stepMinutes: number;
  /** At the instants 0, step, ... up to the horizon's end. */
  readonly values: Readings;
  readonly elevationM?: number;
}

export interface Horizon {
  readonly start?: StartDate;
  readonly minutes: number;
}

function greatestCommonDivisor(a: number, b: number): number {
  return b === 0 ? a : greatestCommonDivisor(b, a % b);
}

/** Steps that fall on the readings, so that no calm is stepped over. */
function stationStep(record: WeatherRecord, origin: number, horizonMinutes: number): number {
  const phase = Math.abs(record.minutes[0] - origin) % record.stepMinutes;
  const step = [record.stepMinutes, 60, phase].reduce(greatestCommonDivisor, Math.ceil(horizonMinutes));
  return Math.max(1, step);
}

function windFactor(record: WeatherRecord, options: LoadOptions, notes: Notes): number {
  const lineHeightM = options.lineHeight ?? DEFAULT_LINE_HEIGHT_M;
  const knownHeightM = options.windHeight ?? record.windHeightM;
  const factor = (lineHeightM / (knownHeightM ?? DEFAULT_LINE_HEIGHT_M)) ** WIND_SHEAR_EXPONENT;
  const measured = `${knownHeightM === undefined ? 'taken as ' : ''}measured ${knownHeightM ?? DEFAULT_LINE_HEIGHT_M} m up`;
  const scaled = factor === 1 ? 'it is not scaled' : `it is scaled by ${rounded(factor, 2)}, the 1/7 power law`;
  notes.assume(
    `Weather: the wind of ${record.fileName} is ${measured} (--wind-height) and lines hang at ${lineHeightM} m (--line-height), so ${scaled}.`,
  );
  return factor;
}

function describeWindow(record: WeatherRecord, names: readonly string[], { start, minutes }: Horizon): Assumption {
  const from = start && record.calendar !== 'undated' ? formatStart(start) : 'hour 0, as the file has no dates';
  const offset = record.clockOffsetMinutes === undefined ? undefined : start?.utcOffsetMinutes;
  const zone = offset === undefined ? "the file's own clock" : `${formatUtcOffset(offset)} (--utc-offset)`;
  const clock = record.calendar === 'undated' ? '' : `, on ${zone}`;
  const span = `${counted(rounded(minutes / 60, 2), 'hour')} from ${from}${clock}`;
  return `Weather: ${names.length > 1 ? 'stations' : 'station'} ${listed(names)} from ${record.fileName} (${record.format}), ${span}.`;
}

export function sampleSites(
  records: readonly WeatherRecord[],
  horizon: Horizon,
  options: LoadOptions,
  notes: Notes,
): SiteWeather[] {
  for (const fileName of new Set(records.map((record) => record.fileName))) {
    const ofFile = records.filter((record) => record.fileName === fileName);
    notes.assume(
      describeWindow(
        ofFile[0],
        ofFile.map(({ name }) => name),
        horizon,
      ),
    );
  }
  let total = 0;
  return records.map((record) => {
    const origin = originIn(record, horizon.start, notes);
    const stepMinutes = stationStep(record, origin, horizon.minutes);
    const length = Math.ceil(horizon.minutes / stepMinutes) + 1;
    total += length;
    if (total > MAX_WEATHER_INSTANTS)
      throw new InputError(
        `${record.fileName}: the stations need more than the limit of ${MAX_WEATHER_INSTANTS} readings`,
      );
    const values = sampleRecord(
      record,
      Array.from({ length }, (_, index) => origin + index * stepMinutes),
      notes,
    );
    if (values.wind) {
      const factor = windFactor(record, options, notes);
      values.wind = values.wind.map((speed) => speed * factor);
    }
    const { name, named, fileName, elevationM } = record;
    return { name, named, fileName, stepMinutes, values, elevationM };
  });
}
