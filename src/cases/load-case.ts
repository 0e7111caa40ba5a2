import { existsSync } from 'node:fs';
import type { Case } from '../model/case.ts';
import { assemble, type Network } from './assembly/assemble.ts';
import { Notes } from './assembly/notes.ts';
import { readTextFile } from './files/read-text.ts';
import type { LoadOptions } from './load-options.ts';
import { weatherArguments } from './weather/read-weather.ts';

export type { LoadOptions };

export interface LoadedCase {
  readonly case: Case;
  /** What the files hold that has no effect or looks wrong. The case's `assumptions` repeat them. */
  readonly warnings: string[];
}

export interface LoadNeeds {
  /** False for work that does not look at costs, so that a network without them loads. */
  readonly costs?: boolean;
}

function readNetwork(source: string, _needs: LoadNeeds, _notes: Notes): Network {
  const path = existsSync(source) ? source : `src/cases/bundled/${source}.json`;
  return { grid: JSON.parse(readTextFile(path)), fileName: source, needsCosts: false };
}

/** Reads a case, a network file or a bundled case, and completes it from the files that the options name. */
export function loadCase(pathOrBundledName: string, options: LoadOptions = {}, needs: LoadNeeds = {}): LoadedCase {
  const notes = new Notes();
  const network = readNetwork(pathOrBundledName, needs, notes);
  const { grid } = network;
  assemble(network, options, notes);
  const isOutdated = (text: string): boolean => weatherArguments(options).length > 0 && text.startsWith('Weather: ');
  const earlier = (grid.assumptions ?? []).filter((text) => !isOutdated(text));
  const assumptions = [...new Set([...earlier, ...notes.assumptions, ...notes.warnings])];
  if (assumptions.length > 0) grid.assumptions = assumptions;
  return { case: grid, warnings: [...notes.warnings] };
}
