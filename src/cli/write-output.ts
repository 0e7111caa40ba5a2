import { fstatSync, writeFileSync } from 'node:fs';
import { batched, writeFileWhole } from '../cases/files/write-file.ts';
import { EXIT } from './exit-codes.ts';

const STANDARD_OUTPUT = 1;
let hasFailed = false;

/** The files asked for are still written. A reader that has had enough, such as `head`, is no failure. */
export function onOutputError(error: NodeJS.ErrnoException): void {
  if (hasFailed || error.code === 'EPIPE') return;
  hasFailed = true;
  process.stderr.write(`error: cannot write to standard output: ${error.message}\n`);
  process.on('exit', () => {
    process.exitCode = EXIT.badInput;
  });
}

/** All of standard output goes through here: on a file, Node's own stream takes a short write for a whole one. */
export function print(text: string): void {
  if (hasFailed) return;
  try {
    if (fstatSync(STANDARD_OUTPUT).isFile()) writeFileSync(STANDARD_OUTPUT, text);
    else process.stdout.write(text);
  } catch (error) {
    onOutputError(error as NodeJS.ErrnoException);
  }
}

/** To the file, or with none to standard output. */
export function writeOutput(path: string | undefined, pieces: Iterable<string>): void {
  if (path !== undefined) {
    writeFileWhole(path, pieces);
    return;
  }
  for (const batch of batched(pieces)) {
    print(batch);
    if (hasFailed || process.stdout.errored) return;
  }
}
