import { beforeAll, describe, expect, it } from 'vitest';
import { compare, loadCase, solve } from '../../src/api/index.ts';
import { comparisonSummary } from '../../src/cli/terminal/comparison-summary.ts';
import { type Comparison, compareWith } from '../../src/studies/compare.ts';
import { resolveSavings } from '../../src/studies/resolve-savings.ts';
import { savingOver } from '../../src/studies/saving.ts';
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

  it('ranks upratings by what 20 MVA more saves, and not by the margin', () => {
    expect(comparison.upratings).toMatchObject([
      { id: 'L4', addedMva: 20, perMva: 0, saving: { amount: expect.closeTo(95.89, 1) } },
      { id: 'L1', addedMva: 20, saving: { amount: expect.closeTo(8.49, 1) } },
    ]);
    expect(comparisonSummary(fiveBus, comparison).join('\n')).toMatch(/uprating pays most.*20 MVA.*\n.*\n +L4 +95\.89/);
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
    await compareWith(recording, async () => [], fiveBus, {
      network: 'dc',
      gap: 0.05,
      timeLimitSeconds: 4000,
      sensorTrials: 0,
    });
    expect(calls.map(({ options }) => options.start)).toEqual([
      undefined,
      ...calls.slice(0, 3).map(({ solution }) => solution.schedule),
    ]);
    expect(calls[0].options.timeLimitSeconds).toBeCloseTo(1000, -1);
    expect(calls[3].options.timeLimitSeconds).toBeGreaterThan(3500);
  });

  it('ranks no line whose trial saves nothing, unless that was cut short', async () => {
    let trials = 0;
    const dearTrials = async (source, options) => {
      if (source === fiveBus) return solve(source, options);
      trials++;
      const status = trials === 1 ? 'feasible' : 'optimal';
      return { schedule: { ...options.start, status, cost: options.start.cost + (trials % 2) } };
    };
    const { comparison } = await compareWith(dearTrials, async () => [], fiveBus, {
      workers: 0,
      gap: 0.05,
      sensorTrials: 6,
    });
    expect(trials).toBeGreaterThanOrEqual(2);
    expect(comparison).toMatchObject({ sensors: [{ saving: null }], upratings: [] });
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
    expect(saving).toMatchObject({ amount: 100 - other.cost, fraction: (100 - other.cost) / 100, proven });
  });

  it('gives no saving against an insecure schedule', () => {
    expect(
      savingOver({ status: 'insecure', cost: 9, lowerBound: 9 }, { status: 'optimal', cost: 1, lowerBound: 1 }),
    ).toBeNull();
  });
});

describe('resolving a saving', () => {
  /** The worst that a solve may return at a gap: all of it over the optimum, or all of it under. */
  function solved(optimum, gap, side, network = 'dc') {
    const [cost, lowerBound] = side === 'dear' ? [optimum / (1 - gap), optimum] : [optimum, optimum * (1 - gap)];
    return { schedule: { status: 'optimal', statement: '', cost, lowerBound, gap, options: { gap, network } } };
  }
  async function resolved(optima, sides, resolver = {}) {
    const gaps = [];
    const solve = async (at, gap) => {
      gaps.push(gap);
      return solved(optima[at], gap, sides[at]);
    };
    const first = optima.map((optimum, at) => solved(optimum, 0.005, sides[at]));
    const { solutions, unresolved } = await resolveSavings(
      first,
      resolver && { solve, isStopped: () => false, ...resolver },
    );
    return { saving: savingOver(solutions[0].schedule, solutions[1].schedule), why: unresolved[1], gaps, solutions };
  }

  it('comes within a tenth of the true one, which its range holds, whichever way the gaps fall', async () => {
    for (const truth of [2, 5, 30, -4])
      for (const sides of ['dear dear', 'dear loose', 'loose dear', 'loose loose']) {
        const { saving, why, gaps } = await resolved([1000, 1000 - truth], sides.split(' '));
        expect(why).toBeNull();
        expect(Math.abs(saving.amount / truth - 1)).toBeLessThan(0.1);
        expect([saving.low <= truth + 1e-9, truth <= saving.high + 1e-9]).toEqual([true, true]);
        expect(gaps.length).toBeLessThanOrEqual(6);
      }
  });

  it('solves nothing again for a saving that is already clear', async () => {
    expect(await resolved([1000, 900], ['dear', 'dear'])).toMatchObject({ why: null, gaps: [] });
  });

  it('says why where it cannot', async () => {
    const why = async (optimum, resolver) => (await resolved([1000, optimum], ['dear', 'loose'], resolver)).why;
    expect(await why(999.9)).toBe('small');
    expect(await why(995, null)).toBe('gap');
    expect(await why(995, { isStopped: () => true })).toBe('stopped');
    const solve = async () => ({
      schedule: { status: 'feasible', statement: '', cost: 2000, lowerBound: 1, options: { network: 'dc' } },
    });
    const stalled = await resolved([1000, 995], ['dear', 'loose'], { solve });
    expect(stalled.why).toBe('stalled');
    expect(stalled.solutions[1].schedule).toMatchObject({ status: 'optimal', cost: 995, lowerBound: 995 * 0.995 });
  });

  it('solves nothing again under ac, where a smaller gap would not raise the bound', async () => {
    const first = [1000, 995].map((optimum) => solved(optimum, 0.005, 'loose', 'ac'));
    const resolver = { solve: () => expect.unreachable(), isStopped: () => false };
    expect((await resolveSavings(first, resolver)).unresolved).toEqual([null, 'stalled']);
  });

  it('says that the time ran out in a real solve', async () => {
    const solveAgain = () => solve(fiveBus, { network: 'dc', workers: 0, timeLimitSeconds: 1e-6 });
    expect((await resolved([1e6, 0.995e6], ['dear', 'dear'], { solve: solveAgain })).why).toBe('stopped');
  });
});
