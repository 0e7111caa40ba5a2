// The replies of Open-Meteo and PVGIS.
import { parseJson, withJsonPlaces } from '../../readers/json-document.ts';
import { SourceText } from '../../readers/source-text.ts';
import { Fault, isRecord, type Path } from '../../schema/fault.ts';
import { JsonTable } from '../../tables/json-table.ts';
import type { TextFile } from '../../tables/table.ts';
import { openMeteoSheet } from './models.ts';
import type { Sheet } from './sheet.ts';
import { pvgisSite } from './solar-records.ts';

type Json = Record<string, unknown>;

export const isJson = (text: string): boolean => /^\s*(\{|\[\s*\{)/.test(text);

export function isWeatherJson(text: string): boolean {
  return isJson(text) && /"(hourly_units|minutely_15_units|meteo_data)"\s*:/.test(text);
}

const recordIn = (value: unknown): Json => (isRecord(value) ? value : {});

function numbersIn(data: Json, keys: readonly string[], path: Path): (number | undefined)[] {
  return keys.map((key) => {
    const value = data[key] ?? undefined;
    if (value === undefined || typeof value === 'number') return value;
    throw new Fault([...path, key], 'must be a number');
  });
}

function openMeteo(data: Json, fileName: string, path: Path): Sheet {
  const key = isRecord(data.hourly) ? 'hourly' : 'minutely_15';
  const [series, units] = [recordIn(data[key]), recordIn(data[`${key}_units`])];
  if (!Array.isArray(series.time)) throw new Fault(path, 'has no "hourly" values with their "time"');
  const { length } = series.time;
  const columns = Object.entries(series).map(([name, values]) => {
    if (Array.isArray(values) && values.length === length) return values;
    throw new Fault([...path, key, name], `must be a list of ${length} values, one for each time`);
  });
  const cells = Object.keys(series).map((name) =>
    name === 'time' || typeof units[name] !== 'string' ? name : `${name} (${units[name]})`,
  );
  const facts = ['latitude', 'longitude', 'elevation', 'utc_offset_seconds'];
  const [latitudeDeg, longitudeDeg, elevationM, offsetSeconds] = numbersIn(data, facts, path);
  const bare = { delimiter: ',', preamble: [], header: { line: 0, cells }, rows: [] };
  const { split, site } = openMeteoSheet(bare, { latitudeDeg, longitudeDeg, elevationM }, offsetSeconds);
  const list = path.length > 0 ? `[${path[0]}].${key}` : key;
  const table = new JsonTable(fileName, list, split.header.cells, length, (at) => columns.map((values) => values[at]));
  return { table, site };
}

function pvgis(data: Json, fileName: string): Sheet {
  const outputs = recordIn(data.outputs);
  const key = 'tmy_hourly' in outputs ? 'tmy_hourly' : 'hourly';
  const rows = outputs[key];
  if (!Array.isArray(rows)) throw new Fault(['outputs'], 'has no list "tmy_hourly" or "hourly"');
  const facts = ['latitude', 'longitude', 'elevation', 'irradiance_time_offset'];
  const location = recordIn(recordIn(data.inputs).location);
  const [latitudeDeg, longitudeDeg, elevationM, sunOffsetHours] = numbersIn(location, facts, ['inputs', 'location']);
  const headings = Object.keys(recordIn(rows[0]));
  const valuesOf = (at: number): unknown[] => headings.map((heading) => recordIn(rows[at])[heading]);
  const site = pvgisSite({ typical: key === 'tmy_hourly', latitudeDeg, longitudeDeg, elevationM }, sunOffsetHours);
  return { table: new JsonTable(fileName, `outputs.${key}`, headings, rows.length, valuesOf), site };
}

export function jsonSheets({ name, text }: TextFile): Sheet[] {
  const source = new SourceText(text, name);
  const data = parseJson(source);
  return withJsonPlaces(source, data, () => {
    if (Array.isArray(data))
      return data.map((place, at) => ({
        ...openMeteo(recordIn(place), name, [at]),
        station: data.length > 1 ? String(at) : undefined,
      }));
    const reply = recordIn(data);
    if ('outputs' in reply) return [pvgis(reply, name)];
    if ('utc_offset_seconds' in reply) return [openMeteo(reply, name, [])];
    throw new Fault([], 'this JSON is not the weather that Open-Meteo or PVGIS gives');
  });
}
