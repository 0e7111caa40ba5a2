import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readProblem } from '../../../src/engine/formats/read-problem.ts';
import { ModelError } from '../../../src/engine/model-error.ts';
import { LP, MPS } from './samples.ts';

const SQUARES = 'min\n x - 3 + [ 2 x^2 + y * y ] / 2\nst\n -inf <= x + y <= 4\nbounds\n y free\nend';
const INSERTS = [
  '',
  '\n',
  ' ',
  'NaN',
  'inf',
  '-inf',
  '1e999',
  '-1e30',
  '-',
  '[',
  ']',
  ':',
  '<=',
  '=',
  '$',
  '\0',
  'RHS',
  'RANGES',
  'End',
];

function isSound({ problem }) {
  const finite = [problem.offset, ...problem.cost, ...problem.entryValue, ...(problem.quadratic ?? [])];
  return (
    finite.every(Number.isFinite) &&
    [...problem.columnLower, ...problem.rowLower].every((bound) => bound < Infinity) &&
    [...problem.columnUpper, ...problem.rowUpper].every((bound) => bound > -Infinity) &&
    problem.entryColumn.every((column) => column < problem.columnCount)
  );
}

it.each([
  ['MPS', MPS],
  ['LP', LP],
  ['quadratic LP', SQUARES],
])('a damaged %s file ends in a sound model or an error with its line', (_, sample) => {
  const pieces = sample.split(/(\s+)/);
  const edit = fc.tuple(fc.nat(pieces.length - 1), fc.constantFrom(...INSERTS, ...pieces));
  const outcomes = new Set();
  for (const edits of fc.sample(fc.array(edit, { minLength: 1, maxLength: 3 }), { seed: 738, numRuns: 3000 })) {
    const text = edits.reduce((damaged, [at, piece]) => damaged.with(at, piece), pieces).join('');
    let sound = false;
    try {
      sound = isSound(readProblem(text));
      outcomes.add('read');
    } catch (error) {
      sound = error instanceof ModelError && error.line >= 1 && error.line <= text.split('\n').length;
      outcomes.add('refused');
    }
    expect(sound, text).toBe(true);
  }
  expect(outcomes.size).toBe(2);
});

it.each([
  ['digits', `ROWS\n N o\nCOLUMNS\n x o ${'1'.repeat(1e6)}x\nENDATA`],
  ['blanks', `${' '.repeat(1e6)}x`],
  ['signs', `min\n${'- '.repeat(1e5)}`],
  ['brackets', `min\n x${'['.repeat(1e6)}`],
])('refuses a huge run of %s with a short message', (_, text) => {
  expect(() => readProblem(text)).toThrow(/^line \d: .{10,200}$/);
});
