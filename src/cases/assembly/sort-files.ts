// Tells the files of `heatline import` apart by their content.
import { existsSync, statSync } from 'node:fs';
import { InputError } from '../../model/input-error.ts';
import { readTextFile } from '../files/read-text.ts';
import { contingencyFile } from '../lists/apply-lists.ts';
import { isChangeTable } from '../lists/change-table.ts';
import { CON_SIGN } from '../lists/psse-con.ts';
import { MON_SIGN } from '../lists/psse-mon.ts';
import type { LoadOptions } from '../load-options.ts';
import { isFolder } from '../readers/folder/paths.ts';
import { caseFiles } from '../readers/folder/read-folder.ts';
import { isLinesFile } from '../tables/lines-table.ts';
import { isLoadFile, isTimedFile } from '../tables/load-table.ts';
import { isUnitsFile } from '../tables/units-table.ts';
import { isWeatherJson } from '../weather/formats/json.ts';
import { isWeatherFile } from '../weather/formats/read-sheets.ts';
import { isBusesFile } from '../weather/places/buses-table.ts';
import { isGeoJson } from '../weather/places/geojson.ts';
import { splitWeatherArgument, weatherArguments } from '../weather/read-weather.ts';

type FileKind = 'network' | 'weather' | 'load' | 'lines' | 'units' | 'buses' | 'routes' | 'contingencies' | 'monitor';

/** JSON, MATPOWER and PSS/E RAW. Their comments can look like the header of a table. */
const NETWORK_SIGNS = [
  /^\s*\{/,
  /^[ \t]*(function\b|\w+\.(bus|baseMVA)[ \t]*=)/m,
  /^\s*(@!|[01] *, *[\d.]+ *(, *[23]\d\b|\/ *PSS))/,
];

function kindOf(argument: string): FileKind {
  if (splitWeatherArgument(argument).station !== undefined) return 'weather';
  // A bundled case has no file.
  if (!existsSync(argument) && !/[./\\]/.test(argument)) return 'network';
  if (isFolder(argument)) return 'network';
  const text = readTextFile(argument);
  if (!statSync(argument).isFile())
    throw new InputError(`${argument} is a pipe, which cannot be read twice. Give a file, or a table with its flag`);
  if (isChangeTable(text)) return 'contingencies';
  if (isWeatherJson(text)) return 'weather';
  if (isGeoJson(text)) return text.includes('LineString') ? 'routes' : 'buses';
  if (NETWORK_SIGNS.some((sign) => sign.test(text))) return 'network';
  if (MON_SIGN.test(text)) return 'monitor';
  if (CON_SIGN.test(text)) return 'contingencies';
  if (isUnitsFile(text)) return 'units';
  if (isBusesFile(text) && !isWeatherFile(text)) return 'buses';
  if (isLinesFile(text)) return 'lines';
  const [isWeather, isLoad] = [isWeatherFile(text), isLoadFile(text)];
  if (isWeather && isLoad)
    throw new InputError(`${argument} has columns of both weather and load. Give it as --weather, --load or both`);
  if (isWeather) return 'weather';
  return isLoad || isTimedFile(text) ? 'load' : 'network';
}

/** The network among the files, and the options with the other files added. */
export function sortFiles(files: readonly string[], options: LoadOptions): { network: string; options: LoadOptions } {
  const single: Partial<Record<FileKind, string>> = {
    load: options.load,
    lines: options.lines,
    units: options.units,
    buses: options.buses,
    routes: options.routes,
    contingencies: contingencyFile(options),
    monitor: options.monitor,
  };
  const weather: string[] = [];
  for (const file of files) {
    const kind = kindOf(file);
    if (kind === 'weather') weather.push(file);
    else if (single[kind] === undefined) single[kind] = file;
    else if (kind !== 'network') throw new InputError(`${single[kind]} and ${file} are both ${kind} files. Give one`);
    else
      throw new InputError(
        `neither ${single.network} nor ${file} has the header of a weather, load, lines or units table, and only one can be the network. Give a table with its flag to see what it lacks`,
      );
  }
  const { network, contingencies = options.contingencies, ...others } = single;
  if (network === undefined)
    throw new InputError('none of the files is a network: give a MATPOWER, PSS/E RAW or JSON file too');
  return {
    network,
    options: { ...options, ...others, contingencies, weather: [...weather, ...weatherArguments(options)] },
  };
}

export function inputFiles(network: string | undefined, options: LoadOptions & { calibration?: string }): string[] {
  const weather = weatherArguments(options).map((argument) => splitWeatherArgument(argument).path);
  const own = network === undefined ? [] : caseFiles(network);
  return [
    ...own,
    contingencyFile(options),
    options.monitor,
    options.load,
    options.renewables,
    options.lines,
    options.units,
    options.buses,
    options.routes,
    options.calibration,
    options.after,
    ...weather,
  ].filter((path) => path !== undefined);
}
