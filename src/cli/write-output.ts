import { batched, writeFileWhole } from '../cases/files/write-file.ts';

/** To the file, or with none to standard output. */
export function writeOutput(path: string | undefined, pieces: Iterable<string>): void {
  if (path !== undefined) {
    writeFileWhole(path, pieces);
    return;
  }
  for (const batch of batched(pieces)) {
    process.stdout.write(batch);
    if (process.stdout.errored) return;
  }
}
