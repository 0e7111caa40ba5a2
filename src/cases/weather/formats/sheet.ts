// What sets each kind of weather file apart. All are then read as one kind of table.
import type { Place } from '../../../model/case.ts';
import { parseSmallNumber } from '../../tables/numbers.ts';
import type { Row, SplitText } from '../../tables/split-rows.ts';
import { headingKey, type Table } from '../../tables/table.ts';
import type { Quantity } from '../record.ts';

export type Units = Partial<Record<Quantity, string>>;

export interface Site extends Partial<Place> {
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
  /** A row stands for the step that ends at its stamp. */
  readonly intervalEnding?: boolean;
  /** Irradiance holds this long after its stamp, in minutes and in steps. A mean over the step before has −0.5. */
  readonly sunShiftMinutes?: number;
  readonly sunShiftSteps?: number;
  /** North is 360, and 0 stands for calm or variable wind. */
  readonly zeroIsNoDirection?: boolean;
  /** The units of headings that name none. The usual ones give way to the user's flags. */
  readonly units?: Units;
  readonly usualUnits?: Units;
  /** Why the first row cannot be read. */
  readonly fault?: string;
}

/** The readings of one site, or of the stations that a column tells apart. */
export interface Sheet {
  readonly table: Table;
  readonly site: Site;
  readonly station?: string;
}

/** Undefined for a file of another format. `keys` are those of the headings. */
export type Dialect = (
  split: SplitText,
  keys: readonly string[],
) => { readonly split: SplitText; readonly site: Site }[] | undefined;

export const SI: Units = { air: 'C', wind: 'm/s' };
export const IN_UTC = { clockOffsetHours: 0 } as const;

/** From a row of names: the rows of values below it. */
export function namedValues(preamble: readonly Row[]): Map<string, string>[] {
  const at = preamble.findIndex(({ cells }) => cells.some((cell) => headingKey(cell) === 'latitude'));
  const rows = at < 0 ? [] : preamble.slice(at + 1);
  return rows.map(({ cells }) => new Map(preamble[at].cells.map((name, column) => [headingKey(name), cells[column]])));
}

export function placeIn(values: ReadonlyMap<string, string> | undefined): Pick<Site, keyof Place | 'elevationM'> {
  const [latitudeDeg, longitudeDeg, elevationM] = ['latitude', 'longitude', 'elevation'].map((name) =>
    parseSmallNumber(values?.get(name)),
  );
  return { latitudeDeg, longitudeDeg, elevationM };
}

export function zoneOfLongitudeHours(longitudeDeg = 0): number {
  return Math.round(longitudeDeg / 15) + 0;
}

export function withHeadings(split: SplitText, rename: (key: string, heading: string) => string): SplitText {
  const cells = split.header.cells.map((heading) => rename(headingKey(heading), heading));
  return { ...split, header: { ...split.header, cells } };
}
