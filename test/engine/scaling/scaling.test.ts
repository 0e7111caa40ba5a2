import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { ModelData } from '../../../src/engine/api/model-data.ts';
import { infeasibilityFault, optimumFault } from '../../../src/engine/api/verify.ts';
import { readProblem } from '../../../src/engine/formats/read-problem.ts';
import { Model } from '../../../src/engine/index.ts';
import { exactOptimum } from './exact.ts';
import { definitionOf, falsehood, plantedProgram } from './planted.ts';

const fixture = (name) => readFileSync(new URL(name, import.meta.url), 'utf8');

it.each([
  ['badly-scaled.lp', -239.0625],
  ['big-m.lp', 0.7],
])('solves %s', (name, optimum) => {
  expect(Model.read(fixture(name)).solve()).toMatchObject({ status: 'optimal', objective: expect.closeTo(optimum, 7) });
});

it('says nothing false about badly scaled programs with a planted point', () => {
  // Those named give a false status, or none, without the checks.
  const seeds = [799, 3267, 6501, 9475, 10370, 10924, 12734, 14535, 15405, 18033, ...Array(600).keys()];
  for (const seed of seeds) {
    const program = plantedProgram(seed);
    const solution = new Model(definitionOf(program)).solve();
    expect(falsehood(program, solution), `seed ${seed}`).toBeUndefined();
    expect(solution.reason, `seed ${seed}`).toBeNull();
  }
});

it('has an exact oracle that knows a small optimum', () => {
  const columns = [-45, -80].map((cost) => ({ lower: 0, upper: 99, cost, integer: true }));
  const row = (entries, upper) => ({ entries, lower: -Infinity, upper });
  expect(exactOptimum({ columns, rows: [row([5, 20], 401), row([10, 15], 451)] })).toBe(-2200);
});

it.each([false, true])('says unknown, and why, where the optimum is beyond a double (integer: %s)', (integer) => {
  const model = new Model();
  model.addVariable({ lower: 1, integer });
  for (let k = 1; k <= 40; k++) {
    model.addVariable({ name: `x${k}`, cost: 1 });
    model.addConstraint({ terms: new Map().set(k, 1).set(k - 1, -1e10), lower: 0 });
  }
  expect(model.solve()).toMatchObject({
    status: 'unknown',
    stoppedBy: null,
    reason: expect.stringMatching(/rounding/),
  });
});

it('proves infeasibility that only presolve can show', () => {
  const text = 'Min\n 0 x\nst\n 2 x - 2 y = 1\nBounds\n x free\n y free\nGeneral\n x y\nEnd';
  expect(Model.read(text).solve().status).toBe('infeasible');
});

it('refuses a wrong point, wrong duals and a wrong ray', () => {
  const data = new ModelData();
  data.load(readProblem('Min\n x + 2 y\nst\n need: x + y >= 3\nBounds\n x <= 2\n y <= 5\nEnd'));
  const of = (...values) => Float64Array.from(values);
  expect(optimumFault(data, of(2, 1), of(2))).toBeNull();
  expect(optimumFault(data, of(2, 0.999), of(2))).toMatch(/breaks constraint "need" by 0.0010/);
  expect(optimumFault(data, of(3, 0), of(1))).toMatch(/breaks variable "x"/);
  expect(optimumFault(data, of(1, 2), of(2))).toMatch(/better by 1.0/);
  expect(infeasibilityFault(data, of(1))).toMatch(/does not hold/);
  data.rows[0] = { ...data.rows[0], lower: 7.001 };
  expect(infeasibilityFault(data, of(1))).toBeNull();
});

it.each([
  ['bin', fixture('keyword-name.lp')],
  ['end', fixture('keyword-name.lp').replaceAll('bin', 'end')],
  ['bounds', fixture('keyword-name.lp').replaceAll('bin', 'bounds').replace(' c\nEnd', 'End')],
  ['gen', 'Maximize\n gen\nSubject To\n k: gen <= 2\nEnd'],
])('refuses a variable %s that could be a keyword', (word, text) => {
  expect(() => Model.read(text)).toThrow(`"${word}" is ambiguous`);
});

it('reads a keyword as a name where it does not open a line', () => {
  expect(Model.read(fixture('keyword-name.lp').replace('a\n bin', 'a bin')).solve().objective).toBe(6);
});
