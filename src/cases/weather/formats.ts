// What sets each kind of weather file apart. All are then read as one kind of table.
import type { LoadOptions } from '../load-options.ts';
import { parseSmallNumber } from '../tables/numbers.ts';
import { findHeader, type Row } from '../tables/split-rows.ts';
import { headingKey, Table, type TextFile } from '../tables/table.ts';
import { isWeatherHeader } from './quantities.ts';

export interface Site {
  readonly format: string;
  readonly typical?: boolean;
  readonly clockOffsetHours?: number;
  readonly localOffsetHours?: number;
  /** The local offset was worked out from the longitude. */
  readonly offsetIsGuessed?: boolean;
  readonly elevationM?: number;
  readonly windHeightM?: number;
  /** Added to every stamp. */
  readonly stampShiftMinutes?: number;
  /** Irradiance is a mean over the step that ends at its stamp. */
  readonly sunIsMean?: boolean;
  readonly sunShiftMinutes?: number;
  /** North is 360, and 0 stands for calm or variable wind. */
  readonly zeroIsNoDirection?: boolean;
  /** The units of headings that name none. */
  readonly units?: { readonly air: string; readonly wind: string };
}

const SI = { air: 'C', wind: 'm/s' };

/** The fields that we read of an EPW row, by their place in it. */
const EPW_HEADINGS: Record<number, string> = {
  0: 'Year',
  1: 'Month',
  2: 'Day',
  3: 'Hour',
  4: 'Minute',
  6: 'Dry bulb',
  13: 'Global horizontal radiation',
  20: 'Wind direction',
  21: 'Wind speed',
};
const EPW_FIELDS = 35;

const isEpwHeader = (cells: readonly string[]): boolean => headingKey(cells[0]) === 'dataperiods';
const isAnyHeader = (cells: readonly string[]): boolean => isEpwHeader(cells) || isWeatherHeader(cells);

export function isWeatherFile(text: string): boolean {
  return findHeader(text, isAnyHeader) !== undefined;
}

/** The number in a line such as `Elevation (m): 250.0`. */
function labelled(preamble: readonly Row[], label: RegExp): number | undefined {
  const line = preamble.map(({ cells }) => cells.join(',')).find((text) => label.test(text));
  return parseSmallNumber(line?.slice(line.lastIndexOf(':') + 1).replace(/^,+/, ''));
}

/** From a row of names with a row of values below it. */
function namedValues(preamble: readonly Row[]): Map<string, string> {
  const at = preamble.findIndex(({ cells }) => cells.some((cell) => headingKey(cell) === 'latitude'));
  return new Map(preamble[at]?.cells.map((name, column) => [headingKey(name), preamble[at + 1]?.cells[column] ?? '']));
}

function epwSite(preamble: readonly Row[]): Site {
  const location = preamble.find(({ cells }) => headingKey(cells[0]) === 'location')?.cells ?? [];
  const [zoneHours, elevationM] = location.slice(-2).map(parseSmallNumber);
  const site = { typical: true, localOffsetHours: zoneHours, elevationM, windHeightM: 10, units: SI };
  const sunOffsetHours = labelled(preamble, /irradiance time offset/i);
  if (sunOffsetHours === undefined) return { ...site, format: 'EPW', clockOffsetHours: zoneHours, sunIsMean: true };
  // PVGIS names the local zone, but its hour 1 holds what its own CSV stamps 00:00 UTC.
  const sunShiftMinutes = (sunOffsetHours + 1) * 60;
  return { ...site, format: 'EPW from PVGIS', clockOffsetHours: 0, stampShiftMinutes: -60, sunShiftMinutes };
}

function pvgisSite(table: Table): Site {
  const longitude = labelled(table.preamble, /^longitude/i);
  return {
    format: 'PVGIS',
    typical: table.preamble.some(({ cells }) => headingKey(cells.join('')) === 'monthyear'),
    clockOffsetHours: 0,
    localOffsetHours: Math.round((longitude ?? 0) / 15) + 0,
    offsetIsGuessed: true,
    elevationM: labelled(table.preamble, /^elevation/i),
    sunShiftMinutes: (labelled(table.preamble, /irradiance time offset/i) ?? 0) * 60,
    units: SI,
  };
}

function tableSite(table: Table): Site {
  const { keys, preamble } = table;
  if (keys.includes('drybulbc') && keys.includes('wspdms') && keys.includes('timehhmm')) {
    const station = preamble.findLast(({ cells }) => cells.length >= 7)?.cells ?? [];
    const [zoneHours, , , elevationM] = station.slice(-4).map(parseSmallNumber);
    const zone = { clockOffsetHours: zoneHours, localOffsetHours: zoneHours };
    return {
      format: 'TMY3',
      typical: true,
      ...zone,
      elevationM,
      windHeightM: 10,
      sunIsMean: true,
      zeroIsNoDirection: true,
    };
  }
  if (keys.includes('t2m') && keys.includes('ws10m') && /^time(utc)?$/.test(keys[0])) return pvgisSite(table);
  const values = namedValues(preamble);
  const number = (name: string): number | undefined => parseSmallNumber(values.get(name));
  if (values.has('locationid') && values.has('timezone'))
    return {
      format: 'NSRDB',
      clockOffsetHours: number('timezone'),
      localOffsetHours: number('localtimezone') ?? number('timezone'),
      elevationM: number('elevation'),
      windHeightM: 2,
      units: { air: values.get('temperatureunits') || SI.air, wind: values.get('windspeedunits') || SI.wind },
    };
  const offsetSeconds = number('utcoffsetseconds');
  const zoneHours = offsetSeconds === undefined ? undefined : offsetSeconds / 3600;
  return { format: 'CSV', clockOffsetHours: zoneHours, localOffsetHours: zoneHours, elevationM: number('elevation') };
}

function checkSite(site: Site, table: Table): Site {
  const refuse = (cause: string): never => table.fail(table.preamble[0] ?? table.header, undefined, cause);
  const { clockOffsetHours = 0, localOffsetHours = 0, elevationM = 0, sunShiftMinutes = 0 } = site;
  if (Math.max(Math.abs(clockOffsetHours), Math.abs(localOffsetHours)) > 14)
    refuse('the time zone is more than 14 hours from UTC');
  if (elevationM < -500 || elevationM > 6000) refuse(`the elevation of ${elevationM} m is not from -500 to 6000`);
  if (Math.abs(sunShiftMinutes) > 120) refuse('the irradiance time offset is more than 2 hours');
  return site;
}

/** An EPW row's hour 1 and minute 30 is 00:30. In hourly files the minute, 0 or 60, means nothing. */
function epwTable(file: TextFile, split: ReturnType<typeof Table.split>, options: LoadOptions): [Table, Site] {
  const site = epwSite(split.preamble);
  const hourly = (parseSmallNumber(split.header.cells[2]) ?? 1) === 1;
  const width = split.rows.reduce((most, { cells }) => Math.max(most, cells.length), EPW_FIELDS);
  const cells = Array.from({ length: width }, (_, at) => (at === 4 && hourly ? '' : (EPW_HEADINGS[at] ?? '')));
  const table = new Table(file.name, { ...split, header: { line: split.header.line, cells } }, options);
  const short = split.rows.find((row) => row.cells.length < 22);
  if (short) table.fail(short, undefined, `an EPW row has at least 22 fields, and this has ${short.cells.length}`);
  return [table, hourly ? site : { ...site, stampShiftMinutes: -60 }];
}

/** A legend or a credit below the data: rows at the end that hold no number of their own. */
function withoutFooter(rows: readonly Row[]): readonly Row[] {
  const isData = ({ cells }: Row): boolean =>
    /^\d/.test(cells[0]) || cells.some((cell) => parseSmallNumber(cell) !== undefined);
  return rows.slice(0, rows.findLastIndex(isData) + 1);
}

export function readWeatherTable(file: TextFile, options: LoadOptions): { table: Table; site: Site } {
  const expected =
    'a column for air temperature or wind speed. Weather is read from EPW, TMY3, NSRDB, PVGIS and CSV files';
  const whole = Table.split(file, isAnyHeader, expected);
  const split = { ...whole, rows: withoutFooter(whole.rows) };
  const plain = isEpwHeader(split.header.cells) ? undefined : new Table(file.name, split, options);
  const [table, site] = plain ? [plain, tableSite(plain)] : epwTable(file, split, options);
  table.checkShape();
  return { table, site: checkSite(site, table) };
}
