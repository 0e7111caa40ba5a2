import { expect, test } from 'vitest';
import { bundledCase, solve } from '../../src/api/core.ts';
import { branch, bus, smallCase, unit } from '../support/small-case.ts';

const reactive = { minMvar: -100, maxMvar: 100 };

test.each(['dc', 'lpac'])('under %s, the outage, period and limit at fault are named', async (network) => {
  const { schedule } = await solve(
    smallCase({
      periods: 2,
      buses: [bus('A'), bus('B', { loadMw: [50, 100] })],
      branches: [branch('north', 'A', 'B', { ratingMva: 80 }), branch('south', 'A', 'B', { ratingMva: 120 })],
      units: [
        unit('G', 'A', 10, { ...reactive, reserveDownCost: 1 }),
        unit('condenser', 'B', 0, { ...reactive, maxMw: 0 }),
      ],
      contingencies: [
        { id: 'lose north', branches: ['north'] },
        { id: 'lose south', branches: ['south'] },
      ],
    }),
    { network },
  );
  expect(schedule.status).toBe('insecure');
  expect(schedule.violations[0]).toMatchObject({ contingency: 'lose south', period: 1, id: 'B' });
  expect(schedule.violations[0].limits).toContain('the limit of branch north');
  expect(Math.abs(schedule.violations[0].excess - 20)).toBeLessThan(0.2);
  expect(schedule.violations.every(({ contingency, period }) => contingency === 'lose south' && period === 1)).toBe(
    true,
  );
});

test('the least unserved load comes before cost', async () => {
  const { schedule } = await solve(
    smallCase({
      buses: [bus('A', { loadMw: 300 })],
      branches: [],
      units: [
        unit('cheap', 'A', 1),
        unit('dear', 'A', 500, { maxMw: 70, initialHours: -1, startupCosts: [{ afterHours: 1, cost: 9000 }] }),
      ],
    }),
  );
  expect(schedule.status).toBe('insecure');
  expect(schedule.units[1].on).toEqual([1]);
  expect(schedule.violations[0].excess).toBeCloseTo(30, 3);
});

test('an island with load and no unit is named as cut off', async () => {
  const { schedule } = await solve(
    smallCase({
      buses: [bus('A'), bus('B', { loadMw: 30 })],
      branches: [branch('spur', 'A', 'B')],
      units: [unit('G', 'A', 10)],
      contingencies: [{ id: 'spur', branches: ['spur'] }],
    }),
  );
  expect(schedule.violations[0]).toMatchObject({
    contingency: 'spur',
    id: 'B',
    limits: ['bus B is cut off from the grid'],
  });
});

test('a case that only whole commitments make impossible is insecure', async () => {
  const { schedule } = await solve(
    smallCase({ buses: [bus('A', { loadMw: 30 })], branches: [], units: [unit('G', 'A', 10, { minMw: 50 })] }),
  );
  expect(schedule.status).toBe('insecure');
  expect(schedule.violations[0].excess).toBeCloseTo(20, 3);
});

test('a unit whose own rules conflict is named', async () => {
  const stuck = unit('stuck', 'A', 10, { minMw: 50, startupLimitMw: 20, initialHours: -5, mustRun: true });
  const { schedule } = await solve(
    smallCase({ buses: [bus('A', { loadMw: 60 })], branches: [], units: [unit('G', 'A', 10), stuck] }),
  );
  expect(schedule).toMatchObject({ status: 'insecure', cost: null, violations: [{ id: 'stuck' }] });
});

test('weather that overheats an idle line makes the case insecure', async () => {
  const source = structuredClone(bundledCase('five-bus-100c'));
  source.branches[0].maxTemperatureC = 60;
  Object.assign(source.stations[0], { airTemperatureC: 55, windSpeedMPerS: 0 });
  const { schedule } = await solve(source, { network: 'dc' });
  expect(schedule.status).toBe('insecure');
  expect(schedule.violations.some(({ kind }) => kind === 'temperature')).toBe(true);
});
