import { expect, test } from 'vitest';
import { solve } from '../../src/api/core.ts';
import { branch, bus, smallCase, unit } from '../support/small-case.ts';

test('a cheaper commitment that just overloads a line does not hide the secure one', async () => {
  const block = (id, at, price, mw) => unit(id, at, price, { minMw: mw, maxMw: mw });
  const { schedule } = await solve(
    smallCase({
      buses: [bus('A'), bus('B', { loadMw: 100 })],
      branches: [branch('line', 'A', 'B', { ratingMva: 50 })],
      units: [
        block('far', 'A', 1, 100),
        block('just over', 'A', 2, 50.0008),
        block('rest', 'B', 3, 49.9992),
        block('odd', 'B', 4, 70),
        block('dear', 'B', 9, 100),
      ],
    }),
  );
  expect(schedule.status).toBe('optimal');
  expect(schedule.cost).toBeLessThanOrEqual(900);
});

test.each(['dc', 'ac'])('a sliver of a very large unit is rounded up under %s', async (network) => {
  const mvar = { minMvar: -10, maxMvar: 10 };
  const backup = unit('backup', 'A', 50, { ...mvar, maxMw: 9999, cost: { quadratic: 0, linear: 50, fixed: 100 } });
  const { schedule } = await solve(
    smallCase({
      buses: [bus('A', { loadMw: 100.005 })],
      branches: [],
      units: [unit('G', 'A', 10, { ...mvar, maxMw: 100 }), backup],
    }),
    { network, timeLimitSeconds: 20 },
  );
  expect(schedule.cost).toBeCloseTo(100 * 10 + 0.005 * 50 + 100, 3);
});

test.each([true, false])(
  'a tiny island beside a redispatched line is secured, with screening %s',
  async (screening) => {
    const reserves = { reserveUpCost: 1, reserveDownCost: 1 };
    const { schedule } = await solve(
      smallCase({
        buses: [bus('A'), bus('B', { loadMw: 100 }), bus('C', { loadMw: 0.0005 })],
        branches: [
          branch('1', 'A', 'B', { ratingMva: 60 }),
          branch('2', 'A', 'B', { ratingMva: 60 }),
          branch('3', 'A', 'C'),
        ],
        units: [unit('G', 'A', 10, reserves), unit('H', 'B', 50, reserves), unit('K', 'C', 90, reserves)],
        contingencies: [
          { id: 'x', branches: ['1', '3'] },
          { id: 'y', branches: ['1', '2'] },
        ],
      }),
      { screening },
    );
    expect(schedule.status).toBe('optimal');
    expect(schedule.cost).toBeCloseTo(100 * 10 + 100 + 100, 0);
  },
);

test('a dear renewable serves what load it can before any is shed', async () => {
  const renewables = [{ id: 'wind', bus: 'A', maxMw: 40, cost: 2000 }];
  const { schedule } = await solve(
    smallCase({ buses: [bus('A', { loadMw: 50 })], branches: [], units: [], renewables }),
  );
  expect(schedule.violations[0].excess).toBeCloseTo(10, 3);
});

test.each(['dc', 'lpac'])(
  'angle limits that contradict each other make the case insecure under %s',
  async (network) => {
    const limits = { minAngleDeg: 1, maxAngleDeg: 30 };
    const { schedule } = await solve(
      smallCase({
        buses: [bus('A'), bus('B', { loadMw: 50 })],
        branches: [branch('out', 'A', 'B', limits), branch('back', 'B', 'A', limits)],
        units: [unit('G', 'A', 10, { minMvar: -100, maxMvar: 100 })],
      }),
      { network },
    );
    expect(schedule.status).toBe('insecure');
    expect(schedule.violations.some(({ kind }) => kind === 'angle')).toBe(true);
  },
);
