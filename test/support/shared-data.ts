import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parse } from 'csv-parse/sync';

const root = resolve(process.env.HEATLINE_DATA ?? '../shared');

/** For `describe.skipIf(!hasSharedData)`: public data is not part of the repository. */
export const hasSharedData = existsSync(resolve(root, 'reference'));

export const sharedPath = (...parts: string[]): string => resolve(root, ...parts);

/** The rows of a reference table, or none where the data is absent. */
export function referenceRows(name: string): Record<string, string>[] {
  return hasSharedData ? parse(readFileSync(sharedPath('reference', name)), { columns: true }) : [];
}
