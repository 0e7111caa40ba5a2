import fc from 'fast-check';
import type { Conductor, Station, Weather } from '../../../src/model/case.ts';
import { coolingWPerM, resistanceOhmPerM, solarWPerM } from '../../../src/model/thermal/ieee738.ts';
import type { OverheadSpan } from '../../../src/model/thermal/overhead-line.ts';
import { weatherAt } from '../../../src/model/thermal/weather.ts';

/** Evenly spread, where fast-check's doubles crowd around zero. */
export const between = (lowest: number, highest: number) =>
  fc.integer({ min: 0, max: 10_000 }).map((share) => lowest + ((highest - lowest) * share) / 10_000);

/** From a thin distribution conductor to the largest in use, with resistance and mass that follow the diameter. */
export const conductors: fc.Arbitrary<Conductor> = fc
  .record({
    diameterMm: between(8, 45),
    resistivity: between(45, 75),
    mass: between(1.3, 1.9),
    resistanceCoefficientPerK: between(0.003, 0.0042),
    emissivity: between(0.2, 0.95),
    absorptivity: between(0.2, 0.95),
    maxTemperatureC: between(40, 200),
  })
  .map(({ resistivity, mass, ...rest }) => ({
    id: 'c',
    resistance20cOhmPerKm: resistivity / rest.diameterMm ** 2,
    heatCapacityJPerMK: mass * rest.diameterMm ** 2,
    ...rest,
  }));

/** Still air is common, and the air can be hotter than a conductor's limit. */
export const weathers: fc.Arbitrary<Weather> = fc.record({
  airTemperatureC: between(-30, 50),
  windSpeedMPerS: fc.oneof(fc.constant(0), between(0, 1), between(0, 15)),
  windAngleDeg: between(0, 90),
  irradianceWPerM2: fc.oneof(fc.constant(0), between(0, 1100)),
});

export function stationOf(readings: Weather[], stepMinutes: number): Station {
  return {
    id: 's',
    stepMinutes,
    airTemperatureC: readings.map((weather) => weather.airTemperatureC),
    windSpeedMPerS: readings.map((weather) => weather.windSpeedMPerS),
    windAngleDeg: readings.map((weather) => weather.windAngleDeg),
    irradianceWPerM2: readings.map((weather) => weather.irradianceWPerM2),
  };
}

export function lineOf(conductor: Conductor, station: Station, initialC: number, elevationM = 0): OverheadSpan {
  const limitC = conductor.maxTemperatureC;
  return { conductor, station, elevationM, ampsPerMva: 1, limitC, emergencyLimitC: limitC, initialC };
}

/** The heat balance by brute force: the midpoint rule on the standard's own terms. One entry a step, from time 0. */
export function bruteForceC(line: OverheadSpan, currentsA: number[], periodMinutes: number, seconds = 2): number[] {
  const trace = [line.initialC];
  const steps = (periodMinutes * 60) / seconds;
  currentsA.forEach((currentA, period) => {
    const rate = (temperatureC: number, step: number) => {
      const weather = weatherAt(line.station, (period + step / steps) * periodMinutes);
      const heating =
        resistanceOhmPerM(line.conductor, temperatureC) * currentA ** 2 + solarWPerM(line.conductor, weather);
      return (heating - coolingWPerM(line, weather, temperatureC)) / line.conductor.heatCapacityJPerMK;
    };
    for (let step = 0; step < steps; step++) {
      const startC = trace[trace.length - 1];
      trace.push(startC + seconds * rate(startC + (seconds / 2) * rate(startC, step), step + 0.5));
    }
  });
  return trace;
}
