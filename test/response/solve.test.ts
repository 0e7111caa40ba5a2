import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { generateCase } from '../../bench/generator/generate-case.ts';
import { solve as solveInCore } from '../../src/api/core.ts';
import { compare, solve } from '../../src/api/index.ts';
import { bundledCase } from '../../src/cases/bundled.ts';
import { hasSharedData, referenceRows, sharedPath } from '../support/shared-data.ts';
import { branch, bus, smallCase, unit } from '../support/small-case.ts';
import { twoBusCase } from '../support/two-bus.ts';
import { hottestStage } from './replay.ts';
import { fiveBusNoon, hoursOf, withEach } from './support.ts';

/** `HEATLINE_RUNS=5` takes five times as many generated cases, and the whole of the 118-bus day. */
const RUNS = Number(process.env.HEATLINE_RUNS ?? 1);
const TIGHT = { network: 'dc', gap: 1e-6, responseMinutes: 15 };
const scheduleOf = async (source, options = {}) => (await solveInCore(source, { ...TIGHT, ...options })).schedule;

describe.skipIf(!hasSharedData)('the reference', () => {
  test.each(referenceRows('timed.csv'))('$case, $rating, $response_minutes minutes', async (row) => {
    const options = { rating: row.rating, responseMinutes: Number(row.response_minutes), gap: 4e-4 };
    const { status, cost, lowerBound } = await scheduleOf(bundledCase(row.case), options);
    expect(status).toBe('optimal');
    expect(Math.abs(cost / Number(row.best_cost) - 1)).toBeLessThan(5e-4);
    expect(lowerBound).toBeLessThan(Number(row.best_cost) * (1 + 5e-5));
  });
});

describe.each(['dc', 'ac'])('by an integration of its own, under %s', (network) => {
  /** A test wants it near 0 as well, or no limit was in play. */
  async function checkedExcessK(source) {
    const solution = await solveInCore(source, { network, responseMinutes: 15, gap: 0.02 });
    expect(solution.audit.secure).toBe(true);
    const { excessK } = hottestStage(source, solution, 15);
    expect(excessK).toBeLessThan(0.2);
    const { temperatureC, limitC } = solution.schedule.exposure;
    if (excessK > -8) expect(temperatureC - limitC).toBeCloseTo(excessK, 1);
    return excessK;
  }

  test('no outage from any minute overheats a line of five-bus', async () => {
    expect(await checkedExcessK(fiveBusNoon())).toBeGreaterThan(-3);
  });

  test('nor of generated cases, in still air', { timeout: 60_000 * RUNS }, async () => {
    const excessesK = [];
    for (let seed = 1; seed <= RUNS; seed++) {
      const drawn = generateCase({ seed, buses: 10, periods: 3, congestion: 0.8 });
      const calm = { ...drawn.staticWeather, windSpeedMPerS: [1, 0.5, 0.4, 0.9], stepMinutes: 60 };
      const quick = withEach(drawn, 'units', { rampUpMwPerHour: undefined, rampDownMwPerHour: undefined });
      excessesK.push(await checkedExcessK(withEach(quick, 'stations', calm)));
    }
    expect(Math.max(...excessesK)).toBeGreaterThan(-3);
  });

  test.skipIf(!hasSharedData)('nor of ieee118', { timeout: 60_000 * RUNS }, async () => {
    const day = JSON.parse(readFileSync(sharedPath('cases/ieee118.json'), 'utf8'));
    const contingencies = day.contingencies.filter(({ id }) => ['G5', 'L33', 'L38', 'L142'].includes(id));
    const units = day.units.map((each) => ({ ...each, mustRun: true }));
    // One hour of it, with a limit low enough to bind there.
    const hour = withEach({ ...hoursOf({ ...day, units }, 13, 1), contingencies }, 'conductors', {
      maxTemperatureC: network === 'dc' ? 75 : 64,
    });
    expect(await checkedExcessK(RUNS > 1 ? day : hour)).toBeGreaterThan(-5);
  });
});

describe('with no response time', () => {
  test('the exposure is that of 15 minutes, and changes no status', async () => {
    const source = fiveBusNoon();
    const solution = await solveInCore(source, { network: 'dc' });
    const { id, contingency, onsetMinute, temperatureC, excessK } = hottestStage(source, solution, 15);
    expect(excessK).toBeGreaterThan(20);
    expect(solution.schedule).toMatchObject({ status: 'optimal', violations: [] });
    expect(solution.schedule.peakTemperatureC).toBeLessThan(80.2);
    expect(solution.schedule.exposure).toEqual({
      ...{ responseMinutes: 15, id, contingency, onsetMinute, limitC: 80 },
      temperatureC: expect.closeTo(temperatureC, 1),
    });
    expect([...solution.certificate].filter(({ stage }) => stage)).toEqual([]);
  });

  test.each(['lpac', 'ac'])('under %s it is near what the DC flows of the same schedule give', async (network) => {
    const source = fiveBusNoon();
    const { schedule } = await solveInCore(source, { network, gap: 0.02 });
    const inDc = hottestStage(source, { schedule: { ...schedule, options: { network: 'dc' } } }, 15);
    expect(inDc.excessK).toBeGreaterThan(5);
    expect(Math.abs(schedule.exposure.temperatureC / inDc.temperatureC - 1)).toBeLessThan(0.12);
  });
});

describe('costs', () => {
  const expectRising = (costs) => {
    for (let at = 1; at < costs.length; at++) expect(costs[at]).toBeGreaterThan(costs[at - 1] * (1 - 2e-6));
    expect(costs.at(-1)).toBeGreaterThan(costs[0] * 1.001);
  };
  const costsOf = (runs) =>
    Promise.all(runs.map(async ([source, options]) => (await scheduleOf(source, options)).cost));

  test('with no ramp limits, a longer response never costs less', async () => {
    expectRising(await costsOf([0, 5, 15, 90].map((responseMinutes) => [fiveBusNoon(), { responseMinutes }])));
  });

  test('a heavier conductor never costs more', async () => {
    const weighing = (heatCapacityJPerMK) => [withEach(fiveBusNoon(), 'conductors', { heatCapacityJPerMK })];
    expectRising(await costsOf([3000, 990, 400].map(weighing)));
  });

  test('the value of a kelvin is what a higher limit saves', async () => {
    const source = fiveBusNoon();
    const { cost, lineValues } = await scheduleOf(source);
    const [{ id, perKelvin }] = lineValues.toSorted((a, b) => b.perKelvin - a.perKelvin);
    const branches = source.branches.map((each) => (each.id === id ? { ...each, maxTemperatureC: 80.2 } : each));
    expect((cost - (await scheduleOf({ ...source, branches })).cost) / 0.2 / perKelvin).toBeCloseTo(1, 1);
  });

  test("a bus's price allows for the scaling of its load", async () => {
    // With the third unit lost, the line brings east its share of what the cheap unit gives, at once.
    const source = (westMw) =>
      smallCase({
        buses: [bus('west', { loadMw: westMw }), bus('east', { loadMw: 150 })],
        branches: [branch('tie', 'west', 'east', { ratingMva: 60 })],
        units: [unit('cheap', 'west', 10), unit('spare', 'east', 90), unit('third', 'east', 30)],
        contingencies: [{ id: 'third', units: ['third'] }],
      });
    const [low, high] = await Promise.all([10, 10.01].map((mw) => scheduleOf(source(mw))));
    expect(low.units[0].mw[0]).toBeCloseTo((60 * 160) / 150, 3);
    expect(low.buses[0].price[0]).toBeCloseTo((high.cost - low.cost) / 0.01, 2);
  });

  test('a short-term rating holds until the response, and the emergency rating after it', async () => {
    // Of the second hour's 100 MW the cheap unit may give what one line carries at once, and 40 MW must then be the dear one's.
    expect((await scheduleOf(twoBusCase())).cost).toBeCloseTo(500 + 600 + 30 * 40, 2);
    const rated = withEach(twoBusCase(), 'branches', { shortTermRatingMva: 90 });
    expect((await scheduleOf(rated)).cost).toBeCloseTo(500 + 900 + 30 * 10 + 30, 2);
    // In 15 minutes it ramps 20 MW, so it has to be at 20 MW already.
    const slow = { ...rated, units: [rated.units[0], { ...rated.units[1], rampUpMwPerHour: 80 }] };
    expect((await scheduleOf(slow)).cost).toBeCloseTo(500 + 800 + 30 * 20 + 20, 2);
  });

  test("a contingency's own time comes first, then the option, then the case's", async () => {
    const costOf = async (ofCase, responseMinutes, own) => {
      const source = withEach(twoBusCase({ responseMinutes: ofCase }), 'contingencies', { responseMinutes: own });
      return Math.round((await scheduleOf(source, { responseMinutes })).cost);
    };
    const costs = [costOf(15), costOf(15, 0), costOf(undefined, 0, 10), costOf(15, 15, 0)];
    expect(await Promise.all(costs)).toEqual([2300, 1540, 2300, 1540]);
  });
});

test.each(['dc', 'lpac', 'ac'])(
  'under %s a part that is cut off scales its own load, or with none goes dead',
  async (network) => {
    const mvar = { minMvar: -200, maxMvar: 200 };
    const source = smallCase({
      buses: [bus('main', { loadMw: 100 }), bus('town', { loadMw: 20 }), bus('plant')],
      branches: ['town', 'plant'].map((id) => branch(id, 'main', id, { rPu: 0.001 })),
      units: [
        unit('main', 'main', 30, mvar),
        unit('town', 'town', 10, { ...mvar, maxMw: 70 }),
        unit('plant', 'plant', 20, mvar),
      ],
      contingencies: ['town', 'plant'].map((id) => ({ id, branches: [id] })),
    });
    const { schedule, certificate } = await solveInCore(source, { network, responseMinutes: 15 });
    expect(schedule.cost).toBeCloseTo(700 + 20 * 50, -1);
    const [town, plant] = [...certificate].filter(({ stage }) => stage === 'immediate');
    expect(town.unitMw[1]).toBeCloseTo(70, 1);
    expect([plant.unitMw[2], plant.voltagePu[2]]).toEqual([0, 0]);
  },
);

test.each(['dc', 'lpac'])('threads give the same %s schedule', async (network) => {
  const options = { network, responseMinutes: 15, gap: 0.02 };
  const [inline, pooled] = await Promise.all([0, 2].map((workers) => solve(fiveBusNoon(), { ...options, workers })));
  expect(inline.audit.secure).toBe(true);
  expect(pooled.schedule).toEqual(inline.schedule);
  expect(inline.schedule.gap).toBeGreaterThanOrEqual(0);
  expect(inline.schedule.status).toBe('optimal');
});

test('compare finds hourly ampacity unsafe, and the heat balance cheaper than static ratings', async () => {
  const { comparison } = await compare(fiveBusNoon(), { responseMinutes: 15, gap: 1e-3, sensorTrials: 0, workers: 0 });
  const [, , ampacity, heatBalance] = comparison.ratings;
  expect([ampacity.safe, heatBalance.safe, heatBalance.saving.proven]).toEqual([false, true, true]);
  expect(heatBalance.exposure.temperatureC).toBeLessThan(80);
});

describe('what cannot be done is said', () => {
  test('a response that ends between steps', async () => {
    await expect(scheduleOf(fiveBusNoon(), { responseMinutes: 12 })).rejects.toThrow(
      'the response time, 12 minutes, must be a multiple of the thermal step, 5 minutes. Make it 15, or make the thermal step 4',
    );
    await expect(scheduleOf(withEach(fiveBusNoon(), 'contingencies', { responseMinutes: 2 }))).rejects.toThrow(
      'the response time of contingency "G1", 2 minutes',
    );
    await expect(scheduleOf(fiveBusNoon(), { responseMinutes: -5 })).rejects.toThrow('from 0 to 1440, not -5');
  });

  test.each([0, 4])('ramps of %d MW an hour, which no reserve can beat', async (rampUpMwPerHour) => {
    const source = smallCase({
      buses: [bus('only', { loadMw: 100 })],
      branches: [],
      units: ['a', 'b'].map((id) => unit(id, 'only', 10, { initialMw: 50, rampUpMwPerHour })),
      contingencies: ['a', 'b'].map((id) => ({ id, units: [id] })),
    });
    expect((await scheduleOf(source, { responseMinutes: 0 })).status).toBe('optimal');
    const { status, statement, violations } = await scheduleOf(source);
    const cause = "the units' ramp limits over the response time of 15 minutes";
    expect(status).toBe('insecure');
    expect(statement).toContain(cause);
    expect(violations[0].limits).toContain(cause);
  });
});
