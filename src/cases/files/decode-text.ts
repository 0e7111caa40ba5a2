import { isUtf8 } from 'node:buffer';
import { InputError } from '../../model/input-error.ts';

// Bytes 0x80 to 0x9f. Some Node releases decode "windows-1252" as Latin-1, so we map them ourselves.
const WINDOWS_1252 = '€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008dŽ\u008f\u0090‘’“”•–—˜™š›œ\u009džŸ';

const NOT_TEXT: readonly (readonly [magicHex: string, advice: string])[] = [
  ['504b0304', 'a zip archive or an Excel workbook. Unpack it, or save the sheet as CSV'],
  ['d0cf11e0', 'an Excel workbook. Save the sheet as CSV'],
  ['4d41544c414220352e30', 'a binary MATLAB file. Save the case as .m with savecase'],
  ['fd377a585a00', 'xz-compressed. Unpack it: only gzip is read'],
  ['28b52ffd', 'zstd-compressed. Unpack it: only gzip is read'],
  ['fffe0000', 'UTF-32. Save it as UTF-8'],
  ['0000feff', 'UTF-32. Save it as UTF-8'],
];

/** By the byte-order mark, or else by the zero bytes that Latin letters have in UTF-16. */
function utf16Order(bytes: Buffer): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const pairs = Math.min(bytes.length >> 1, 256);
  const zeros = [0, 0];
  for (let index = 0; index < 2 * pairs; index++) if (bytes[index] === 0) zeros[index & 1]++;
  if (zeros[1] > pairs / 2 && zeros[0] === 0) return 'utf-16le';
  if (zeros[0] > pairs / 2 && zeros[1] === 0) return 'utf-16be';
  return undefined;
}

function decode(bytes: Buffer): string {
  const order = utf16Order(bytes);
  if (order) {
    const even = bytes.subarray(0, bytes.length & ~1);
    return (order === 'utf-16be' ? Buffer.from(even).swap16() : even).toString('utf16le');
  }
  if (isUtf8(bytes)) return bytes.toString('utf8');
  const unmarked = bytes.toString('hex', 0, 3) === 'efbbbf' ? bytes.subarray(3) : bytes;
  return unmarked.toString('latin1').replace(/[\x80-\x9f]/g, (char) => WINDOWS_1252[char.charCodeAt(0) - 0x80]);
}

/** Text with no byte-order mark and `\n` for every line ending, from UTF-8, UTF-16 or Windows-1252. */
export function decodeText(bytes: Buffer, fileName: string): string {
  const head = bytes.toString('hex', 0, 16);
  const binary = NOT_TEXT.find(([magicHex]) => head.startsWith(magicHex));
  if (binary) throw new InputError(`${fileName}: this file is ${binary[1]}`);
  let text = decode(bytes).replace(/^\uFEFF+/, '');
  if (text.includes('\0')) throw new InputError(`${fileName}: this is a binary file, not text`);
  // Old DOS programs end a file with Ctrl-Z.
  if (text.endsWith('\x1a')) text = text.slice(0, -1);
  return text.replace(/\r\r?\n|\r/g, '\n');
}
