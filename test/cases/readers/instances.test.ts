import { describe, expect, test } from 'vitest';
import { jsonFixture } from './fixture.ts';

describe('PGLib-UC', () => {
  const read = jsonFixture('pglib-uc.json');
  const withUnit = (keys) => read((data) => Object.assign(data.thermal_generators.coal, keys));
  const tiers = (...pairs) => pairs.map(([afterHours, cost]) => ({ afterHours, cost }));

  test('an instance stands at one bus', () => {
    const reading = read();
    expect(reading).toMatchObject({ warnings: [], periods: 3, branches: [] });
    expect(reading.buses).toMatchObject([{ id: 'system', loadMw: [60, 100, 70] }]);
    expect(reading.reserves).toEqual([{ id: 'spinning', mw: [5, 10, 5] }]);
    expect(reading.renewables).toEqual([{ id: 'wind', bus: 'system', minMw: [0, 0, 5], maxMw: [10, 30, 20] }]);
    // biome-ignore format: by topic
    expect(reading.units).toEqual([{
      id: 'coal', bus: 'system', minMw: 40, maxMw: 120, reserves: ['spinning'],
      cost: { mw: [40, 80, 120], perHour: [900, 1700, 2900] }, startupCosts: tiers([2, 300], [6, 700]),
      rampUpMwPerHour: 30, rampDownMwPerHour: 35, startupLimitMw: 50, shutdownLimitMw: 45,
      minUpHours: 3, minDownHours: 2, initialHours: 6, initialMw: 55,
    }]);
  });

  test.each([
    ['a unit that is off', { unit_on_t0: 0, time_down_t0: 9, power_output_t0: 0 }, { initialHours: -9 }],
    ['a unit that has only just started', { time_up_t0: 0 }, { initialHours: 0.001 }],
    ['must run', { must_run: 1 }, { mustRun: true }],
    [
      'ramps cap a start and a stop',
      { ramp_startup_limit: 120, ramp_shutdown_limit: 120 },
      { startupLimitMw: 70, shutdownLimitMw: 75 },
    ],
    [
      'a start before the first lag is cold',
      { time_down_minimum: 1 },
      { startupCosts: tiers([0, 700], [2, 300], [6, 700]) },
    ],
    ['a single tier with a long lag', { startup: [{ lag: 5, cost: 80 }] }, { startupCosts: tiers([0, 80]) }],
  ])('%s', (_, keys, expected) => {
    expect(withUnit(keys).units[0]).toMatchObject(expected);
  });

  test('no reserve where none is required', () => {
    const { reserves, units } = read((data) => data.reserves.fill(0));
    expect([reserves, units[0].reserves]).toEqual([undefined, undefined]);
  });

  test('a fault points into the file', () => {
    expect(() => withUnit({ ramp_up_limit: '30' })).toThrow(
      'line 19, column 7: thermal_generators.coal.ramp_up_limit: must be a finite number',
    );
    expect(() => withUnit({ power_output_maximum: 130 })).toThrow(
      'runs from 40 to 120 MW, but the unit from 40 to 130',
    );
    expect(() => read((data) => data.demand.pop())).toThrow(/line 3, column 3: demand: .*has 2 values, but needs 3/);
  });
});

describe('UnitCommitment.jl', () => {
  const read = jsonFixture('unitcommitment-jl.json');
  const withUnit = (keys) => read((data) => Object.assign(data.Generators.gas, keys));
  const withParameters = (keys) => read((data) => Object.assign(data.Parameters, keys));

  test("the format's defaults", () => {
    const reading = read();
    expect(reading).toMatchObject({ warnings: [], periods: 2, periodMinutes: 60, unservedLoadCost: 1000 });
    expect(reading.units).toMatchObject([
      { minMw: 20, maxMw: 100, minUpHours: 1, minDownHours: 1, startupLimitMw: 50 },
    ]);
    expect(reading.renewables).toEqual([{ id: 'sun', bus: 'b', maxMw: [5, 25], cost: 2 }]);
    expect(reading.storage).toMatchObject([{ initialMwh: 0, simultaneous: true }]);
    expect(reading.branches[0]).toMatchObject({ ratingMva: 40, emergencyRatingMva: 55, overloadCost: 5000 });
    expect(reading.branches[0].xPu / reading.branches[1].xPu).toBe(2);
    expect(reading.branches[1].ratingMva).toBeUndefined();
    expect(reading.contingencies).toEqual([{ id: 'c1', branches: ['west'], redispatch: false }]);
  });

  test('amounts per time step become amounts per hour, and start-ups, times and losses stay', () => {
    expect(withParameters({ 'Time horizon (h)': null, 'Time horizon (min)': 30, 'Time step (min)': 15 })).toMatchObject(
      {
        periods: 2,
        periodMinutes: 15,
        unservedLoadCost: 4000,
        units: [
          {
            cost: { perHour: [2000, 5200, 10000] },
            rampUpMwPerHour: 120,
            startupLimitMw: 50,
            initialHours: 5,
            startupCosts: [
              { afterHours: 1, cost: 100 },
              { afterHours: 4, cost: 250 },
            ],
          },
        ],
        renewables: [{ cost: 8 }],
        storage: [{ chargeCost: 4, dischargeCost: 6, lossFraction: 0.01 }],
        flexibleLoads: [{ value: 96, maxMw: 6 }],
        reserves: [{ shortfallCost: 280 }],
        branches: [{ overloadCost: 20000 }, {}],
      },
    );
  });

  test('the oldest published layout', () => {
    const { units, reserves, warned, assumed } = read((data) => {
      const curve = (price) => ({
        Bus: 'a',
        'Production cost curve (MW)': [10, 40],
        'Production cost curve ($)': [10 * price, 40 * price],
      });
      data.Parameters = { 'Time (h)': 2 };
      data.Generators = undefined;
      data.Units = {
        dear: { ...curve(90), 'Provides spinning reserves?': false },
        cheap: curve(10),
        middle: curve(20),
      };
      data.Reserves = { 'Spinning (MW)': [3, 4], 'Non-spinning (MW)': [5, 6] };
    });
    expect(reserves).toMatchObject([{ id: 'r1', mw: [3, 4] }]);
    expect(reserves[0].shortfallCost).toBeUndefined();
    expect(units.map((unit) => [unit.initialHours, unit.initialMw, unit.reserves])).toEqual([
      [-24, 0, undefined],
      [24, 40, ['r1']],
      [24, 10, ['r1']],
    ]);
    expect(assumed).toContain('no initial state');
    expect(warned).toContain('"Non-spinning (MW)"');
  });

  test.each([
    [{ 'Must run?': true }, { mustRun: true }],
    [{ 'Must run?': [false, true] }, { commitment: [null, true] }],
    [{ 'Must run?': [true, false], 'Commitment status': [null, false] }, { commitment: [true, false] }],
    [{ 'Production cost curve (MW)': [20, 20, [100, 100]] }, { cost: { mw: [20, 100], perHour: [500, 1700] } }],
  ])('a unit with %j', (keys, expected) => {
    const flat = { 'Production cost curve ($)': [500, 500, 1700] };
    expect(withUnit({ ...flat, ...keys }).units[0]).toMatchObject(expected);
  });

  test.each([
    [{ 'Production cost curve ($)': [500, 1700, 2500] }, { cost: { perHour: [500, 1700, 2900] } }],
    [{ 'Startup limit (MW)': 5 }, { startupLimitMw: 20 }],
    [
      { 'Startup costs ($)': [100, 50], 'Startup delays (h)': [1, 1] },
      { startupCosts: [{ cost: 100 }, { afterHours: 2, cost: 100 }] },
    ],
  ])('repairs %j as the package does', (keys, expected) => {
    const { units, warned } = withUnit(keys);
    expect(units[0]).toMatchObject(expected);
    expect(warned).toMatch(/^As UnitCommitment.jl does, .*: "gas"\.$/);
  });

  test('a thermal unit that is a wind farm', () => {
    const { renewables } = read((data) => {
      data.Generators.sun = {
        Bus: 'b',
        'Production cost curve (MW)': [0, [5, 25]],
        'Production cost curve ($)': [0, [10, 75]],
      };
    });
    expect(renewables).toEqual([{ id: 'sun', bus: 'b', minMw: 0, maxMw: [5, 25], cost: [2, 3] }]);
  });

  test('storage that may charge and discharge at once in only some periods', () => {
    const flags = { 'Allow simultaneous charging and discharging': [false, true] };
    const { storage } = read((data) => Object.assign(data['Storage units'].cell, flags));
    expect(storage[0].simultaneous).toEqual([false, true]);
  });

  test('a line with no emergency limit has none in contingencies', () => {
    const { branches } = read((data) =>
      Object.assign(data['Transmission lines'].west, { 'Normal flow limit (MW)': 9 }),
    );
    expect(branches[1]).toMatchObject({ ratingMva: 9, emergencyRatingMva: 1e6 });
  });

  test('buses with no lines balance together', () => {
    const { branches } = read((data) => Object.assign(data, { 'Transmission lines': {}, Contingencies: null }));
    expect(branches).toMatchObject([{ from: 'a', to: 'b' }]);
  });

  test('an unknown key is named, with the likely one', () => {
    expect(withUnit({ 'Ramp down limit': 5, 'Maximum daily starts': null }).warnings).toEqual([
      'These keys are not modelled, and were left out: "Ramp down limit" (did you mean "Ramp down limit (MW)"?).',
    ]);
  });

  test('a fault points into the file', () => {
    const withReserve = (keys) => () => read((data) => Object.assign(data.Reserves.spin, keys));
    expect(withReserve({ Type: 'flexiramp' })).toThrow('Reserves.spin.Type: flexible-ramp reserves');
    expect(withReserve({ 'Shortfall penalty ($/MW)': [1, 2] })).toThrow('varies in time');
    expect(() => withUnit({ Bus: 'c' })).toThrow(/line 19, column 7: Generators.gas.Bus: .*unknown bus "c"/);
    expect(() => withUnit({ 'Initial status (h)': -3 })).toThrow('"Initial power (MW)": is 40, but the unit is off');
    expect(() => withUnit({ 'Production cost curve (MW)': [20, 60, [90, 100]] })).toThrow('varies in time');
    expect(() => withParameters({ Version: '0.5' })).toThrow('unknown format version "0.5"');
    expect(() => withParameters({ 'Time step (min)': 45 })).toThrow('must divide 60');
    expect(() => withParameters({ 'Time horizon (h)': 1e9 })).toThrow('from 1 to 8784');
    expect(() => read((data) => Object.assign(data, { Interfaces: { i: {} } }))).toThrow('groups of lines');
  });
});
