import { expect, test } from 'vitest';
import { bundledCase, InputError, solve } from '../../src/api/core.ts';
import { Clock } from '../../src/benders/clock.ts';
import { DEFAULT_STRATEGY } from '../../src/benders/cuts/strategies/index.ts';
import { optimise } from '../../src/benders/driver.ts';
import { Tracker } from '../../src/benders/tracker.ts';
import { modelOptionsOf } from '../../src/model/check-options.ts';
import { buildGrid } from '../../src/model/grid.ts';
import { reserveAuditTime } from '../../src/results/audit-time.ts';
import { inlineExecutor } from '../../src/security/executors/inline.ts';

const fiveBus = bundledCase('five-bus');

function abortingWhen(condition) {
  const controller = new AbortController();
  return { signal: controller.signal, onProgress: (progress) => condition(progress) && controller.abort() };
}

test('an abort returns the best secure schedule so far, with its true gap', async () => {
  const { schedule, certificate } = await solve(fiveBus, {
    network: 'dc',
    gap: 0,
    ...abortingWhen(({ bestCost }) => bestCost !== null),
  });
  expect(schedule.status).toBe('feasible');
  expect(schedule.statement).toContain('interrupted');
  expect(schedule.gap).toBeCloseTo(1 - schedule.lowerBound / schedule.cost, 12);
  expect([...certificate]).toHaveLength(11 * 24);
});

test('an abort before any schedule claims nothing', async () => {
  const { schedule, certificate } = await solve(fiveBus, { network: 'dc', ...abortingWhen(() => true) });
  expect(schedule).toMatchObject({ status: 'unknown', cost: null, gap: null, units: [] });
  expect(certificate).toBeNull();
});

test('a time limit that has passed is named in the statement', async () => {
  const { schedule } = await solve(fiveBus, { network: 'dc', timeLimitSeconds: 0 });
  expect(schedule.status).toBe('unknown');
  expect(schedule.statement).toContain('time limit');
});

test('the bound never falls and the best cost never rises', async () => {
  const { history } = await solve(fiveBus, { network: 'dc', gap: 1e-3 });
  const bounds = history.map(({ lowerBound }) => Math.round(lowerBound * 10));
  const costs = history.flatMap(({ bestCost }) => (bestCost === null ? [] : [Math.round(bestCost * 10)]));
  expect(costs.length).toBeGreaterThan(0);
  expect(bounds).toEqual(bounds.toSorted((a, b) => a - b));
  expect(costs).toEqual(costs.toSorted((a, b) => b - a));
});

test.each([
  [{ gap: -1 }, /gap/],
  [{ gap: Number.NaN }, /gap/],
  [{ network: 'hvdc' }, /network must be one of/],
  [{ thermalStepMinutes: 7 }, /must divide the period/],
  [{ timeLimitSeconds: -1 }, /time limit/],
])('the option %o is refused', async (options, message) => {
  const failure = await solve(fiveBus, options).catch((error) => error);
  expect(failure).toBeInstanceOf(InputError);
  expect(failure.message).toMatch(message);
});

test('the time that the audit will take is kept back from the search', async () => {
  const options = modelOptionsOf(fiveBus, { network: 'dc' });
  const executor = inlineExecutor({ source: fiveBus, options }, async () => {});
  const tracker = new Tracker(new Clock(Infinity));
  const setting = { gap: 0.05, screening: true, heuristics: true, executor, tracker, knownSecure: null };
  const { loop } = await optimise(buildGrid(fiveBus, options), DEFAULT_STRATEGY, setting, []);
  // This clock moves only when it is read, which is twice for each of the 11 × 24 points. The exposure adds a half.
  const [clock, tickSeconds] = [new Clock(0.05), 4e-6];
  let seconds = 0;
  Object.defineProperty(clock, 'seconds', { get: () => (seconds += tickSeconds) });
  reserveAuditTime({ ...loop, tracker: { clock } }, loop.incumbent);
  expect(seconds).toBeLessThan(11 * 24 * 2 * tickSeconds);
  expect(clock.reservedSeconds / (1.5 * 11 * 24 * 2 * tickSeconds)).toBeCloseTo(1, 1);
  seconds = 0.046;
  await clock.pause();
  seconds = 0.048;
  await expect(clock.pause()).rejects.toThrow('time limit');
});
