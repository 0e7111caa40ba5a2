import { rounded } from '../../src/cases/assembly/notes.ts';
import type { Station, Weather } from '../../src/model/case.ts';
import type { Random } from './random.ts';

/** No generated weather is worse than this, so a flow within the static rating is safe in every rating mode. */
export const STATIC_WEATHER: Weather = {
  airTemperatureC: 35,
  windSpeedMPerS: 0.6,
  windAngleDeg: 45,
  irradianceWPerM2: 900,
};

/** Standard normal values that change over a few hours. */
function drift(length: number, random: Random): number[] {
  let value = random.normal();
  return Array.from({ length }, () => {
    value = 0.85 * value + Math.sqrt(1 - 0.85 ** 2) * random.normal();
    return value;
  });
}

const clamp = (value: number, least: number, most: number): number =>
  rounded(Math.min(most, Math.max(least, value)), 2);

/** Hot days with light winds and spells of calm. */
export function generateStation(id: string, periods: number, random: Random): Station {
  const [meanAirC, medianWindMPerS] = [random.between(26, 30), random.between(0.55, 1.1)];
  const { airTemperatureC, windSpeedMPerS, windAngleDeg, irradianceWPerM2 } = STATIC_WEATHER;
  const wave = (hour: number, peakHour: number): number => Math.cos(((hour - peakHour) * Math.PI) / 12);
  const series = (valueAt: (noise: number, hour: number) => number): number[] =>
    drift(periods + 1, random).map(valueAt);
  return {
    id,
    stepMinutes: 60,
    airTemperatureC: series((noise, hour) => clamp(meanAirC + 6 * wave(hour, 15) + noise, 0, airTemperatureC)),
    windSpeedMPerS: series((noise) => clamp(medianWindMPerS * Math.exp(0.7 * noise), windSpeedMPerS, 12)),
    windAngleDeg: series((noise) => clamp(52 + 18 * noise, windAngleDeg, 90)),
    irradianceWPerM2: series((noise, hour) =>
      clamp(irradianceWPerM2 * (0.2 + 0.8 * wave(hour, 12.5)) * clamp(0.9 + 0.2 * noise, 0.3, 1), 0, irradianceWPerM2),
    ),
  };
}
