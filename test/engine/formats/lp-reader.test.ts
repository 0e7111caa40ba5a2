import { expect, it } from 'vitest';
import { readProblem } from '../../../src/engine/formats/read-problem.ts';
import { LP, MPS } from './samples.ts';

const tiny = (rest) => readProblem(`min\n x + y\nst\n${rest}\nend`);

it.each([
  ['as it is', LP],
  ['with a byte-order mark and CRLF', `\uFEFF${LP.replaceAll('\n', '\r\n')}`],
  ['with short keywords', LP.replace('Maximize\n', 'MAX').replace('Subject To', 's.t.').replace('General', 'gen')],
  ['with no spaces', LP.replace('5 chairs + 20 tables <= 400', '5chairs+2e1tables=<400')],
  ['with a row over several lines', LP.replace('+ 20 tables <=', '\\ a comment\n + 20\n tables\n <=\n')],
  ['with a variable twice and a constant', LP.replace('20 tables <= 400', '15 tables + 5 * tables + 7 < 407')],
  ['with the bound first', LP.replace('tables >= 2', '2 <= tables').replace('chairs <= 30', '30 >= chairs')],
  ['with empty sections', LP.replace('End', 'Binary\nSemi-continuous\nSOS\nEnd')],
])('reads the model of the MPS sample %s', (_, text) => {
  expect(readProblem(text)).toEqual(readProblem(MPS));
});

it.each([
  ['bounds\n x free', -Infinity, Infinity],
  ['bounds\n -infinity <= x <= +INF', -Infinity, Infinity],
  ['bounds\n x >= -1e30\n x <= -2', -Infinity, -2],
  ['bounds\n x = 3', 3, 3],
  ['binary\n x', 0, 1],
  ['binary\n x\nbounds\n x >= 1', 1, 1],
])('reads %j', (rest, lower, upper) => {
  const { problem } = tiny(rest);
  expect([problem.columnLower[0], problem.columnUpper[0]]).toEqual([lower, upper]);
});

it('reads indexed names, and keywords that are used as names', () => {
  const file = tiny(' end: flow[1,2] + max >= 1\n x <= 3\n c1: y <= 4\nbounds\n max <= 4');
  expect(file.columnNames).toEqual(['x', 'y', 'flow[1,2]', 'max']);
  expect(file.rowNames).toEqual(['end', 'c1_2', 'c1']);
  expect(file.problem.columnUpper[3]).toBe(4);
});

it.each([
  [' c: x + NaN y >= 1', /^line 4: "NaN" is not a number \(constraint "c"\)/],
  [' c: 1e999 x >= 1', /^line 4: a coefficient must be below/],
  [' c: 1,5 x >= 1', /^line 4: expected a variable in constraint "c", found ",5"/],
  [' c: x >= 1,5', /^line 4: expected the end of constraint "c"/],
  [' c: x y >= 1', /^line 4: expected <=, >= or = in constraint "c", found "y"/],
  [' c: x >= y', /^line 4: expected a number/],
  [' c: x >= 1 + y\n x <= 3', /^line 4: .*right side must be one number/],
  [' c: 1 <= x >= 0', /^line 4: the two relations/],
  [' c: x >= inf', /^line 4: constraint "c" asks for an infinite value/],
  [' c: x >= 1\n c: y >= 1', /^line 5: constraint "c" is declared twice/],
  [' c: [ x^2 ] <= 1', /^line 4: quadratic constraints are not supported/],
  [' c: x = 1 -> y <= 0', /^line 4: indicator constraints/],
  ['sos\n s: S1:: x:1 y:2', /^line 4: the section "sos" is not supported/],
  ['semi-continuous\n x', /^line 4: the section "semi-continuous"/],
  ['max\n x', /^line 4: a second objective/],
])('refuses %j', (rest, message) => {
  expect(() => tiny(rest)).toThrow(message);
});

it.each([
  ['min\n [ x * y ] / 2\nend', /^line 2: off-diagonal/],
  ['max\n [ x ^ 2 ] / 2\nend', /^line 2: .*"x".*nonconvex/],
  ['min\n [ x ^ 2 ]\nend', /expected \/ 2/],
  ['max: 3x + 2y;\nc1: x <= 4;', /^line 1: .*CPLEX LP format/],
  [LP.replace('End', ''), /ends before End/],
  ['{"format": "heatline-case/1"}', /^line 1: expected NAME or ROWS \(MPS\), or Minimize/],
])('refuses the file %j', (text, message) => {
  expect(() => readProblem(text)).toThrow(message);
});
