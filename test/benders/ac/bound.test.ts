import { describe, expect, it } from 'vitest';
import { solveWith } from '../../../src/api/solve-with.ts';
import { Clock } from '../../../src/benders/clock.ts';
import { DEFAULT_STRATEGY } from '../../../src/benders/cuts/strategies/index.ts';
import { optimise } from '../../../src/benders/driver.ts';
import { Tracker } from '../../../src/benders/tracker.ts';
import type { Case } from '../../../src/model/case.ts';
import { solutionOf } from '../../../src/results/solution.ts';
import { inlineExecutor } from '../../../src/security/executors/inline.ts';
import { AC_OPTIONS, bus, gridOf, line, smallCase, unit } from '../../model/network/ac/cases.ts';
import { randomCase } from './random-case.ts';

/** A schedule's `lowerBound` is cut off at its cost, which would hide one that is too high. */
async function solved(source: Case, setAside = []) {
  const executor = inlineExecutor({ source, options: AC_OPTIONS }, async () => {});
  const tracker = new Tracker(new Clock(Infinity, undefined), undefined);
  const setting = { gap: 0.005, screening: true, heuristics: true, executor, tracker, knownSecure: null };
  const optimised = await optimise(gridOf(source), DEFAULT_STRATEGY, setting, setAside);
  return { ...solutionOf(optimised, 'skip'), bound: optimised.loop.relaxedBound };
}

describe('on one line, where the relaxation is exact', () => {
  const feeder = (rPu: number, more: Partial<Case> = {}) =>
    smallCase([bus('a'), bus('b', { loadMw: 100 })], [line('a', 'b', { rPu })], [unit('far', 'a')], more);
  /** For 1 p.u. of load, V⁴ − (E² − 2r)·V² + r² + x² = 0, and the line loses r / V². */
  const sentMw = (rPu: number, sendingPu: number) => {
    const half = sendingPu ** 2 / 2 - rPu;
    return 100 + (100 * rPu) / (half + Math.sqrt(half ** 2 - rPu ** 2 - 0.01));
  };

  it('the bound is the cost of the load and its least losses', async () => {
    const { bound, schedule } = await solved(feeder(0.05));
    expect(bound).toBeLessThanOrEqual(10 * sentMw(0.05, 1.1));
    expect(bound).toBeCloseTo(10 * sentMw(0.05, 1.1), 1);
    expect(schedule.status).toBe('optimal');
  });

  it('it counts the power that a negative resistance gives', async () => {
    expect((await solved(feeder(-0.05))).bound).toBeLessThanOrEqual(10 * sentMw(-0.05, 0.9));
  });

  const spare = unit('near', 'b', { cost: { quadratic: 0, linear: 30, fixed: 0 }, reserveUpCost: 2 });
  const storm = feeder(0, { units: [unit('far', 'a'), spare], contingencies: [{ id: 'storm', branches: ['a-b'] }] });

  it('it pays for the reserve that the loss of the line takes', async () => {
    expect((await solved(storm)).bound).toBeCloseTo(1000 + 200, 0);
  });

  it('but not where that outage is set aside', async () => {
    const setAside = [{ contingency: 'storm', periods: [0], shedMw: [0], limits: [], remedy: '', proven: false }];
    expect((await solved(storm, setAside)).bound).toBeCloseTo(1000, 0);
  });
});

/** With switched shunts, a spur that goes dead, and in turn a response time or a limit that can be bought. */
function withMore(source: Case, seed: number): Case {
  return {
    ...source,
    buses: [
      ...source.buses.map((each, at) => (at % 2 ? { ...each, minShuntMvar: -20, maxShuntMvar: 30 } : each)),
      bus('spur', { loadMw: 15, shuntMw: 1 }),
    ],
    branches: [
      ...source.branches,
      line('B1', 'spur', { id: 'spur', rPu: 0.02 }),
      line('B1', 'B0', { id: 'thin', rPu: 0.05, xPu: 0.4, ratingMva: 40, ...(seed % 2 && { overloadCost: 1000 }) }),
    ],
    contingencies: [...(source.contingencies ?? []), { id: 'spur', branches: ['spur'], islands: 'trip' }],
    ...(seed % 3 === 0 && { responseMinutes: 30 }),
  };
}

describe('on random grids', () => {
  it('the bound is never above the cost of a schedule that the audit passes, and mostly near it', async () => {
    const gaps: number[] = [];
    for (let seed = 100; seed < 112; seed++) {
      const source = seed % 4 < 2 ? randomCase(seed) : withMore(randomCase(seed), seed);
      const { bound, audit } = await solved(source);
      if (!audit?.secure || bound === -Infinity) continue;
      // A secure state may lack 0.04 MW, which is worth up to 2 in a period.
      expect(bound, `seed ${seed}`).toBeLessThan(audit.cost + 2 * source.periods);
      gaps.push((audit.cost - bound) / Math.abs(audit.cost));
    }
    expect(gaps.filter((gap) => gap < 0.02).length).toBeGreaterThan(3);
  });

  it('an abort keeps the schedule, and the bound so far', async () => {
    const whole = await solveWith(randomCase(1), {}, inlineExecutor);
    const controller = new AbortController();
    const onProgress = ({ lowerBound }) => lowerBound !== null && controller.abort();
    const stopped = await solveWith(randomCase(1), { signal: controller.signal, onProgress }, inlineExecutor);
    expect(stopped).toMatchObject({ ending: 'abort', schedule: { status: 'feasible' }, audit: { secure: true } });
    expect(stopped.schedule.lowerBound).toBeLessThan(whole.schedule.lowerBound ?? 0);
  });
});
