import { describe, expect, it } from 'vitest';
import { readMps } from '../../../src/engine/formats/mps-reader.ts';
import { MPS } from './samples.ts';

const tiny = (rest, type = 'L') => readMps(`ROWS\n N obj\n ${type} r\nCOLUMNS\n x obj 1 r 1\n y r 1\n${rest}\nENDATA`);

it('reads a maximisation as the minimisation of its negative', () => {
  expect(readMps(MPS)).toEqual({
    name: 'PLANT',
    maximize: true,
    columnNames: ['chairs', 'tables'],
    rowNames: ['wood', 'order', 'mix'],
    warnings: [],
    problem: {
      columnCount: 2,
      rowCount: 3,
      offset: 100,
      cost: Float64Array.of(-45, -80),
      columnLower: Float64Array.of(0, 0),
      columnUpper: Float64Array.of(30, 20),
      integer: Uint8Array.of(1, 0),
      rowLower: Float64Array.of(-Infinity, 2, 0),
      rowUpper: Float64Array.of(400, Infinity, 10.5),
      rowStart: Int32Array.of(0, 2, 3, 5),
      entryColumn: Int32Array.of(0, 1, 1, 0, 1),
      entryValue: Float64Array.of(5, 20, 1, 1, -2),
    },
  });
});

it.each([
  ['a byte-order mark and CRLF', `\uFEFF${MPS.replaceAll('\n', '\r\n')}`],
  ['CR alone', MPS.replaceAll('\n', '\r')],
  ['tabs', MPS.replace(/ +/g, '\t')],
  ['no indentation', MPS.replace(/^ +/gm, '')],
  ['every line indented', MPS.replace(/^(?!\*)/gm, '  ')],
  ['lower-case sections', MPS.replace(/^[A-Z]+/gm, (word) => word.toLowerCase())],
  ['the sense beside OBJSENSE', MPS.replace('OBJSENSE\n    MAX', 'OBJSENSE MAXIMIZE')],
  ['no set names', MPS.replace(/ (rhs|rng|bnd) /g, ' ')],
  ['a Fortran exponent', MPS.replace('400', '4.D+2')],
  ['a comment after a dollar sign', MPS.replace('mix       1', 'mix       1  $ one each')],
  ['text after ENDATA', `${MPS}IMPORTANCES\nchairs 2\n`],
])('reads the same with %s', (_, text) => {
  expect(readMps(text)).toEqual(readMps(MPS));
});

it('reads names with spaces in the fixed form', () => {
  const file = readMps(MPS.replaceAll('wood', 'w  d').replaceAll('tables', 'ta l 1'));
  expect(file.rowNames[0]).toBe('w  d');
  expect(file.columnNames[1]).toBe('ta l 1');
  expect(file.problem).toEqual(readMps(MPS).problem);
});

it.each([
  ['UP b x 4', 0, 4, 0],
  ['UP b x -4', -Infinity, -4, 0],
  ['UP b x -4\n LO b x -9', -9, -4, 0],
  ['UP b x 1e30', 0, Infinity, 0],
  ['LO b x -Inf', -Infinity, Infinity, 0],
  ['FX b x 2.5', 2.5, 2.5, 0],
  ['FR b x', -Infinity, Infinity, 0],
  ['FR x', -Infinity, Infinity, 0],
  ['MI b x', -Infinity, Infinity, 0],
  ['PL b x', 0, Infinity, 0],
  ['BV b x', 0, 1, 1],
  ['BV b x 1', 0, 1, 1],
  ['LI b x 2', 2, Infinity, 1],
  ['UI b x 7', 0, 7, 1],
])('reads the bound %j', (line, lower, upper, integer) => {
  const { problem } = tiny(`BOUNDS\n ${line}`);
  expect([problem.columnLower[0], problem.columnUpper[0], problem.integer[0]]).toEqual([lower, upper, integer]);
});

it.each([
  ['L', 2, 3, 5],
  ['L', -2, 3, 5],
  ['G', -2, 5, 7],
  ['E', 2, 5, 7],
  ['E', -2, 3, 5],
  ['N', 2, -Infinity, Infinity],
])('reads a row of type %s with side 5 and range %d', (type, range, lower, upper) => {
  const { problem } = tiny(`RHS\n s r 5\nRANGES\n s r ${range}`, type);
  expect([problem.rowLower[0], problem.rowUpper[0]]).toEqual([lower, upper]);
});

it('takes an integer column with no bounds as binary', () => {
  expect(readMps(MPS.replace(/ UP bnd +chairs.*\n/, '')).problem.columnUpper[0]).toBe(1);
});

it('takes the objective that OBJNAME names', () => {
  const file = readMps('OBJNAME\n b\nROWS\n N a\n N b\nCOLUMNS\n x a 1 b 2\nENDATA');
  expect([file.rowNames, file.problem.cost[0]]).toEqual([['a'], 2]);
});

it('uses the first of several sets, and says so', () => {
  const file = tiny('BOUNDS\n UP one x 4\n UP two x 5');
  expect(file.problem.columnUpper[0]).toBe(4);
  expect(file.warnings).toEqual(['BOUNDS holds several sets: only the first, "one", is used']);
});

it.each(['QUADOBJ', 'QMATRIX', 'QSECTION obj'])('halves the diagonal of %s', (section) => {
  expect(tiny(`${section}\n y y 6`).problem.quadratic).toEqual(Float64Array.of(0, 3));
});

describe('refuses', () => {
  it.each([
    ['SOS\n S1 SOS s 1', /^line 7: special ordered sets/],
    ['INDICATORS\n IF r x 1', /^line 7: indicator/],
    ['QCMATRIX r\n x x 1', /^line 7: quadratic constraints/],
    ['QUADOBJ\n x y 1', /^line 8: off-diagonal.*"x" times "y"/],
    ['QUADOBJ\n x x -1', /^line 8: .*"x".*nonconvex/],
    ['BOUNDS\n SC b x 3', /^line 8: semi-continuous/],
    ['BOUNDS\n XX b x 3', /^line 8: "XX" is not a bound type/],
    ['BOUNDS\n UP b z 3', /^line 8: column "z" is not declared/],
    ['BOUNDS\n LO b x 1e30', /^line 8: column "x" would have to be infinite/],
    [' z r NaN', /^line 7: "NaN" is not a number \(row "r"\)/],
    [' z r 1,5', /^line 7: "1,5" is not a number/],
    [' z r 0x10', /^line 7: "0x10" is not a number/],
    [' z r 1e999', /^line 7: "1e999" must be below/],
    [' z q 1', /^line 7: row "q" is not declared/],
    [' z \u001b[2J 1', /^line 7: row "\\u001b\[2J" is not declared/],
    [' z r', /^line 7: a COLUMNS line/],
    [' y r 2', /^line 7: column "y" has two entries in row "r"/],
    [' x obj 2', /^line 7: the lines of column "x" must stand together/],
    ['RHS\n s r 1 r 2', /^line 8: row "r" is given twice/],
    ['BONDS', /^line 7: "BONDS" is not an MPS section/],
  ])('%j', (rest, message) => {
    expect(() => tiny(rest)).toThrow(message);
  });

  it('a file that is empty or cut short', () => {
    expect(() => readMps('')).toThrow('the file is empty');
    expect(() => readMps(MPS.replace('ENDATA', ''))).toThrow(/ends before ENDATA/);
  });

  it('a fixed-form file at its faulty line, not at its first name with a space', () => {
    expect(() => readMps(MPS.replaceAll('wood', 'w  d').replace('10.5', 'ten'))).toThrow(/^line 21: "ten"/);
  });
});
