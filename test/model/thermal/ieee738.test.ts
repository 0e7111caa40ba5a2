import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CEILING_C, HeatRate, INSTANT_SIZE, writeInstant } from '../../../src/model/thermal/heat-rate.ts';
import {
  ampacityA,
  convectionWPerM,
  coolingWPerM,
  radiationWPerM,
  resistanceOhmPerM,
  solarWPerM,
} from '../../../src/model/thermal/ieee738.ts';
import { Transient, temperatureTrace, WeatherSteps } from '../../../src/model/thermal/transient.ts';
import { hasSharedData, referenceRows } from '../../support/shared-data.ts';
import { between, bruteForceC, conductors, lineOf, stationOf, weathers } from './support.ts';

function fromRow(row: Record<string, string>) {
  const conductor = {
    id: 'c',
    diameterMm: Number(row.diameter_mm),
    resistance20cOhmPerKm: Number(row.resistance_20c_ohm_per_km),
    resistanceCoefficientPerK: Number(row.resistance_coefficient_per_k),
    heatCapacityJPerMK: Number(row.heat_capacity_j_per_m_k),
    emissivity: Number(row.emissivity),
    absorptivity: Number(row.absorptivity),
    maxTemperatureC: 100,
  };
  const weather = {
    airTemperatureC: Number(row.air_temperature_c),
    windSpeedMPerS: Number(row.wind_speed_m_s),
    windAngleDeg: Number(row.wind_angle_deg),
    irradianceWPerM2: Number(row.irradiance_w_m2),
  };
  const station = { id: 's', stepMinutes: 60, ...weather };
  return { weather, line: lineOf(conductor, station, Number(row.initial_temperature_c), Number(row.elevation_m)) };
}

function expectWithin(actual: number, expected: string, fraction: number) {
  expect(Math.abs(actual - Number(expected))).toBeLessThanOrEqual(fraction * Math.abs(Number(expected)) + 1e-9);
}

describe.skipIf(!hasSharedData)('the IEEE 738 reference tables', () => {
  it('steady state: heat terms within 0.3%, ampacity within 0.35%', () => {
    const rows = referenceRows('ieee738-steady.csv');
    expect(rows.length).toBeGreaterThan(100);
    for (const row of rows) {
      const { line, weather } = fromRow(row);
      const temperatureC = Number(row.conductor_temperature_c);
      expectWithin(convectionWPerM(line, weather, temperatureC), row.convection_w_m, 0.003);
      expectWithin(radiationWPerM(line.conductor, weather, temperatureC), row.radiation_w_m, 0.003);
      expectWithin(solarWPerM(line.conductor, weather), row.solar_w_m, 0.003);
      expectWithin(ampacityA(line, weather, temperatureC), row.ampacity_a, 0.0035);
    }
  });

  it('transients: within 0.2 K, minute by minute and in one period', () => {
    const rows = referenceRows('ieee738-transient.csv');
    expect(rows.length).toBeGreaterThan(10);
    for (const row of rows) {
      const { line } = fromRow(row);
      const currentsA = [Number(row.current_a)];
      const trace = temperatureTrace(line, currentsA, 60, 1);
      for (const minute of [1, 5, 10, 15, 30, 60]) {
        const expectedC = Number(row[`temperature_${minute}min_c`]);
        expect(Math.abs(trace[minute] - expectedC)).toBeLessThan(0.2);
        expect(Math.abs(temperatureTrace(line, currentsA, minute, minute)[1] - expectedC)).toBeLessThan(0.2);
      }
    }
  });
});

describe('the integrator', () => {
  it("uses the standard's heat terms", () => {
    const instant = new Float64Array(INSTANT_SIZE);
    const inputs = fc.tuple(conductors, weathers, between(-30, 300), between(0, 2000), between(0, 4000));
    const property = fc.property(inputs, ([conductor, weather, temperatureC, currentA, elevationM]) => {
      const span = { conductor, elevationM };
      const cooling = coolingWPerM(span, weather, temperatureC);
      const heating = resistanceOhmPerM(conductor, temperatureC) * currentA ** 2 + solarWPerM(conductor, weather);
      writeInstant(instant, 0, weather);
      const rate = Object.assign(new HeatRate(span), { currentA2: currentA ** 2 }).kelvinPerSecond(
        instant,
        0,
        temperatureC,
      );
      return Math.abs(rate * conductor.heatCapacityJPerMK - (heating - cooling)) <= 2e-5 * Math.abs(cooling) + 1e-9;
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });

  it('finds the peak, the end and the time over a threshold as brute force does', () => {
    const inputs = fc.record({
      conductor: conductors,
      readings: fc.array(weathers, { minLength: 10, maxLength: 10 }),
      stepMinutes: fc.constantFrom(7, 10, 30, 60),
      periodMinutes: fc.constantFrom(5, 15, 60),
      initialC: between(0, 120),
      loading: between(0, 1.3),
    });
    const property = fc.property(inputs, ({ conductor, readings, stepMinutes, periodMinutes, initialC, loading }) => {
      const line = lineOf(conductor, stationOf(readings, stepMinutes), initialC);
      const still = { airTemperatureC: 20, windSpeedMPerS: 0.6, windAngleDeg: 90, irradianceWPerM2: 0 };
      const currentA = loading * ampacityA(line, still, 100);
      const truth = bruteForceC(line, [currentA], periodMinutes);
      const transient = new Transient(line, new WeatherSteps(line.station, periodMinutes));
      transient.run(0, initialC, currentA ** 2, 60);
      expect(Math.abs(transient.endC - truth[truth.length - 1])).toBeLessThan(0.05);
      expect(Math.abs(transient.peakC - Math.max(...truth))).toBeLessThan(0.05);
      const minutesOver = (thresholdC: number) => truth.filter((value) => value > thresholdC).length / 30;
      expect(transient.minutesOver).toBeLessThan(minutesOver(59) + 2);
      expect(transient.minutesOver).toBeGreaterThan(minutesOver(61) - 2);
    });
    fc.assert(property, { seed: 2, numRuns: 300 });
  });

  it('holds a conductor that would melt at the ceiling', () => {
    const [conductor] = fc.sample(conductors, { seed: 3, numRuns: 1 });
    const [weather] = fc.sample(weathers, { seed: 3, numRuns: 1 });
    const line = lineOf(conductor, stationOf([weather, weather, weather], 60), 20);
    for (const currentA of [5e4, 1e9, Infinity, Number.NaN])
      expect([...temperatureTrace(line, [currentA, 0], 60, 60)]).toEqual([20, CEILING_C, CEILING_C]);
  });
});
