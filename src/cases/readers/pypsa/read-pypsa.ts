import { basename, join, resolve } from 'node:path';
import { InputError, quote } from '../../../model/input-error.ts';
import { readTextFile } from '../../files/read-text.ts';
import { MAX_TABLE_BYTES, splitRows } from '../../tables/split-rows.ts';
import { hasHeading, Table } from '../../tables/table.ts';
import { findIn, namesIn } from '../folder/paths.ts';
import { FolderImport } from '../folder/sheet.ts';
import { chooseSpan, type FolderOptions, type FolderReading } from '../folder/span.ts';
import { BASE_MVA } from '../instance-import.ts';
import { nonEmpty } from '../notes.ts';
import { readLines, readLinks, readTransformers } from './branches.ts';
import { addLoads, addShunts, readBuses } from './buses.ts';
import { Components, joinKinds, type PypsaFolder } from './components.ts';
import { readGenerators } from './generators.ts';
import { Snapshots } from './snapshots.ts';
import { readStorageUnits, readStores } from './storage.ts';

const WGS84 = 4326;
/** The tables that are read, and those that hold only labels or results. */
const KNOWN_TABLES = new Set([
  ...['network', 'snapshots', 'buses', 'loads', 'shunt_impedances', 'lines', 'line_types', 'transformers'],
  ...['transformer_types', 'links', 'generators', 'storage_units', 'stores', 'global_constraints'],
  ...['carriers', 'shapes', 'sub_networks', 'investment_periods'],
]);
const REFUSED_TABLES = new Set(['scenarios', 'processes']);

function checkTables({ folder, warnings }: FolderImport): void {
  for (const name of namesIn(folder)) {
    const kind = /^([^-]+)(-.*)?\.csv(\.gz)?$/.exec(name.toLowerCase())?.[1];
    if (kind === undefined || KNOWN_TABLES.has(kind)) continue;
    if (REFUSED_TABLES.has(kind)) throw new InputError(`${join(folder, name)}: ${kind} cannot be modelled`);
    warnings.add('These files are not used', quote(name));
  }
}

/** The one row of `network.csv`, whose name may be empty. */
function readHeading(folder: string, options: FolderOptions): { name: string; srid: number } {
  const path = findIn(folder, 'network.csv');
  const split = path && splitRows(readTextFile(path, MAX_TABLE_BYTES), path, (cells) => hasHeading(cells, /^name$/));
  const name = basename(resolve(folder));
  if (!split || split.rows.length === 0) return { name, srid: WGS84 };
  const [table, [row]] = [new Table(path, split, options), split.rows];
  return {
    name: table.text(row, table.column(/^name$/)) || name,
    srid: table.number(row, table.column(/^srid$/)) ?? WGS84,
  };
}

function checkGlobalConstraints(folder: PypsaFolder): void {
  const constraints = new Components(folder, 'global_constraints');
  for (const entry of constraints.entries) {
    if (!entry.text('type').includes('expansion')) constraints.refuse(entry, 'it limits the sum over all snapshots');
    folder.result.warnings.add('Limits on expansion have no effect', quote(entry.id));
  }
}

/** Reads what PyPSA's `export_to_csv_folder` writes, as the problem that its `optimize` solves. */
export function readPypsa(path: string, options: FolderOptions): FolderReading {
  const result = new FolderImport(path);
  checkTables(result);
  const { name, srid } = readHeading(path, options);
  const snapshots = new Snapshots(path, options);
  const isSnapshot = snapshots.span.periods === 1 && snapshots.span.startMinutes === undefined;
  const span = chooseSpan(snapshots.span, isSnapshot ? {} : options, result);
  const folder: PypsaFolder = { result, options, snapshots, span, buses: new Map() };
  checkGlobalConstraints(folder);
  const otherCarriers = readBuses(folder, srid === WGS84);
  addLoads(folder);
  addShunts(folder);
  const branches = joinKinds(readLines(folder, otherCarriers), readTransformers(folder), 'transformer');
  const { units, renewables } = readGenerators(folder);
  const reading = result.finish({
    name,
    source: 'PyPSA CSV folder',
    baseMva: BASE_MVA,
    periods: span.periods,
    periodMinutes: span.periodMinutes,
    buses: [...folder.buses.values()],
    branches,
    units,
    renewables: nonEmpty(renewables),
    storage: nonEmpty(joinKinds(readStorageUnits(folder), readStores(folder), 'store')),
    dcLines: nonEmpty(readLinks(folder)),
  });
  return { ...reading, span: isSnapshot ? undefined : span };
}
