import { expect, test } from 'vitest';
import { bundledCase, solve } from '../../src/api/core.ts';

const options = { network: 'dc', thermalStepMinutes: 30, gap: 1e-3 };

test('piecewise radiation costs no more than linear, less than 0.2% below it, and stays within the limit', async () => {
  const source = structuredClone(bundledCase('five-bus-100c'));
  for (const { windSpeedMPerS } of source.stations) windSpeedMPerS[4] = windSpeedMPerS[14] = 0;
  const linear = (await solve(source, options)).schedule;
  const piecewise = (await solve(source, { ...options, radiation: 'piecewise' })).schedule;
  expect(piecewise.status).toBe('optimal');
  expect(piecewise.cost).toBeLessThan(linear.cost);
  expect(piecewise.cost).toBeGreaterThan(0.998 * linear.cost);
  expect(piecewise.peakTemperatureC).toBeLessThanOrEqual(100.01);
});

test("a piecewise run that is stopped early keeps the linear model's schedule, and claims no bound", async () => {
  const controller = new AbortController();
  const stopping = {
    ...options,
    radiation: 'piecewise',
    signal: controller.signal,
    onProgress: () => controller.abort(),
  };
  const { schedule } = await solve(bundledCase('five-bus-100c'), stopping);
  expect(schedule).toMatchObject({ status: 'feasible', lowerBound: null, options: { radiation: 'piecewise' } });
  expect(schedule.cost).toBeLessThan(8460);
});

test('piecewise radiation is refused with contingencies', async () => {
  await expect(solve(bundledCase('five-bus'), { ...options, radiation: 'piecewise' })).rejects.toThrow(
    /needs no contingencies/,
  );
});
