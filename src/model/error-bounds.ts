// A bound on the error of each of the model's approximations. docs/error-bounds.md derives them.

import type { Branch, Conductor, Station, Weather } from './case.ts';
import { RADIANS_PER_DEGREE } from './grid.ts';
import { headroomSteps } from './thermal/headroom.ts';
import { coolingWPerM, resistanceOhmPerM, solarWPerM } from './thermal/ieee738.ts';
import { coldestAirC, weatherAt, worstWeather } from './thermal/weather.ts';

const TEMPERATURE_SAMPLES = 64;

/** One line in one step of the heat balance. Its limit is the conductor's. */
export interface ThermalStep {
  readonly conductor: Conductor;
  readonly station: Station;
  /** From north. With it, the line meets the station's wind direction. */
  readonly bearingDeg?: number;
  /** 0 where not given. */
  readonly elevationM?: number;
  /** At the horizon's start. The limit where not given. */
  readonly initialTemperatureC?: number;
  readonly stepMinutes: number;
  /** Counted from 0. */
  readonly step: number;
  /** In one conductor of the bundle. */
  readonly currentA: number;
  /** The true temperature does not fall under this in the step. Where not given, the lowest that it can be. */
  readonly lowestTemperatureC?: number;
}

/** How far from flat a branch's ends are, at most. */
export interface FlowRange {
  /** Across the branch, less its phase shift. */
  readonly angleDeg: number;
  /** From 1 p.u., at either end. */
  readonly voltageDeviationPu: number;
  /** 100 where not given. */
  readonly baseMva?: number;
}

type Impedance = Pick<Branch, 'rPu' | 'xPu' | 'bPu' | 'tap'>;

/** The step's coldest air and least sun. Linear pieces have their extremes at the readings and the step's ends. */
function mildest(
  station: Station,
  fromMinute: number,
  toMinute: number,
): Pick<Weather, 'airTemperatureC' | 'irradianceWPerM2'> {
  const instants = [weatherAt(station, fromMinute), weatherAt(station, toMinute)];
  for (let reading = Math.ceil(fromMinute / station.stepMinutes); reading * station.stepMinutes < toMinute; reading++)
    instants.push(weatherAt(station, reading * station.stepMinutes));
  return {
    airTemperatureC: Math.min(...instants.map((weather) => weather.airTemperatureC)),
    irradianceWPerM2: Math.min(...instants.map((weather) => weather.irradianceWPerM2)),
  };
}

/** In each step, the model's excess over the true temperature moves from where it was towards a value under this. */
function temperatureExcessK(subject: ThermalStep): number {
  const { conductor, bearingDeg, elevationM = 0, stepMinutes, step, currentA } = subject;
  const station = { bearingDeg, ...subject.station };
  const limitC = conductor.maxTemperatureC;
  const initialC = subject.initialTemperatureC ?? limitC;
  const line = { conductor, station, elevationM, initialC, limitC, emergencyLimitC: limitC, ampsPerMva: 1 };
  const coldestC = Math.min(initialC, coldestAirC(station));
  const { decay, gainK, lossKPerA2 } = headroomSteps(line, limitC, stepMinutes, step + 1);
  const slope = ((1 - decay[step]) * resistanceOhmPerM(conductor, limitC)) / lossKPerA2[step];
  const worst = worstWeather(station, step * stepMinutes, (step + 1) * stepMinutes);
  const best = mildest(station, step * stepMinutes, (step + 1) * stepMinutes);
  const netCooling = (weather: Weather, temperatureC: number): number =>
    coolingWPerM(line, weather, temperatureC) -
    solarWPerM(conductor, weather) -
    resistanceOhmPerM(conductor, temperatureC) * currentA ** 2;
  const winds = [worst.calmest, worst.windiest];
  const atLimit = (slope * (gainK[step] - lossKPerA2[step] * currentA ** 2)) / (1 - decay[step]);
  const rangeK = limitC - (subject.lowestTemperatureC ?? coldestC);
  let mostWPerM = 0;
  for (let sample = 0; sample <= TEMPERATURE_SAMPLES; sample++) {
    const headroomK = (rangeK * sample) / TEMPERATURE_SAMPLES;
    const truth = Math.max(...winds.map((weather) => netCooling({ ...weather, ...best }, limitC - headroomK)));
    mostWPerM = Math.max(mostWPerM, truth - (atLimit - slope * headroomK));
  }
  return mostWPerM / slope;
}

/**
 * By how much an outage between two onsets that are tried can make the model's temperature pass that of both. The time
 * constants are those before the onset, after it and at the stage's end. `kelvinPerMinute` is how fast the temperature
 * moved before the onset, plus the jump in that rate.
 */
function onsetExcessK(apartMinutes: number, timeConstantsMinutes: readonly number[], kelvinPerMinute: number): number {
  const [fastest, slowest] = [1 / Math.min(...timeConstantsMinutes), 1 / Math.max(...timeConstantsMinutes)];
  return (apartMinutes ** 2 / 8) * Math.exp((fastest * apartMinutes) / 2) * (fastest - slowest) * kelvinPerMinute;
}

/** By how much a tangent lies over cos θ, this far from where it touches. */
function cosineTangent(distanceDeg: number): number {
  return (distanceDeg * RADIANS_PER_DEGREE) ** 2 / 2;
}

/** By what share |S| can pass its limit, where the flow's direction is this far from a tangent's. Under 90°. */
function circleTangent(distanceDeg: number): number {
  return 1 / Math.cos(distanceDeg * RADIANS_PER_DEGREE) - 1;
}

/** By how much a tangent understates the ohmic heat at the temperature limit, this far from where it touches. */
function ohmicTangentWPerM(conductor: Conductor, distanceA: number): number {
  return resistanceOhmPerM(conductor, conductor.maxTemperatureC) * distanceA ** 2;
}

/** By how much a tangent understates a cost with this quadratic term, this far from where it touches. */
function costTangentPerHour(quadratic: number, distanceMw: number): number {
  return quadratic * distanceMw ** 2;
}

/** The distance between the `lpac` flow, with its cosine at cos θ, and the exact complex power, at either end. */
function lpacFlowMva({ rPu, xPu, bPu, tap = 1 }: Impedance, range: FlowRange): number {
  const [a, y] = [1 / tap, 1 / Math.hypot(rPu, xPu)];
  const [theta, v] = [Math.abs(range.angleDeg) * RADIANS_PER_DEGREE, Math.abs(range.voltageDeviationPu)];
  const across = y * a * (2 * v * theta + v ** 2 + theta ** 3 / 6);
  const own = (y + Math.abs(bPu) / 2) * Math.max(1, a * a) * v ** 2;
  return (range.baseMva ?? 100) * (across + own);
}

/** The distance between the `dc` flow and the exact active power, at either end. */
function dcFlowMw({ rPu, xPu, tap = 1 }: Impedance, range: FlowRange): number {
  const a = 1 / tap;
  const [g, b] = [rPu, xPu].map((part) => Math.abs(part) / (rPu ** 2 + xPu ** 2));
  const [theta, v] = [Math.abs(range.angleDeg) * RADIANS_PER_DEGREE, Math.abs(range.voltageDeviationPu)];
  const resistive = g * (1 + v) * (Math.max(1, a) * (Math.abs(a - 1) + (a + 1) * v) + (a * (1 + v) * theta ** 2) / 2);
  const reactive = b * a * ((2 * v + v ** 2) * theta + theta ** 3 / 6);
  const neglected = a * theta * (1 / Math.abs(xPu) - b);
  return (range.baseMva ?? 100) * (resistive + reactive + neglected);
}

export const errorBounds = Object.freeze({
  temperatureExcessK,
  onsetExcessK,
  cosineTangent,
  circleTangent,
  ohmicTangentWPerM,
  costTangentPerHour,
  lpacFlowMva,
  dcFlowMw,
});
