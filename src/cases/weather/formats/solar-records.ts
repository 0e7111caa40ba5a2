// The formats of building and solar simulation: EPW, TMY3, NSRDB, PVGIS and SolarAnywhere.
import { parseSmallNumber } from '../../tables/numbers.ts';
import type { Row } from '../../tables/split-rows.ts';
import { headingKey } from '../../tables/table.ts';
import {
  type Dialect,
  IN_UTC,
  namedValues,
  placeIn,
  SI,
  type Site,
  withHeadings,
  zoneOfLongitudeHours,
} from './sheet.ts';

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
export const LEAST_EPW_FIELDS = 22;
const HOUR_ENDING = { intervalEnding: true, sunShiftSteps: -0.5 } as const;

export const isEpwHeader = (cells: readonly string[]): boolean => headingKey(cells[0]) === 'dataperiods';

/** The number in a line such as `Elevation (m): 250.0`. */
function labelled(preamble: readonly Row[], label: RegExp): number | undefined {
  const line = preamble.map(({ cells }) => cells.join(',')).find((text) => label.test(text));
  return parseSmallNumber(line?.slice(line.lastIndexOf(':') + 1).replace(/^,+/, ''));
}

function epwSite(preamble: readonly Row[]): Site {
  const location = preamble.find(({ cells }) => headingKey(cells[0]) === 'location')?.cells ?? [];
  const [elevationM, zoneHours, longitudeDeg, latitudeDeg] = location.slice(-4).reverse().map(parseSmallNumber);
  const place = { latitudeDeg, longitudeDeg, elevationM };
  const site = { typical: true, localOffsetHours: zoneHours, ...place, windHeightM: 10, units: SI };
  const sunOffsetHours = labelled(preamble, /irradiance time offset/i);
  if (sunOffsetHours === undefined) return { ...site, format: 'EPW', clockOffsetHours: zoneHours, ...HOUR_ENDING };
  // PVGIS names the local zone, but its hour 1 holds what its own CSV stamps 00:00 UTC.
  const sunShiftMinutes = (sunOffsetHours + 1) * 60;
  return { ...site, format: 'EPW from PVGIS', ...IN_UTC, stampShiftMinutes: -60, sunShiftMinutes };
}

/** An EPW row's hour 1 and minute 30 is 00:30. In hourly files the minute, 0 or 60, means nothing. */
export const epw: Dialect = (split) => {
  if (!isEpwHeader(split.header.cells)) return undefined;
  const site = epwSite(split.preamble);
  const hourly = (parseSmallNumber(split.header.cells[2]) ?? 1) === 1;
  const width = split.rows.reduce((most, { cells }) => Math.max(most, cells.length), EPW_FIELDS);
  const cells = Array.from({ length: width }, (_, at) => (at === 4 && hourly ? '' : (EPW_HEADINGS[at] ?? '')));
  const header = { line: split.header.line, cells };
  return [{ split: { ...split, header }, site: hourly ? site : { ...site, stampShiftMinutes: -60 } }];
};

/** The last four fields of a TMY3 file's first line. */
function stationLine(fields: readonly string[]): Omit<Site, 'format'> {
  const [zoneHours, latitudeDeg, longitudeDeg, elevationM] = fields.slice(-4).map(parseSmallNumber);
  const zone = { clockOffsetHours: zoneHours, localOffsetHours: zoneHours };
  return { ...zone, latitudeDeg, longitudeDeg, elevationM, windHeightM: 10 };
}

const firstLine = (preamble: readonly Row[]): readonly string[] =>
  preamble.findLast(({ cells }) => cells.length >= 7)?.cells ?? [];

/** SolarAnywhere adds a remark to that line, in its own format and in its TMY3 files. */
function withoutRemark(fields: readonly string[]): readonly string[] {
  const remark = fields.findIndex((field) => /^data version/i.test(field));
  return remark < 0 ? fields : fields.slice(0, remark);
}

export const tmy3: Dialect = (split, keys) => {
  if (!['drybulbc', 'wspdms', 'timehhmm'].every((key) => keys.includes(key))) return undefined;
  const station = stationLine(withoutRemark(firstLine(split.preamble)));
  return [{ split, site: { format: 'TMY3', typical: true, ...station, ...HOUR_ENDING, zeroIsNoDirection: true } }];
};

export const solarAnywhere: Dialect = (split, keys) => {
  if (!keys.includes('observationtimelst')) return undefined;
  const fields = firstLine(split.preamble);
  const method = /averaging method: (\w+)/i.exec(fields.join())?.[1].toLowerCase();
  const stamp = method === 'middle' ? {} : method === 'beginning' ? { sunShiftSteps: 0.5 } : HOUR_ENDING;
  const renamed = withHeadings(split, (key, heading) =>
    key === 'observationtimelst'
      ? 'Time (MM/DD/YYYY)'
      : heading.replace(/^global horizontal irradiance\W+GHI\W+/i, 'GHI '),
  );
  return [{ split: renamed, site: { format: 'SolarAnywhere', ...stationLine(withoutRemark(fields)), ...stamp } }];
};

/** Up to version 2 the wind is that of 10 m, and since then that of 2 m. */
export const nsrdb: Dialect = (split) => {
  const [values] = namedValues(split.preamble);
  if (!values?.has('locationid') || !values.has('timezone')) return undefined;
  const zoneHours = parseSmallNumber(values.get('timezone'));
  const site = {
    format: 'NSRDB',
    ...placeIn(values),
    clockOffsetHours: zoneHours,
    localOffsetHours: parseSmallNumber(values.get('localtimezone')) ?? zoneHours,
    windHeightM: /^v?[12]\b/i.test(values.get('version') ?? '') ? 10 : 2,
    units: { air: values.get('temperatureunits') || SI.air, wind: values.get('windspeedunits') || SI.wind },
  };
  return [{ split, site }];
};

export function pvgisSite(given: Omit<Site, 'format'>, sunOffsetHours = 0): Site {
  const local = { localOffsetHours: zoneOfLongitudeHours(given.longitudeDeg), offsetIsGuessed: true };
  return { format: 'PVGIS', ...given, ...IN_UTC, ...local, sunShiftMinutes: sunOffsetHours * 60, units: SI };
}

export const pvgis: Dialect = (split, keys) => {
  if (!(keys.includes('t2m') && keys.includes('ws10m') && /^time(utc)?$/.test(keys[0]))) return undefined;
  const { preamble } = split;
  const [latitudeDeg, longitudeDeg, elevationM, sunOffsetHours] = [
    /^latitude/i,
    /^longitude/i,
    /^elevation/i,
    /irradiance time offset/i,
  ].map((label) => labelled(preamble, label));
  const typical = preamble.some(({ cells }) => headingKey(cells.join('')) === 'monthyear');
  return [{ split, site: pvgisSite({ typical, latitudeDeg, longitudeDeg, elevationM }, sunOffsetHours) }];
};
