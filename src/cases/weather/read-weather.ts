import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { Place } from '../../model/case.ts';
import { InputError, quote } from '../../model/input-error.ts';
import { groupBy } from '../../model/lists.ts';
import type { Notes } from '../assembly/notes.ts';
import type { LoadOptions } from '../load-options.ts';
import { formatMinutes, formatUtcOffset } from '../tables/dates.ts';
import { JsonTable } from '../tables/json-table.ts';
import type { Row } from '../tables/split-rows.ts';
import { readTableFile, type Table, type TextFile } from '../tables/table.ts';
import { type RowTimes, readRowTimes, takeTimeColumns, usualStepMinutes } from '../tables/time-columns.ts';
import { readSheets } from './formats/read-sheets.ts';
import type { Sheet, Site } from './formats/sheet.ts';
import { type PlaceColumns, placeAt, placeColumns, placeInRow } from './places/place-columns.ts';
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
  const stem = basename(path).replace(/(?<=.)(\.(csv|tsv|txt|epw|json))?(\.gz)?$/i, '');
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

/** Stations are told apart by a column of names, or else by their places. */
function stationNames(table: Table, places: PlaceColumns): string[] {
  const column = table.column(STATION_KEY);
  const names = table.rows.map((row) => {
    if (column === undefined) return Object.values(placeInRow(table, row, places) ?? {}).join(' ');
    const name = table.text(row, column);
    return STATION_NAME.test(name)
      ? name
      : table.fail(row, column, 'a station needs a name of 1 to 100 printable characters');
  });
  return column === undefined && new Set(names.filter(Boolean)).size <= 1 ? names.fill('') : names;
}

function placeOfSite({ latitudeDeg, longitudeDeg }: Site): Place | undefined {
  return latitudeDeg === undefined || longitudeDeg === undefined ? undefined : placeAt(latitudeDeg, longitudeDeg);
}

/** One record for each station in the sheet. One that the file does not name has no name yet. */
function recordsOf({ table, site, station }: Sheet, options: LoadOptions, notes: Notes): WeatherRecord[] {
  const { fileName } = table;
  const places = placeColumns(table);
  const elevationColumn = table.quantity(/^(elevation|altitude)m?$/, 'm');
  const names = stationNames(table, places);
  const times = readRowTimes(table, takeTimeColumns(table), { typical: site.typical, groups: names }, options, notes);
  const stations = [...groupBy(names.keys(), (row) => names[row])].map(([name, order]) => {
    order.sort((a, b) => times.minutes[a] - times.minutes[b]);
    const minutes = order.map((row) => times.minutes[row] + (site.stampShiftMinutes ?? 0));
    return { name: name || (station ?? ''), order, minutes, stepMinutes: usualStep(table, minutes, order, times) };
  });
  const { readings, windHeightM } = readQuantities(table, site, stations[0].stepMinutes, options, notes);
  if (!readings.air && !readings.wind)
    table.fail(table.header, undefined, 'there is no air temperature and no wind speed');
  // A calm's direction does no harm, and the wind has to turn through something.
  if (site.zeroIsNoDirection)
    readings.direction &&= readings.direction.map(
      (degrees, row) => degrees || (readings.wind?.[row] === 0 ? 0 : Number.NaN),
    );
  if (site.format === 'CSV') table.warnOfUnused(notes);
  if (site.offsetIsGuessed && options.utcOffset === undefined) {
    const zone = formatUtcOffset(hours(site.localOffsetHours) ?? 0);
    notes.assume(`Weather: ${fileName} is in UTC. Local time is taken as ${zone}, from its longitude (--utc-offset).`);
  }
  const isEnding = site.format === 'CSV' && times.intervalEnding;
  return stations.map(({ name, order, minutes, stepMinutes }) => {
    const ordered = Object.entries(readings).map(([key, values]) => [key, order.map((row) => values[row])]);
    const first = table.rows[order[0]];
    return {
      name,
      named: name !== '',
      fileName,
      format: site.format,
      calendar: times.calendar,
      minutes,
      lines: table instanceof JsonTable ? [] : order.map((row) => table.rows[row].line),
      stepMinutes,
      readings: Object.fromEntries(ordered) as Readings,
      ...clock(site, times, order),
      sunShiftMinutes: (site.sunShiftMinutes ?? 0) + stepMinutes * (isEnding ? -0.5 : (site.sunShiftSteps ?? 0)),
      intervalEnding: site.intervalEnding ?? isEnding,
      windHeightM: windHeightM ?? site.windHeightM,
      place: placeInRow(table, first, places) ?? placeOfSite(site),
      elevationM: elevationIn(table, first, elevationColumn) ?? site.elevationM,
    };
  });
}

function elevationIn(table: Table, row: Row, column: number | undefined): number | undefined {
  const isMissing = /^[+-]?9{3,}/.test(table.text(row, column)) && table.number(row, column) !== 999;
  return isMissing ? undefined : table.number(row, column, { min: -500, max: 6000 });
}

/** One record for each station in the file. */
function parseWeather(
  file: TextFile,
  station: string | undefined,
  options: LoadOptions,
  notes: Notes,
): WeatherRecord[] {
  const records = readSheets(file, options).flatMap((sheet) => recordsOf(sheet, options, notes));
  if (station === undefined)
    return records.map((record) => ({ ...record, name: record.name || nameOfFile(file.name) }));
  if (records.length > 1)
    throw new InputError(`${file.name} holds ${records.length} stations, so it cannot be named ${quote(station)}`);
  return [{ ...records[0], name: station, named: true }];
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
