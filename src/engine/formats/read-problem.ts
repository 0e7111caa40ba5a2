import { readLp } from './lp-reader.ts';
import { readMps } from './mps-reader.ts';
import type { NamedProblem } from './named-problem.ts';

/** Reads MPS or LP. The first line that is not an MPS comment tells which. */
export function readProblem(text: string): NamedProblem {
  const firstLine = /^[^\S\r\n]*([^\s*].{0,8})/m.exec(text)?.[1] ?? '';
  return /^(?:\\|min|max|\/\*)/i.test(firstLine) ? readLp(text) : readMps(text);
}
