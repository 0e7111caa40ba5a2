import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { audit, loadCase, solve, study } from '../../src/api/index.ts';
import { endOf, startingFrom } from '../../src/model/end-state.ts';
import { sliceCase } from '../../src/model/slice.ts';
import { sampleDays } from '../../src/studies/rolling/trials.ts';
import { scratchFolder } from '../support/cli.ts';
import { smallCase, unit } from '../support/small-case.ts';
import { saveCase } from '../support/two-bus.ts';
import { joined, longCase, PER_DAY, station, storedDay } from './support.ts';

const QUICK = { workers: 0, thermalStepMinutes: 60, ratings: ['static', 'heat-balance'] };
const costsOf = ({ ratings }) => ratings.map(({ days }) => days.map(({ cost }) => cost));
const counting = () => {
  const solved = [];
  return { solved, onProgress: ({ day }) => day && solved.push(`${day.rating}/${day.date}`) };
};

/** Flat load behind two lines. With no outage, the static ratings carry 300 MW at 10, and the other 60 cost 30. */
const flatCase = (days) => {
  const source = longCase(days, { storage: undefined, contingencies: undefined });
  source.buses[1].loadMw = new Array(source.periods).fill(360);
  source.units = [unit('cheap', 'west', 10, { maxMw: 600 }), unit('dear', 'east', 30)];
  return source;
};

describe('the kept days, joined', () => {
  test.each([
    ['in three runs', { runs: 3 }],
    ['in runs with no look-ahead', { runs: 2, lookAheadHours: 0 }],
  ])('pass the audit as one schedule, %s', async (_, options) => {
    const [source, out] = [longCase(6), scratchFolder()];
    const { ratings } = await study(source, { ...QUICK, ...options, gap: 0.02, out });
    for (const { rating, days, cost } of ratings) {
      expect(days.map(({ date }) => date.slice(5))).toEqual(['01-30', '01-31', '02-01', '02-02', '02-03', '02-04']);
      const result = audit(source, joined(days.map(({ date }) => storedDay(out, rating, date))));
      expect(result.violations).toEqual([]);
      expect(result.cost).toBeCloseTo(cost, 3);
    }
  });

  test('stay within the emergency limit where an outage has the line at it at midnight', async () => {
    const [source, out] = [longCase(2), scratchFolder()];
    source.conductors = [{ ...source.conductors[0], heatCapacityJPerMK: 30_000 }];
    source.buses[1].loadMw = 420;
    const [{ days }] = (await study(source, { ...QUICK, ratings: ['heat-balance'], out })).ratings;
    const kept = days.map(({ date }) => storedDay(out, 'heat-balance', date));
    expect(kept[0].end.branches[1].hottestC).toBeGreaterThan(kept[0].end.branches[1].temperatureC + 15);
    expect(audit(source, joined(kept)).violations).toEqual([]);
  });
});

test('savings, their hours, and the trials match a hand calculation', async () => {
  const source = flatCase(3);
  const { ratings, lines, sensors, upratings, equipped } = await study(source, {
    ...QUICK,
    sensorTrials: 1,
    trialDays: 2,
    upratingMva: 20,
  });
  const saving = 72 * 60 * (30 - 10);
  expect(ratings[0].cost).toBeCloseTo(72 * (300 * 10 + 60 * 30), 2);
  expect(ratings[1].saving.amount).toBeCloseTo(saving, 2);
  expect(ratings[1].saving.low).toBeLessThanOrEqual(saving + 0.01);
  expect(ratings[1].saving.high).toBeGreaterThanOrEqual(saving - 0.01);
  expect(ratings[1].unresolved).toBeNull();
  expect(ratings[1].savingByHour.reduce((a, b) => a + b)).toBeCloseTo(saving, 2);
  expect(lines.map(({ congestedHours }) => congestedHours.static)).toEqual([72, 72]);
  expect(lines[0].saving + lines[1].saving).toBeCloseTo(saving, 2);
  // The lines share the flow equally, so neither gains anything alone.
  expect([sensors[0].saving.amount, upratings[0].saving.amount]).toEqual([expect.closeTo(0), expect.closeTo(0)]);
  expect(equipped.at(-1)).toMatchObject({ count: 2, saving: { amount: expect.closeTo(saving) } });

  source.branches = [{ ...source.branches[0], ratingMva: 300, bundle: 2 }];
  const single = await study(source, { ...QUICK, sensorTrials: 1, trialDays: 2 });
  expect(single.trialDates).toHaveLength(2);
  expect(single.sensors[0].saving.amount).toBeCloseTo(saving, 1);
  expect(single.upratings[0].saving.amount).toBeCloseTo(saving / 3, 1);
});

test('the days that are tried stand for the whole saving', () => {
  const amounts = [5, 0, 80, -3, 12, 7, 40, 1, 9];
  const sample = sampleDays(
    amounts.map((amount) => ({ saving: { amount } })),
    3,
  );
  expect(sample.reduce((sum, { day, weight }) => sum + weight * amounts[day], 0)).toBeCloseTo(151);
  expect(sample.length).toBeLessThanOrEqual(3);
});

test('minutes over the limit are counted in the weather that came', async () => {
  const source = flatCase(2);
  const calm = { ...source, stations: [{ ...station(2, 0), airTemperatureC: 45, irradianceWPerM2: 1000 }] };
  const minutes = async (actual) =>
    (await study(source, { ...QUICK, ratings: ['heat-balance'], actual })).ratings[0].minutesOverLimit;
  expect(await minutes(source)).toBe(0);
  expect(await minutes(calm)).toBeGreaterThan(2 * 1400);
});

test('an aborted study resumes, solves only what it lacks, and gives the same costs', async () => {
  const [source, out, controller] = [longCase(4), scratchFolder(), new AbortController()];
  const options = { ...QUICK, gap: 0.02 };
  const onProgress = ({ done }) => done === 3 && controller.abort();
  const partial = await study(source, { ...options, out, signal: controller.signal, onProgress });
  expect([partial.complete, partial.ratings[0].days.length]).toEqual([false, 1]);
  const { solved, ...watch } = counting();
  const resumed = await study(source, { ...options, out, ...watch });
  expect(solved).toHaveLength(5);
  expect(costsOf(resumed)).toEqual(costsOf(await study(source, options)));

  const file = join(out, 'static', '2024-01-31.json');
  writeFileSync(file, readFileSync(file, 'utf8').replace(/"cost":\d/, '"cost":77'));
  const mended = await study(source, { ...options, out, ...watch });
  expect(solved.slice(5)).toEqual(['static/2024-01-31']);
  expect(mended.ratings[0].cost / resumed.ratings[0].cost).toBeCloseTo(1, 2);
});

test('days made from other inputs are never mixed in', async () => {
  const [source, out, warnings] = [flatCase(4), scratchFolder(), []];
  const options = { ...QUICK, ratings: ['static'], out, onWarning: (text) => warnings.push(text) };
  const solvesFor = async (changed, more = {}) => {
    const { solved, onProgress } = counting();
    await study(changed, { ...options, ...more, onProgress });
    return solved.length;
  };
  expect(await solvesFor(source, { days: 2 })).toBe(2);
  expect([await solvesFor(source), warnings]).toEqual([2, []]);
  // The second day's look-ahead sees this period.
  source.buses[1].loadMw[2 * PER_DAY] = 350;
  expect(await solvesFor(source)).toBe(3);
  expect(warnings).toEqual(['3 stored days were made from other inputs, and will be replaced']);
  expect(await solvesFor(source, { contingencies: 'branches' })).toBe(4);
  expect(await solvesFor(source, { contingencies: 'branches', from: '2024-01-31' })).toBe(3);
});

test('a day with no schedule is reported, and the study goes on', async () => {
  const source = flatCase(3);
  source.buses[1].loadMw[PER_DAY + 4] = 5000;
  const { ratings } = await study(source, QUICK);
  expect(ratings[1].days.map(({ status }) => status)).toEqual(['optimal', 'insecure', 'optimal']);
  expect(ratings[1].days[1]).toMatchObject({ cost: null, statement: expect.stringContaining('No secure schedule') });
  expect(ratings[1].saving.amount).toBeCloseTo(48 * 60 * 20, 2);
});

test('so is a day whose own rules cannot follow the day before', async () => {
  const source = flatCase(3);
  const held = new Array(source.periods)
    .fill(null)
    .with(PER_DAY - 1, true)
    .with(PER_DAY, false);
  source.buses[1].loadMw = 200;
  Object.assign(source.units[1], { commitment: held, minMw: 10, minUpHours: 12, initialHours: -9, initialMw: 0 });
  const { ratings } = await study(source, { ...QUICK, ratings: ['static'], lookAheadHours: 0 });
  expect(ratings[0].days.map(({ status }) => status)).toEqual(['optimal', 'insecure', 'optimal']);
  expect(ratings[0].days[1].statement).toContain('minimum up time');
});

test("a solve's options reach every day", async () => {
  const [source, out] = [longCase(2), scratchFolder()];
  const more = { responseMinutes: 60, weatherMargin: { warmerK: 10, weakerMPerS: 1 } };
  const [plain, wary] = [await study(source, QUICK), await study(source, { ...QUICK, ...more, out })];
  expect(storedDay(out, 'heat-balance', '2024-01-31').options.responseMinutes).toBe(60);
  expect(wary.ratings[1].cost).toBeGreaterThan(1.01 * plain.ratings[1].cost);
});

test.each([
  [{ days: 3 }, 'has 2 whole days from 2024-01-30, and the study needs 3'],
  [{ from: '2024-01-29' }, 'starts on 2024-01-30, which is after 2024-01-29'],
  [{ from: '2024-02-30' }, 'must be YYYY-MM-DD or MM-DD'],
  [{ ratings: ['static', 'static'] }, 'each named once'],
  [{ actual: longCase(1) }, 'the actual weather ends before'],
])('bad options %# are refused before any day is solved', async (options, message) => {
  const out = scratchFolder();
  await expect(study(longCase(2), { ...QUICK, ...options, out })).rejects.toThrow(message);
  expect(readdirSync(out)).toEqual([]);
});

describe("a solve after another's end", () => {
  test('starts from its hours, MW, levels and temperatures, with or without its "end"', async () => {
    const [source, folder] = [longCase(2), scratchFolder()];
    const { schedule } = await solve(sliceCase(source, 0, PER_DAY), {
      workers: 0,
      network: 'dc',
      thermalStepMinutes: 60,
    });
    const second = saveCase(folder, sliceCase(source, PER_DAY, 2 * PER_DAY));
    const from = (content) => loadCase(second, { after: saveCase(folder, content, 'first.json') }).case;
    const [own, bare] = [from(schedule), from({ units: schedule.units, storage: schedule.storage })];
    expect(own.units[0].initialMw).toBe(schedule.units[0].mw.at(-1));
    expect([own, bare].map(({ units }) => units[0].initialHours)).toEqual([24 + source.units[0].initialHours, 24]);
    expect(bare.storage[0].initialMwh).toBeCloseTo(schedule.storage[0].levelMwh.at(-1));
    expect(own.branches[1].initialTemperatureC).toBeLessThanOrEqual(schedule.branches[1].temperatureC.at(-1));
    expect(bare.branches[1]).toMatchObject({ initialTemperatureC: 75, emergencyInitialTemperatureC: 95 });
    expect(() => from({ units: schedule.units.slice(1) })).toThrow(/first\.json.*it lacks "cheap"/);
  });

  test('keeps a unit on whose spinning reserve was over its shut-down limit', () => {
    const source = smallCase({
      periods: 1,
      units: [unit('a', 'x', 1, { shutdownLimitMw: 50 })],
      reserves: [{ id: 'spin', mw: 0 }],
      branches: [],
    });
    const next = (spin) =>
      startingFrom(
        source,
        endOf(source, { units: [{ id: 'a', on: [1], mw: [40], spinningMw: { spin: [spin] } }] }, []),
      );
    expect([10, 11].map((spin) => next(spin).units[0].commitment)).toEqual([undefined, [true]]);
  });
});
