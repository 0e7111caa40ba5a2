// `--buses`: where each bus is.
import type { Case, Place } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import { listed, type Notes } from '../../assembly/notes.ts';
import type { LoadOptions } from '../../load-options.ts';
import { IdLookup, SeenRows } from '../../tables/id-lookup.ts';
import { findHeader, type Row } from '../../tables/split-rows.ts';
import { hasHeading, type Table, type TextFile } from '../../tables/table.ts';
import { GEOMETRY_KEY, readTableOrFeatures } from './geojson.ts';
import { LATITUDE_KEY, LONGITUDE_KEY, placeInRow } from './place-columns.ts';
import { parseWktPoint } from './wkt.ts';

/** A file may have a number and a name for each bus. */
const ID_KEYS = [/^(bus|node)(id|i|number|num|no)?$/, /^(id|number)$/, /^(bus|node)?name$/];

function isBusesHeader(cells: readonly string[]): boolean {
  const pairs = [[LATITUDE_KEY, LONGITUDE_KEY], [/^x$/, /^y$/], [GEOMETRY_KEY]];
  return (
    ID_KEYS.some((key) => hasHeading(cells, key)) && pairs.some((keys) => keys.every((key) => hasHeading(cells, key)))
  );
}

export function isBusesFile(text: string): boolean {
  return !/linestring/i.test(text) && findHeader(text, isBusesHeader) !== undefined;
}

function pointInRow(table: Table, row: Row, column: number | undefined): Place | undefined {
  const text = table.text(row, column);
  if (text === '') return undefined;
  const [longitudeDeg, latitudeDeg] =
    parseWktPoint(text) ??
    table.fail(row, column, `${quote(text)} is not a POINT with a longitude and a latitude in degrees`);
  return { latitudeDeg, longitudeDeg };
}

export function applyBuses(file: TextFile, caseData: Case, options: LoadOptions, notes: Notes): void {
  const kind = { geometry: /^Point/, isHeader: isBusesHeader, expected: '"id", "latitude" and "longitude"' };
  const table = readTableOrFeatures(file, kind, options, notes);
  const buses = new IdLookup('bus', caseData.buses);
  const matches = (column: number): number => table.rows.filter((row) => buses.find(table.text(row, column))).length;
  const [id] = ID_KEYS.flatMap((key) => table.matching(key)).sort((a, b) => matches(b) - matches(a));
  if (matches(id) === 0) buses.inCell(table, table.rows[0], id);
  const columns = { latitude: table.column(LATITUDE_KEY, /^y$/), longitude: table.column(LONGITUDE_KEY, /^x$/) };
  const geometry = table.column(GEOMETRY_KEY);
  const seen = new SeenRows();
  const strangers: string[] = [];
  for (const row of table.rows) {
    const bus = buses.find(table.text(row, id));
    const place = pointInRow(table, row, geometry) ?? placeInRow(table, row, columns);
    if (bus) {
      seen.add(table, row, bus.id);
      Object.assign(bus, place);
    } else strangers.push(table.text(row, id));
  }
  if (strangers.length > 0) notes.warn(`${file.name}: the network has no bus ${listed(strangers)} in service`);
  const unplaced = caseData.buses.filter(({ latitudeDeg }) => latitudeDeg === undefined).map((bus) => bus.id);
  if (unplaced.length > 0) notes.warn(`${file.name} gives no place for bus ${listed(unplaced)}`);
}
