import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { onFile } from '../../files/system-error.ts';

export function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

export function namesIn(folder: string): string[] {
  return isFolder(folder) ? onFile(folder, 'read', () => readdirSync(folder)).sort() : [];
}

/** The path of what lies under a folder, in any letter case, and perhaps gzipped. `..` names nothing. */
export function findIn(folder: string, ...parts: string[]): string | undefined {
  let path = folder;
  for (const part of parts) {
    const names = namesIn(path);
    const isAlike = (name: string): boolean => name.toLowerCase().replace(/\.gz$/, '') === part.toLowerCase();
    const name = names.includes(part) ? part : names.find(isAlike);
    if (name === undefined) return undefined;
    path = join(path, name);
  }
  return path;
}
