import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Progress } from '../../benders/api.ts';
import { onFile } from '../../cases/files/system-error.ts';

/**
 * Writes a JSON line for each pass as it ends, so that a run can be watched. An older file stays until the first pass,
 * and so outlives a run that is refused.
 */
export function traceWriter(path: string): (progress: Progress) => void {
  let started = false;
  return (progress: Progress): void =>
    onFile(path, 'write', () => {
      // It may be inside the folder of --out.
      if (!started) mkdirSync(dirname(path), { recursive: true });
      (started ? appendFileSync : writeFileSync)(path, `${JSON.stringify(progress)}\n`);
      started = true;
    });
}
