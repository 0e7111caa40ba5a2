// An import must have the optimum that its source gives the file.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { solve } from '../../../src/api/index.ts';
import { readTextFile } from '../../../src/cases/files/read-text.ts';
import { readCaseText } from '../../../src/cases/readers/read-case.ts';
import { hasSharedData, referenceRows, sharedPath } from '../../support/shared-data.ts';
import { fixtureText } from './fixture.ts';
import { pglibUcOptimum, unitCommitmentJlOptimum } from './source-models.ts';

const RUNS = Number(process.env.HEATLINE_ORACLE_RUNS ?? 8);

async function solved(text) {
  return (await solve(readCaseText(text, 'file').case, { network: 'dc', gap: 1e-6, workers: 0 })).schedule;
}

function expectCost({ cost }, expected) {
  expect(Math.abs(cost - expected), `${cost} against ${expected}`).toBeLessThan(1e-5 * Math.abs(expected) + 1e-3);
}

describe.skipIf(!hasSharedData)('public files', () => {
  test.each(referenceRows('opf.csv'))(
    "$case has MATPOWER's DC cost, and its prices where we have them",
    async (row) => {
      const folder = row.case.startsWith('pglib') ? 'pglib-opf' : 'matpower';
      const schedule = await solved(readTextFile(sharedPath('data', folder, `${row.case}.m`)));
      expect(schedule.status).toBe('optimal');
      expectCost(schedule, Number(row.dc_objective));
      for (const { bus, price } of referenceRows('dc-prices.csv').filter((priced) => priced.case === row.case)) {
        const [found] = schedule.buses.find(({ id }) => id === bus).price;
        expect(Math.abs(found - Number(price)), `bus ${bus}`).toBeLessThan(0.01);
      }
    },
  );

  test.each(['case14', 'case14-profiled', 'case14-storage', 'case14-sub-hourly'])(
    "%s has the optimum of UnitCommitment.jl's formulation",
    async (name) => {
      const text = readTextFile(sharedPath('data/unitcommitment', `${name}.json.gz`));
      expectCost(await solved(text), unitCommitmentJlOptimum(JSON.parse(text)));
    },
  );
});

describe('random small instances', () => {
  const STEPS = 6;
  const whole = (min, max) => fc.integer({ min, max });
  const series = (min, max) => fc.array(whole(min, max), { minLength: STEPS, maxLength: STEPS });
  // biome-ignore format: by topic
  const unit = fc.record({
    min: whole(5, 30), span: whole(10, 60), price: whole(10, 60), idle: whole(0, 400), hotStart: whole(0, 300),
    rampUp: whole(5, 50), rampDown: whole(5, 50), overStart: whole(0, 60), overStop: whole(0, 60),
    minUp: whole(1, 3), minDown: whole(1, 2), lag: whole(1, 2), hours: fc.constantFrom(-4, -1, 1, 4), initialShare: whole(0, 4),
  });
  const instance = fc.record({
    units: fc.array(unit, { minLength: 3, maxLength: 3 }),
    load: series(30, 130),
    wind: series(0, 40),
    reserve: series(0, 25),
    halfHourly: fc.boolean(),
  });
  const curveOf = ({ min, span, price, idle }) => ({
    mw: [min, min + span / 2, min + span],
    cost: [idle + price * min, idle + price * (min + span / 2), idle + price * (min + 1.2 * span)],
  });
  const initialMw = ({ hours, min, span, initialShare }) => (hours > 0 ? min + (span * initialShare) / 4 : 0);
  const forAll = (check) =>
    fc.assert(fc.asyncProperty(fc.noBias(instance), check), { seed: 738, numRuns: RUNS, endOnFailure: true });

  test("PGLib-UC has its model's optimum", () =>
    forAll(async ({ units, load, wind, reserve }) => {
      const backstop = {
        ...units[0],
        min: 0,
        span: 200,
        price: 300,
        rampUp: 200,
        rampDown: 200,
        hours: 4,
        initialShare: 0,
      };
      const generators = [...units, backstop].map((g) => ({
        must_run: 0,
        power_output_minimum: g.min,
        power_output_maximum: g.min + g.span,
        ramp_up_limit: g.rampUp,
        ramp_down_limit: g.rampDown,
        ramp_startup_limit: g.min + g.overStart,
        // As in the published instances. Past the ramp, the reader warns that it is stricter.
        ramp_shutdown_limit: g.min + Math.min(g.overStop, g.rampDown),
        time_up_minimum: g.minUp,
        time_down_minimum: g.minDown,
        power_output_t0: initialMw(g),
        unit_on_t0: Number(g.hours > 0),
        time_up_t0: Math.max(0, g.hours),
        time_down_t0: Math.max(0, -g.hours),
        startup: [
          { lag: g.lag, cost: g.hotStart },
          { lag: 3, cost: 350 },
        ],
        piecewise_production: curveOf(g).mw.map((mw, k) => ({ mw, cost: curveOf(g).cost[k] })),
      }));
      const data = {
        time_periods: STEPS,
        demand: load,
        reserves: reserve,
        thermal_generators: { ...generators },
        renewable_generators: { wind: { power_output_minimum: wind.map(() => 0), power_output_maximum: wind } },
      };
      const optimum = pglibUcOptimum(data);
      fc.pre(optimum !== null);
      expectCost(await solved(JSON.stringify(data)), optimum);
    }));

  test("UnitCommitment.jl has its formulation's optimum", () =>
    forAll(async ({ units, load, wind, reserve, halfHourly }) => {
      const data = JSON.parse(fixtureText('unitcommitment-jl.json'));
      data.Parameters = { 'Time horizon (h)': halfHourly ? STEPS / 2 : STEPS, 'Time step (min)': halfHourly ? 30 : 60 };
      data.Buses.b['Load (MW)'] = load;
      data.Generators.sun['Maximum power (MW)'] = wind;
      data.Reserves.spin['Amount (MW)'] = reserve;
      data['Transmission lines'].east['Flow limit penalty ($/MW)'] = 30;
      units.forEach((g, index) => {
        data.Generators[index === 0 ? 'gas' : `g${index}`] = {
          Bus: index === 2 ? 'b' : 'a',
          'Production cost curve (MW)': curveOf(g).mw,
          'Production cost curve ($)': curveOf(g).cost,
          'Startup costs ($)': [g.hotStart, 350],
          'Startup delays (h)': [g.lag, 3],
          'Ramp up limit (MW)': g.rampUp,
          'Ramp down limit (MW)': g.rampDown,
          'Startup limit (MW)': g.min + g.overStart,
          'Shutdown limit (MW)': g.min + g.overStop,
          'Minimum uptime (h)': g.minUp,
          'Minimum downtime (h)': g.minDown,
          'Initial status (h)': g.hours,
          'Initial power (MW)': initialMw(g),
          'Reserve eligibility': ['spin'],
        };
      });
      const optimum = unitCommitmentJlOptimum(data);
      fc.pre(optimum !== null);
      expectCost(await solved(JSON.stringify(data)), optimum);
    }));
});
