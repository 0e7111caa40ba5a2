import { existsSync } from 'node:fs';
import type { Case } from '../model/case.ts';
import { withContingencies } from '../model/contingencies.ts';
import { InputError } from '../model/input-error.ts';
import { afterSchedule } from './after-schedule.ts';
import { assemble, type Network } from './assembly/assemble.ts';
import { Notes, type Topic, withoutTopics } from './assembly/notes.ts';
import { BUNDLED_CASE_NAMES, bundledCase } from './bundled.ts';
import { readTextFile } from './files/read-text.ts';
import { applyLists, contingencyFile, contingencySetOf } from './lists/apply-lists.ts';
import type { LoadOptions } from './load-options.ts';
import { isFolder } from './readers/folder/paths.ts';
import { readFolder } from './readers/folder/read-folder.ts';
import type { FolderReading } from './readers/folder/span.ts';
import { readCaseText } from './readers/read-case.ts';
import { parseCase } from './schema.ts';
import { weatherArguments } from './weather/read-weather.ts';
import type { Clock } from './weather/window.ts';

export type { LoadOptions };

export interface LoadedCase {
  readonly case: Case;
  /** What the files hold that has no effect or looks wrong. The case's `assumptions` repeat them. */
  readonly warnings: string[];
}

export interface LoadNeeds {
  /** False for work that does not look at costs, so that a network without them loads. */
  readonly costs?: boolean;
  /** True lets `hours` end early, with the series of a system's folder. */
  readonly endsWithSeries?: boolean;
}

function readNetwork(source: string, options: LoadOptions, needs: LoadNeeds, notes: Notes): Network {
  const isFile = existsSync(source) && !isFolder(source);
  const bundled = isFile ? undefined : bundledCase(source);
  if (bundled) return { caseData: bundled, fileName: source, needsCosts: false };
  if (!existsSync(source) && !/[./\\]/.test(source))
    throw new InputError(`${source}: no such file, and the bundled cases are ${BUNDLED_CASE_NAMES.join(', ')}`);
  const reading: FolderReading = isFolder(source)
    ? readFolder(source, { ...options, endsWithSeries: needs.endsWithSeries })
    : readCaseText(readTextFile(source), source);
  for (const warning of reading.warnings) notes.warn(warning);
  return {
    caseData: reading.case,
    fileName: source,
    needsCosts: reading.needsCosts && needs.costs !== false,
    span: reading.span,
    leftOut: reading.leftOut,
  };
}

/** The clock also serves where the case can have no `start`: with no year, or no UTC offset. */
export function loadCaseAndClock(
  pathOrBundledName: string,
  options: LoadOptions,
  needs: LoadNeeds,
): LoadedCase & { readonly clock?: Clock } {
  const notes = new Notes();
  const network = readNetwork(pathOrBundledName, options, needs, notes);
  const { caseData } = network;
  const clock = assemble(network, options, notes);
  applyLists(caseData, network.leftOut, options, notes);
  const set = contingencySetOf(options.contingencies) ?? 'case';
  const hasWeather = weatherArguments(options).length > 0;
  const replaced: Topic[] = hasWeather ? ['Weather'] : [];
  if (set !== 'case' || contingencyFile(options) !== undefined) replaced.push('Outages');
  if (options.monitor !== undefined) replaced.push('Monitoring');
  if (options.after !== undefined)
    notes.assume(
      `Horizon: units, storage and conductors start as ${options.after} ends, whatever else is said of their start.`,
    );
  const earlier = withoutTopics(caseData.assumptions ?? [], replaced);
  const assumptions = [...new Set([...earlier, ...notes.assumptions, ...notes.warnings])];
  if (assumptions.length > 0) caseData.assumptions = assumptions;
  const tables = [
    options.load,
    options.renewables,
    options.lines,
    options.buses,
    options.routes,
    options.units,
    network.span ? undefined : options.hours,
    options.staticWeather,
    contingencyFile(options),
  ];
  const isChanged = hasWeather || tables.some((table) => table !== undefined);
  const checked = isChanged ? parseCase(caseData, `${pathOrBundledName}, with the other files`) : caseData;
  const started = options.after === undefined ? checked : afterSchedule(checked, options.after);
  return { case: withContingencies(started, set), warnings: [...notes.warnings], clock };
}

/** Reads a case, a network file or a bundled case, and completes it from the files that the options name. */
export function loadCase(pathOrBundledName: string, options: LoadOptions = {}, needs: LoadNeeds = {}): LoadedCase {
  const { clock: _, ...loaded } = loadCaseAndClock(pathOrBundledName, options, needs);
  return loaded;
}
