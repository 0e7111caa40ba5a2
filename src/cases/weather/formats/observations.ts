// What weather stations report: Meteostat, and NOAA's Integrated Surface Database and Local Climatological Data.
import type { Row, SplitText } from '../../tables/split-rows.ts';
import { headingKey } from '../../tables/table.ts';
import { type Dialect, IN_UTC, SI } from './sheet.ts';

export const meteostat: Dialect = (split, keys) => {
  const own = ['dwpt', 'rhum', 'wpgt', 'coco', 'tsun'].filter((key) => keys.includes(key));
  if (!keys.includes('temp') || !keys.includes('wspd') || own.length < 2) return undefined;
  const usualUnits = { air: 'C', wind: 'km/h', cloud: 'okta' };
  return [{ split, site: { format: 'Meteostat', ...IN_UTC, usualUnits } }];
};

export function isNoaaHeader(cells: readonly string[]): boolean {
  const keys = cells.length > 2 ? cells.map(headingKey) : [];
  return keys.includes('hourlydrybulbtemperature') || (keys.includes('wnd') && keys.includes('tmp'));
}

type Cell = (key: string) => string;

/** Each heading's values are worked out from a row's cells. Of several reports at one time, the first with readings holds. */
function reports(
  split: SplitText,
  keys: readonly string[],
  columns: Record<string, (cell: Cell) => string>,
): SplitText {
  const kept = ['station', 'date', 'latitude', 'longitude', 'elevation'].filter((key) => keys.includes(key));
  const places = new Map(keys.map((key) => [key, keys.indexOf(key)]));
  const seen = new Set<string>();
  const rows = split.rows.flatMap(({ line, cells }): Row[] => {
    const cell: Cell = (key) => cells[places.get(key) ?? -1] ?? '';
    const values = Object.values(columns).map((valueIn) => valueIn(cell));
    const stamp = `${cell('station')} ${cell('date')}`;
    // The summaries of days and months share the table.
    if (/^SO[DM]$/i.test(cell('reporttype')) || seen.has(stamp) || values.every((value) => value === '')) return [];
    seen.add(stamp);
    // A row with a cell too many stays too long, and is refused.
    return [{ line, cells: cells.length > keys.length ? cells : [...kept.map(cell), ...values] }];
  });
  return { ...split, header: { line: split.header.line, cells: [...kept, ...Object.keys(columns)] }, rows };
}

const SUSPECT_OR_WRONG = /^[2367]$/;

/** A field of all nines is missing. One that is no number is passed on, to be refused at its cell. */
function isdField(field = '', quality = '', scale = 1): string {
  if (!/^[+-]?\d+$/.test(field)) return field;
  return /^\+?9{2,}$/.test(field) || SUSPECT_OR_WRONG.test(quality) ? '' : String(Number(field) / scale);
}

export const noaaIsd: Dialect = (split, keys) => {
  if (!keys.includes('wnd') || !keys.includes('tmp')) return undefined;
  const wind = (cell: Cell): string[] => cell('wnd').split(',');
  const columns = {
    TMP: (cell: Cell): string => isdField(...(cell('tmp').split(',', 2) as [string, string]), 10),
    'WND speed': (cell: Cell): string => (wind(cell)[2] === 'C' ? '0' : isdField(wind(cell)[3], wind(cell)[4], 10)),
    'WND direction': (cell: Cell): string => isdField(wind(cell)[0], wind(cell)[1]),
    // The total, or else the lowest layer. Codes over 8 say that the sky cannot be seen.
    'cloud cover': (cell: Cell): string =>
      /^0([0-8]),/.exec(cell('gf1'))?.[1] ?? /^0([0-8]),/.exec(cell('ga1'))?.[1] ?? '',
  };
  const site = { format: 'NOAA ISD', ...IN_UTC, units: { ...SI, cloud: 'okta' } };
  return [{ split: reports(split, keys, columns), site }];
};

/** In local standard time. Its older files have whole °F and mph, and its newer ones tenths of °C and m/s. */
export const noaaLcd: Dialect = (split, keys) => {
  if (!keys.includes('hourlydrybulbtemperature')) return undefined;
  const reading =
    (key: string) =>
    (cell: Cell): string =>
      /^\*|s$/.test(cell(key)) ? '' : cell(key).replace(/V$/, '');
  const columns = {
    'dry bulb temperature': reading('hourlydrybulbtemperature'),
    'wind speed': reading('hourlywindspeed'),
    'wind direction': reading('hourlywinddirection'),
    'cloud cover': (cell: Cell): string => [...cell('hourlyskyconditions').matchAll(/:0([0-8])\b/g)].at(-1)?.[1] ?? '',
  };
  const read = reports(split, keys, columns);
  const air = read.header.cells.indexOf('dry bulb temperature');
  const isMetric = read.rows.some(({ cells }) => /[.,]\d*[1-9]/.test(cells[air]));
  const usualUnits = { ...(isMetric ? SI : { air: 'F', wind: 'mph' }), cloud: 'okta' };
  return [{ split: read, site: { format: 'NOAA LCD', usualUnits, zeroIsNoDirection: true } }];
};
