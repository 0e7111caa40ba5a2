import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { errorBounds } from '../../../src/model/error-bounds.ts';
import { headroomSteps } from '../../../src/model/thermal/headroom.ts';
import { ampacityA } from '../../../src/model/thermal/ieee738.ts';
import type { OverheadSpan } from '../../../src/model/thermal/overhead-line.ts';
import { SpanProfile } from '../../../src/model/thermal/span-profile.ts';
import { temperatureTrace } from '../../../src/model/thermal/transient.ts';
import { weatherAt, worstWeather } from '../../../src/model/thermal/weather.ts';
import { CONDUCTOR } from '../../audit/fixture.ts';
import { between, conductors, lineOf, stationOf, weathers } from '../thermal/support.ts';
import { itHolds, tightened } from './support.ts';

const PERIODS = 2;
const PERIOD_MINUTES = 60;
/** The integrator's own error, when it reports each minute. */
const INTEGRATION_K = 0.02;

const days = fc
  .record({
    conductor: conductors,
    readings: fc.array(weathers, { minLength: 7, maxLength: 7 }),
    readingMinutes: fc.constantFrom(20, 60, 120),
    steady: fc.boolean(),
    /** One line in five has its limit within the range of the air. */
    lowLimitC: fc.oneof({ arbitrary: fc.constant(null), weight: 4 }, { arbitrary: between(25, 50), weight: 1 }),
    elevationM: between(0, 3000),
    initialHeadroomK: fc.oneof(fc.constant(0), between(0, 70)),
    loadings: fc.array(fc.oneof(fc.constant(0), between(0, 1.2)), { minLength: PERIODS, maxLength: PERIODS }),
    steps: fc.constantFrom([2, 1], [5, 1], [10, 5], [12, 4], [15, 5], [20, 10], [30, 15], [30, 1], [60, 20]),
  })
  .map(({ conductor, readings, readingMinutes, steady, lowLimitC, elevationM, initialHeadroomK, loadings, steps }) => {
    const limitC = lowLimitC ?? conductor.maxTemperatureC;
    const station = stationOf(steady ? readings.map(() => readings[0]) : readings, readingMinutes);
    const line = lineOf({ ...conductor, maxTemperatureC: limitC }, station, limitC - initialHeadroomK, elevationM);
    const currentsA = loadings.map(
      (loading, period) => loading * ampacityA(line, weatherAt(station, period * PERIOD_MINUTES), limitC),
    );
    return { line, currentsA, stepMinutes: steps[0], finerMinutes: steps[1] };
  });

type Day = typeof days extends fc.Arbitrary<infer Value> ? Value : never;

/** The model's temperature at the end of each step, for as long as it stays within the limit. */
function modelC(line: OverheadSpan, currentsA: number[], stepMinutes: number): number[] {
  const profile = new SpanProfile(line, line.limitC, PERIODS, PERIOD_MINUTES / stepMinutes, stepMinutes);
  const headroomsK = [...profile.headroomsK(currentsA)];
  const over = headroomsK.findIndex((headroomK) => headroomK < 0);
  return headroomsK.slice(0, over < 0 ? undefined : over).map((headroomK) => line.limitC - headroomK);
}

/** The weather of each step's start, held for the step, in place of its worst. */
function withLaggingWeather({ line, ...day }: Day): OverheadSpan {
  const readings = Array.from({ length: PERIODS * PERIOD_MINUTES + 1 }, (_, minute) =>
    weatherAt(line.station, Math.max(0, minute - day.stepMinutes)),
  );
  return { ...line, station: stationOf(readings, 1) };
}

describe('the heat balance', () => {
  const shortfall = ({ line, currentsA, stepMinutes }: Day, modelled = line) => {
    const trueC = temperatureTrace(line, currentsA, PERIOD_MINUTES, 1);
    return modelC(modelled, currentsA, stepMinutes).map((value, step) => ({
      error: trueC[(step + 1) * stepMinutes] - value,
      bound: 0,
    }));
  };
  itHolds('is never below the true temperature', { inputs: days, runs: 400, slack: INTEGRATION_K }, shortfall, {
    'when it lags the weather by a step': (day) => shortfall(day, withLaggingWeather(day)),
    'when it leaves out the sun': (day) =>
      shortfall(day, { ...day.line, station: { ...day.line.station, irradianceWPerM2: 0 } }),
  });

  it('is not below it when a gust warms a conductor that is colder than the air', () => {
    const gusts = [0, 15, 15].map((windSpeedMPerS) => ({
      airTemperatureC: 35,
      windSpeedMPerS,
      windAngleDeg: 90,
      irradianceWPerM2: 0,
    }));
    const line = lineOf({ ...CONDUCTOR, emissivity: 0.2 }, stationOf([...gusts, ...Array(130).fill(gusts[2])], 1), -20);
    const errors = shortfall({ line, currentsA: [0, 0], stepMinutes: 5, finerMinutes: 1 }).map(({ error }) => error);
    expect(errors).toHaveLength(24);
    expect(Math.max(...errors)).toBeLessThan(INTEGRATION_K);
  });

  const excess = ({ line, currentsA, stepMinutes }: Day) => {
    const trueC = temperatureTrace(line, currentsA, PERIOD_MINUTES, 1);
    const { decay } = headroomSteps(line, line.limitC, stepMinutes, (PERIODS * PERIOD_MINUTES) / stepMinutes);
    let bound = 0;
    return modelC(line, currentsA, stepMinutes).map((value, step) => {
      const [fromMinute, toMinute] = [step * stepMinutes, (step + 1) * stepMinutes];
      const stepBound = errorBounds.temperatureExcessK({
        ...{ ...line, initialTemperatureC: line.initialC, stepMinutes, step },
        currentA: currentsA[Math.floor(fromMinute / PERIOD_MINUTES)],
        lowestTemperatureC: Math.min(...trueC.subarray(fromMinute, toMinute + 1)),
      });
      bound = decay[step] * bound + (1 - decay[step]) * stepBound;
      return { error: value - trueC[toMinute], bound };
    });
  };
  itHolds(
    'exceeds it by no more than the bound',
    { inputs: days, runs: 300, slack: INTEGRATION_K },
    excess,
    tightened(excess, 0.95),
  );

  const rise = ({ line, currentsA, stepMinutes, finerMinutes }: Day, sign = 1) => {
    const finerC = modelC(line, currentsA, finerMinutes);
    return modelC(line, currentsA, stepMinutes).map((value, step) => ({
      error: sign * ((finerC[((step + 1) * stepMinutes) / finerMinutes - 1] ?? Infinity) - value),
      bound: 0,
    }));
  };
  const whileWarm = (day: Day) => {
    const { line, currentsA, stepMinutes } = day;
    const traceC = [line.initialC, ...modelC(line, currentsA, stepMinutes)];
    const cold = traceC.slice(1).findIndex((endC, step) => {
      const { calmest } = worstWeather(line.station, step * stepMinutes, (step + 1) * stepMinutes);
      return Math.min(traceC[step], endC) < calmest.airTemperatureC;
    });
    return rise(day).slice(0, cold < 0 ? undefined : cold);
  };
  const swapped = { 'with the steps swapped': (day: Day) => rise(day, -1) };
  itHolds('does not rise when the step is divided', { inputs: days, runs: 400, slack: 1e-6 }, whileWarm, swapped);
  itHolds('rises by under 0.1 K even when colder than the air', { inputs: days, runs: 300, slack: 0.1 }, rise, swapped);

  it('does not rise where wind and still air cool about equally', () => {
    const still = { windAngleDeg: 90, irradianceWPerM2: 0 };
    for (let windSpeedMPerS = 0.05; windSpeedMPerS < 0.4; windSpeedMPerS += 0.001) {
      const station = stationOf(
        [20, 10].map((airTemperatureC) => ({ airTemperatureC, windSpeedMPerS, ...still })),
        120,
      );
      const line = lineOf({ ...CONDUCTOR, emissivity: 0.2 }, station, 20);
      const rises = rise({ line, currentsA: [0, 0], stepMinutes: 60, finerMinutes: 20 });
      expect(Math.max(...rises.map(({ error }) => error))).toBeLessThan(1e-6);
    }
  });

  const steadyInputs = fc.record({
    conductor: conductors,
    weather: weathers,
    elevationM: between(0, 3000),
    stepMinutes: fc.constantFrom(1, 5, 30, 60),
  });
  type Steady = typeof steadyInputs extends fc.Arbitrary<infer Value> ? Value : never;
  const steadyError = ({ conductor, weather, elevationM, stepMinutes }: Steady, modelledM = elevationM) => {
    const limitC = conductor.maxTemperatureC;
    const line = lineOf(conductor, { id: 's', stepMinutes: 60, ...weather }, limitC, elevationM);
    const profile = new SpanProfile({ ...line, elevationM: modelledM }, limitC, 1, 60 / stepMinutes, stepMinutes);
    return [{ error: Math.abs(Math.max(0, profile.capMva(0, 0)) - ampacityA(line, weather, limitC)), bound: 0 }];
  };
  itHolds('has the ampacity as its steady limit', { inputs: steadyInputs, runs: 500, slack: 1e-6 }, steadyError, {
    'when it is 1 m off in elevation': (steady) => steadyError(steady, steady.elevationM + 1),
  });
});
