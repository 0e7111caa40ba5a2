// `--load`: a shape or a total for the system, or the load of each bus or area.
import type { Case } from '../../model/case.ts';
import { quote } from '../../model/input-error.ts';
import { listed, type Notes } from '../assembly/notes.ts';
import type { LoadOptions } from '../load-options.ts';
import { IdLookup } from './id-lookup.ts';
import { measure } from './measures.ts';
import {
  BUS_KEY,
  isTimedHeader,
  ownerOfHeading,
  POWER_RANGE,
  readSeries,
  type SeriesLayout,
  type SeriesRecord,
  takePower,
  unitOfHeading,
  withoutNoun,
} from './series.ts';
import { findHeader } from './split-rows.ts';
import { hasHeading, hasQuantity, Table, type TextFile } from './table.ts';
import { TIME_KEY, takeTimeColumns } from './time-columns.ts';

export interface LoadRecord extends SeriesRecord {
  /** A `shape` multiplies the network's load. The others are in MW. */
  readonly kind: 'shape' | 'total' | 'buses' | 'areas';
}

/** What a load may belong to. */
interface Owners {
  readonly kind: 'buses' | 'areas';
  readonly nouns: string;
  readonly lookup: IdLookup<{ readonly id: string }>;
}

const AREA_KEY = /^area(id|no|nr|number|name)?$/;
const POWER_KEY = /^(?=.)(system|total|forecast|actual)*(load|demand|pd?)?(forecast|value)?(in)?([kmg]wh?)?$/;
const SHAPE_KEY =
  /^(system|load|demand)*(factor|shape|multiplier|scale|scaling|pu|perunit|fraction|share|profile|percent)+(ofpeak)?$/;
const MVAR_KEY = /^(load|reactive|qd?)*(mvar|qd?)$/;
const [PER_CENT, PER_UNIT] = ['%', 'pu'].map(measure);
/** A bare `load` column that never passes this is a shape. */
const LARGEST_SHAPE = 3;

function isBareHeader(cells: readonly string[]): boolean {
  return hasQuantity(cells, [POWER_KEY, SHAPE_KEY, /^(bus|node|area)\d+(mw)?$/]);
}

export function isLoadFile(text: string): boolean {
  return findHeader(text, isBareHeader) !== undefined;
}

/** Columns of buses may have any headings, so a column of times is all that tells such a file. */
export function isTimedFile(text: string): boolean {
  return findHeader(text, (cells) => cells.length > 1 && hasHeading(cells, TIME_KEY)) !== undefined;
}

type Layout = Pick<LoadRecord, 'kind'> & Omit<SeriesLayout, 'rangeOf'>;

function systemLayout(table: Table, index: number, notes: Notes): Layout {
  const key = table.keys[index];
  const labelled = table.rows.find((row) => table.unitIn(row, index));
  const stated =
    unitOfHeading(table.header.cells[index] ?? '', POWER_KEY) ?? (labelled && table.unitIn(labelled, index));
  if (stated?.dimension === PER_CENT.dimension) {
    table.convertColumn(index, stated, PER_UNIT);
    return { kind: 'shape', columns: [{ index }] };
  }
  if (stated && stated.dimension !== PER_UNIT.dimension)
    return { kind: 'total', columns: [{ index: takePower(table, index, stated) }] };
  const largest = table.rows.reduce((most, row) => Math.max(most, table.number(row, index) ?? 0), 0);
  const kind = largest <= LARGEST_SHAPE ? 'shape' : 'total';
  const isFactor = stated !== undefined || SHAPE_KEY.test(key);
  if (isFactor && kind === 'total')
    table.fail(table.header, index, `a factor of ${largest} is too large. Name the column "percent" or "load_mw"`);
  if (!isFactor) {
    const reading = kind === 'shape' ? 'a factor' : 'MW';
    notes.assume(
      `Load: column ${quote(table.header.cells[index] ?? '')} of ${table.fileName} names no unit, and is read as ${reading}.`,
    );
  }
  return { kind, columns: [{ index }] };
}

function wideLayout(table: Table, candidates: readonly Owners[], notes: Notes): Layout {
  const free = table.unused();
  const readings = candidates.map((owners) => {
    const find = (name: string): string | undefined =>
      (owners.lookup.find(name) ?? owners.lookup.find(withoutNoun(name, owners.nouns)))?.id;
    const found = new Map(free.map((index) => [index, ownerOfHeading(table.header.cells[index], find)]));
    return { ...owners, found, count: [...found.values()].filter(Boolean).length };
  });
  // Bare numbers that fit both are buses.
  const { kind, lookup, found, count } = readings.reduce((best, each) => (each.count > best.count ? each : best));
  const looksOwned = (index: number): boolean =>
    /^(bus|node|b|n)?\d+([kmg]wh?)?$/.test(table.keys[index]) ||
    (candidates.length > 1 && /^area\d+([kmg]wh?)?$/.test(table.keys[index]));
  const stray = free.find(
    (index) => !found.get(index) && (looksOwned(index) || (count > 0 && isLoadOfNoBus(table, index))),
  );
  if (stray !== undefined) table.fail(table.header, stray, lookup.unknown(table.header.cells[stray] ?? ''));
  if (count === 0) {
    const index =
      powerColumn(table) ?? table.column(SHAPE_KEY) ?? (free.length === 1 ? table.take(free[0]) : undefined);
    if (index !== undefined) return systemLayout(table, index, notes);
    const others = free.length > 0 ? `, and found ${listed(free.map((at) => table.header.cells[at]))}` : '';
    table.fail(
      table.header,
      undefined,
      `expected a column "load_mw" or "factor", or one for each bus or area of the network${others}`,
    );
  }
  const seen = new Set<string>();
  const columns = [...found].flatMap(([index, named]) => {
    if (!named) return [];
    if (seen.has(named.owner)) table.fail(table.header, index, `${quote(named.owner)} already has a column`);
    seen.add(named.owner);
    return [{ index: takePower(table, index, named.unit), owner: named.owner }];
  });
  if (kind === 'buses' && readings.some((other) => other.kind === 'areas' && other.count === count))
    notes.assume(
      `Load: the columns of ${table.fileName} are read as buses. For areas, write headings such as "area 1".`,
    );
  return { kind, columns };
}

function powerColumn(table: Table): number | undefined {
  return table.column(POWER_KEY) ?? table.quantity(POWER_KEY, 'MW', { hours: 1 });
}

/** Beside the columns of buses, a column of numbers is load that would be dropped, unless it is their total. */
function isLoadOfNoBus(table: Table, index: number): boolean {
  const isTotal = hasQuantity([table.header.cells[index]], [POWER_KEY]) || /^(sum|index|)$/.test(table.keys[index]);
  return !isTotal && /^[-+]?[\d.,\s]+$/.test(table.text(table.rows[0], index));
}

function longLayout(table: Table, ownerColumn: number, { kind, lookup }: Owners): Layout {
  const mvar = table.quantity(MVAR_KEY, 'Mvar', { hours: 1 });
  const index = powerColumn(table);
  const heading = quote(table.header.cells[ownerColumn]);
  if (index === undefined)
    return table.fail(
      table.header,
      undefined,
      `with a column ${heading}, expected "hour" and "load_mw": a row for each of them and each time`,
    );
  return {
    kind,
    columns: [{ index: takePower(table, index, unitOfHeading(table.header.cells[index], POWER_KEY)) }],
    mvar,
    rowOwners: table.rows.map((row) => lookup.inCell(table, row, ownerColumn).id),
  };
}

export function parseLoad(file: TextFile, caseData: Case, options: LoadOptions, notes: Notes): LoadRecord {
  const isHeader = findHeader(file.text, isTimedHeader) ? isTimedHeader : isBareHeader;
  const table = Table.read(file, isHeader, 'columns such as "hour" and "load_mw"', options, notes);
  const areas = [...new Set(caseData.buses.flatMap(({ area }) => area ?? []))].map((id) => ({ id }));
  const candidates: Owners[] = [{ kind: 'buses', nouns: 'bus|node', lookup: new IdLookup('bus', caseData.buses) }];
  if (areas.length > 0) candidates.push({ kind: 'areas', nouns: 'area', lookup: new IdLookup('area', areas) });
  const busColumn = table.column(BUS_KEY);
  const ownerColumn = busColumn ?? (areas.length > 0 ? table.column(AREA_KEY) : undefined);
  const timeColumns = takeTimeColumns(table);
  const { kind, ...layout } =
    ownerColumn === undefined
      ? wideLayout(table, candidates, notes)
      : longLayout(table, ownerColumn, candidates[busColumn === undefined ? 1 : 0]);
  const range = {
    ...POWER_RANGE,
    ...((kind === 'shape' || kind === 'total') && { min: 0 }),
    ...(kind === 'shape' && { whole: 1 }),
  };
  const record = readSeries(
    table,
    timeColumns,
    { ...layout, rangeOf: () => range },
    caseData.periodMinutes,
    options,
    notes,
  );
  return { kind, ...record };
}
