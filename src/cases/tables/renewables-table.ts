// `--renewables`: the most that each wind, solar or run-of-river plant can make, by time.
import type { Case, Renewable, Unit } from '../../model/case.ts';
import { quote } from '../../model/input-error.ts';
import type { Notes } from '../assembly/notes.ts';
import type { LoadOptions } from '../load-options.ts';
import { IdLookup } from './id-lookup.ts';
import { type Measure, measure } from './measures.ts';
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
import { Table, type TextFile } from './table.ts';
import { takeTimeColumns } from './time-columns.ts';

/** One of the case's plants or units, or a new one. */
export type Plant = Renewable | Unit | { readonly id: string; readonly bus: string; readonly maxMw?: undefined };

export interface RenewablesRecord extends SeriesRecord {
  /** By the owner of each series. */
  readonly plants: ReadonlyMap<string, Plant>;
}

const ID_KEY = /^(id|name|(plant|unit|gen|generator|renewable)(id|name)?)$/;
const POWER_KEY = /^(?=.)(available|availability|max|pmax|output|power|forecast|generation|factor)*([kmg]wh?)?$/;
const PRINTABLE_ID = /^\P{Cc}{1,200}$/u;
const [MW, PER_CENT, PER_UNIT] = ['MW', '%', 'pu'].map(measure);
const SHARE: Measure = { ...PER_CENT, symbol: 'pu', factor: 100 };

/** Finds the plants that headings and cells name. */
class Plants {
  readonly named = new Map<string, Plant>();
  readonly buses: IdLookup<{ readonly id: string }>;
  private readonly own: readonly IdLookup<Plant>[];

  constructor({ renewables = [], units, buses }: Case) {
    this.own = [new IdLookup('plant', renewables), new IdLookup('unit', units)];
    this.buses = new IdLookup('bus', buses);
  }

  /** An id of the case, `NAME@BUS`, or a bus alone. */
  find(name: string): Plant | undefined {
    const at = name.lastIndexOf('@');
    const bus = this.buses.find(name) ?? this.buses.find(withoutNoun(name.slice(at + 1).trim(), 'bus|node'));
    return this.existing(name) ?? (bus && this.at(bus.id, at > 0 && bus.id !== name ? name : undefined));
  }

  at(bus: string, id = `renewable@${bus}`): Plant {
    return this.existing(id) ?? { id, bus };
  }

  private existing(id: string): Plant | undefined {
    return this.own[0].find(id) ?? this.own[1].find(id);
  }
}

const unknown = (name: string): string =>
  `the network has no plant, unit or bus ${quote(name)}. Write a new plant as NAME@BUS`;

const capacityMw = (plant: Plant | undefined): number | undefined =>
  typeof plant?.maxMw === 'number' ? plant.maxMw : undefined;

/** A column that names no unit and never passes 1 is a share of its plants' capacities, where they have any above that. */
function takeOutput(table: Table, index: number, stated: Measure | undefined, plants: Plant[], notes: Notes): number {
  const isShare = (): boolean =>
    plants.every((plant) => (capacityMw(plant) ?? 0) > 1) &&
    table.rows.every((row) => !table.unitIn(row, index) && (table.number(row, index) ?? 0) <= 1);
  if (stated?.dimension === PER_CENT.dimension) table.convertColumn(index, PER_CENT, MW);
  else if (stated ? stated.dimension === PER_UNIT.dimension : isShare()) {
    if (!stated)
      notes.assume(
        `Renewables: columns of ${table.fileName} that name no unit and never pass 1 are shares of the plant's capacity.`,
      );
    table.convertColumn(index, SHARE, MW);
  } else takePower(table, index, stated);
  return table.take(index);
}

type Layout = Omit<SeriesLayout, 'rangeOf'>;

function wideLayout(table: Table, plants: Plants, notes: Notes): Layout {
  const headed = table.matching(/^/).filter((index) => table.header.cells[index] !== '');
  const columns = headed.flatMap((index) => {
    const heading = table.header.cells[index];
    const named = ownerOfHeading(heading, (name) => plants.find(name));
    // A column of remarks is only left unused.
    if (!named && !/^[-+]?[\d.,]/.test(table.text(table.rows[0], index))) return [];
    const { owner: plant, unit } = named ?? table.fail(table.header, index, unknown(heading));
    if (!PRINTABLE_ID.test(plant.id)) table.fail(table.header, index, 'this name is too long, or not printable');
    if (plants.named.has(plant.id)) table.fail(table.header, index, `${quote(plant.id)} already has a column`);
    plants.named.set(plant.id, plant);
    return { index: takeOutput(table, index, unit, [plant], notes), owner: plant.id };
  });
  if (columns.length === 0) table.fail(table.header, undefined, 'expected a column for each plant');
  return { columns };
}

function longLayout(table: Table, [idColumn, busColumn]: (number | undefined)[], plants: Plants, notes: Notes): Layout {
  const index =
    table.column(POWER_KEY) ??
    table.quantity(POWER_KEY, 'MW', { hours: 1, whole: 1 }) ??
    table.fail(table.header, undefined, 'expected a column "mw", with a row for each plant and time');
  const rowOwners = table.rows.map((row) => {
    const name = table.text(row, idColumn);
    const bus = busColumn === undefined ? undefined : plants.buses.inCell(table, row, busColumn).id;
    const found = bus === undefined ? plants.find(name) : plants.at(bus, name || undefined);
    if (!found) return table.fail(row, idColumn, unknown(name));
    if (!PRINTABLE_ID.test(found.id)) table.fail(row, idColumn, 'this name is too long, or not printable');
    const plant = plants.named.get(found.id) ?? found;
    if (plant.bus !== (bus ?? plant.bus))
      table.fail(row, busColumn, `${quote(plant.id)} is at bus ${quote(plant.bus)}`);
    plants.named.set(plant.id, plant);
    return plant.id;
  });
  const stated = unitOfHeading(table.header.cells[index], POWER_KEY);
  return { columns: [{ index: takeOutput(table, index, stated, [...plants.named.values()], notes) }], rowOwners };
}

export function parseRenewables(file: TextFile, caseData: Case, options: LoadOptions, notes: Notes): RenewablesRecord {
  const table = Table.read(file, isTimedHeader, 'a column such as "hour", and one for each plant', options, notes);
  const plants = new Plants(caseData);
  const ownerColumns = [table.column(ID_KEY), table.column(BUS_KEY)];
  const timeColumns = takeTimeColumns(table);
  const layout = ownerColumns.some((column) => column !== undefined)
    ? longLayout(table, ownerColumns, plants, notes)
    : wideLayout(table, plants, notes);
  const rangeOf: SeriesLayout['rangeOf'] = (id = '') => ({
    ...POWER_RANGE,
    min: 0,
    whole: capacityMw(plants.named.get(id)),
  });
  const record = readSeries(table, timeColumns, { ...layout, rangeOf }, caseData.periodMinutes, options, notes);
  return { ...record, plants: plants.named };
}
