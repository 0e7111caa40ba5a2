// Pairs a forecast with the weather that came, hour by hour, and keeps the result in a file.
import {
  type Calibration,
  checkEnoughHistory,
  type History,
  type HourlyWeather,
  hoursOfHistory,
} from '../../model/forecast/calibration.ts';
import { InputError } from '../../model/input-error.ts';
import { listed, type Notes, rounded } from '../assembly/notes.ts';
import { readTextFile } from '../files/read-text.ts';
import { checkCalibration, MAX_HISTORY_HOURS } from '../forecast-errors.ts';
import type { LoadOptions } from '../load-options.ts';
import { parseJson, withJsonPlaces } from '../readers/json-document.ts';
import { SourceText } from '../readers/source-text.ts';
import { formatUtcOffset } from '../tables/dates.ts';
import { readWeatherFiles } from './read-weather.ts';
import type { WeatherRecord } from './record.ts';
import { sampleRecord } from './sample.ts';
import { windFactor } from './sites.ts';
import { describeSpan } from './window.ts';

const MAX_CALIBRATION_BYTES = 32 << 20;

export function readCalibrationFile(path: string): Calibration {
  const source = new SourceText(readTextFile(path, MAX_CALIBRATION_BYTES), path);
  const data = parseJson(source);
  return withJsonPlaces(source, data, () => checkCalibration(data));
}

function readHistoryFile(path: string, options: LoadOptions, notes: Notes): WeatherRecord[] {
  const records = readWeatherFiles({ ...options, weather: path }, notes);
  const [{ calendar, readings }] = records;
  if (calendar !== 'dated') throw new InputError(`${path} has no dates with years, so its hours cannot be paired`);
  if (!readings.air || !readings.wind) throw new InputError(`${path} needs both air temperature and wind speed`);
  return records;
}

/** How far each clock is ahead of UTC. One that is not known is the user's, or the other file's local time. */
function clockOffsets(pair: readonly WeatherRecord[], options: LoadOptions, notes: Notes): (number | undefined)[] {
  const given = options.utcOffset === undefined ? undefined : Math.round(60 * options.utcOffset);
  const local = given ?? pair.find(({ localOffsetsMinutes }) => localOffsetsMinutes)?.localOffsetsMinutes?.[0];
  return pair.map(({ clockOffsetMinutes, fileName }) => {
    if (clockOffsetMinutes === undefined && local !== undefined && given === undefined)
      notes.assume(
        `Weather: ${fileName} names no time zone, and is taken to be in ${formatUtcOffset(local)} (--utc-offset).`,
      );
    return clockOffsetMinutes ?? local;
  });
}

function historyOf(pair: readonly WeatherRecord[], options: LoadOptions, notes: Notes): History {
  const offsets = clockOffsets(pair, options, notes);
  const ends = (at: number): number[] => pair.map(({ minutes }, file) => (minutes.at(at) ?? 0) - (offsets[file] ?? 0));
  // The hours fall on the forecast's own readings.
  const first = ends(0)[0] + 60 * Math.ceil((Math.max(...ends(0)) - ends(0)[0]) / 60);
  const length = Math.max(0, Math.floor((Math.min(...ends(-1)) - first) / 60) + 1);
  if (length > MAX_HISTORY_HOURS) throw tooLong(pair[0].fileName);
  const hasSun = pair.every(({ readings }) => readings.sun);
  const [forecast, actual] = pair.map((record, file): HourlyWeather => {
    const instants = Array.from({ length }, (_, hour) => first + 60 * hour + (offsets[file] ?? 0));
    const { air = [], wind = [], direction, sun } = sampleRecord(record, instants, notes, true);
    const series = (values: readonly number[], decimals: number, factor = 1): (number | null)[] =>
      values.map((value) => (Number.isNaN(value) ? null : rounded(factor * value, decimals)));
    return {
      airTemperatureC: series(air, 2),
      windSpeedMPerS: series(wind, 3, windFactor(record, options, notes)),
      windDirectionDeg: direction && series(direction, 1),
      irradianceWPerM2: hasSun && sun ? series(sun, 0) : undefined,
    };
  });
  if (!hasSun) notes.assume('Weather: the files do not both have irradiance, so the sun is taken to have no error.');
  if (!forecast.windDirectionDeg || !actual.windDirectionDeg)
    notes.assume(
      'Weather: the files do not both have a wind direction, so a line with a bearing will have the wind along it.',
    );
  const firstHourUtc = offsets[0] === undefined ? undefined : (((first / 60) % 24) + 24) % 24;
  return { id: pair[0].name, firstHourUtc, forecast, actual };
}

function tooLong(fileName: string): InputError {
  return new InputError(
    `${fileName}: the history has more than the limit of ${MAX_HISTORY_HOURS} hours, over all stations`,
  );
}

/** Stations are paired by name, unless each file has only one. It is refused where it is too short for this risk. */
export function pairWeatherFiles(
  paths: readonly [string, string],
  risk: number,
  options: LoadOptions,
  notes: Notes,
): Calibration {
  const [forecasts, actuals] = paths.map((path) => readHistoryFile(path, options, notes));
  const byName = new Map(actuals.map((record) => [record.name.toLowerCase(), record]));
  const partnerOf = ({ name }: WeatherRecord): WeatherRecord | undefined =>
    forecasts.length + actuals.length === 2 ? actuals[0] : byName.get(name.toLowerCase());
  const lonely = forecasts.filter((record) => !partnerOf(record)).map(({ name }) => name);
  const lack = `${paths[1]} has no station ${listed(lonely)}. It has ${listed(actuals.map(({ name }) => name))}`;
  if (lonely.length === forecasts.length) throw new InputError(lack);
  if (lonely.length > 0) notes.warn(lack);
  let total = 0;
  const stations = forecasts.flatMap((record) => {
    const partner = partnerOf(record);
    const history = partner && historyOf([record, partner], options, notes);
    total += history?.actual.airTemperatureC.length ?? 0;
    if (total > MAX_HISTORY_HOURS) throw tooLong(paths[0]);
    return history ?? [];
  });
  const calibration: Calibration = { format: 'heatline-calibration/1', stations };
  const spans = `${paths[0]} runs ${describeSpan(forecasts[0])}, and ${paths[1]} ${describeSpan(actuals[0])}`;
  checkEnoughHistory(
    hoursOfHistory(calibration),
    risk,
    `${spans}. They ${total === 0 ? 'do not overlap, so they ' : ''}have`,
  );
  return calibration;
}
