// Each weather record over the horizon, with its wind brought to the height of the lines.
import type { Place } from '../../model/case.ts';
import { InputError } from '../../model/input-error.ts';
import { type Assumption, counted, listed, type Notes, rounded } from '../assembly/notes.ts';
import type { LoadOptions } from '../load-options.ts';
import { formatUtcOffset } from '../tables/dates.ts';
import { formatStart, type StartDate } from '../tables/start-date.ts';
import { zoneOfLongitudeHours } from './formats/sheet.ts';
import { DEFAULT_LINE_HEIGHT_M } from './quantities.ts';
import type { Readings, WeatherRecord } from './record.ts';
import { sampleRecord } from './sample.ts';
import { instantsIn, originIn } from './window.ts';

/** The power law of wind with height, over open ground. */
const WIND_SHEAR_EXPONENT = 1 / 7;
export const MAX_WEATHER_INSTANTS = 5_000_000;
/** A straight line between two values of the sun this far apart is within 15 W/m² of it. */
const SUN_STEP_MINUTES = 15;

export interface SiteWeather {
  readonly name: string;
  readonly named: boolean;
  readonly fileName: string;
  readonly stepMinutes: number;
  /** At the instants 0, step, ... up to the horizon's end. */
  readonly values: Readings;
  readonly elevationM?: number;
  readonly place?: Place;
  /** For a file with no irradiance: where the sun is seen from, and the horizon's start in UTC. */
  readonly sky?: { readonly place: Place; readonly startUtcMinutes: number };
}

export interface Horizon {
  readonly start?: StartDate;
  readonly minutes: number;
  /** The middle of the network, for files that name no place. */
  readonly place?: Place;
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

/** A clock with no known offset is taken for the standard time of its longitude. */
function skyOf(record: WeatherRecord, origin: number, horizon: Horizon): SiteWeather['sky'] {
  const place = record.place ?? horizon.place;
  if (record.readings.sun || record.calendar === 'undated' || !place) return undefined;
  const offset =
    record.clockOffsetMinutes ?? horizon.start?.utcOffsetMinutes ?? 60 * zoneOfLongitudeHours(place.longitudeDeg);
  return { place, startUtcMinutes: origin - offset };
}

export function windFactor(record: WeatherRecord, options: LoadOptions, notes: Notes): number {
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
    const sky = skyOf(record, origin, horizon);
    const ofReadings = stationStep(record, origin, horizon.minutes);
    const stepMinutes = sky ? greatestCommonDivisor(ofReadings, SUN_STEP_MINUTES) : ofReadings;
    const length = Math.ceil(horizon.minutes / stepMinutes) + 1;
    total += length;
    if (total > MAX_WEATHER_INSTANTS)
      throw new InputError(
        `${record.fileName}: the stations need more than the limit of ${MAX_WEATHER_INSTANTS} readings`,
      );
    const minutes = Array.from({ length }, (_, index) => index * stepMinutes);
    const values = sampleRecord(record, instantsIn(record, horizon.start, minutes, notes), notes);
    if (values.wind) {
      const factor = windFactor(record, options, notes);
      values.wind = values.wind.map((speed) => speed * factor);
    }
    const { name, named, fileName, elevationM, place } = record;
    return { name, named, fileName, stepMinutes, values, elevationM, place, sky };
  });
}
