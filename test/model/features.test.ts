// One case for each optional feature of the model, small enough to solve by hand.
import { describe, expect, test } from 'vitest';
import { solve } from '../../src/api/index.ts';
import { bundledCase } from '../../src/cases/bundled.ts';
import { parseCase } from '../../src/cases/schema.ts';
import { branch, bus, smallCase, unit } from '../support/small-case.ts';

async function solved(parts, options = {}) {
  return (await solve(parseCase(smallCase(parts)), { network: 'dc', gap: 1e-6, workers: 0, ...options })).schedule;
}

const near = (...values) => values.map((value) => expect.closeTo(value, 2));
const costing = (cost, status = 'optimal') => ({ status, cost: expect.closeTo(cost, 1) });

/** A unit at 10 per MWh and one at 50, at one bus. */
const oneBus = (loadMw, cheap = {}, dear = {}) => ({
  periods: loadMw.length,
  buses: [bus('a', { loadMw })],
  branches: [],
  units: [unit('cheap', 'a', 10, cheap), unit('dear', 'a', 50, dear)],
});

/** The same units, with the dear one beside a load of 100 MW. So a transfer of x MW costs 5000 − 40x. */
const twoBuses = (...lines) => ({
  buses: [bus('a'), bus('b', { loadMw: 100 })],
  branches: lines.map((line, index) => branch(`L${index + 1}`, 'a', 'b', line)),
  units: [unit('cheap', 'a', 10, { reserveDownCost: 0.5 }), unit('dear', 'b', 50, { reserveUpCost: 1 })],
});

describe('units', () => {
  test('a renewable is curtailed to make room for a unit at its minimum', async () => {
    const renewables = [{ id: 'wind', bus: 'a', maxMw: [60, 150], cost: 2 }];
    expect(await solved({ ...oneBus([100, 100], { minMw: 20, mustRun: true }), renewables })).toMatchObject({
      ...costing(140 * 2 + 60 * 10),
      renewables: [{ mw: near(60, 80), curtailedMw: near(0, 70) }],
    });
  });

  test("a renewable's minimum is taken at any price", async () => {
    const renewables = [{ id: 'hydro', bus: 'a', minMw: 25, maxMw: 80, cost: 70 }];
    expect(await solved({ ...oneBus([100]), renewables })).toMatchObject(costing(25 * 70 + 75 * 10));
  });

  test('a must-run unit runs at its minimum', async () => {
    expect(await solved(oneBus([100], {}, { minMw: 30, mustRun: true }))).toMatchObject(costing(70 * 10 + 30 * 50));
  });

  test('a fixed commitment holds where it is given', async () => {
    const grid = oneBus(
      [100, 100, 100],
      { commitment: [false, null, null] },
      { minMw: 30, commitment: [null, null, true] },
    );
    expect(await solved(grid)).toMatchObject({
      ...costing(5000 + 1000 + 2200),
      units: [{ on: [0, 1, 1] }, { on: [1, 0, 1] }],
    });
  });

  test('a unit with negative output buys below its value', async () => {
    const grid = oneBus([50], { maxMw: 100 });
    grid.units.push(unit('smelter', 'a', 30, { minMw: -80, maxMw: 0, mustRun: true }));
    expect(await solved(grid)).toMatchObject(costing(100 * 10 - 50 * 30));
  });

  test('a unit above its shut-down limit cannot stop in the first period', async () => {
    const grid = oneBus([100, 100], {}, { minMw: 30, initialMw: 60, shutdownLimitMw: 40 });
    expect(await solved(grid)).toMatchObject({ ...costing(2200 + 1000), units: [{}, { on: [1, 0] }] });
  });
});

describe('periods shorter than an hour', () => {
  test('scale ramps and costs', async () => {
    const grid = oneBus([60, 60, 60, 60], { initialMw: 20, rampUpMwPerHour: 40, mustRun: true });
    expect(await solved({ ...grid, periodMinutes: 15 })).toMatchObject({
      ...costing((180 * 10 + 60 * 50) / 4),
      units: [{ mw: near(30, 40, 50, 60) }, {}],
    });
  });

  test('count minimum times in hours, and leave start-up costs whole', async () => {
    const dear = { minMw: 20, initialHours: -5, minUpHours: 0.75, startupCosts: [{ afterHours: 0, cost: 100 }] };
    expect(await solved({ ...oneBus([120, 60, 60, 60], { maxMw: 100 }, dear), periodMinutes: 15 })).toMatchObject({
      ...costing(100 + (240 * 10 + 60 * 50) / 4),
      units: [{}, { on: [1, 1, 1, 0] }],
    });
  });
});

describe('storage', () => {
  const store = (rest) => [{ id: 'cell', bus: 'a', maxMwh: 100, maxChargeMw: 40, maxDischargeMw: 40, ...rest }];

  test('carries cheap energy to the peak, less its losses', async () => {
    const storage = store({
      chargeEfficiency: 0.9,
      dischargeEfficiency: 0.8,
      lossFraction: 0.1,
      chargeCost: 1,
      dischargeCost: 2,
    });
    const deliveredMw = 40 * 0.9 * 0.9 * 0.8;
    expect(await solved({ ...oneBus([50, 150], { maxMw: 100 }), storage })).toMatchObject({
      ...costing(190 * 10 + (50 - deliveredMw) * 50 + 40 + 2 * deliveredMw),
      storage: [{ chargeMw: near(40, 0), dischargeMw: near(0, deliveredMw), levelMwh: near(36, 0) }],
    });
  });

  test.each([
    ['keeps its final level', { initialMwh: 30, finalMinMwh: 18 }, 880],
    ['stays idle where it cannot hold its least discharge', { initialMwh: 10, minDischargeMw: 20 }, 1000],
  ])('%s', async (_, rest, cost) => {
    expect(await solved({ ...oneBus([100]), storage: store(rest) })).toMatchObject(costing(cost));
  });

  test.each([
    [true, 60 * 10],
    [false, 50 * 50],
    [[false], 50 * 50],
  ])('burns a surplus only if it may charge and discharge at once: %s', async (simultaneous, cost) => {
    const storage = store({ maxMwh: 0, chargeEfficiency: 0.5, simultaneous });
    expect(await solved({ ...oneBus([50], { minMw: 60 }), storage })).toMatchObject(costing(cost));
  });
});

test('a flexible load takes what costs less than its value', async () => {
  const flexibleLoads = [{ id: 'pump', bus: 'a', maxMw: 80, value: [30, 5] }];
  expect(await solved({ ...oneBus([50, 50], { maxMw: 100 }), flexibleLoads })).toMatchObject({
    ...costing(150 * 10 - 50 * 30),
    flexibleLoads: [{ mw: near(50, 0) }],
  });
});

describe('spinning reserve', () => {
  const grid = (cheap = {}) =>
    oneBus([90], { maxMw: 100, reserves: ['spin'], ...cheap }, { minMw: 20, reserves: ['spin'] });

  test('commits a second unit', async () => {
    expect(await solved({ ...grid(), reserves: [{ id: 'spin', mw: 30 }] })).toMatchObject(costing(70 * 10 + 20 * 50));
  });

  test('falls short where that is cheaper', async () => {
    const schedule = await solved({ ...grid(), reserves: [{ id: 'spin', mw: 30, shortfallCost: 5 }] });
    expect(schedule).toMatchObject({ cost: expect.closeTo(1000, 1), costParts: { penalties: expect.closeTo(100, 1) } });
  });

  test.each([
    [true, 100 * 10 + 20 * 5],
    [false, 100 * 10],
  ])('counts against the shut-down limit: %s', async (limitsShutdown, cost) => {
    const cheap = { reserves: ['spin'], shutdownLimitMw: 110, commitment: [true, false] };
    const reserves = [{ id: 'spin', mw: [30, 0], shortfallCost: 5, limitsShutdown }];
    expect((await solved({ ...oneBus([100, 0], cheap), reserves })).cost).toBeCloseTo(cost, 1);
  });

  test('counts against the ramp up', async () => {
    const reserves = [{ id: 'spin', mw: 10, shortfallCost: 5 }];
    const { cost } = await solved({ ...grid({ initialMw: 80, rampUpMwPerHour: 14 }), reserves });
    expect(cost).toBeCloseTo(90 * 10 + 6 * 5, 1);
  });
});

describe('the network', () => {
  test('a DC line joins two islands, with losses', async () => {
    const dcLines = [{ id: 'link', from: 'a', to: 'b', minMw: 0, maxMw: 60, lossMw: 1, lossFraction: 0.05 }];
    expect(await solved({ ...twoBuses(), dcLines })).toMatchObject({
      ...costing(60 * 10 + (100 - 56) * 50),
      dcLines: [{ mw: near(60) }],
    });
  });

  test('a phase shifter draws flow off a full line', async () => {
    // 0.01 rad across 0.1 p.u. is 10 MW.
    expect(await solved(twoBuses({ ratingMva: 40 }, { phaseShiftDeg: (-0.01 * 180) / Math.PI }))).toMatchObject({
      ...costing(5000 - 40 * 90),
      branches: [{ mw: near(40) }, { mw: near(50) }],
    });
  });

  test('an angle limit caps the flow', async () => {
    expect(await solved(twoBuses({ maxAngleDeg: (0.05 * 180) / Math.PI }))).toMatchObject(costing(5000 - 40 * 50));
  });

  test('bus conductance is load', async () => {
    const grid = { ...twoBuses({ ratingMva: 102 }), buses: [bus('a'), bus('b', { loadMw: 100, shuntMw: 5 })] };
    expect(await solved(grid)).toMatchObject(costing(102 * 10 + 3 * 50));
  });

  test.each(['static', 'ambient', 'ampacity', 'heat-balance'])(
    'a terminal limit caps a line under %s',
    async (rating) => {
      const { conductors, staticWeather } = bundledCase('five-bus');
      const grid = { ...twoBuses({ conductor: conductors[0].id, terminalLimitMva: 70 }), conductors, staticWeather };
      expect(await solved(grid, { rating })).toMatchObject(costing(5000 - 40 * 70));
    },
  );
});

describe('the loss of one of two 60 MW lines', () => {
  const losing = (survivor, redispatch) => ({
    ...twoBuses({ ratingMva: 60, ...survivor }, { ratingMva: 60 }),
    contingencies: [{ id: 'out', branches: ['L2'], redispatch }],
  });

  test.each([
    ['with redispatch buys reserve', {}, true, 1000 + 40 * 1.5],
    ['with redispatch and an emergency rating buys less', { emergencyRatingMva: 80 }, true, 1000 + 20 * 1.5],
    ['without redispatch holds the transfer down', {}, false, 5000 - 40 * 60],
    ['without redispatch holds it to the emergency rating', { emergencyRatingMva: 80 }, false, 5000 - 40 * 80],
  ])('%s', async (_, survivor, redispatch, cost) => {
    expect(await solved(losing(survivor, redispatch))).toMatchObject(costing(cost));
  });

  test('pays an overload once, for the worst state', async () => {
    expect(await solved(losing({ ratingMva: 45, emergencyRatingMva: 80, overloadCost: 15 }, false))).toMatchObject({
      ...costing(1000 + 20 * 15, 'insecure'),
      overloads: [{ id: 'L1', mva: near(20) }],
    });
  });
});

describe('a schedule that pays a penalty is insecure', () => {
  test.each([
    [15, costing(1000 + 40 * 15, 'insecure')],
    [45, costing(2600)],
  ])('an overload at %i', async (overloadCost, expected) => {
    expect(await solved(twoBuses({ ratingMva: 60, overloadCost }))).toMatchObject(expected);
  });

  test.each([
    [20, { ...costing(600 + 40 * 20, 'insecure'), unserved: [{ id: 'b', mw: near(40) }] }],
    [55, costing(2600)],
  ])('unserved load at %i', async (unservedLoadCost, expected) => {
    expect(await solved({ ...twoBuses({ ratingMva: 60 }), unservedLoadCost })).toMatchObject(expected);
  });
});
