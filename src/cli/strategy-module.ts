import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { StrategySource } from '../benders/cuts/strategy.ts';
import { readTextFile } from '../cases/files/read-text.ts';
import { InputError } from '../model/input-error.ts';

/** No built-in strategy has a dot or a slash in its name. */
export function isModulePath(cuts: string): boolean {
  return /[./\\]/.test(cuts);
}

/** What `--cuts` names: a built-in strategy, or the default export of a module. */
export async function strategyFromFlag(cuts: string | undefined): Promise<string | StrategySource | undefined> {
  if (cuts === undefined || !isModulePath(cuts)) return cuts;
  // Node's own message for a missing module would name our bundle as the importer.
  readTextFile(cuts);
  const loaded = await import(pathToFileURL(resolve(cuts)).href).catch((error: unknown) => {
    throw new InputError(`${cuts}: the cut strategy failed to load: ${error}`, { cause: error });
  });
  if (!['object', 'function'].includes(typeof loaded.default) || loaded.default === null)
    throw new InputError(`${cuts}: the default export must be a cut strategy, or a function that makes one`);
  return loaded.default;
}
