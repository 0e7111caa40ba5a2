import { beforeAll, describe, expect, it } from 'vitest';
import { compare, loadCase, solve } from '../../src/api/index.ts';
import { comparisonSummary } from '../../src/cli/terminal/comparison-summary.ts';
import { savingOver } from '../../src/model/schedule-figures.ts';
import { type Comparison, compareWith } from '../../src/studies/compare.ts';
import { heatline } from '../support/cli.ts';
import { twoBusCase } from '../support/two-bus.ts';

const fiveBus = loadCase('five-bus-100c').case;

describe('compare on five-bus-100c', () => {
  let comparison: Comparison;
  const mode = (name) => comparison.ratings.find(({ rating }) => rating === name);
  beforeAll(() => {
    const { code, stdout } = heatline('compare', 'five-bus-100c', '--gap', '0.0001', '--json');
    expect(code).toBe(0);
    comparison = JSON.parse(stdout);
  });

  it("shows the paper's finding: static is dear, ampacity is unsafe, and the heat balance is neither", () => {
    expect(mode('static').cost).toBeGreaterThan(1.01 * mode('heat-balance').cost);
    expect(mode('ampacity')).toMatchObject({ status: 'optimal', safe: false });
    expect(mode('ampacity').peakTemperatureC).toBeGreaterThan(101);
    expect(mode('ampacity').minutesOverLimit).toBeGreaterThan(10);
    expect(mode('heat-balance')).toMatchObject({ safe: true, minutesOverLimit: 0, saving: { proven: true } });
    expect(mode('heat-balance').cost / mode('ampacity').cost).toBeCloseTo(1, 3);
    expect(comparison.best).toBe('heat-balance');
  });

  it('prints that, and marks a saving that the gaps could explain', () => {
    const text = comparisonSummary(fiveBus, comparison).join('\n');
    expect(text).toMatch(/^ampacity .* UNSAFE$/m);
    expect(text).toContain('The cheapest safe schedule is heat-balance');
    expect(text).not.toMatch(/not proven/i);
    const open = structuredClone(comparison);
    open.ratings[3].saving.proven = false;
    expect(comparisonSummary(fiveBus, open).join('\n')).toMatch(/^heat-balance .*%\) \*.*\n\* Not proven/m);
  });

  it('ranks first the line whose sensor spares a unit, though it has no marginal value', () => {
    const [first, second] = comparison.sensors;
    expect([first.perMva, second.perMva > 0]).toEqual([0, true]);
    expect(first.saving.amount).toBeGreaterThan(0.9 * mode('heat-balance').saving.amount);
    const flags = ['--network', 'dc', '--gap', '0.0001', '--json', '--dynamic-lines', second.id];
    const { cost } = JSON.parse(heatline('solve', 'five-bus-100c', ...flags).stdout);
    expect(Math.abs(mode('static').cost - cost - second.saving.amount)).toBeLessThan(1);
    expect(second.saving.amount).toBeLessThan(0.1 * first.saving.amount);
  });
});

describe('compare', () => {
  it('starts each mode from the one before, and shares the time limit out', async () => {
    const calls = [];
    const recording = async (source, options) => {
      const solution = await solve(source, options);
      calls.push({ options, solution });
      return solution;
    };
    await compareWith(recording, fiveBus, { network: 'dc', gap: 0.05, timeLimitSeconds: 4000, sensorTrials: 0 });
    expect(calls.map(({ options }) => options.start)).toEqual([
      undefined,
      ...calls.slice(0, 3).map(({ solution }) => solution.schedule),
    ]);
    expect(calls[0].options.timeLimitSeconds).toBeCloseTo(1000, -1);
    expect(calls[3].options.timeLimitSeconds).toBeGreaterThan(3500);
  });

  it('claims nothing once aborted', async () => {
    const { comparison } = await compare(fiveBus, { network: 'dc', signal: AbortSignal.abort() });
    expect(comparison).toMatchObject({ best: null, sensors: [] });
    expect(comparison.ratings.map(({ status, safe, saving }) => [status, safe, saving])).toEqual(
      Array(4).fill(['unknown', false, null]),
    );
  });

  it('refuses a case with no conductor', async () => {
    await expect(compare(twoBusCase())).rejects.toThrow(/no branch has a conductor/);
  });

  it.each([
    [{ cost: 100, lowerBound: 99 }, { cost: 98, lowerBound: 90 }, true],
    [{ cost: 100, lowerBound: 97 }, { cost: 98, lowerBound: 98 }, false],
    [{ cost: 100, lowerBound: null }, { cost: 50, lowerBound: null }, false],
    [{ cost: 100, lowerBound: 100 }, { cost: 100, lowerBound: 100 }, false],
    [{ cost: 100, lowerBound: 100 }, { cost: 102, lowerBound: 99 }, false],
    [{ cost: 100, lowerBound: 90 }, { cost: 102, lowerBound: 101 }, true],
  ])('a difference between %o and %o is proven: %s', (baseline, other, proven) => {
    const saving = savingOver({ status: 'feasible', ...baseline }, { status: 'feasible', ...other });
    expect(saving).toEqual({ amount: 100 - other.cost, fraction: (100 - other.cost) / 100, proven });
  });

  it('gives no saving against an insecure schedule', () => {
    expect(
      savingOver({ status: 'insecure', cost: 9, lowerBound: 9 }, { status: 'optimal', cost: 1, lowerBound: 1 }),
    ).toBeNull();
  });
});
