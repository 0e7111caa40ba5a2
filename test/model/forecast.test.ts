import { describe, expect, test } from 'vitest';
import { Random } from '../../bench/generator/random.ts';
import { measureRisk, missedBy } from '../../bench/weather/risk.ts';
import { calibrate, solve } from '../../src/api/index.ts';
import { bundledCase } from '../../src/cases/bundled.ts';
import { withForecastErrors } from '../../src/cases/forecast-errors.ts';
import { forecastSentences } from '../../src/cli/wording/weather.ts';
import { branchLimitsMva } from '../../src/model/thermal/ratings.ts';
import { csv, range, save } from '../cases/inputs/support.ts';
import { hasSharedData } from '../support/shared-data.ts';

const SETTINGS = { thermalStepMinutes: 5, ampacityMarginK: 0 };
const MODES = ['ampacity', 'heat-balance'];
const DC = { network: 'dc', contingencies: 'none', workers: 0 };

const historyOf = (hours, errorAt) => {
  const side = (error) => ({
    airTemperatureC: range(hours).map((hour) => 20 + error(hour)),
    windSpeedMPerS: range(hours).map(() => 2),
  });
  return {
    format: 'heatline-calibration/1',
    stations: [{ id: 'past', forecast: side(() => 0), actual: side(errorAt) }],
  };
};
const steadyFiveBus = (airTemperatureC) => {
  const source = bundledCase('five-bus');
  const weather = { airTemperatureC, windSpeedMPerS: 2, irradianceWPerM2: 500 };
  return { ...source, stations: source.stations.map((station) => ({ ...station, ...weather })) };
};
const limits = (source, rating) => branchLimitsMva(source, { ...SETTINGS, rating }, false);

describe('a risk', () => {
  test.each(MODES)('lowers the %s limit to that of the error at its quantile', (rating) => {
    // The air is 8 K warmer than forecast in a tenth of the hours, for five hours at a time.
    const calibration = historyOf(400, (hour) => (hour % 50 < 5 ? 8 : 0));
    const at = (risk) => limits(withForecastErrors(steadyFiveBus(20), { calibration, risk }, [rating]), rating);
    const near = (source) =>
      Array.from(limits(source, rating), (mva) =>
        expect.toSatisfy((got) => got === mva || Math.abs(got / mva - 1) < 0.001),
      );
    expect([...at(0.05)]).toEqual(near(steadyFiveBus(28)));
    expect([...at(0.3)]).toEqual(near(steadyFiveBus(20)));
  });

  test('reaches the solve, its worker threads and its audit', async () => {
    const calibration = historyOf(400, () => 15);
    const cost = async (source, options) =>
      (await solve(source, { ...DC, rating: 'ampacity', gap: 1e-4, ...options })).schedule.cost;
    const source = steadyFiveBus(45);
    const warmer = await cost(steadyFiveBus(60));
    expect(warmer).toBeGreaterThan(1.002 * (await cost(source)));
    expect((await cost(source, { calibration, risk: 0.05, workers: 1 })) / warmer).toBeCloseTo(1, 3);
    expect(await cost(source, { weatherMargin: { warmerK: 15, weakerMPerS: 0 } })).toBe(warmer);
  });

  test.each([
    [{ risk: 0.02, calibration: historyOf(400, () => 0) }, /has 400 hours.*a risk of 2% needs 1000 hours/],
    [{ risk: 0.02 }, /give both/],
    [{ risk: 2, calibration: historyOf(400, () => 0) }, /at most 0.5/],
    [{ risk: 0.1, calibration: bundledCase('five-bus') }, /calibration: format/],
    [{ weatherMargin: { warmerK: -1, weakerMPerS: 0 } }, /warmerK must be from 0/],
  ])('is refused, %#', (options, message) => expect(solve(bundledCase('five-bus'), options)).rejects.toThrow(message));

  test.skipIf(!hasSharedData)('is kept in the year after the one that it was learned from', () => {
    const [figures] = measureRisk([['drake', 100, 20]], 0.02, ['ampacity']);
    expect(missedBy(figures)).toEqual([]);
    expect(figures.timesStatic).toBeGreaterThan(0.99 * 1.16);
  });
});

test('a margin warms the air and weakens the wind, down to a calm', () => {
  const { stations } = withForecastErrors(steadyFiveBus(20), { weatherMargin: { warmerK: 2, weakerMPerS: 3 } }, MODES);
  expect(stations[0]).toMatchObject({ airTemperatureC: 22, windSpeedMPerS: 0 });
});

test('a summary says what is allowed for', () => {
  const source = bundledCase('five-bus');
  expect(forecastSentences(source, MODES).join()).toMatch(/forecast is taken as exact/);
  expect(forecastSentences({ ...source, forecastErrors: { risk: 0.02 } }, MODES).join()).toMatch(
    /^[^.]*2% of line-hours.$/,
  );
  expect(forecastSentences(source, ['static'])).toEqual([]);
});

describe('calibrate', () => {
  const file = (hours, windAt, { from = 0, zone = 0 } = {}) => {
    const stamp = (hour) =>
      new Date(Date.UTC(2024, 0, 1, from + hour + zone)).toISOString().replace('Z', `+0${zone}:00`);
    return save(
      'weather.csv',
      csv('time,temp_c,wind_ms', hours, (hour) => `${stamp(hour)},20,${windAt(from + hour)}`),
    );
  };

  test('pairs the hours across zones and gaps, and tries itself on those held back', () => {
    const random = new Random(1, 0);
    const winds = range(620).map(() => random.between(1, 5));
    const forecast = file(600, (hour) => winds[hour]);
    const actual = file(600, (hour) => (hour >= 300 && hour < 310 ? '' : winds[hour] * random.between(0.5, 1.5)), {
      from: 20,
      zone: 2,
    });
    const { hours, calibration, trial } = calibrate(forecast, actual, { risk: 0.1 });
    // Of the ten hours with no reading, the first and the last take their neighbour's.
    expect(hours).toBe(580 - 8);
    expect(calibration.stations[0].forecast.windSpeedMPerS[0]).toBeCloseTo(winds[20], 2);
    const shares = (risk) => trial.results.filter((result) => result.risk === risk).map(({ share }) => share);
    expect(Math.min(...shares(null))).toBeGreaterThan(0.4);
    expect(shares(0.1)).toEqual([expect.closeTo(0.1, 0.8), expect.closeTo(0.1, 0.8)]);
  });

  test.each([
    [{ from: 900 }, {}, /do not overlap.*needs 400 hours/],
    [{}, { risk: 0.01 }, /have 500 hours.*a risk of 1% needs 2000 hours/],
  ])('refuses too little history, %#', (shift, options, message) => {
    expect(() =>
      calibrate(
        file(500, () => 2),
        file(500, () => 2, shift),
        options,
      ),
    ).toThrow(message);
  });
});
