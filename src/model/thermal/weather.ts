import type { Series, Station, Weather } from '../case.ts';
import { smallest } from '../lists.ts';
import { angleToLineDeg, passesAxis, turnDeg } from './wind.ts';

/** A station's weather as a span of this bearing meets it. */
export interface SpanWeather extends Station {
  readonly bearingDeg?: number;
}

function interpolate(series: Series, position: number): number {
  if (typeof series === 'number') return series;
  const index = Math.min(Math.floor(position), series.length - 2);
  return series[index] + (position - index) * (series[index + 1] - series[index]);
}

/** Null where it is not known. */
export function directionAtReading({ windDirectionDeg = Number.NaN }: Station, reading: number): number | null {
  if (typeof windDirectionDeg !== 'number') return windDirectionDeg[Math.min(reading, windDirectionDeg.length - 1)];
  return Number.isNaN(windDirectionDeg) ? null : windDirectionDeg;
}

/** The direction at a position between two readings, or null unless both have one. */
export function windDirectionAt(station: Station, position: number): number | null {
  const reading = Math.floor(position);
  const from = directionAtReading(station, reading);
  const to = position === reading ? from : directionAtReading(station, reading + 1);
  return from === null || to === null ? null : from + (position - reading) * turnDeg(from, to);
}

function windAngleAt(station: SpanWeather, position: number): number {
  const { bearingDeg, windAngleDeg } = station;
  if (bearingDeg === undefined) return interpolate(windAngleDeg, position);
  const directionDeg = windDirectionAt(station, position);
  if (directionDeg !== null) return angleToLineDeg(directionDeg, bearingDeg);
  const reading = Math.floor(position);
  if (position === reading) return interpolate(windAngleDeg, position);
  const fromDeg = windAngleAt(station, reading);
  return fromDeg + (position - reading) * (windAngleAt(station, reading + 1) - fromDeg);
}

export function weatherAt(station: SpanWeather, minute: number): Weather {
  const position = minute / station.stepMinutes;
  return {
    airTemperatureC: interpolate(station.airTemperatureC, position),
    windSpeedMPerS: interpolate(station.windSpeedMPerS, position),
    windAngleDeg: windAngleAt(station, position),
    irradianceWPerM2: interpolate(station.irradianceWPerM2, position),
  };
}

/** The least and the greatest angle between the wind and the span in an interval. */
export function windAngleRange(station: SpanWeather, fromMinute: number, toMinute: number): [number, number] {
  const { bearingDeg, stepMinutes } = station;
  let start = fromMinute / stepMinutes;
  let least = windAngleAt(station, start);
  let greatest = least;
  for (let reading = Math.floor(start); reading * stepMinutes < toMinute; reading++) {
    const end = Math.min(reading + 1, toMinute / stepMinutes);
    const angleDeg = windAngleAt(station, end);
    least = Math.min(least, angleDeg);
    greatest = Math.max(greatest, angleDeg);
    const from = directionAtReading(station, reading);
    const to = directionAtReading(station, reading + 1);
    if (bearingDeg !== undefined && from !== null && to !== null) {
      const turn = turnDeg(from, to);
      // A wind that reverses has no shorter arc, so it may go either way.
      for (let way = turn; way === turn || way === 180; way += 360) {
        const [startDeg, byDeg] = [from + (start - reading) * way, (end - start) * way];
        const ends = [angleToLineDeg(startDeg, bearingDeg), angleToLineDeg(startDeg + byDeg, bearingDeg)];
        least = passesAxis(startDeg, byDeg, bearingDeg) ? 0 : Math.min(least, ends[0], ends[1]);
        greatest = passesAxis(startDeg, byDeg, bearingDeg + 90) ? 90 : Math.max(greatest, ends[0], ends[1]);
      }
    }
    start = end;
  }
  return [least, greatest];
}

/** Both have the interval's warmest air and most sun. Wind cools a conductor above the air, and heats one below it. */
export interface WorstWeather {
  readonly calmest: Weather;
  readonly windiest: Weather;
  readonly coldestAirC: number;
}

/** Linear pieces have their extremes at the readings and at the interval's ends. */
function extreme(pick: (a: number, b: number) => number, series: Series, from: number, to: number): number {
  if (typeof series === 'number') return series;
  let value = pick(interpolate(series, from), interpolate(series, to));
  for (let reading = Math.floor(from) + 1; reading < to; reading++) value = pick(value, interpolate(series, reading));
  return value;
}

export function coldestAirBetweenC(station: Station, fromMinute: number, toMinute: number): number {
  return extreme(Math.min, station.airTemperatureC, fromMinute / station.stepMinutes, toMinute / station.stepMinutes);
}

export function worstWeather(station: SpanWeather, fromMinute: number, toMinute: number): WorstWeather {
  const [from, to] = [fromMinute / station.stepMinutes, toMinute / station.stepMinutes];
  const airTemperatureC = extreme(Math.max, station.airTemperatureC, from, to);
  const irradianceWPerM2 = extreme(Math.max, station.irradianceWPerM2, from, to);
  const [leastDeg, greatestDeg] = windAngleRange(station, fromMinute, toMinute);
  const slowest = extreme(Math.min, station.windSpeedMPerS, from, to);
  const fastest = extreme(Math.max, station.windSpeedMPerS, from, to);
  return {
    calmest: { airTemperatureC, windSpeedMPerS: slowest, windAngleDeg: leastDeg, irradianceWPerM2 },
    windiest: { airTemperatureC, windSpeedMPerS: fastest, windAngleDeg: greatestDeg, irradianceWPerM2 },
    coldestAirC: coldestAirBetweenC(station, fromMinute, toMinute),
  };
}

export function coldestAirC({ airTemperatureC }: Station): number {
  return typeof airTemperatureC === 'number' ? airTemperatureC : smallest(airTemperatureC);
}
