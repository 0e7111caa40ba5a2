import { describe, expect, test } from 'vitest';
import { bundledCase, solve } from '../../src/api/core.ts';
import { hasSharedData, referenceRows } from '../support/shared-data.ts';

describe.skipIf(!hasSharedData)('the five-bus rows of schedules.csv', () => {
  const rows = referenceRows('schedules.csv').filter((row) => row.case.startsWith('five-bus'));

  test('are all there', () => expect(rows).toHaveLength(16));

  test.each(rows)('$case $network $rating, step $thermal_step, margin $ampacity_margin', async (row) => {
    const [gap, tolerance] = row.network === 'dc' ? [1e-4, 5e-5] : [1e-3, 1e-3];
    const { schedule } = await solve(bundledCase(row.case), {
      network: row.network,
      rating: row.rating,
      thermalStepMinutes: Number(row.thermal_step),
      ampacityMarginK: Number(row.ampacity_margin),
      gap,
    });
    expect(schedule.status).toBe('optimal');
    expect(schedule.gap).toBeLessThanOrEqual(gap);
    expect(schedule.cost).toBeGreaterThanOrEqual(Number(row.lower_bound) * (1 - tolerance));
    expect(schedule.lowerBound).toBeLessThanOrEqual(Number(row.best_cost) * (1 + tolerance));
  });
});

test("the paper's finding shows on five-bus-100c", async () => {
  const under = async (rating) =>
    (await solve(bundledCase('five-bus-100c'), { network: 'dc', rating, gap: 1e-4 })).schedule;
  const [fixed, ampacity, heatBalance] = [await under('static'), await under('ampacity'), await under('heat-balance')];
  expect(fixed.cost).toBeGreaterThan(1.01 * Math.max(ampacity.cost, heatBalance.cost));
  expect(ampacity.peakTemperatureC).toBeGreaterThan(101);
  expect(heatBalance.cost / ampacity.cost).toBeCloseTo(1, 3);
  expect(heatBalance.peakTemperatureC).toBeLessThanOrEqual(100.01);
});

test.each(['dc', 'lpac'])('with screening off the %s result agrees within the gap', async (network) => {
  const options = { network, gap: 1e-3 };
  const screened = (await solve(bundledCase('five-bus'), options)).schedule;
  const unscreened = (await solve(bundledCase('five-bus'), { ...options, screening: false })).schedule;
  expect([screened.status, unscreened.status]).toEqual(['optimal', 'optimal']);
  expect(Math.abs(screened.cost - unscreened.cost)).toBeLessThanOrEqual(options.gap * screened.cost);
});
