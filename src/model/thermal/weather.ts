import type { Series, Station, Weather } from '../case.ts';

function interpolate(series: Series, position: number): number {
  if (typeof series === 'number') return series;
  const index = Math.min(Math.floor(position), series.length - 2);
  return series[index] + (position - index) * (series[index + 1] - series[index]);
}

export function weatherAt(station: Station, minute: number): Weather {
  const position = minute / station.stepMinutes;
  return {
    airTemperatureC: interpolate(station.airTemperatureC, position),
    windSpeedMPerS: interpolate(station.windSpeedMPerS, position),
    windAngleDeg: interpolate(station.windAngleDeg ?? 0, position),
    irradianceWPerM2: interpolate(station.irradianceWPerM2, position),
  };
}

/** Both have the interval's warmest air and most sun. Wind cools a conductor above the air, and heats one below it. */
export interface WorstWeather {
  readonly calmest: Weather;
  readonly windiest: Weather;
  readonly coldestAirC: number;
}

export function worstWeather(station: Station, fromMinute: number, toMinute: number): WorstWeather {
  const calmest = weatherAt(station, fromMinute);
  const windiest = { ...calmest };
  let coldestC = calmest.airTemperatureC;
  // Linear pieces have their extremes at the readings and at the interval's ends.
  for (let reading = Math.floor(fromMinute / station.stepMinutes) + 1; ; reading++) {
    const minute = Math.min(reading * station.stepMinutes, toMinute);
    const weather = weatherAt(station, minute);
    calmest.airTemperatureC = windiest.airTemperatureC = Math.max(calmest.airTemperatureC, weather.airTemperatureC);
    calmest.irradianceWPerM2 = windiest.irradianceWPerM2 = Math.max(calmest.irradianceWPerM2, weather.irradianceWPerM2);
    calmest.windSpeedMPerS = Math.min(calmest.windSpeedMPerS, weather.windSpeedMPerS);
    calmest.windAngleDeg = Math.min(calmest.windAngleDeg, weather.windAngleDeg);
    windiest.windSpeedMPerS = Math.max(windiest.windSpeedMPerS, weather.windSpeedMPerS);
    windiest.windAngleDeg = Math.max(windiest.windAngleDeg, weather.windAngleDeg);
    coldestC = Math.min(coldestC, weather.airTemperatureC);
    if (minute >= toMinute) return { calmest, windiest, coldestAirC: coldestC };
  }
}

export function coldestAirC({ airTemperatureC }: Station): number {
  return typeof airTemperatureC === 'number' ? airTemperatureC : airTemperatureC.reduce((a, b) => Math.min(a, b));
}
