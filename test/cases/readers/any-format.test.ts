import { readdirSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { bundledCase } from '../../../src/cases/bundled.ts';
import { readTextFile } from '../../../src/cases/files/read-text.ts';
import { readCaseText } from '../../../src/cases/readers/read-case.ts';
import { InputError } from '../../../src/model/input-error.ts';
import { hasSharedData, sharedPath } from '../../support/shared-data.ts';
import { fixtureText } from './fixture.ts';

const CONVERSION = 'define_constants;\nif 1\n mpc.bus(1:end, [PD QD]) = mpc.bus(:, [PD, QD]) / sqrt(2^2);\nend\n';
const LATER_RECORDS = [
  ['TRANSFORMER', "1,3,4,'T',2,3,2,900,0.01,2,'',1\n400,0.2,200,200,0.08,50,300,0.15,50\n230,0,0,200\n115\n13.8"],
  ['TWO-TERMINAL DC', "'DC',1,10,100,500\n1,2\n3,2"],
  ['VSC DC LINE', "'VSC',1,10\n3,2,1,100\n1,1,1,500"],
];
const fullRaw = LATER_RECORDS.reduce(
  (text, [section, records]) => text.replace(`0 / END OF ${section} DATA`, `${records}\n$&`),
  fixtureText('four-bus-35.raw'),
);

const SAMPLES = [
  ['matpower', fixtureText('three-bus.m') + CONVERSION],
  ['psse-raw', fullRaw],
  ['pglib-uc', fixtureText('pglib-uc.json')],
  ['unitcommitment-jl', fixtureText('unitcommitment-jl.json')],
  ['heatline', JSON.stringify(bundledCase('five-bus'))],
];

const RUNS = Number(process.env.HEATLINE_FUZZ_RUNS ?? 150);
// biome-ignore format: a word list
const WORDS = ['', '0', '-1', '2', '4', '0.5', '1e-320', '1e308', '-1e308', '1e999', 'Inf', 'NaN', 'null', 'true', '[]', '{}',
  '[1]', '[[1,2],3]', '""', '"x"', '"constructor"', '"\\u001b"', '\u001b', '[', ']', '{', '(', ')', "'", '"', ',', ';', ':', '\n',
  '%', '%{\n', '...', '/', '=', 'end', 'else', 'Q', '\u0000', '\ud800'];

/** The reader must return a case that survives its own JSON, or an error that is fit to print. */
function expectCaseOrClearError(text) {
  let reading: ReturnType<typeof readCaseText>;
  try {
    reading = readCaseText(text, 'file');
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message).toMatch(/^file(, line \d+, column \d+)?: \P{Cc}{5,900}$/u);
    expect(error.message).not.toMatch(/undefined|Invalid input/);
    return;
  }
  const json = JSON.stringify(reading.case);
  expect(JSON.stringify(readCaseText(json, 'again').case)).toBe(json);
  expect([...reading.warnings, ...(reading.case.assumptions ?? [])].join('')).not.toMatch(/\p{Cc}/u);
}

describe.each(SAMPLES)('%s', (_, text) => {
  const clean = readCaseText(text, 'file');

  test('is told by its content, whatever the name', () => {
    for (const name of ['a.m', 'a.raw', 'a.json', 'a'])
      expect(readCaseText(text, name).case).toEqual({ ...clean.case, name: expect.any(String) });
  });

  test.each([
    ['a byte-order mark', `\uFEFF${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['blank lines and trailing spaces', `\n\n${text.replaceAll('\n', ' \t\n')}\n\n`],
    ['no last newline', text.trimEnd()],
    ['a DOS end-of-file mark', `${text}\u001a`],
  ])('is the same with %s', (_, saved) => {
    expect(readCaseText(saved, 'file')).toEqual(clean);
  });

  test('with some words replaced, is a case or a clear error', () => {
    const pieces = text.match(/"[^"\n]*"|-?[\w.]+|\s+|./g);
    const words = [...pieces.keys()].filter((k) => /\w/.test(pieces[k]));
    const place = fc.oneof(fc.constantFrom(...words), fc.constantFrom(...words), fc.nat(pieces.length - 1));
    const edits = fc.array(fc.tuple(place, fc.oneof(fc.constantFrom(...WORDS), fc.constantFrom(...pieces))), {
      minLength: 1,
      maxLength: 2,
    });
    const check = (changes) =>
      expectCaseOrClearError(changes.reduce((all, [at, word]) => all.with(at, word), pieces).join(''));
    fc.assert(fc.property(fc.noBias(edits), check), { seed: 738, numRuns: RUNS });
  });

  test('with a stretch cut out, is a case or a clear error', () => {
    const cut = fc.tuple(fc.nat(text.length), fc.oneof(fc.nat(80), fc.constant(text.length)));
    const check = ([at, length]) => expectCaseOrClearError(text.slice(0, at) + text.slice(at + length));
    fc.assert(fc.property(fc.noBias(cut), check), { seed: 738, numRuns: Math.ceil(RUNS / 3) });
  });
});

test.each([
  [' \n', 'file: the file is empty'],
  ['hour,load\n1,2\n', 'file: unknown format: expected a Heatline case, MATPOWER'],
  ['// notes\n{}', 'JSON has no comments'],
  ['MATLAB 5.0 MAT-file, Platform: GLNXA64', 'binary MAT-file'],
  ['{"network": {"caseid": {}}}', 'RAWX'],
])('%j is refused', (text, message) => {
  expect(() => readCaseText(text, 'file')).toThrow(message);
});

test('text past the limit is refused', () => {
  expect(() => readCaseText(' '.repeat(2 ** 27 + 1), 'file')).toThrow('file: is longer than the limit of 134217728');
});

describe.skipIf(!hasSharedData)('public files', () => {
  test.each([
    ['matpower', 'MATPOWER case file'],
    ['pglib-opf', 'MATPOWER case file'],
    ['pglib-uc', 'PGLib-UC instance'],
    ['unitcommitment', expect.any(String)],
  ])('every file in %s loads', (folder, source) => {
    const names = readdirSync(sharedPath('data', folder));
    expect(names.length).toBeGreaterThan(0);
    for (const name of names) {
      const read = () => readCaseText(readTextFile(sharedPath('data', folder, name)), name);
      if (name.startsWith('case14-flex')) expect(read).toThrow('flexible-ramp reserves');
      else expect(read().case.source).toEqual(source);
    }
  });

  test("case33bw comes out in the published system's MW and per-unit values", () => {
    const { buses, branches } = readCaseText(readTextFile(sharedPath('data/matpower/case33bw.m')), 'feeder').case;
    expect(buses.reduce((sum, bus) => sum + (bus.loadMw ?? 0), 0)).toBeCloseTo(3.715, 9);
    expect(branches[0].rPu).toBeCloseTo(0.0922 / (12.66 ** 2 / 10), 12);
  });
});
