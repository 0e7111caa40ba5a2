import { beforeAll, describe, expect, test } from 'vitest';
import { generateCase } from '../../bench/generator/generate-case.ts';
import { solve } from '../../src/api/index.ts';

describe('a congested generated case, on a horizon longer than cuts are shared', () => {
  const source = generateCase({ seed: 5, buses: 36, units: 12, periods: 36, contingencies: 30, congestion: 0.8 });
  const options = { network: 'dc', gap: 0.03, workers: 0 };
  let solution = null;
  beforeAll(async () => {
    solution = await solve(source, options);
  });

  test('has a secure schedule before its relaxation is solved, and a cheaper one at the end', () => {
    const { history, schedule, audit } = solution;
    const first = history.findIndex(({ bestCost }) => bestCost !== null);
    expect(first).toBeLessThan(history.findIndex(({ phase }) => phase === 'relaxation'));
    expect(schedule.cost).toBeLessThan(history[first].bestCost);
    expect([schedule.status, audit.secure]).toEqual(['optimal', true]);
  });

  test('stopped at its first schedule, it returns one that passes the audit', async () => {
    const controller = new AbortController();
    const onProgress = ({ bestCost }) => bestCost !== null && controller.abort();
    const { schedule, audit } = await solve(source, { ...options, signal: controller.signal, onProgress });
    expect([schedule.status, audit.secure]).toEqual(['feasible', true]);
    expect(schedule.cost).toBeGreaterThan(solution.schedule.lowerBound);
  });

  test('is the same on two workers', async () => {
    expect((await solve(source, { ...options, workers: 2 })).schedule).toEqual(solution.schedule);
  });

  test('with screening off each bound holds for the other’s schedule', async () => {
    const { schedule } = await solve(source, { ...options, screening: false, gap: 0.1 });
    expect(schedule.status).toBe('optimal');
    expect(schedule.lowerBound).toBeLessThanOrEqual(solution.schedule.cost);
    expect(solution.schedule.lowerBound).toBeLessThanOrEqual(schedule.cost);
  });
});
