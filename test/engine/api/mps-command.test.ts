import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { heatline, scratchFolder } from '../../support/cli.ts';
import { LP, MPS, OPTIMUM } from '../formats/samples.ts';
import { marketSplit, slowLp } from './hard-models.ts';

function run(content, ...flags) {
  const path = join(scratchFolder(), 'model.txt');
  writeFileSync(path, content);
  return heatline('mps', path, ...flags);
}

it('solves a gzipped file and prints JSON', () => {
  const { code, stdout, stderr } = run(gzipSync(MPS), '--json');
  expect([code, stderr]).toEqual([0, '']);
  expect(JSON.parse(stdout)).toMatchObject({
    status: 'optimal',
    objective: expect.closeTo(OPTIMUM),
    values: { chairs: expect.closeTo(30), tables: expect.closeTo(12.5) },
  });
});

it('prints a summary with no control character of a name', () => {
  const { stdout } = run(MPS.replaceAll('chairs', 'ch\u001b[2J'));
  expect(stdout).toMatch(/^Status +optimal\nObjective \(max\) +2250\n.*\nch\[2J +30\n/s);
});

it.each([
  ['infeasible', LP.replace('tables >= 2', 'tables >= 200')],
  ['unbounded', 'Maximize\n x\nEnd'],
])('exits with 0 for a proven %s', (status, text) => {
  const { code, stdout } = run(text, '--json');
  expect([code, JSON.parse(stdout)]).toMatchObject([0, { status, objective: null }]);
});

it('exits with 3 when time ran out with no solution', () => {
  const { code, stdout } = run(slowLp().write('mps'), '--json', '--time-limit', '0.01');
  expect([code, JSON.parse(stdout)]).toMatchObject([3, { status: 'unknown', stoppedBy: 'time-limit' }]);
});

it('stops at the gap that it is given', () => {
  const text = marketSplit().write('lp').replace('obj:', 'obj: 100000');
  const result = JSON.parse(run(text, '--json', '--gap', '0.5').stdout);
  expect(result.status).toBe('optimal');
  expect(result.gap).toBeGreaterThan(0);
});

it('names the file, the line and the row of a fault', () => {
  const { code, stdout, stderr } = run(MPS.replace('400', 'NaN'));
  expect([code, stdout]).toEqual([2, '']);
  expect(stderr).toMatch(/^error: .*model\.txt: line 18: "NaN" is not a number \(row "wood"\)\n$/);
});
