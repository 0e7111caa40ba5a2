import { describe, expect, test } from 'vitest';
import { bundledCase, solve } from '../../src/api/core.ts';
import { bus, smallCase, unit } from '../support/small-case.ts';

const options = { network: 'dc', gap: 1e-7 };

describe('with contingencies and the heat balance', async () => {
  const committed = structuredClone(bundledCase('five-bus'));
  committed.conductors[0].maxTemperatureC = 62;
  const first = (await solve(committed, { ...options, gap: 0.03 })).schedule;
  for (const [index, { on }] of first.units.entries()) committed.units[index].commitment = on.map(Boolean);
  const { schedule } = await solve(committed, options);

  /** The cost's slopes on either side of the case. A price lies between them, as the cost is convex. */
  async function slopes(change, step, base = schedule) {
    const costAt = async (amount) => {
      const changed = structuredClone(committed);
      change(changed, amount);
      return (await solve(changed, options)).schedule.cost;
    };
    return [(base.cost - (await costAt(-step))) / step, ((await costAt(step)) - base.cost) / step];
  }

  function expectBetween(value, [left, right], tolerance) {
    expect(value).toBeGreaterThanOrEqual(Math.min(left, right) - tolerance);
    expect(value).toBeLessThanOrEqual(Math.max(left, right) + tolerance);
    expect(Math.abs(right - left)).toBeLessThan(0.1 * Math.abs(value));
  }

  test.each([
    [1, 3],
    [3, 14],
    [4, 14],
    [4, 20],
  ])('the price of bus %i in period %i is the slope of the cost', async (index, period) => {
    const addLoad = (source, mw) => {
      source.buses[index].loadMw[period] += mw;
    };
    expectBetween(schedule.buses[index].price[period], await slopes(addLoad, 1), 0.003);
  });

  test('the value of a kelvin is the slope of the cost', async () => {
    const { id, perKelvin } = schedule.lineValues[0];
    const allowHotter = (source, kelvin) => {
      source.branches.find((line) => line.id === id).maxTemperatureC = 62 + kelvin;
    };
    expectBetween(-perKelvin, await slopes(allowHotter, 0.1), 0.02);
  });

  test('the value of an MVA is the slope of the cost', async () => {
    const rate = (source, mva) => Object.assign(source.branches[0], { ratingMva: 300 + mva, dynamicRating: false });
    const rated = structuredClone(committed);
    rate(rated, 0);
    const base = (await solve(rated, options)).schedule;
    const value = base.lineValues.find(({ id }) => id === 'L1');
    expect(value.perKelvin).toBeNull();
    expectBetween(-value.perMva, await slopes(rate, 0.25, base), 0.02);
  });
});

test('reserve is worth what its marginal provider asks, and its outage is named as binding', async () => {
  const { schedule } = await solve(
    smallCase({
      buses: [bus('A', { loadMw: 100 })],
      branches: [],
      units: [
        unit('base', 'A', 10),
        unit('low bid', 'A', 30, { maxMw: 40, reserveUpCost: 1 }),
        unit('high bid', 'A', 30, { reserveUpCost: 3 }),
      ],
      contingencies: [{ id: 'lose base', units: ['base'] }],
    }),
  );
  expect(schedule.cost).toBeCloseTo(100 * 10 + 40 * 1 + 60 * 3, 6);
  expect(schedule.reservePrices.units.map(({ up }) => up[0])).toEqual(
    [0, 3, 3].map((price) => expect.closeTo(price, 6)),
  );
  expect(schedule.buses[0].price[0]).toBeCloseTo(13, 6);
  expect(schedule.bindingContingencies).toEqual([
    { id: 'lose base', periods: [0], branches: [], limits: ['up reserve'] },
  ]);
});
