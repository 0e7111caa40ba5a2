import { dirname, join, resolve } from 'node:path';
import { InputError } from '../../../model/input-error.ts';
import { readPypsa } from '../pypsa/read-pypsa.ts';
import { readRtsGmlc } from '../rts-gmlc/read-rts-gmlc.ts';
import { findIn, isFolder, namesIn } from './paths.ts';
import type { FolderOptions, FolderReading } from './span.ts';

/** Where `bus.csv` lies, seen from each folder that people call RTS-GMLC. */
const SOURCE_DATA_PLACES = [[], ['SourceData'], ['RTS_Data', 'SourceData']];

function findSourceData(folder: string): string | undefined {
  const path = SOURCE_DATA_PLACES.map((parts) => findIn(folder, ...parts, 'bus.csv')).find(Boolean);
  return path && dirname(path);
}

/** Reads a system that is published as a folder of tables. Its files tell the format. */
export function readFolder(folder: string, options: FolderOptions): FolderReading {
  if (findIn(folder, 'buses.csv')) return readPypsa(folder, options);
  const sourceData = findSourceData(folder);
  if (sourceData) return readRtsGmlc(folder, sourceData, options);
  throw new InputError(`${folder} is a folder with neither PyPSA's buses.csv nor RTS-GMLC's SourceData/bus.csv`);
}

function tablesIn(folder: string, depth: number): string[] {
  return namesIn(folder).flatMap((name) => {
    if (/\.csv(\.gz)?$/i.test(name)) return join(folder, name);
    return depth > 0 ? tablesIn(join(folder, name), depth - 1) : [];
  });
}

/** The files that a case may be read from, so that no output replaces one. */
export function caseFiles(path: string): string[] {
  if (!isFolder(path)) return [path];
  const sourceData = findSourceData(path);
  if (!sourceData) return tablesIn(path, 0);
  const series = findIn(resolve(sourceData, '..'), 'timeseries_data_files');
  return [...tablesIn(sourceData, 0), ...(series ? tablesIn(series, 1) : [])];
}
