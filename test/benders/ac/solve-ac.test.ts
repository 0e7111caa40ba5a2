import { describe, expect, it } from 'vitest';
import { solveWith } from '../../../src/api/solve-with.ts';
import { findCertificate } from '../../../src/audit/search/find-certificate.ts';
import type { SolveOptions } from '../../../src/benders/api.ts';
import type { Case } from '../../../src/model/case.ts';
import { createChecker } from '../../../src/security/checker.ts';
import type { ExecutorFactory } from '../../../src/security/executors/executor.ts';
import { inlineExecutor } from '../../../src/security/executors/inline.ts';
import { AC_OPTIONS, bus, fiveBus, line, publicCase, smallCase, unit } from '../../model/network/ac/cases.ts';
import { PGLIB_CONE_GAPS_PERCENT } from '../../support/cone-gaps.ts';
import { hasSharedData, referenceRows } from '../../support/shared-data.ts';
import { randomCase } from './random-case.ts';

const solve = (source: Case, options: SolveOptions = {}, executor = inlineExecutor) =>
  solveWith(source, options, executor);

/** Three checkers that share the states, and take them in reverse. */
const scattered: ExecutorFactory = (subject) => {
  const checkers = [0, 1, 2].map(() => createChecker(subject));
  return {
    check: async ({ point, tasks, settings }) =>
      tasks
        .toReversed()
        .map((task) => checkers[task.state % 3].check(point, task, settings))
        .reverse(),
    close: async () => {},
  };
};

describe('five-bus', async () => {
  const source = fiveBus();
  const { schedule, audit } = await solve(source);

  it('is solved under ac by default, passes the audit, and is not proven optimal', () => {
    expect(schedule).toMatchObject({ status: 'feasible', options: { network: 'ac' } });
    expect(schedule.gap).toBeLessThan(0.01);
    expect(schedule.statement).toContain('not proven optimal');
    expect(audit?.violations).toEqual([]);
    expect(schedule.peakTemperatureC).toBeLessThan(80.2);
  });

  it('costs at most 0.5% more than the best known, 9,758.38', () => {
    expect(schedule.cost).toBeLessThan(9807);
    expect(schedule.cost).toBeGreaterThan(9603.07);
  });

  it('gives the same schedule however the states are shared among checkers', async () => {
    expect((await solve(source, {}, scattered)).schedule).toEqual(schedule);
  });

  it('can be shown secure again from the schedule alone, but not with less reserve', () => {
    expect(findCertificate(source, schedule, AC_OPTIONS).failures).toEqual([]);
    const units = schedule.units.map((each) => ({ ...each, reserveUpMw: each.reserveUpMw.map((mw) => 0.9 * mw) }));
    expect(findCertificate(source, { units }, AC_OPTIONS).failures).not.toEqual([]);
  });

  it('stops when it is aborted', async () => {
    const controller = new AbortController();
    const stopped = await solve(source, { signal: controller.signal, onProgress: () => controller.abort() });
    expect(stopped.schedule).toMatchObject({ status: 'unknown', passes: 1 });
  });
});

describe.skipIf(!hasSharedData)("against MATPOWER's optimal power flow", () => {
  it.each(referenceRows('opf.csv'))('$case is within 0.05%, with a bound under it', async (row) => {
    const { schedule } = await solve(publicCase(row.case));
    expect(schedule.status).toBe((schedule.gap ?? 1) <= 0.005 ? 'optimal' : 'feasible');
    expect(schedule.lowerBound).toBeLessThan(Math.min(Number(row.ac_objective), schedule.cost ?? 0));
    expect(100 * (schedule.gap ?? 1)).toBeLessThan((PGLIB_CONE_GAPS_PERCENT[row.case] ?? 1) + 0.02);
    expect(Math.abs((schedule.cost ?? 0) / Number(row.ac_objective) - 1)).toBeLessThan(5e-4);
  });
});

describe('small grids', () => {
  const idle = { initialHours: -1, minMw: 10, cost: { quadratic: 0, linear: 20, fixed: 500 } };
  const weakLine = (loadMw: number, more: Partial<Case> = {}) =>
    smallCase(
      [bus('a'), bus('b', { loadMw })],
      [line('a', 'b', { xPu: 0.4 })],
      [unit('far', 'a'), unit('near', 'b', idle)],
      more,
    );

  // Alone, the far unit holds 0.9 p.u. at the load up to 0.9·√(1.1² − 0.9²) / 0.4 = 142.3 MW.
  it.each([
    [141, 0, 1410],
    [144, 1, 1340 + 700],
  ])('at %d MW the unit that only the voltage needs has on = %d', async (loadMw, on, cost) => {
    const { schedule } = await solve(weakLine(loadMw));
    expect(schedule.units[1].on).toEqual([on]);
    expect(schedule.cost).toBeCloseTo(cost, 1);
  });

  it('names the outage, the period and the bus where no schedule is secure, and calls it no proof', async () => {
    const source = weakLine(100, { contingencies: [{ id: 'storm', units: ['near'], branches: ['a-b'] }] });
    const { schedule } = await solve(source);
    expect(schedule.status).toBe('insecure');
    expect(schedule.statement).toContain('does not prove');
    expect(schedule.violations[0]).toMatchObject({ contingency: 'storm', period: 0, id: 'b' });
    expect(schedule.violations[0].excess).toBeCloseTo(100, 1);
    expect(schedule.unsecurable).toMatchObject([{ contingency: 'storm', proven: false }]);
  });

  it('curtails a renewable that the grid cannot take', async () => {
    const { schedule } = await solve(weakLine(100, { renewables: [{ id: 'wind', bus: 'a', maxMw: 300, cost: -5 }] }));
    expect(schedule.status).toBe('optimal');
    expect(schedule.renewables?.[0].mw[0]).toBeCloseTo(100, 1);
  });

  it('takes dc by default for an outage with no redispatch', async () => {
    const source = weakLine(5, { contingencies: [{ id: 'held', units: ['near'], redispatch: false }] });
    expect((await solve(source)).schedule.options.network).toBe('dc');
  });
});

describe('random grids with ramps, reserves, devices and outages', () => {
  it('each ends secure by the audit, or with its unserved load named', async () => {
    const statuses: string[] = [];
    for (let seed = 0; seed < 24; seed++) {
      const { schedule, audit } = await solve(randomCase(seed));
      statuses.push(schedule.status);
      const secure = (schedule.gap ?? 1) <= 0.005 ? 'optimal' : 'feasible';
      expect(schedule.status, `seed ${seed}`).toBe(audit?.secure ? secure : 'insecure');
      expect(schedule.violations.length > 0, `seed ${seed}`).toBe(!audit?.secure);
    }
    expect(statuses.filter((status) => status !== 'insecure').length).toBeGreaterThan(20);
  });
});
