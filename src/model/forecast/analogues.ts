// The past hours whose forecasts were most like a given one. Their errors are the ones that it may have.
import { RADIANS_PER_DEGREE } from '../thermal/wind.ts';
import { type History, type HourlyWeather, isKnown, isPaired } from './calibration.ts';

/** A forecast's timing is seldom right to the hour, so its wind is averaged over this many hours on each side. */
const SMOOTHING_HOURS = 2;
/** Each against the square root of the wind speed in m/s. The air's temperature stands for the season. */
const WEIGHTS = { perKelvin: 0.012, direction: 0.2, timeOfDay: 0.15 };
const TRAITS = 6;
/** The analogues are this share of the history, but enough to leave some beyond the risk. */
const SHARE_OF_HISTORY = 1 / 9;
const LEAST_BEYOND_RISK = 10;
const MOST_ANALOGUES = 2000;

/** What a forecast says around one hour. The direction is 0 where it is not used. */
export interface Outlook {
  readonly windMPerS: number;
  readonly directionRad: number;
  readonly airC: number;
  readonly hourUtc: number;
}

/** Which traits both the forecast and the history have. */
export interface Likeness {
  readonly byDirection: boolean;
  readonly byTime: boolean;
}

export function outlookAt(forecast: HourlyWeather, hour: number, firstHourUtc: number, byDirection: boolean): Outlook {
  let [north, east, hours] = [0, 0, 0];
  for (let at = hour - SMOOTHING_HOURS; at <= hour + SMOOTHING_HOURS; at++) {
    if (!isKnown(forecast, at)) continue;
    hours++;
    const directionDeg = byDirection ? forecast.windDirectionDeg?.[at] : 0;
    if (typeof directionDeg !== 'number') continue;
    north += (forecast.windSpeedMPerS[at] ?? 0) * Math.cos(directionDeg * RADIANS_PER_DEGREE);
    east += (forecast.windSpeedMPerS[at] ?? 0) * Math.sin(directionDeg * RADIANS_PER_DEGREE);
  }
  const airC = forecast.airTemperatureC[hour] ?? 0;
  const windMPerS = Math.hypot(north, east) / hours;
  return { windMPerS, directionRad: Math.atan2(east, north), airC, hourUtc: firstHourUtc + hour };
}

function traitsOf({ windMPerS, directionRad, airC, hourUtc }: Outlook, { byTime }: Likeness): number[] {
  const around = (weight: number, rad: number): number[] => [weight * Math.cos(rad), weight * Math.sin(rad)];
  return [
    Math.sqrt(windMPerS),
    WEIGHTS.perKelvin * airC,
    ...around(WEIGHTS.direction, directionRad),
    ...around(byTime ? WEIGHTS.timeOfDay : 0, (hourUtc * Math.PI) / 12),
  ];
}

/** The value at this place in ascending order, by Hoare's selection. It reorders them. */
export function nthLeast(values: Float64Array, place: number): number {
  for (let low = 0, high = values.length - 1; low < high; ) {
    const pivot = values[place];
    let left = low;
    let right = high;
    while (left <= right) {
      while (values[left] < pivot) left++;
      while (values[right] > pivot) right--;
      if (left > right) break;
      const swapped = values[left];
      values[left++] = values[right];
      values[right--] = swapped;
    }
    if (right < place) low = left;
    if (place < left) high = right;
  }
  return values[place];
}

export interface PastHour {
  /** Its place among the histories. */
  readonly history: number;
  readonly hour: number;
  readonly outlook: Outlook;
}

export class Analogues {
  readonly hours: PastHour[];
  private readonly traits: Float64Array;
  private readonly distances: Float64Array;

  /** An hour counts only where the `hoursOn` after it are known too. */
  constructor(
    histories: readonly History[],
    private readonly likeness: Likeness,
    hoursOn: number,
  ) {
    this.hours = histories.flatMap((past, history) =>
      past.actual.airTemperatureC.flatMap((_, hour) => {
        for (let on = 0; on <= hoursOn; on++) if (!isPaired(past, hour + on)) return [];
        return { history, hour, outlook: outlookAt(past.forecast, hour, past.firstHourUtc ?? 0, likeness.byDirection) };
      }),
    );
    this.traits = Float64Array.from(this.hours.flatMap(({ outlook }) => traitsOf(outlook, likeness)));
    this.distances = new Float64Array(this.hours.length);
  }

  countFor(risk: number): number {
    const { length } = this.hours;
    const usual = Math.min(MOST_ANALOGUES, Math.round(length * SHARE_OF_HISTORY));
    return Math.min(length, Math.max(usual, Math.ceil(LEAST_BEYOND_RISK / risk)));
  }

  /** Places in `hours`, in order of time. */
  nearest(outlook: Outlook, count: number): Int32Array {
    const { traits, distances } = this;
    const [wind, air, north, east, night, morning] = traitsOf(outlook, this.likeness);
    for (let hour = 0, at = 0; hour < distances.length; hour++, at += TRAITS)
      distances[hour] =
        (traits[at] - wind) ** 2 +
        (traits[at + 1] - air) ** 2 +
        (traits[at + 2] - north) ** 2 +
        (traits[at + 3] - east) ** 2 +
        (traits[at + 4] - night) ** 2 +
        (traits[at + 5] - morning) ** 2;
    const farthest = nthLeast(distances.slice(), count - 1);
    let ties = count;
    for (let hour = 0; hour < distances.length; hour++) if (distances[hour] < farthest) ties--;
    const nearest = new Int32Array(count);
    for (let hour = 0, found = 0; found < count; hour++)
      if (distances[hour] < farthest || (distances[hour] === farthest && ties-- > 0)) nearest[found++] = hour;
    return nearest;
  }
}
