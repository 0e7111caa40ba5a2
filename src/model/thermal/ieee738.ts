// The heat terms of IEEE Std 738 in SI units, per metre of conductor.
import type { Conductor, Weather } from '../case.ts';

/** A conductor where it hangs. */
export interface Span {
  readonly conductor: Conductor;
  readonly elevationM: number;
}

export const ZERO_CELSIUS_K = 273;

export function airViscosityKgPerMS(filmC: number): number {
  const filmK = filmC + ZERO_CELSIUS_K;
  return (1.458e-6 * filmK * Math.sqrt(filmK)) / (filmC + 383.4);
}

export function airDensityKgPerM3(filmC: number, elevationM: number): number {
  return (1.293 - 1.525e-4 * elevationM + 6.379e-9 * elevationM * elevationM) / (1 + 0.00367 * filmC);
}

export function airConductivityWPerMK(filmC: number): number {
  return 2.424e-2 + 7.477e-5 * filmC - 4.407e-9 * filmC * filmC;
}

/** From the cosine and the sine of the wind's angle: 1 for wind across the line, 0.388 for wind along it. */
export function directionFactor(cos: number, sin: number): number {
  return 1.194 - cos + 0.194 * (2 * cos * cos - 1) + 0.368 * 2 * sin * cos;
}

export function windDirectionFactor(angleDeg: number): number {
  const cos = Math.cos((angleDeg * Math.PI) / 180);
  return directionFactor(cos, Math.sqrt(1 - cos * cos));
}

/** The largest of the low-wind, high-wind and still-air terms. Negative where the air is the hotter. */
export function convectionWPerM({ conductor, elevationM }: Span, weather: Weather, temperatureC: number): number {
  const diameterM = conductor.diameterMm / 1000;
  const riseK = temperatureC - weather.airTemperatureC;
  const filmC = (temperatureC + weather.airTemperatureC) / 2;
  const density = airDensityKgPerM3(filmC, elevationM);
  const logReynolds = Math.log((diameterM * density * weather.windSpeedMPerS) / airViscosityKgPerMS(filmC));
  const nusselt = Math.max(1.01 + 1.35 * Math.exp(0.52 * logReynolds), 0.754 * Math.exp(0.6 * logReynolds));
  const forcedWPerMK = windDirectionFactor(weather.windAngleDeg) * nusselt * airConductivityWPerMK(filmC);
  // 3.645·ρ^0.5·D^0.75·ΔT^1.25, with one ΔT taken out.
  const stillWPerMK = 3.645 * Math.sqrt(density * diameterM * Math.sqrt(diameterM * Math.abs(riseK)));
  return Math.max(forcedWPerMK, stillWPerMK) * riseK;
}

export function radiationWPerM(
  conductor: Conductor,
  weather: Pick<Weather, 'airTemperatureC'>,
  temperatureC: number,
): number {
  const surface = ((temperatureC + ZERO_CELSIUS_K) / 100) ** 2;
  const air = ((weather.airTemperatureC + ZERO_CELSIUS_K) / 100) ** 2;
  return 17.8 * (conductor.diameterMm / 1000) * conductor.emissivity * (surface * surface - air * air);
}

export function coolingWPerM(span: Span, weather: Weather, temperatureC: number): number {
  return convectionWPerM(span, weather, temperatureC) + radiationWPerM(span.conductor, weather, temperatureC);
}

export function solarWPerM(conductor: Conductor, weather: Weather): number {
  return (conductor.absorptivity * weather.irradianceWPerM2 * conductor.diameterMm) / 1000;
}

/** The paper's (7). */
export function resistanceOhmPerM(conductor: Conductor, temperatureC: number): number {
  return (conductor.resistance20cOhmPerKm / 1000) * (1 + conductor.resistanceCoefficientPerK * (temperatureC - 20));
}

/** The steady current that holds the conductor at this temperature, or 0 where the weather alone takes it past. */
export function ampacityA(span: Span, weather: Weather, temperatureC: number): number {
  const spareWPerM = coolingWPerM(span, weather, temperatureC) - solarWPerM(span.conductor, weather);
  return Math.sqrt(Math.max(0, spareWPerM) / resistanceOhmPerM(span.conductor, temperatureC));
}

const HOTTEST_SOUGHT_C = 1000;

/** The temperature at which this current is the ampacity, to 0.001 K and never above it. */
export function temperatureAtC(span: Span, weather: Weather, amps: number): number {
  let [low, high] = [weather.airTemperatureC, HOTTEST_SOUGHT_C];
  while (high - low > 1e-4) {
    const middle = (low + high) / 2;
    if (ampacityA(span, weather, middle) < amps) low = middle;
    else high = middle;
  }
  return Math.floor(low * 1000) / 1000;
}
