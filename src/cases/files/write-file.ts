import { randomBytes } from 'node:crypto';
import {
  accessSync,
  constants,
  fchmodSync,
  fsyncSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../model/input-error.ts';
import { onFile, withDescriptor } from './system-error.ts';

const BATCH_CHARACTERS = 1 << 20;

/** Refuses a path that `writeFileWhole` could not write. Call it before long work. */
export function checkWritable(path: string): void {
  onFile(path, 'write', () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (existing?.isDirectory() || path.endsWith('/')) throw new InputError(`cannot write ${path}: it is a folder`);
    if (existing) accessSync(path, constants.W_OK);
    if (existing && !existing.isFile()) return;
    const folder = dirname(existing ? realpathSync(path) : path);
    if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory())
      throw new InputError(`cannot write ${path}: there is no folder ${folder}`);
    accessSync(folder, constants.W_OK);
  });
}

/** Refuses an output path that would replace one of the inputs. */
export function checkNotAnInput(path: string, inputs: readonly string[]): void {
  const identity = (file: string): string | undefined => {
    const status = onFile(file, 'read', () => statSync(file, { throwIfNoEntry: false, bigint: true }));
    return status?.isFile() ? `${status.dev}:${status.ino}` : undefined;
  };
  const output = identity(path);
  if (output !== undefined && inputs.some((input) => identity(input) === output))
    throw new InputError(`cannot write ${path}: it is also an input`);
}

/** Small pieces joined into few large ones, so that neither system calls nor memory grow with the output. */
export function* batched(content: string | Iterable<string>): Generator<string> {
  let batch = '';
  for (const piece of typeof content === 'string' ? [content] : content) {
    batch += piece;
    if (batch.length < BATCH_CHARACTERS) continue;
    yield batch;
    batch = '';
  }
  yield batch;
}

function writePieces(descriptor: number, content: string | Iterable<string>): void {
  for (const batch of batched(content)) writeFileSync(descriptor, batch);
}

/** Writes all of the content or leaves the path as it was. Pieces are joined with nothing between them. */
export function writeFileWhole(path: string, content: string | Iterable<string>): void {
  checkWritable(path);
  onFile(path, 'write', () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    // A pipe or a device cannot be replaced.
    if (existing && !existing.isFile()) return withDescriptor(path, 'w', (file) => writePieces(file, content));
    const target = existing ? realpathSync(path) : path;
    const draft = join(dirname(target), `.heatline-${randomBytes(6).toString('hex')}.tmp`);
    try {
      withDescriptor(draft, 'wx', (file) => {
        if (existing) fchmodSync(file, existing.mode);
        writePieces(file, content);
        fsyncSync(file);
      });
      renameSync(draft, target);
    } finally {
      rmSync(draft, { force: true });
    }
  });
}
