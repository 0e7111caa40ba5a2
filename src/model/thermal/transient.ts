// Integrates the nonlinear heat balance, the paper's (1), by classical Runge-Kutta.
import { CEILING_C, HeatRate, INSTANT_SIZE, LOW_WIND, WIND_COS, WIND_SIN, writeInstant } from './heat-rate.ts';
import { directionFactor } from './ieee738.ts';
import type { OverheadSpan } from './overhead-line.ts';
import { type SpanWeather, weatherAt, windDirectionAt } from './weather.ts';

const LONGEST_STEP_MINUTES = 5;
/** A step is halved until it is near the conductor's time constant or shorter, and its estimated error is under this. */
const STEP_ERROR_K = 0.004;
/** Past these, the curvature of the cooling spoils that estimate. */
const MOST_SLOPE_CHANGE_K = 1.5;
const MOST_RISE_K = 5;
const MOST_HALVINGS = 10;
/** Under this wind term, still-air convection can take over, and the cooling has a kink in time. */
const CALM_WIND_TERM = 0.8;
/** In such a calm: the most that the wind term's change over a step, times the step's minutes, may be. */
const CALM_CHANGE_MINUTES = 0.1;
/** The direction factor of a wind that is nearly along a span. */
const ALONG_THE_WIND = 0.55;
/** The cooling also has a kink where the wind passes along the span: the most for its turn in radians, likewise. */
const ALONG_TURN_MINUTES = 0.03;
/** The kink of a wind that passes straight across is far slighter. */
const ACROSS_TURN_MINUTES = 0.2;

/** A station's weather at the start, middle and end of each step, shared by the spans that it serves. */
export class WeatherSteps {
  private readonly cached: Float64Array[][] = [];
  private readonly stepsPerPeriod: number;

  constructor(
    readonly station: SpanWeather,
    readonly periodMinutes: number,
  ) {
    const steps = Math.ceil(periodMinutes / Math.min(LONGEST_STEP_MINUTES, station.stepMinutes) - 1e-9);
    const stepsPerReading = (station.stepMinutes * steps) / periodMinutes;
    const readingsEndSteps = Math.abs(stepsPerReading - Math.round(stepsPerReading)) < 1e-9;
    this.stepsPerPeriod = readingsEndSteps ? steps : Math.max(4 * steps, Math.ceil(periodMinutes));
  }

  /** Each halving splits every step of the one before in two. */
  instants(period: number, halvings: number): Float64Array {
    this.cached[period] ??= [this.longestSteps(period, this.stepsPerPeriod)];
    const levels = this.cached[period];
    while (levels.length <= halvings) levels.push(this.sample(period, 2 * stepsOf(levels[levels.length - 1])));
    return levels[halvings];
  }

  private longestSteps(period: number, steps: number): Float64Array {
    const instants = this.sample(period, steps);
    const stride = 2 * INSTANT_SIZE;
    for (let at = 0; at + stride < instants.length; at += stride)
      if ((this.changeInCalm(instants, at, at + stride) * this.periodMinutes) / steps > CALM_CHANGE_MINUTES)
        return this.longestSteps(period, 2 * steps);
    return instants;
  }

  /** How far the wind term changes between two instants, where one of them is a calm. */
  private changeInCalm(instants: Float64Array, start: number, end: number): number {
    const change = (entry: number): number => Math.abs(instants[end + entry] - instants[start + entry]);
    if (this.station.bearingDeg !== undefined) {
      // Any span may use these, so the calm is that of one that lies along the wind.
      const wind = Math.min(instants[start + LOW_WIND], instants[end + LOW_WIND]);
      if (wind > CALM_WIND_TERM / ALONG_THE_WIND) return 0;
      return ALONG_THE_WIND * (change(LOW_WIND) + wind * Math.hypot(change(WIND_COS), change(WIND_SIN)));
    }
    const [first, last] = [start, end].map(
      (at) => directionFactor(instants[at + WIND_COS], instants[at + WIND_SIN]) * instants[at + LOW_WIND],
    );
    return Math.min(first, last) < CALM_WIND_TERM ? Math.abs(last - first) : 0;
  }

  private sample(period: number, steps: number): Float64Array {
    const { station } = this;
    const instants = new Float64Array((2 * steps + 1) * INSTANT_SIZE);
    for (let node = 0; node <= 2 * steps; node++) {
      const minute = (period + node / (2 * steps)) * this.periodMinutes;
      const weather = weatherAt(station, minute);
      const directionDeg = windDirectionAt(station, minute / station.stepMinutes);
      if (directionDeg !== null && station.bearingDeg !== undefined)
        weather.windAngleDeg = directionDeg - station.bearingDeg;
      writeInstant(instants, node * INSTANT_SIZE, weather);
    }
    return instants;
  }
}

/** Gives spans their steps. Those of one station share them whatever their bearings, unless a direction is missing. */
export function sharedWeatherSteps(periodMinutes: number): (span: OverheadSpan) => WeatherSteps {
  const known = new Map<SpanWeather | string, WeatherSteps>();
  return ({ station }) => {
    const { id, bearingDeg, windDirectionDeg } = station;
    const turns =
      bearingDeg !== undefined && (typeof windDirectionDeg !== 'object' || !windDirectionDeg.includes(null));
    const steps = known.get(turns ? id : station) ?? new WeatherSteps(station, periodMinutes);
    known.set(turns ? id : station, steps);
    return steps;
  };
}

function stepsOf(instants: Float64Array): number {
  return (instants.length / INSTANT_SIZE - 1) / 2;
}

/** The top of the cubic through a step's ends, where it rises at the first and falls at the second. Slopes are per step. */
function crestC(startC: number, endC: number, startSlope: number, endSlope: number): number {
  const second = 3 * (endC - startC) - 2 * startSlope - endSlope;
  const third = 2 * (startC - endC) + startSlope + endSlope;
  const at = startSlope / (Math.sqrt(second * second - 3 * third * startSlope) - second);
  return at > 0 && at < 1 ? startC + at * (startSlope + at * (second + at * third)) : endC;
}

/** One span's temperature through one period at a time. `run` leaves its results in the public fields. */
export class Transient {
  endC = Number.NaN;
  peakC = Number.NaN;
  minutesOver = Number.NaN;
  private readonly rate: HeatRate;
  private thresholdC = Number.NaN;
  /** At `endC`. */
  private kelvinPerSecond = Number.NaN;

  constructor(
    span: OverheadSpan,
    private readonly weather: WeatherSteps,
  ) {
    this.rate = new HeatRate(span, (span.station.bearingDeg ?? 0) - (weather.station.bearingDeg ?? 0));
  }

  run(period: number, startC: number, currentA2: number, thresholdC: number): void {
    const instants = this.weather.instants(period, 0);
    this.rate.currentA2 = currentA2;
    this.endC = this.peakC = startC;
    this.minutesOver = 0;
    this.thresholdC = thresholdC;
    this.kelvinPerSecond = this.rate.kelvinPerSecond(instants, 0, startC);
    this.advance(period, 0, 0, stepsOf(instants));
  }

  /** Takes the steps from one up to another, and each that proves too long as two halves. */
  private advance(period: number, halvings: number, fromStep: number, toStep: number): void {
    const { rate } = this;
    const instants = this.weather.instants(period, halvings);
    const minutes = this.weather.periodMinutes / stepsOf(instants);
    const seconds = 60 * minutes;
    const turns = this.weather.station.bearingDeg !== undefined;
    for (let step = fromStep; step < toStep; step++) {
      const startC = this.endC;
      if (startC >= CEILING_C) {
        this.minutesOver += minutes;
        continue;
      }
      if (turns && halvings < MOST_HALVINGS && hidesKink(rate, instants, 2 * step * INSTANT_SIZE, minutes)) {
        this.advance(period, halvings + 1, 2 * step, 2 * step + 2);
        continue;
      }
      const middle = (2 * step + 1) * INSTANT_SIZE;
      const end = middle + INSTANT_SIZE;
      const first = seconds * this.kelvinPerSecond;
      const second = seconds * rate.kelvinPerSecond(instants, middle, startC + 0.5 * first);
      const third = seconds * rate.kelvinPerSecond(instants, middle, startC + 0.5 * second);
      const tooLong = isTooLong(first, second, third);
      if (tooLong && halvings < MOST_HALVINGS) {
        this.advance(period, halvings + 1, 2 * step, 2 * step + 2);
        continue;
      }
      const fourth = seconds * rate.kelvinPerSecond(instants, end, startC + third);
      let endC = startC + (first + 2 * (second + third) + fourth) * (1 / 6);
      if (!(endC < CEILING_C) || tooLong) endC = CEILING_C;
      this.endC = endC;
      this.kelvinPerSecond = rate.kelvinPerSecond(instants, end, endC);
      const last = seconds * this.kelvinPerSecond;
      const topC = first > 0 && last < 0 && endC < CEILING_C ? crestC(startC, endC, first, last) : endC;
      if (topC > this.peakC) this.peakC = topC;
      if (this.peakC > this.thresholdC) this.minutesOver += minutes * shareOver(startC, topC, endC, this.thresholdC);
    }
  }
}

function hidesKink(rate: HeatRate, instants: Float64Array, start: number, minutes: number): boolean {
  const end = start + 2 * INSTANT_SIZE;
  const acrossFrom = rate.across(instants, start);
  const acrossTo = rate.across(instants, end);
  if (acrossFrom * acrossTo < 0) return Math.abs(acrossTo - acrossFrom) * minutes > ALONG_TURN_MINUTES;
  const alongFrom = rate.along(instants, start);
  const alongTo = rate.along(instants, end);
  return alongFrom * alongTo < 0 && Math.abs(alongTo - alongFrom) * minutes > ACROSS_TURN_MINUTES;
}

/**
 * From the first three stages. The two middle stages differ only in temperature, so they measure
 * z, the step in time constants. A step's error is z⁵/120 of the distance to the steady state.
 */
function isTooLong(first: number, second: number, third: number): boolean {
  const changeK = Math.abs(second - first);
  const z = (2 * Math.abs(third - second)) / (changeK + 1e-9);
  if (changeK > MOST_SLOPE_CHANGE_K || Math.abs(first) > MOST_RISE_K) return true;
  return z > 1.25 || changeK * z * z * z > 60 * STEP_ERROR_K;
}

function shareOver(startC: number, topC: number, endC: number, thresholdC: number): number {
  const lowC = Math.min(startC, endC);
  const highC = Math.max(startC, topC);
  if (highC <= thresholdC) return 0;
  return lowC >= thresholdC ? 1 : (highC - thresholdC) / (highC - lowC);
}

/** The temperature at the minutes 0, sample, ... up to the horizon's end. The sample must divide the period. */
export function temperatureTrace(
  span: OverheadSpan,
  currentsA: ArrayLike<number>,
  periodMinutes: number,
  sampleMinutes: number,
): Float64Array {
  const perPeriod = Math.round(periodMinutes / sampleMinutes);
  const samples = currentsA.length * perPeriod;
  const transient = new Transient(span, new WeatherSteps(span.station, periodMinutes / perPeriod));
  const trace = new Float64Array(samples + 1);
  trace[0] = span.initialC;
  for (let sample = 0; sample < samples; sample++) {
    transient.run(sample, trace[sample], currentsA[Math.floor(sample / perPeriod)] ** 2, CEILING_C);
    trace[sample + 1] = transient.endC;
  }
  return trace;
}
