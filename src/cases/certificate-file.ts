// A certificate as JSON Lines: one operating point a line.

import { closeSync, openSync, readSync } from 'node:fs';
import type { Certificate, OperatingPoint } from '../model/certificate.ts';
import { InputError } from '../model/input-error.ts';
import { STAGES } from '../model/response.ts';
import { decodeText } from './files/decode-text.ts';
import { readTextFile } from './files/read-text.ts';
import { onFile } from './files/system-error.ts';
import { describeValue, isRecord } from './schema/fault.ts';

const CHUNK_BYTES = 1 << 20;
const MAX_LINE_BYTES = 32 << 20;
const [LINE_FEED, CARRIAGE_RETURN] = [0x0a, 0x0d];
const LISTS = ['unitMw', 'unitMvar', 'voltagePu', 'angleDeg'] as const;

/** Even across a branch of 1e-6 p.u., the last digit of a voltage or an angle is worth only 0.001 MW. */
const FINE = 1e11;
const COARSE = 1e6;

function rounded(values: ArrayLike<number>, scale: number): number[] {
  const list = new Array<number>(values.length);
  for (let index = 0; index < list.length; index++) list[index] = Math.round(values[index] * scale) / scale;
  return list;
}

/** Each line ends with its newline. */
export function* certificateLines(certificate: Certificate): Generator<string> {
  for (const { contingency, period, stage, unitMw, unitMvar, voltagePu, angleDeg, cosine } of certificate) {
    const point = {
      contingency,
      period,
      stage,
      unitMw: rounded(unitMw, COARSE),
      unitMvar: rounded(unitMvar, COARSE),
      voltagePu: rounded(voltagePu, FINE),
      angleDeg: rounded(angleDeg, FINE),
      cosine: cosine && rounded(cosine, FINE),
    };
    yield `${JSON.stringify(point)}\n`;
  }
}

/** Gzip and UTF-16 cannot be cut at line ends, so they are read whole. */
function isPlain(head: Buffer): boolean {
  return !(head[0] === 0x1f && head[1] === 0x8b) && !head.subarray(0, 8).includes(0);
}

/** The file's text in pieces that each end at a line's end. */
function* textPieces(path: string): Generator<string> {
  const descriptor = onFile(path, 'read', () => openSync(path, 'r'));
  try {
    let held: Buffer[] = [];
    let heldBytes = 0;
    for (let first = true; ; first = false) {
      const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
      const chunk = buffer.subarray(
        0,
        onFile(path, 'read', () => readSync(descriptor, buffer)),
      );
      if (first && !isPlain(chunk)) return yield readTextFile(path);
      if (chunk.length === 0) return yield decodeText(Buffer.concat(held), path);
      const end = chunk.lastIndexOf(LINE_FEED) + 1 || chunk.subarray(0, -1).lastIndexOf(CARRIAGE_RETURN) + 1;
      if (end > 0) {
        yield decodeText(Buffer.concat([...held, chunk.subarray(0, end)]), path);
        [held, heldBytes] = [[], 0];
      }
      held.push(chunk.subarray(end));
      heldBytes += chunk.length - end;
      if (heldBytes > MAX_LINE_BYTES)
        throw new InputError(`${path}: a line is longer than the limit of ${MAX_LINE_BYTES >> 20} MiB`);
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Whether the numbers are right, and as many as the case needs, is for the audit to say. */
function parsePoint(line: string, place: string): OperatingPoint {
  const refuse = (cause: string): never => {
    throw new InputError(`${place}: ${cause}`);
  };
  let point: unknown;
  try {
    point = JSON.parse(line);
  } catch {
    if (/[[,:]\s*-?(NaN|Infinity)\b/.test(line)) refuse('malformed JSON: it has no NaN or Infinity');
    refuse('malformed JSON. A certificate has one whole JSON object on each line');
  }
  if (!isRecord(point)) return refuse(`expected an operating point, but found ${describeValue(point)}`);
  const expect = (key: string, holds: (value: unknown) => boolean, what: string): void => {
    if (point[key] === undefined) refuse(`"${key}" is required, but is missing`);
    if (!holds(point[key])) refuse(`"${key}" must be ${what}, but is ${describeValue(point[key])}`);
  };
  expect('contingency', (value) => value === null || typeof value === 'string', 'an id in quotes, or null');
  expect('period', Number.isInteger, 'a whole number');
  if (point.stage !== undefined)
    expect('stage', (value) => STAGES.some((stage) => stage === value), '"immediate" or "lasting"');
  for (const key of point.cosine === undefined ? LISTS : [...LISTS, 'cosine']) {
    expect(key, Array.isArray, 'a list');
    // JSON writers put null for NaN.
    const wrong = (point[key] as unknown[]).find((value) => value !== null && typeof value !== 'number');
    if (wrong !== undefined) refuse(`"${key}" must hold numbers, but holds ${describeValue(wrong)}`);
  }
  return point as unknown as OperatingPoint;
}

/** Reads the file anew, a piece at a time, whenever it is iterated. A line that is no point throws an InputError. */
export function readCertificateFile(path: string): Certificate {
  return {
    *[Symbol.iterator](): Iterator<OperatingPoint> {
      let lineNumber = 0;
      for (const piece of textPieces(path)) {
        for (const line of piece.replace(/\n$/, '').split('\n')) {
          lineNumber++;
          if (line.trim() !== '') yield parsePoint(line, `${path}, line ${lineNumber}`);
        }
      }
    },
  };
}
