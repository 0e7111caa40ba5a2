import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { onFile } from '../../cases/files/system-error.ts';
import { checkNotAnInput, checkWritable } from '../../cases/files/write-file.ts';
import { InputError } from '../../model/input-error.ts';

/** A flag, and the file that it will write where it was given. */
export type Output = readonly [flag: string, path: string | undefined];

/** Refuses a folder that does not exist and could not be made. It makes nothing. */
export function checkFolder(folder: string): void {
  onFile(folder, 'write', () => {
    let nearest = resolve(folder);
    while (!existsSync(nearest)) nearest = dirname(nearest);
    if (!statSync(nearest).isDirectory()) throw new InputError(`cannot write in ${folder}: ${nearest} is not a folder`);
    accessSync(nearest, constants.W_OK);
  });
}

/**
 * Refuses, before any long work, an output that could not be written or that would replace an input or another output.
 * `newFolder` is one that the command will make.
 */
export function checkOutputs(outputs: readonly Output[], inputs: readonly string[], newFolder?: string): void {
  const folderToCome = newFolder !== undefined && !existsSync(newFolder) ? resolve(newFolder) : undefined;
  const writers = new Map<string, string>(folderToCome ? [[folderToCome, '--out']] : []);
  for (const [flag, path] of outputs) {
    if (path === undefined) continue;
    if (dirname(resolve(path)) !== folderToCome) checkWritable(path);
    checkNotAnInput(path, inputs);
    const earlier = writers.get(resolve(path));
    const isDevice = statSync(path, { throwIfNoEntry: false })?.isFile() === false;
    if (earlier && !isDevice) throw new InputError(`${earlier} and ${flag} would both write ${path}`);
    writers.set(resolve(path), flag);
  }
}
