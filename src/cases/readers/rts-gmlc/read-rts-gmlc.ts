import { basename, resolve } from 'node:path';
import { InputError } from '../../../model/input-error.ts';
import { DAY_MINUTES } from '../../tables/dates.ts';
import { findIn } from '../folder/paths.ts';
import { type Entry, FolderImport, Sheet } from '../folder/sheet.ts';
import type { FolderOptions, FolderReading } from '../folder/span.ts';
import { BASE_MVA } from '../instance-import.ts';
import { nonEmpty } from '../notes.ts';
import { DayAheadSeries } from './day-ahead.ts';
import { kindOf, readRenewable, readStorage, readUnit } from './generators.ts';
import { readBranch, readBuses, readDcLine } from './network.ts';
import { listIn, readProducts } from './reserves.ts';

function periodMinutesOf(resolution: Entry | undefined): number {
  const minutes = (resolution?.number('DAY_AHEAD', { min: 60 }) ?? 3600) / 60;
  if (!Number.isInteger(minutes) || DAY_MINUTES % minutes !== 0)
    resolution?.fail('DAY_AHEAD', 'must be whole minutes that divide a day');
  return minutes;
}

/** Reads the tables in `sourceData`, and the day-ahead series that they point to. */
export function readRtsGmlc(folder: string, sourceData: string, options: FolderOptions): FolderReading {
  const result = new FolderImport(folder);
  const optional = (name: string, idHeading: string): Sheet | undefined => {
    const path = findIn(sourceData, name);
    return path === undefined ? undefined : new Sheet(path, idHeading, options);
  };
  const required = (name: string, idHeading: string): Sheet => {
    const sheet = optional(name, idHeading);
    if (!sheet) throw new InputError(`${sourceData}: there is no ${name}`);
    return sheet;
  };

  const settings = optional('simulation_objects.csv', 'Simulation_Parameters')?.distinct() ?? [];
  const setting = (name: string): Entry | undefined => settings.find(({ id }) => id === name);
  const pointers = required('timeseries_pointers.csv', 'Object');
  const series = new DayAheadSeries(
    pointers,
    sourceData,
    periodMinutesOf(setting('Period_Resolution')),
    options,
    result,
  );

  const busEntries = required('bus.csv', 'Bus ID').require('Area').distinct();
  const buses = readBuses(busEntries, series, result);
  const areas = new Map(busEntries.map((entry) => [entry.id, entry.text('Area')]));
  const branches = required('branch.csv', 'UID')
    .distinct()
    .map((entry) => readBranch(entry, result));
  const dcLines = (optional('dc_branch.csv', 'UID')?.distinct() ?? []).map((entry) => readDcLine(entry, result));

  const scheduled = setting('Reserve_Products')?.text('DAY_AHEAD');
  const reserves = optional('reserves.csv', 'Reserve Product')?.require(
    'Eligible Regions',
    'Eligible Device SubCategories',
  );
  const products = readProducts(reserves?.distinct() ?? [], scheduled ? listIn(scheduled) : undefined, series, result);
  const servedBy = (entry: Entry): string[] =>
    products
      .filter(
        (product) =>
          product.areas.includes(entry.among('Bus ID', areas, 'bus')) &&
          product.categories.includes(entry.text('Category')),
      )
      .map(({ reserve }) => reserve.id);

  const heads = optional('storage.csv', 'GEN UID')?.entries.filter(
    (entry) => entry.text('position').toLowerCase() !== 'tail',
  );
  const sources = { result, series, reservoirs: new Map(heads?.map((entry) => [entry.id, entry])) };
  const generators = required('gen.csv', 'GEN UID').require('Bus ID', 'Category').distinct();
  const ofKind = (kind: ReturnType<typeof kindOf>): Entry[] => generators.filter((entry) => kindOf(entry) === kind);
  const units = ofKind('unit').map((entry) => readUnit(entry, servedBy(entry), sources));
  const renewables = ofKind('renewable').map((entry) => readRenewable(entry, sources));
  const storage = ofKind('storage').map((entry) => readStorage(entry, sources));
  series.refuseUntaken();

  const { span } = series;
  const reading = result.finish({
    name: basename(resolve(folder)),
    source: 'RTS-GMLC folder',
    baseMva: BASE_MVA,
    periods: span.periods,
    periodMinutes: span.periodMinutes,
    buses,
    branches,
    units,
    renewables: nonEmpty(renewables),
    storage: nonEmpty(storage),
    dcLines: nonEmpty(dcLines),
    reserves: nonEmpty(products.map(({ reserve }) => reserve)),
  });
  return { ...reading, span };
}
