// The heat terms of ieee738.ts, factored into a part per instant, a part per span and a part per film temperature, so
// that the integrator's inner loop takes no power or logarithm. A test holds the two forms together.
import type { Weather } from '../case.ts';
import {
  airConductivityWPerMK,
  airDensityKgPerM3,
  airViscosityKgPerMS,
  directionFactor,
  type Span,
  ZERO_CELSIUS_K,
} from './ieee738.ts';
import { RADIANS_PER_DEGREE } from './wind.ts';

/** No conductor survives this, so a temperature that reaches it stays there. */
export const CEILING_C = 1000;

/** The entries that `writeInstant` writes. */
export const INSTANT_SIZE = 7;
export const AIR = 0;
export const AIR_FOURTH_POWER = 1;
export const SUN = 2;
export const WIND_COS = 3;
export const WIND_SIN = 4;
export const LOW_WIND = 5;
export const HIGH_WIND = 6;

/** The wind's angle may be any, so that spans of several bearings can share an instant. */
export function writeInstant(instants: Float64Array, at: number, weather: Weather): void {
  const windMPerS = Math.max(0, weather.windSpeedMPerS);
  instants[at + AIR] = weather.airTemperatureC;
  instants[at + AIR_FOURTH_POWER] = (weather.airTemperatureC + ZERO_CELSIUS_K) ** 4;
  instants[at + SUN] = weather.irradianceWPerM2;
  instants[at + WIND_COS] = Math.cos(weather.windAngleDeg * RADIANS_PER_DEGREE);
  instants[at + WIND_SIN] = Math.sin(weather.windAngleDeg * RADIANS_PER_DEGREE);
  instants[at + LOW_WIND] = windMPerS ** 0.52;
  instants[at + HIGH_WIND] = windMPerS ** 0.6;
}

const COLDEST_FILM_C = -120;
const FILM_SPACING_K = 2;
const FILM_ROWS = 400;

/** For each film temperature, at sea level: k, k·(ρ/μ)^0.52, k·(ρ/μ)^0.6 and √ρ. */
const FILM = new Float64Array(4 * (FILM_ROWS + 1));
for (let row = 0; row <= FILM_ROWS; row++) {
  const filmC = COLDEST_FILM_C + row * FILM_SPACING_K;
  const conductivity = airConductivityWPerMK(filmC);
  const density = airDensityKgPerM3(filmC, 0);
  const reynolds = density / airViscosityKgPerMS(filmC);
  FILM.set(
    [conductivity, conductivity * reynolds ** 0.52, conductivity * reynolds ** 0.6, Math.sqrt(density)],
    4 * row,
  );
}

/** The right side of the paper's (1) for one span. */
export class HeatRate {
  currentA2 = Number.NaN;
  private temperatureC = Number.NaN;
  private result = Number.NaN;
  // A field that starts as a fraction is stored as one, and is read with no check.
  private readonly lowWind: number = Number.NaN;
  private readonly highWind: number = Number.NaN;
  private readonly stillAir: number = Number.NaN;
  private readonly radiation: number = Number.NaN;
  private readonly solar: number = Number.NaN;
  private readonly ohmsAtZeroC: number = Number.NaN;
  private readonly ohmsPerK: number = Number.NaN;
  private readonly kelvinPerJoule: number = Number.NaN;
  private readonly turnCos: number = Number.NaN;
  private readonly turnSin: number = Number.NaN;

  /** The span lies `turnDeg` from the axis that the instants' wind angles are measured from. */
  constructor({ conductor, elevationM }: Span, turnDeg = 0) {
    this.turnCos = Math.cos(turnDeg * RADIANS_PER_DEGREE);
    this.turnSin = Math.sin(turnDeg * RADIANS_PER_DEGREE);
    const diameterM = conductor.diameterMm / 1000;
    const thinning = airDensityKgPerM3(0, elevationM) / airDensityKgPerM3(0, 0);
    this.lowWind = 1.35 * (diameterM * thinning) ** 0.52;
    this.highWind = 0.754 * (diameterM * thinning) ** 0.6;
    this.stillAir = 3.645 * Math.sqrt(thinning) * diameterM ** 0.75;
    this.radiation = 17.8e-8 * diameterM * conductor.emissivity;
    this.solar = conductor.absorptivity * diameterM;
    this.ohmsPerK = (conductor.resistance20cOhmPerKm / 1000) * conductor.resistanceCoefficientPerK;
    this.ohmsAtZeroC = conductor.resistance20cOhmPerKm / 1000 - 20 * this.ohmsPerK;
    this.kelvinPerJoule = 1 / conductor.heatCapacityJPerMK;
  }

  /** The cosine and the sine of the wind's angle to the span, with their signs. */
  along(instants: Float64Array, at: number): number {
    return instants[at + WIND_COS] * this.turnCos + instants[at + WIND_SIN] * this.turnSin;
  }

  across(instants: Float64Array, at: number): number {
    return instants[at + WIND_SIN] * this.turnCos - instants[at + WIND_COS] * this.turnSin;
  }

  /** This is inlined and `evaluate` is too long to be, so fractions cross that call in fields, where they are not boxed. */
  kelvinPerSecond(instants: Float64Array, at: number, temperatureC: number): number {
    this.temperatureC = temperatureC;
    this.evaluate(instants, at);
    return this.result;
  }

  private evaluate(instants: Float64Array, at: number): void {
    const { temperatureC, currentA2 } = this;
    const airC = instants[at + AIR];
    const riseK = temperatureC - airC;
    let position = (temperatureC + airC - 2 * COLDEST_FILM_C) * (0.5 / FILM_SPACING_K);
    if (!(position > 0)) position = 0;
    else if (position > FILM_ROWS - 1) position = FILM_ROWS - 1;
    const row = position | 0;
    const upper = position - row;
    const lower = 1 - upper;
    const film = 4 * row;
    const low =
      1.01 * (lower * FILM[film] + upper * FILM[film + 4]) +
      this.lowWind * instants[at + LOW_WIND] * (lower * FILM[film + 1] + upper * FILM[film + 5]);
    const high = this.highWind * instants[at + HIGH_WIND] * (lower * FILM[film + 2] + upper * FILM[film + 6]);
    const still = this.stillAir * (lower * FILM[film + 3] + upper * FILM[film + 7]);
    const direction = directionFactor(Math.abs(this.along(instants, at)), Math.abs(this.across(instants, at)));
    let wattsPerK = direction * Math.max(low, high);
    const spanK = Math.abs(riseK);
    // Fourth powers are compared, since the roots are seldom needed.
    if (still * still * (still * still) * spanK > wattsPerK * wattsPerK * (wattsPerK * wattsPerK))
      wattsPerK = still * Math.sqrt(Math.sqrt(spanK));
    const squared = (temperatureC + ZERO_CELSIUS_K) * (temperatureC + ZERO_CELSIUS_K);
    const heating = (this.ohmsAtZeroC + this.ohmsPerK * temperatureC) * currentA2 + this.solar * instants[at + SUN];
    const radiated = this.radiation * (squared * squared - instants[at + AIR_FOURTH_POWER]);
    this.result = (heating - radiated - wattsPerK * riseK) * this.kelvinPerJoule;
  }
}
