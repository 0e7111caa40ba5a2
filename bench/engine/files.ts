import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { gunzipSync } from 'node:zlib';
import type { NamedProblem } from '../../src/engine/formats/named-problem.ts';
import { readProblem } from '../../src/engine/formats/read-problem.ts';
import { hasSharedData, referenceRows, sharedPath } from '../../test/support/shared-data.ts';

export interface Instance {
  readonly name: string;
  readonly file: string;
  readonly expected?: { readonly status: string; readonly objective: number };
}

export const nameOf = (file: string): string => basename(file).replace(/(\.mps|\.lp)?(\.gz)?$/, '');

/** As a minimisation, so that no solver's adapter needs to know the sense. */
export function readModelFile(file: string): NamedProblem {
  const bytes = readFileSync(file);
  return { ...readProblem((file.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString()), maximize: false };
}

export function referenceInstances(folder: string): Instance[] {
  if (!hasSharedData) throw new Error('The public data is missing: set HEATLINE_DATA to its folder.');
  return referenceRows('mps.csv')
    .filter((row) => row.file.startsWith(`${folder}/`))
    .map((row) => ({
      name: nameOf(row.file),
      file: sharedPath('data', row.file),
      expected: { status: row.status, objective: Number(row.objective) },
    }));
}
