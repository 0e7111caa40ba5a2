import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import { InputError, quote } from '../../model/input-error.ts';
import type { Notes } from '../assembly/notes.ts';
import type { LoadOptions } from '../load-options.ts';
import { formatMinutes, formatUtcOffset } from '../tables/dates.ts';
import { readTableFile, type Table, type TextFile } from '../tables/table.ts';
import { type RowTimes, readRowTimes, takeTimeColumns, usualStepMinutes } from '../tables/time-columns.ts';
import { readWeatherTable, type Site } from './formats.ts';
import { readQuantities } from './quantities.ts';
import type { Readings, WeatherRecord } from './record.ts';

const STATION_KEY = /^(weather)?(station|site|location)(id|name)?$/;
const STATION_NAME = /^\P{Cc}{1,100}$/u;
const LONGEST_STEP_MINUTES = 360;

/** `STATION=FILE` or `FILE`. A file whose own name has an equals sign stays whole. */
export function splitWeatherArgument(argument: string): { station?: string; path: string } {
  const match = /^([^=/\\]+)=(.+)$/.exec(argument);
  return match && !existsSync(argument) ? { station: match[1].trim(), path: match[2] } : { path: argument };
}

function nameOfFile(path: string): string {
  const stem = basename(path).replace(/(?<=.)(\.(csv|tsv|txt|epw))?(\.gz)?$/i, '');
  return stem.replace(/[\p{Cc}@]/gu, '_').slice(0, 100);
}

function hours(value: number | undefined): number | undefined {
  return value === undefined ? undefined : Math.round(value * 60);
}

function clock(site: Site, times: RowTimes, order: readonly number[]): Partial<WeatherRecord> {
  const local = hours(site.localOffsetHours);
  const written = times.utcOffsetsMinutes;
  const clockOffsetMinutes = written ? 0 : hours(site.clockOffsetHours);
  if (clockOffsetMinutes === undefined || times.calendar === 'undated') return {};
  return { clockOffsetMinutes, localOffsetsMinutes: order.map((row) => local ?? written?.[row] ?? clockOffsetMinutes) };
}

function usualStep(table: Table, minutes: readonly number[], order: readonly number[], times: RowTimes): number {
  const step = usualStepMinutes(minutes);
  if (step <= LONGEST_STEP_MINUTES) return step;
  const at = times.calendar === 'undated' ? '' : ` from ${formatMinutes(minutes[0], times.calendar === 'dated')}`;
  const cause = `the readings${at} are ${step / 60} hours apart, and ratings need one at least every 6 hours`;
  return table.fail(table.rows[order[1]], undefined, cause);
}

/** One record for each station in the file. */
export function parseWeather(
  file: TextFile,
  station: string | undefined,
  options: LoadOptions,
  notes: Notes,
): WeatherRecord[] {
  const { table, site } = readWeatherTable(file, options);
  const stationColumn = table.column(STATION_KEY);
  const { readings, windHeightM } = readQuantities(table, site.units, options, notes);
  if (site.zeroIsNoDirection) readings.direction &&= readings.direction.map((degrees) => degrees || Number.NaN);
  const names = table.rows.map((row) => table.text(row, stationColumn));
  const misnamed = stationColumn === undefined ? -1 : names.findIndex((name) => !STATION_NAME.test(name));
  if (misnamed >= 0)
    table.fail(table.rows[misnamed], stationColumn, 'a station needs a name of 1 to 100 printable characters');
  const times = readRowTimes(table, takeTimeColumns(table), { typical: site.typical, groups: names }, options, notes);
  if (site.format === 'CSV') table.warnOfUnused(notes);
  if (site.offsetIsGuessed && options.utcOffset === undefined) {
    const zone = formatUtcOffset(hours(site.localOffsetHours) ?? 0);
    notes.assume(`Weather: ${file.name} is in UTC. Local time is taken as ${zone}, from its longitude (--utc-offset).`);
  }

  const rowsByName = new Map<string, number[]>();
  for (const [row, name] of names.entries()) rowsByName.get(name)?.push(row) ?? rowsByName.set(name, [row]);
  if (station !== undefined && rowsByName.size > 1)
    throw new InputError(`${file.name} holds ${rowsByName.size} stations, so it cannot be named ${quote(station)}`);
  return [...rowsByName].map(([name, order]) => {
    order.sort((a, b) => times.minutes[a] - times.minutes[b]);
    const minutes = order.map((row) => times.minutes[row] + (site.stampShiftMinutes ?? 0));
    const stepMinutes = usualStep(table, minutes, order, times);
    const sunIsMean = site.sunIsMean || (site.format === 'CSV' && times.intervalEnding);
    const ordered = Object.entries(readings).map(([key, values]) => [key, values && order.map((row) => values[row])]);
    return {
      name: station ?? (name || nameOfFile(file.name)),
      named: station !== undefined || name !== '',
      fileName: file.name,
      format: site.format,
      calendar: times.calendar,
      minutes,
      lines: order.map((row) => table.rows[row].line),
      stepMinutes,
      readings: Object.fromEntries(ordered) as Readings,
      ...clock(site, times, order),
      sunShiftMinutes: sunIsMean ? -stepMinutes / 2 : (site.sunShiftMinutes ?? 0),
      windHeightM: windHeightM ?? site.windHeightM,
      elevationM: site.elevationM,
    };
  });
}

export function weatherArguments({ weather = [] }: LoadOptions): readonly string[] {
  return typeof weather === 'string' ? [weather] : weather;
}

export function readWeatherFiles(options: LoadOptions, notes: Notes): WeatherRecord[] {
  const records = weatherArguments(options).flatMap((argument) => {
    const { station, path } = splitWeatherArgument(argument);
    return parseWeather(readTableFile(path, notes), station, options, notes);
  });
  const names = new Set<string>();
  for (const { name, fileName } of records) {
    if (names.has(name.toLowerCase()))
      throw new InputError(`${fileName}: station ${quote(name)} is given twice. Name each with --weather STATION=FILE`);
    names.add(name.toLowerCase());
  }
  return records;
}
