import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { readTextFile } from '../../../src/cases/files/read-text.ts';
import { checkNotAnInput, checkWritable, writeFileWhole } from '../../../src/cases/files/write-file.ts';
import { scratchFolder } from '../../support/cli.ts';
import { save } from './support.ts';

describe('reading text', () => {
  const text = 'Zürich – 5 €\nline two\n';
  const utf16 = (content) => Buffer.from(content, 'utf16le');

  test.each([
    ['UTF-8', Buffer.from(text)],
    ['a byte-order mark', Buffer.from(`\uFEFF${text}`)],
    ['UTF-16LE', utf16(`\uFEFF${text}`)],
    ['UTF-16BE', utf16(`\uFEFF${text}`).swap16()],
    ['UTF-16 with no mark', utf16(text)],
    ['Windows-1252', Buffer.from('Z\xfcrich \x96 5 \x80\nline two\n', 'latin1')],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['CR', Buffer.from(text.replaceAll('\n', '\r'))],
    ['gzip under another name', gzipSync(utf16(`\uFEFF${text}`))],
  ])('%s', (_, bytes) => expect(readTextFile(save('file.txt', bytes))).toBe(text));

  test.each([
    ['a workbook', Buffer.from('PK\x03\x04rest'), /save the sheet as CSV/],
    ['binary data', Buffer.from([1, 2, 0, 0, 3, 4, 5, 6]), /binary file/],
    ['cut gzip', gzipSync('x'.repeat(500)).subarray(0, 15), /damaged or cut short/],
    ['a large file', Buffer.alloc((1 << 20) + 1, 'x'), /larger than the limit of 1 MiB/],
    ['a gzip bomb', gzipSync(Buffer.alloc(4 << 20, 'x')), /unpacks to more than the limit of 1 MiB/],
  ])('refuses %s', (_, bytes, message) => expect(() => readTextFile(save('f', bytes), 1 << 20)).toThrow(message));

  test('names a missing file and a folder', () => {
    expect(() => readTextFile(join(scratchFolder(), 'gone.csv'))).toThrow(/gone.csv: no such file/);
    expect(() => readTextFile(scratchFolder())).toThrow(/it is a folder/);
  });
});

describe('writing whole', () => {
  test('a failure half way leaves the old file, and nothing beside it', () => {
    const path = save('out.txt', 'old');
    function* pieces() {
      yield 'x'.repeat(2 << 20);
      throw new Error('stopped');
    }
    expect(() => writeFileWhole(path, pieces())).toThrow('stopped');
    expect(readFileSync(path, 'utf8')).toBe('old');
    expect(readdirSync(dirname(path))).toEqual(['out.txt']);
  });

  test('writes through a link, and keeps the mode', () => {
    const path = save('out.txt', 'old');
    const link = join(dirname(path), 'link');
    chmodSync(path, 0o600);
    symlinkSync(path, link);
    writeFileWhole(link, ['a', 'b']);
    expect([readFileSync(path, 'utf8'), statSync(path).mode & 0o777]).toEqual(['ab', 0o600]);
    expect(lstatSync(link).isSymbolicLink()).toBe(true);
    expect(() => checkNotAnInput(link, [path])).toThrow(/also an input/);
  });

  test('refuses a folder, and a folder that is not there', () => {
    expect(() => checkWritable(scratchFolder())).toThrow(/it is a folder/);
    expect(() => checkWritable(join(scratchFolder(), 'no', 'out'))).toThrow(/there is no folder/);
  });
});
