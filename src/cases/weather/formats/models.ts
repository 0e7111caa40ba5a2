// What weather models give as CSV: Open-Meteo, ERA5 and NASA POWER.
import { groupBy } from '../../../model/lists.ts';
import { parseSmallNumber } from '../../tables/numbers.ts';
import type { Row, SplitText } from '../../tables/split-rows.ts';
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

const INSTANT_SUN = /^shortwaveradiationinstant/;

/** Its stamps all have the one offset. Its irradiance is the mean of the step before, unless named `instant`. */
export function openMeteoSheet(
  split: SplitText,
  place: Omit<Site, 'format'>,
  offsetSeconds = 0,
): { split: SplitText; site: Site } {
  const hasInstant = split.header.cells.some((heading) => INSTANT_SUN.test(headingKey(heading)));
  const renamed = withHeadings(split, (key, heading) => {
    if (INSTANT_SUN.test(key)) return heading.replace(/[_ ]?instant/i, '');
    return hasInstant && key.startsWith('shortwaveradiation') ? '' : heading;
  });
  const zone = { clockOffsetHours: offsetSeconds / 3600, localOffsetHours: offsetSeconds / 3600 };
  return { split: renamed, site: { format: 'Open-Meteo', ...place, ...zone, sunShiftSteps: hasInstant ? 0 : -0.5 } };
}

/** Current, hourly and daily values come as one table after another. */
function longestBlock(split: SplitText): SplitText {
  const blocks: Row[][] = [[split.header]];
  for (const row of split.rows) {
    if (/^(time|locationid)$/.test(headingKey(row.cells[0]))) blocks.push([]);
    blocks[blocks.length - 1].push(row);
  }
  const [header, ...rows] = blocks.reduce((longest, block) => (block.length > longest.length ? block : longest));
  return { ...split, header, rows };
}

/** A spreadsheet may have grouped its thousands. */
const offsetSecondsIn = (values: Map<string, string>): number | undefined =>
  parseSmallNumber(values.get('utcoffsetseconds')?.replace(/[.,\s'’](?=\d{3}(?!\d))/, ''));

export const openMeteo: Dialect = (whole) => {
  const places = namedValues(whole.preamble).filter((values) => offsetSecondsIn(values) !== undefined);
  if (places.length === 0) return undefined;
  const split = longestBlock(whole);
  const sheetOf = (rows: readonly Row[], values: Map<string, string>): ReturnType<typeof openMeteoSheet> =>
    openMeteoSheet({ ...split, rows }, placeIn(values), offsetSecondsIn(values));
  const column = split.header.cells.findIndex((heading) => headingKey(heading) === 'locationid');
  if (column < 0 || !places[0].has('locationid') || split.rows.length === 0) return [sheetOf(split.rows, places[0])];
  const byId = new Map(places.map((values) => [values.get('locationid'), values]));
  return [...groupBy(split.rows, ({ cells }) => cells[column] ?? '')].map(([id, rows]) => {
    const values = byId.get(id);
    return values
      ? sheetOf(rows, values)
      : { split: { ...split, rows }, site: { format: 'Open-Meteo', fault: 'this location is not listed at the top' } };
  });
};

/** Its irradiance is the energy of the hour before, whatever the step. */
export const era5: Dialect = (split, keys) => {
  if (!keys.includes('t2m') || !['u10', 'u100', 'ssrd'].some((key) => keys.includes(key))) return undefined;
  const renamed = withHeadings(split, (key, heading) =>
    key === 'step' || (key === 'time' && keys.includes('validtime')) ? '' : heading,
  );
  const usualUnits = { air: 'K', wind: 'm/s', sun: 'J/m2/h', cloud: 'fraction' };
  return [{ split: renamed, site: { format: 'ERA5', ...IN_UTC, sunShiftMinutes: -30, usualUnits } }];
};

/** Its local solar time is that of a zone 15° wide. */
export const nasaPower: Dialect = (split) => {
  const lines = split.preamble.map(({ cells }) => cells.join(',').slice(0, 500));
  if (!lines.some((line) => /^NASA\/POWER/i.test(line))) return undefined;
  const found = (pattern: RegExp): string | undefined => lines.map((line) => pattern.exec(line)?.[1]).find(Boolean);
  const [latitudeDeg, longitudeDeg, elevationM] = [
    /latitude\s+(-?\d+(?:[.,]\d+)?)/i,
    /longitude\s+(-?\d+(?:[.,]\d+)?)/i,
    /^elevation.*=\s*(-?\d+(?:[.,]\d+)?) meters/i,
  ].map((pattern) => parseSmallNumber(found(pattern)));
  const zoneHours = found(/^dates.* in (UTC)/i) ? 0 : zoneOfLongitudeHours(longitudeDeg);
  // For farmers it is given in MJ/hr, with the square metre left out.
  const sun = found(/^ALLSKY_SFC_SW_DWN\s.*\(([^()]+)\)$/i)?.replace(/^MJ\/hr$/i, 'MJ/m2/h');
  const site = { format: 'NASA POWER', latitudeDeg, longitudeDeg, elevationM, clockOffsetHours: zoneHours };
  return [{ split, site: { ...site, units: { ...SI, sun, cloud: '%' } } }];
};
