import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { InputError, solve } from '../../src/api/core.ts';
import { heatline, scratchFolder } from '../support/cli.ts';
import { fiveBusEvening } from '../support/five-bus-evening.ts';

const all = ({ subproblems }) => subproblems.flatMap(({ duals }) => duals.flatMap(({ cuts }) => cuts));
const solveWith = (parts, options = {}) =>
  solve(fiveBusEvening(), { network: 'dc', cuts: { name: 'mine', valid: true, cuts: all, ...parts }, ...options });
const fail = () => {
  throw new Error('oops');
};
const withNaN = (cut) => ({ ...cut, terms: cut.terms.map((terms) => ({ ...terms, mw: terms.mw.map(() => NaN) })) });
const barely = (pass) => all(pass).map((cut) => ({ ...cut, least: cut.least - pass.violation(cut) + 0.002 }));

describe('a strategy ends the run by name where it', () => {
  test.each([
    ['throws', { cuts: fail }, /oops/],
    ['rejects', { cuts: async () => fail() }, /oops/],
    ['throws in select', { select: fail }, /oops/],
    ['throws in idleSolves', { idleSolves: fail }, /oops/],
    ['returns nothing', { cuts: () => {} }, /no list of cuts/],
    ['returns a NaN bound', { cuts: (pass) => all(pass).map((cut) => ({ ...cut, least: NaN })) }, /NaN/],
    ['returns NaN coefficients', { cuts: (pass) => all(pass).map(withNaN) }, /"mw" is not a finite number/],
    ['asks for a solve at NaN', { cuts: (pass) => pass.solveAt(pass.between(pass.point, pass.point, NaN)) }, /finite/],
    ['returns no cuts', { cuts: () => [] }, /no progress/],
    ['returns slack cuts', { cuts: (pass) => all(pass).map((cut) => ({ ...cut, least: -1e9 })) }, /no progress/],
    ['returns no cuts to the MIP loop', { cuts: () => [], loop: 'mip-per-pass' }, /no progress/],
    ['selects none', { select: () => [] }, /no progress/],
    ['only creeps', { cuts: (pass) => barely(pass).slice(0, 1) }, /no progress.*100 passes/],
  ])('%s', async (_, parts, cause) => {
    const error = await solveWith(parts).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/^cut strategy "mine" /);
    expect(error.message).toMatch(cause);
  });

  test.each(['lpac', 'ac'])('returns no cuts under %s', async (network) => {
    await expect(solveWith({ cuts: () => [] }, { network })).rejects.toThrow(/"mine".*no progress/);
  });
});

test('a stop reaches a strategy that never returns', async () => {
  const controller = new AbortController();
  const cuts = () => new Promise(() => controller.abort());
  expect((await solveWith({ cuts }, { signal: controller.signal, heuristics: false })).schedule.status).toBe('unknown');
});

test('a strategy cannot make a schedule secure by wiping out the violations that it is shown', async () => {
  const cuts = ({ subproblems }) => {
    for (const subproblem of subproblems) {
      subproblem.slacks.length = 0;
      subproblem.duals.length = 0;
    }
    return [];
  };
  await expect(solveWith({ cuts })).rejects.toThrow(/"mine".*no progress/);
});

test('the audit runs on the result of a strategy that is not valid, and no bound is claimed', async () => {
  const { schedule, audit } = await solveWith({ valid: false });
  expect([schedule.status, schedule.lowerBound, audit.secure]).toEqual(['feasible', null, true]);
});

test('a schedule that is not secure is no test of a cut', async () => {
  const checkCuts = (await solve(fiveBusEvening(), { network: 'dc', contingencies: 'none' })).schedule;
  await expect(solveWith({}, { checkCuts })).rejects.toThrow(/not secure under these options/);
});

describe('on the command line', () => {
  function folderWith(files) {
    const folder = scratchFolder();
    const named = { ...files, 'case.json': JSON.stringify(fiveBusEvening()) };
    for (const [name, text] of Object.entries(named)) writeFileSync(join(folder, name), text);
    const path = (name) => join(folder, name);
    const run = (...flags) => heatline('solve', path('case.json'), '--network', 'dc', '--workers', '0', ...flags);
    return { path, run };
  }

  test('--check-cuts catches cuts that ask for 5 MW too much, the bound goes, and --trace has every pass', async () => {
    const { path, run } = folderWith({
      'known.json': JSON.stringify((await solve(fiveBusEvening(), { network: 'dc' })).schedule),
      'greedy.mjs': `export default { name: 'greedy', valid: true, cuts: (pass) => pass.subproblems.flatMap(
        ({ state, duals }) => duals.map(({ cut }) => ({ ...cut, least: cut.least + (state > 0 ? 5 : 0) }))) };`,
    });
    const flags = [
      '--cuts',
      path('greedy.mjs'),
      '--no-heuristics',
      '--check-cuts',
      path('known.json'),
      '--trace',
      path('trace'),
    ];
    const { stdout } = run(...flags, '--out', path('out'));
    expect(stdout).toMatch(/INVALID: cuts of strategy "greedy" that remove the known schedule\n.*\n.* 5\.00\n/);
    const schedule = JSON.parse(readFileSync(path('out/schedule.json'), 'utf8'));
    expect([schedule.status, schedule.lowerBound]).toEqual(['feasible', null]);

    const trace = readFileSync(path('trace'), 'utf8').trimEnd().split('\n').map(JSON.parse);
    expect(new Set(trace.map(({ pass }) => pass)).size).toBe(schedule.passes);
    expect(trace.some(({ violatedStates }) => violatedStates > 0)).toBe(true);
    const last = trace.at(-1);
    expect(last).toMatchObject({ lowerBound: null, violatedStates: 0, cutsDropped: expect.any(Number) });
    for (const key of ['bestCost', 'cutsAdded', 'simplexIterations', 'masterSeconds', 'subproblemSeconds'])
      expect(last[key], key).toBeGreaterThan(0);
  });

  test.each([
    ['missing.mjs', /missing\.mjs/],
    ['broken.mjs', /broken\.mjs: the cut strategy failed to load: SyntaxError/],
    ['empty.mjs', /empty\.mjs: the default export must be/],
  ])('--cuts %s is bad input', (name, message) => {
    const { path, run } = folderWith({ 'broken.mjs': 'export default {', 'empty.mjs': '' });
    const { code, stderr } = run('--cuts', path(name));
    expect(code).toBe(2);
    expect(stderr).toMatch(message);
  });
});
