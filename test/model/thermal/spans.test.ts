import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { audit, loadCase, solve } from '../../../src/api/index.ts';
import { libraryConductor } from '../../../src/cases/conductors/library.ts';
import { hottestLinesTable } from '../../../src/cli/wording/tables.ts';
import { overheadLines } from '../../../src/model/thermal/overhead-line.ts';
import { branchLimitsMva } from '../../../src/model/thermal/ratings.ts';
import { sharedWeatherSteps, Transient } from '../../../src/model/thermal/transient.ts';
import { windAngleRange } from '../../../src/model/thermal/weather.ts';
import { csv, save, weatherFixture } from '../../cases/inputs/support.ts';
import { scratchFolder } from '../../support/cli.ts';
import { branch, bus, smallCase, unit } from '../../support/small-case.ts';
import { between, bruteForceC, conductors, lineOf } from './support.ts';

const DC = { network: 'dc', workers: 0 };
const HOURS = 3;
const readings = (value) => fc.array(value, { minLength: HOURS + 1, maxLength: HOURS + 1 });
const stations = fc.record({
  airTemperatureC: readings(between(15, 35)),
  windSpeedMPerS: readings(fc.oneof(fc.constant(0), between(0, 2), between(0, 10))),
  windDirectionDeg: readings(fc.oneof(between(0, 360), fc.constantFrom(0, 90, 180, 270))),
  irradianceWPerM2: readings(between(0, 1000)),
});

describe('a wind that turns', () => {
  const twoBus = (weather, lines = weatherFixture('north-south.csv'), hours = 1) =>
    loadCase(weatherFixture('two-bus.m'), { weather, lines, hours, date: '2024-07-10' }).case;

  test.each([
    [[315, 45], 0, [0, 45]],
    [[315, 45], 90, [45, 90]],
    [[20, 60], 0, [20, 60]],
    [[350, 170], 80, [0, 90]],
    [[null, 60], 0, [30, 60]],
  ])('from %j on a bearing of %i has the angles %j', (windDirectionDeg, bearingDeg, range) => {
    expect(windAngleRange({ stepMinutes: 60, windAngleDeg: 30, windDirectionDeg, bearingDeg }, 0, 60)).toEqual(range);
  });

  test("through the line's axis does not overheat it", async () => {
    const { schedule } = await solve(twoBus(weatherFixture('turning-wind.csv')), DC);
    const { violations, peakTemperatureC } = audit(twoBus(weatherFixture('turning-wind-fine.csv')), schedule, DC);
    expect(violations).toEqual([]);
    expect(peakTemperatureC).toBeLessThanOrEqual(80.2);
    expect(schedule.branches[0].mw[0]).toBeGreaterThan(300);
  });

  test('a schedule from hourly readings passes the audit on the same weather every five minutes', async () => {
    const folder = scratchFolder();
    const [header] = readFileSync(weatherFixture('turning-wind.csv'), 'utf8').split('\n');
    const property = fc.asyncProperty(stations, between(0, 360), fc.boolean(), async (station, bearing, clockwise) => {
      const file = (perHour) =>
        csv(header, HOURS * perHour + 1, (row) => {
          const [hour, share] = [Math.floor(row / perHour), (row % perHour) / perHour];
          const values = Object.entries(station).map(([key, series]) => {
            const change = (series[hour + 1] ?? 0) - series[hour];
            if (key !== 'windDirectionDeg') return series[hour] + share * change;
            const turn = Math.abs(change) === 180 ? (clockwise ? 180 : -180) : change - 360 * Math.round(change / 360);
            return (series[hour] + share * turn + 360) % 360;
          });
          return [
            new Date(Date.UTC(2024, 6, 10, 0, (60 * row) / perHour)).toISOString(),
            ...values.map((value) => value.toFixed(4)),
          ].join();
        });
      const lines = save('lines.csv', `id,conductor,max_temperature_c,bearing\nL1,drake,80,${bearing}`, folder);
      const [hourly, fine] = [1, 12].map((perHour) =>
        twoBus(save(`${perHour}.csv`, file(perHour), folder), lines, HOURS),
      );
      const { schedule } = await solve(hourly, DC);
      expect(audit(fine, schedule, DC).violations).toEqual([]);
    });
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.FUZZ_RUNS ?? 25) });
  });

  test('is integrated as brute force does, on steps shared with another bearing', () => {
    const property = fc.property(
      conductors,
      stations,
      between(0, 180),
      between(0, 1),
      (conductor, weather, bearingDeg, share) => {
        const station = { id: 's', stepMinutes: 60, windAngleDeg: 0, ...weather };
        const [other, span] = [77, bearingDeg].map((each) => lineOf(conductor, { ...station, bearingDeg: each }, 60));
        const stepsOf = sharedWeatherSteps(60);
        expect(stepsOf(other)).toBe(stepsOf(span));
        const currentA = share * 6 * conductor.diameterMm ** 1.5;
        const transient = new Transient(span, stepsOf(span));
        transient.run(0, 60, currentA ** 2, Infinity);
        const truth = bruteForceC(span, [currentA], 60, 4);
        expect(Math.abs(transient.peakC - Math.max(...truth))).toBeLessThan(0.05);
        expect(Math.abs(transient.endC - truth.at(-1))).toBeLessThan(0.05);
      },
    );
    fc.assert(property, { seed: 2, numRuns: Number(process.env.FUZZ_RUNS ?? 100) });
  });
});

describe('spans', () => {
  const longLine = (weathers, spans) =>
    smallCase({
      periods: HOURS,
      buses: [bus('west'), bus('east', { loadMw: 1000 })],
      branches: [branch('line', 'west', 'east', { conductor: 'drake', spans })],
      units: [unit('cheap', 'west', 10, { maxMw: 1000 }), unit('dear', 'east', 30, { maxMw: 1000 })],
      conductors: [libraryConductor('drake')],
      stations: weathers.map((weather, at) => ({ id: `S${at}`, stepMinutes: 60, windAngleDeg: 0, ...weather })),
    });
  const spans = fc.array(
    fc.record({
      station: fc.constantFrom('S0', 'S1'),
      bearingDeg: between(0, 360),
      elevationM: fc.constantFrom(0, 800),
    }),
    { minLength: 2, maxLength: 6 },
  );
  const lines = fc.tuple(fc.tuple(stations, stations), spans);

  test('the weakest sets each limit', () => {
    const property = fc.property(lines, fc.constantFrom('ampacity', 'heat-balance'), ([weathers, all], rating) => {
      const limits = (some) =>
        branchLimitsMva(longLine(weathers, some), { rating, thermalStepMinutes: 5, ampacityMarginK: 0 }, false);
      const alone = all.map((span) => limits([span]));
      limits(all).forEach((mva, period) => {
        expect(mva / Math.min(...alone.map((each) => each[period]))).toBeCloseTo(1, 3);
      });
    });
    fc.assert(property, { seed: 3, numRuns: 40 });
  });

  test('a solve takes the hottest to its limit and no further, and names it', async () => {
    const property = fc.asyncProperty(lines, async ([weathers, all]) => {
      const { schedule } = await solve(longLine(weathers, all), DC);
      const peaksC = all.map((span) => {
        const [alone] = overheadLines(longLine(weathers, [span]))[0].spans;
        return Math.max(
          ...bruteForceC(
            alone,
            schedule.branches[0].mw.map((mw) => mw * alone.ampsPerMva),
            60,
            10,
          ).slice(360),
        );
      });
      const [{ span, temperatureC }] = schedule.hottestLines;
      expect(Math.max(...peaksC)).toBeLessThan(75.05);
      expect(Math.max(...peaksC)).toBeGreaterThan(68);
      expect(Math.abs(temperatureC - Math.max(...peaksC))).toBeLessThan(0.05);
      expect(Math.abs(temperatureC - peaksC[span])).toBeLessThan(0.05);
    });
    await fc.assert(property, { seed: 4, numRuns: 12 });
  });

  const steady = { airTemperatureC: 25, windSpeedMPerS: 3, windDirectionDeg: [10, 20, 30, 20], irradianceWPerM2: 500 };
  const breezy = { ...steady, windSpeedMPerS: 4 };
  const kept = (some) => overheadLines(longLine([steady, breezy], some))[0].spans.map(({ index }) => index);

  test('those that can never be the hottest are dropped', () => {
    const [along, nearly, across] = [0, 40, 85].map((bearingDeg) => ({ station: 'S0', bearingDeg }));
    expect(kept([across, along, { ...along, station: 'S1' }, { ...along, bearingDeg: 180 }])).toEqual([1]);
    expect(kept([along, nearly])).toEqual([0, 1]);
    expect(kept([along, { ...across, elevationM: 2000 }])).toEqual([0, 1]);
  });

  test('the summary says where the hottest is', async () => {
    const place = { latitudeDeg: 40.5, longitudeDeg: -74 };
    const source = longLine(
      [steady],
      [
        { station: 'S0', bearingDeg: 100 },
        { station: 'S0', bearingDeg: 20, ...place },
      ],
    );
    const { schedule } = await solve(source, DC);
    expect(hottestLinesTable(schedule.hottestLines, source).rows[0]).toContain(
      '1 (at 40.500, -74.000; bearing 20°; station S0)',
    );
  });
});
