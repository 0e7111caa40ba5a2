// GeoJSON features as the rows of a table: their properties, and their geometry as WKT.
import type { Notes } from '../../assembly/notes.ts';
import type { LoadOptions } from '../../load-options.ts';
import { parseJson, withJsonPlaces } from '../../readers/json-document.ts';
import { SourceText } from '../../readers/source-text.ts';
import { Fault, isRecord } from '../../schema/fault.ts';
import { isDamagedJson, JsonTable } from '../../tables/json-table.ts';
import type { HeaderTest } from '../../tables/split-rows.ts';
import { headingKey, Table, type TextFile } from '../../tables/table.ts';

export const GEOMETRY_KEY = /^(geometry|geom|wkt|route)(wkt)?$/;
const MOST_PROPERTIES = 1000;

export function isGeoJson(text: string): boolean {
  return /^\s*\{/.test(text) && /"type"\s*:\s*"Feature(Collection)?"/.test(text);
}

function wktOf(coordinates: unknown): string {
  if (!Array.isArray(coordinates)) return '?';
  return Array.isArray(coordinates[0])
    ? `(${coordinates.map(wktOf).join(',')})`
    : coordinates.slice(0, 2).map(numberText).join(' ');
}

const numberText = (value: unknown): string => (typeof value === 'number' ? String(value) : '?');

function geometryText(geometry: unknown): string {
  if (!isRecord(geometry) || typeof geometry.type !== 'string') return '';
  const points = wktOf(geometry.coordinates);
  return `${geometry.type} ${points.startsWith('(') ? points : `(${points})`}`;
}

/** A file may hold both buses and lines, so only the features of one kind of geometry are read. */
function featureTable({ name, text }: TextFile, kind: RegExp): Table {
  const source = new SourceText(text, name);
  const data = parseJson(source);
  return withJsonPlaces(source, data, () => {
    const list = isRecord(data) && data.type === 'Feature' ? [data] : isRecord(data) && data.features;
    if (!Array.isArray(list)) throw new Fault([], 'GeoJSON needs a list of "features"');
    const rows = list.map((feature, at): Record<string, unknown> => {
      if (!isRecord(feature)) throw new Fault(['features', at], 'must be a feature');
      const geometry = geometryText(feature.geometry);
      if (!kind.test(geometry)) return {};
      const own = Object.entries(isRecord(feature.properties) ? feature.properties : {});
      const id = feature.id !== undefined && !own.some(([key]) => headingKey(key) === 'id') && { id: feature.id };
      return { ...id, ...Object.fromEntries(own.filter(([key]) => !GEOMETRY_KEY.test(headingKey(key)))), geometry };
    });
    const headings = [...new Set(rows.flatMap(Object.keys))];
    if (headings.length === 0) throw new Fault([], `has no feature that is a ${kind.source.replace(/\W/g, '')}`);
    if (headings.length > MOST_PROPERTIES)
      throw new Fault([], `has more than the limit of ${MOST_PROPERTIES} properties`);
    const valuesOf = (at: number): unknown[] =>
      'geometry' in rows[at] ? headings.map((key) => (Object.hasOwn(rows[at], key) ? rows[at][key] : '')) : [];
    return new JsonTable(name, 'features', headings, rows.length, valuesOf);
  });
}

export interface TableKind {
  readonly geometry: RegExp;
  readonly isHeader: HeaderTest;
  /** Completes "no header row with ...". */
  readonly expected: string;
}

export function readTableOrFeatures(file: TextFile, kind: TableKind, options: LoadOptions, notes: Notes): Table {
  if (!/^\s*\{/.test(file.text) && !isDamagedJson(file))
    return Table.read(file, kind.isHeader, kind.expected, options, notes);
  const table = featureTable(file, kind.geometry);
  return kind.isHeader(table.header.cells)
    ? table
    : table.fail(table.header, undefined, `the properties lack ${kind.expected}`);
}
