// A span that is no higher than another, and whose weather is never worse, is never the hotter of the two.
import { type Case, type Series, seriesAt } from '../case.ts';
import { directionAtReading, type SpanWeather, weatherAt } from './weather.ts';
import { passesAxis, turnDeg } from './wind.ts';

interface Exposed {
  readonly station: SpanWeather;
  readonly elevationM: number;
}

function neverAbove(low: Series, high: Series, readings: number): boolean {
  if (low === high) return true;
  for (let reading = 0; reading < readings; reading++)
    if (seriesAt(low, reading) > seriesAt(high, reading)) return false;
  return true;
}

/** Whether the angle has a corner between two readings, where the wind passes this many degrees off the span's axis. */
function turnsPast(station: SpanWeather, reading: number, offAxisDeg: number): boolean {
  const [from, to] = [directionAtReading(station, reading), directionAtReading(station, reading + 1)];
  if (station.bearingDeg === undefined || from === null || to === null) return false;
  return passesAxis(from, turnDeg(from, to), station.bearingDeg + offAxisDeg);
}

/** With no peak in the one angle and no dip in the other, their difference is greatest at the readings. */
function neverMoreAcross(hot: SpanWeather, cool: SpanWeather, readings: number): boolean {
  for (let reading = 0; reading < readings; reading++) {
    const minute = reading * hot.stepMinutes;
    if (weatherAt(hot, minute).windAngleDeg > weatherAt(cool, minute).windAngleDeg) return false;
    if (turnsPast(hot, reading, 90) || turnsPast(cool, reading, 0)) return false;
  }
  return true;
}

/** Wind and dense air warm a conductor that is colder than the air, so this holds only for one that starts above it. */
function isNeverCooler(hot: Exposed, cool: Exposed, initialC: number, horizonMinutes: number): boolean {
  const [one, other] = [hot.station, cool.station];
  if (one === other && hot.elevationM === cool.elevationM) return true;
  if (hot.elevationM < cool.elevationM || one.stepMinutes !== other.stepMinutes) return false;
  if (initialC < seriesAt(other.airTemperatureC, 0)) return false;
  const readings = Math.ceil(horizonMinutes / one.stepMinutes - 1e-9) + 1;
  return (
    one === other ||
    (neverAbove(other.airTemperatureC, one.airTemperatureC, readings) &&
      neverAbove(other.irradianceWPerM2, one.irradianceWPerM2, readings) &&
      neverAbove(one.windSpeedMPerS, other.windSpeedMPerS, readings) &&
      neverMoreAcross(one, other, readings))
  );
}

export function withoutCoolerSpans<Span extends Exposed>(
  spans: readonly Span[],
  initialC: number,
  { periods, periodMinutes }: Case,
): Span[] {
  const covers = (hot: Span, cool: Span): boolean => isNeverCooler(hot, cool, initialC, periods * periodMinutes);
  let kept: Span[] = [];
  for (const span of spans)
    if (!kept.some((other) => covers(other, span))) kept = [...kept.filter((other) => !covers(span, other)), span];
  return kept;
}
