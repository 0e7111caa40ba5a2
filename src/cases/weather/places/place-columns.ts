import type { Place } from '../../../model/case.ts';
import type { Row } from '../../tables/split-rows.ts';
import type { Table } from '../../tables/table.ts';

export const LATITUDE_KEY = /^lat(itude)?(deg(rees?)?)?(n|north)?$/;
export const LONGITUDE_KEY = /^(lon|lng|long|longitude)(deg(rees?)?)?(e|east)?$/;

export interface PlaceColumns {
  readonly latitude?: number;
  readonly longitude?: number;
}

export function placeColumns(table: Table): PlaceColumns {
  return { latitude: table.column(LATITUDE_KEY), longitude: table.column(LONGITUDE_KEY) };
}

/** Weather models count longitude on to 360. */
export function placeAt(latitudeDeg: number, longitudeDeg: number): Place {
  return { latitudeDeg, longitudeDeg: longitudeDeg > 180 ? Number((longitudeDeg - 360).toFixed(9)) : longitudeDeg };
}

/** Undefined where the row has neither. */
export function placeInRow(table: Table, row: Row, { latitude, longitude }: PlaceColumns): Place | undefined {
  if (latitude === undefined || longitude === undefined) return undefined;
  const [north, east] = [table.number(row, latitude), table.number(row, longitude)];
  if (north === undefined && east === undefined) return undefined;
  if (north === undefined || east === undefined)
    return table.fail(row, north === undefined ? latitude : longitude, 'a place needs both a latitude and a longitude');
  if (Math.abs(north) > 90) table.fail(row, latitude, `${north} is not a latitude, which is in degrees from -90 to 90`);
  if (east < -180 || east > 360)
    table.fail(row, longitude, `${east} is not a longitude, which is in degrees from -180 to 360`);
  return placeAt(north, east);
}
