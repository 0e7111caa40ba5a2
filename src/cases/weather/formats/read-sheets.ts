import type { LoadOptions } from '../../load-options.ts';
import { isDamagedJson } from '../../tables/json-table.ts';
import { parseSmallNumber } from '../../tables/numbers.ts';
import { findHeader, type Row } from '../../tables/split-rows.ts';
import { headingKey, Table, type TextFile } from '../../tables/table.ts';
import { isWeatherHeader } from '../columns.ts';
import { isJson, isWeatherJson, jsonSheets } from './json.ts';
import { era5, nasaPower, openMeteo } from './models.ts';
import { isNoaaHeader, meteostat, noaaIsd, noaaLcd } from './observations.ts';
import { type Dialect, namedValues, placeIn, type Sheet } from './sheet.ts';
import { epw, isEpwHeader, LEAST_EPW_FIELDS, nsrdb, pvgis, solarAnywhere, tmy3 } from './solar-records.ts';

const plain: Dialect = (split) => [{ split, site: { format: 'CSV', ...placeIn(namedValues(split.preamble)[0]) } }];

/** The first that knows a file reads it. */
const DIALECTS = [
  epw,
  tmy3,
  solarAnywhere,
  nasaPower,
  pvgis,
  openMeteo,
  nsrdb,
  era5,
  noaaIsd,
  noaaLcd,
  meteostat,
  plain,
];

const isAnyHeader = (cells: readonly string[]): boolean =>
  isEpwHeader(cells) || isWeatherHeader(cells) || isNoaaHeader(cells);

export function isWeatherFile(text: string): boolean {
  return isJson(text) ? isWeatherJson(text) : findHeader(text, isAnyHeader) !== undefined;
}

/** A legend or a credit below the data: rows at the end that hold no number of their own. */
function withoutFooter(rows: readonly Row[]): readonly Row[] {
  const isData = ({ cells }: Row): boolean =>
    /^\d/.test(cells[0]) || cells.some((cell) => parseSmallNumber(cell) !== undefined || /^\d{4}-\d\d-/.test(cell));
  return rows.slice(0, rows.findLastIndex(isData) + 1);
}

function tableSheets(file: TextFile, options: LoadOptions): Sheet[] {
  const whole = Table.split(file, isAnyHeader, 'a column for air temperature or wind speed');
  const split = { ...whole, rows: withoutFooter(whole.rows) };
  const keys = split.header.cells.map(headingKey);
  let parts: ReturnType<Dialect>;
  for (const dialect of DIALECTS) parts ??= dialect(split, keys);
  return (parts ?? []).map((part) => {
    const table = new Table(file.name, part.split, options);
    const short = isEpwHeader(split.header.cells) && split.rows.find(({ cells }) => cells.length < LEAST_EPW_FIELDS);
    if (short)
      table.fail(
        short,
        undefined,
        `an EPW row has at least ${LEAST_EPW_FIELDS} fields, and this has ${short.cells.length}`,
      );
    table.checkShape();
    return { table, site: part.site };
  });
}

function checkSite({ site, table }: Sheet): void {
  const refuse = (cause: string): never => table.fail(table.preamble[0] ?? table.header, undefined, cause);
  const { clockOffsetHours = 0, localOffsetHours = 0, elevationM = 0, sunShiftMinutes = 0 } = site;
  const { latitudeDeg = 0, longitudeDeg = 0 } = site;
  if (site.fault) table.fail(table.rows[0], undefined, site.fault);
  if (Math.abs(latitudeDeg) > 90 || longitudeDeg < -180 || longitudeDeg > 360)
    refuse(`${latitudeDeg}, ${longitudeDeg} is not a latitude and a longitude`);
  if (Math.max(Math.abs(clockOffsetHours), Math.abs(localOffsetHours)) > 14)
    refuse('the time zone is more than 14 hours from UTC');
  if (elevationM < -500 || elevationM > 6000) refuse(`the elevation of ${elevationM} m is not from -500 to 6000`);
  if (Math.abs(sunShiftMinutes) > 120) refuse('the irradiance time offset is more than 2 hours');
}

export function readSheets(file: TextFile, options: LoadOptions): Sheet[] {
  const sheets = isJson(file.text) || isDamagedJson(file) ? jsonSheets(file) : tableSheets(file, options);
  for (const sheet of sheets) checkSite(sheet);
  return sheets;
}
