// Integrates the nonlinear heat balance, the paper's (1), by classical Runge-Kutta.
import type { Station } from '../case.ts';
import { CEILING_C, HeatRate, INSTANT_SIZE, LOW_WIND, writeInstant } from './heat-rate.ts';
import type { OverheadLine } from './overhead-line.ts';
import { weatherAt } from './weather.ts';

const LONGEST_STEP_MINUTES = 5;
/** A step is halved until it is shorter than the conductor's time constant, and its estimated error is under this. */
const STEP_ERROR_K = 0.004;
/** Past this, the curvature of the cooling spoils that estimate. */
const MOST_SLOPE_CHANGE_K = 1.5;
const MOST_HALVINGS = 10;
/** Under this wind term, still-air convection can take over, and the cooling has a kink in time. */
const CALM_WIND_TERM = 0.8;
/** In such a calm: the most that the wind term's change over a step, times the step's minutes, may be. */
const CALM_CHANGE_MINUTES = 0.1;

/** A station's weather at the start, middle and end of each step, shared by the lines that it serves. */
export class WeatherSteps {
  private readonly cached: Float64Array[][] = [];
  private readonly stepsPerPeriod: number;

  constructor(
    private readonly station: Station,
    readonly periodMinutes: number,
  ) {
    const steps = Math.ceil(periodMinutes / Math.min(LONGEST_STEP_MINUTES, station.stepMinutes) - 1e-9);
    const stepsPerReading = (station.stepMinutes * steps) / periodMinutes;
    const readingsEndSteps = Math.abs(stepsPerReading - Math.round(stepsPerReading)) < 1e-9;
    this.stepsPerPeriod = readingsEndSteps ? steps : Math.max(4 * steps, Math.ceil(periodMinutes));
  }

  instants(period: number, halvings: number): Float64Array {
    this.cached[period] ??= [];
    this.cached[period][halvings] ??= this.sample(period, this.stepsPerPeriod << halvings);
    return this.cached[period][halvings];
  }

  private sample(period: number, steps: number): Float64Array {
    const instants = new Float64Array((2 * steps + 1) * INSTANT_SIZE);
    for (let node = 0; node <= 2 * steps; node++) {
      const minute = (period + node / (2 * steps)) * this.periodMinutes;
      writeInstant(instants, node * INSTANT_SIZE, weatherAt(this.station, minute));
    }
    const stride = 2 * INSTANT_SIZE;
    for (let at = LOW_WIND; at + stride < instants.length; at += stride) {
      const calm = Math.min(instants[at], instants[at + stride]) < CALM_WIND_TERM;
      const change = Math.abs(instants[at + stride] - instants[at]);
      if (calm && (change * this.periodMinutes) / steps > CALM_CHANGE_MINUTES) return this.sample(period, 2 * steps);
    }
    return instants;
  }
}

/** The top of the cubic through a step's ends, where it rises at the first and falls at the second. Slopes are per step. */
function crestC(startC: number, endC: number, startSlope: number, endSlope: number): number {
  const second = 3 * (endC - startC) - 2 * startSlope - endSlope;
  const third = 2 * (startC - endC) + startSlope + endSlope;
  const at = startSlope / (Math.sqrt(second * second - 3 * third * startSlope) - second);
  return at > 0 && at < 1 ? startC + at * (startSlope + at * (second + at * third)) : endC;
}

/** One line's temperature through one period at a time. `run` leaves its results in the public fields. */
export class Transient {
  endC = Number.NaN;
  peakC = Number.NaN;
  minutesOver = Number.NaN;
  private readonly rate: HeatRate;
  private readonly halvings: Uint8Array;

  constructor(
    line: OverheadLine,
    private readonly weather: WeatherSteps,
    periods: number,
  ) {
    this.rate = new HeatRate(line);
    this.halvings = new Uint8Array(periods);
  }

  run(period: number, startC: number, currentA2: number, thresholdC: number): void {
    let halvings = this.halvings[period];
    while (!this.integrate(period, halvings, startC, currentA2, thresholdC)) halvings++;
    if (this.endC < CEILING_C) this.halvings[period] = halvings;
  }

  /** False where the steps prove too long. */
  private integrate(period: number, halvings: number, startC: number, currentA2: number, thresholdC: number): boolean {
    const { rate } = this;
    const instants = this.weather.instants(period, halvings);
    const last = instants.length - INSTANT_SIZE;
    const seconds = (60 * this.weather.periodMinutes * 2 * INSTANT_SIZE) / last;
    let temperatureC = startC;
    let peakC = startC;
    let stepsOver = 0;
    let first = seconds * rate.kelvinPerSecond(instants, 0, startC, currentA2);
    for (let middle = INSTANT_SIZE; middle < last; middle += 2 * INSTANT_SIZE) {
      const end = middle + INSTANT_SIZE;
      if (temperatureC >= CEILING_C) {
        stepsOver += (last - middle + INSTANT_SIZE) / (2 * INSTANT_SIZE);
        break;
      }
      const second = seconds * rate.kelvinPerSecond(instants, middle, temperatureC + 0.5 * first, currentA2);
      const third = seconds * rate.kelvinPerSecond(instants, middle, temperatureC + 0.5 * second, currentA2);
      const stiff = isTooLong(Math.abs(second - first), Math.abs(third - second));
      if (stiff && halvings < MOST_HALVINGS) return false;
      const fourth = seconds * rate.kelvinPerSecond(instants, end, temperatureC + third, currentA2);
      let nextC = temperatureC + (first + 2 * (second + third) + fourth) * (1 / 6);
      if (!(nextC < CEILING_C) || stiff) nextC = CEILING_C;
      const next = seconds * rate.kelvinPerSecond(instants, end, nextC, currentA2);
      const topC = first > 0 && next < 0 && nextC < CEILING_C ? crestC(temperatureC, nextC, first, next) : nextC;
      if (topC > peakC) peakC = topC;
      if (peakC > thresholdC) stepsOver += shareOver(temperatureC, topC, nextC, thresholdC);
      temperatureC = nextC;
      first = next;
    }
    this.endC = temperatureC;
    this.peakC = peakC;
    this.minutesOver = (stepsOver * seconds) / 60;
    return true;
  }
}

/**
 * From the changes between the first three stages. The two middle stages differ only in temperature, so they measure
 * z, the step in time constants. A step's error is z⁵/120 of the distance to the steady state.
 */
function isTooLong(firstChangeK: number, secondChangeK: number): boolean {
  const z = (2 * secondChangeK) / (firstChangeK + 1e-9);
  return z > 0.8 || firstChangeK > MOST_SLOPE_CHANGE_K || firstChangeK * z * z * z > 60 * STEP_ERROR_K;
}

function shareOver(startC: number, topC: number, endC: number, thresholdC: number): number {
  const lowC = Math.min(startC, endC);
  const highC = Math.max(startC, topC);
  if (highC <= thresholdC) return 0;
  return lowC >= thresholdC ? 1 : (highC - thresholdC) / (highC - lowC);
}

/** The temperature at the minutes 0, sample, ... up to the horizon's end. The sample must divide the period. */
export function temperatureTrace(
  line: OverheadLine,
  currentsA: ArrayLike<number>,
  periodMinutes: number,
  sampleMinutes: number,
): Float64Array {
  const perPeriod = Math.round(periodMinutes / sampleMinutes);
  const samples = currentsA.length * perPeriod;
  const transient = new Transient(line, new WeatherSteps(line.station, periodMinutes / perPeriod), samples);
  const trace = new Float64Array(samples + 1);
  trace[0] = line.initialC;
  for (let sample = 0; sample < samples; sample++) {
    transient.run(sample, trace[sample], currentsA[Math.floor(sample / perPeriod)] ** 2, CEILING_C);
    trace[sample + 1] = transient.endC;
  }
  return trace;
}
