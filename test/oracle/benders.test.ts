import { describe, expect, it } from 'vitest';
import { audit } from '../../src/api/audit.ts';
import { solve } from '../../src/api/core.ts';
import { auditSchedule } from '../../src/audit/check/audit.ts';
import { disagreements, GAP } from './compare.ts';
import { solveExtensive } from './extensive.ts';
import { randomCase } from './random-case.ts';

/** Seeds that HiGHS solves quickly. `HEATLINE_SEEDS=100-199` runs a range in their place. */
const QUICK = [
  4, 6, 7, 8, 9, 11, 12, 15, 21, 23, 30, 31, 34, 37, 38, 41, 49, 56, 60, 64, 70, 90, 130, 1005, 1009, 1042, 1047, 1053,
  1063, 1065, 1084, 1090,
];
const [first, last = first] = process.env.HEATLINE_SEEDS?.split('-').map(Number) ?? [];
const seeds = first === undefined ? QUICK : Array.from({ length: last - first + 1 }, (_, index) => first + index);

describe('Benders against the whole model as one MIP on HiGHS', () => {
  it.each(seeds)('seed %d', async (seed) => {
    const { grid, options } = randomCase(seed);
    const linear = options.network === 'ac' ? { ...options, network: 'lpac' } : options;
    const optimum = solveExtensive(grid, linear);
    const solution = await solve(grid, { ...options, gap: GAP[options.network] });
    expect(disagreements(grid, options, optimum, solution)).toEqual([]);
    if (!optimum) return;
    // The audit and the oracle were written apart too: the one must accept the other's schedule, and its cost.
    const { violations } = auditSchedule(
      grid,
      { ...optimum.decisions, cost: optimum.cost },
      optimum.certificate,
      linear,
    );
    expect(violations.filter(({ message }) => !/pays for|is not served/.test(message))).toEqual([]);
  });

  it.each([11, 23])("seed %d: the audit's search secures the schedule without its certificate", async (seed) => {
    const { grid, options } = randomCase(seed);
    const { schedule, certificate } = await solve(grid, { ...options, gap: 0.002 });
    expect(audit(grid, schedule, { certificate: certificate ?? [] }).verdict).toBe('secure');
    expect(audit(grid, schedule).verdict).toBe('secure');
  });

  it('agrees under a strategy whose cuts share arrays', async () => {
    const { grid, options } = randomCase(7);
    const optimum = solveExtensive(grid, options);
    const running = optimum.decisions.units.findIndex(({ on }) => on.every(Boolean));
    Object.assign(grid.units[running], { mustRun: true, commitment: undefined });
    // The same cut, with 25 times a commitment that is 1 added to both sides.
    const twinOf = ({ least, terms: [first, ...rest], ...cut }) => {
      const on = first.on.map((value, unit) => value + (unit === running ? 25 : 0));
      return { ...cut, least: least + 25, terms: [{ ...first, on }, ...rest] };
    };
    const cuts = ({ subproblems }) =>
      subproblems.flatMap(({ duals }) => duals.flatMap((dual) => dual.cuts.flatMap((cut) => [cut, twinOf(cut)])));
    const solution = await solve(grid, { ...options, gap: GAP.dc, cuts: { name: 'twins', valid: true, cuts } });
    expect(disagreements(grid, options, optimum, solution)).toEqual([]);
  });

  it('tells when they solve different models', async () => {
    const { grid, options } = randomCase(7);
    const optimum = solveExtensive(grid, options);
    const laxer = await solve({ ...grid, contingencies: [] }, { ...options, gap: GAP.dc });
    expect(disagreements(grid, options, optimum, laxer).join()).toMatch(/under the optimum.*audit fails/);
  });
});
