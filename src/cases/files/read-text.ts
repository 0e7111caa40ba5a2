import { fstatSync, readSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { InputError } from '../../model/input-error.ts';
import { decodeText } from './decode-text.ts';
import { onFile, withDescriptor } from './system-error.ts';

const MIB = 1 << 20;

/** For a file, and again for what gzip unpacks from it. */
const MAX_FILE_BYTES = 256 * MIB;

function tooLarge(path: string, what: string, maxBytes: number): InputError {
  return new InputError(`${path}: ${what} the limit of ${maxBytes / MIB} MiB`);
}

/** A pipe has no size beforehand, so the limit is also checked as it is read. */
function readBytes(path: string, maxBytes: number): Buffer {
  return withDescriptor(path, 'r', (descriptor) => {
    if (fstatSync(descriptor).size > maxBytes) throw tooLarge(path, 'the file is larger than', maxBytes);
    const chunks: Buffer[] = [];
    const buffer = Buffer.allocUnsafe(MIB);
    let total = 0;
    for (let count = readSync(descriptor, buffer); count > 0; count = readSync(descriptor, buffer)) {
      total += count;
      if (total > maxBytes) throw tooLarge(path, 'the file is larger than', maxBytes);
      chunks.push(Buffer.from(buffer.subarray(0, count)));
    }
    return Buffer.concat(chunks, total);
  });
}

function unpack(bytes: Buffer, path: string, maxBytes: number): Buffer {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength: maxBytes, chunkSize: MIB });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(path, 'the file unpacks to more than', maxBytes);
    throw new InputError(`${path}: the gzip data is damaged or cut short (${message})`);
  }
}

/** A user's file as text with `\n` line endings. Gzip and the encoding are told from the content. */
export function readTextFile(path: string, maxBytes: number = MAX_FILE_BYTES): string {
  const bytes = onFile(path, 'read', () => readBytes(path, maxBytes));
  return decodeText(unpack(bytes, path, maxBytes), path);
}
