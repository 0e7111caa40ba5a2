// The weathers that may come in one period at one station: its forecast, with the errors of each analogue.
import type { Case, Station, Weather } from '../case.ts';
import { InputError } from '../input-error.ts';
import { weatherAt, windDirectionAt } from '../thermal/weather.ts';
import { RADIANS_PER_DEGREE, turnDeg } from '../thermal/wind.ts';
import { Analogues, type Likeness, type Outlook, outlookAt } from './analogues.ts';
import type { History, HourlySeries, HourlyWeather } from './calibration.ts';

/** A past wind is scaled by the ratio of the two forecasts' winds, each with this added, so that a calm has errors too. */
const WIND_OFFSET_M_PER_S = 1;
/** Likewise, the sun's error shrinks where less sun is forecast than was then. */
const SUN_OFFSET_W_PER_M2 = 50;

/** A history at each node: the actual wind's speed to the powers 0.52 and 0.6, and its direction, or NaN. */
export const NODE = { lowWind: 0, highWind: 1, north: 2, east: 3, airErrorK: 4, sunError: 5, sun: 6, size: 7 } as const;

function valueAt(
  series: HourlySeries | undefined,
  hours: number,
  turn = (from: number, to: number): number => to - from,
): number {
  const hour = Math.floor(hours + 1e-9);
  const from = series?.[hour] ?? Number.NaN;
  return hours - hour < 1e-9 ? from : from + (hours - hour) * turn(from, series?.[hour + 1] ?? Number.NaN);
}

function writeNode(nodes: Float64Array, at: number, { forecast, actual }: History, hours: number): void {
  const windMPerS = valueAt(actual.windSpeedMPerS, hours);
  const directionRad = valueAt(actual.windDirectionDeg, hours, turnDeg) * RADIANS_PER_DEGREE;
  const sun = valueAt(forecast.irradianceWPerM2, hours) || 0;
  nodes[at + NODE.lowWind] = windMPerS ** 0.52;
  nodes[at + NODE.highWind] = windMPerS ** 0.6;
  nodes[at + NODE.north] = Math.cos(directionRad);
  nodes[at + NODE.east] = Math.sin(directionRad);
  nodes[at + NODE.airErrorK] = valueAt(actual.airTemperatureC, hours) - valueAt(forecast.airTemperatureC, hours);
  nodes[at + NODE.sunError] = valueAt(actual.irradianceWPerM2, hours) - valueAt(forecast.irradianceWPerM2, hours) || 0;
  nodes[at + NODE.sun] = sun + SUN_OFFSET_W_PER_M2;
}

/** Histories laid out for periods of one length. A period has a node at each end of each of its steps. */
export class Past {
  readonly analogues: Analogues;
  /** By the minute of the hour at which a period starts: by past hour, then node. */
  private readonly nodes = new Map<number, Float64Array>();

  constructor(
    private readonly histories: readonly History[],
    readonly likeness: Likeness,
    private readonly periodMinutes: number,
    readonly steps: number,
  ) {
    const hoursOn = Math.ceil(periodMinutes / 60) + Number(60 % periodMinutes !== 0 && periodMinutes % 60 !== 0);
    this.analogues = new Analogues(histories, likeness, hoursOn);
    if (this.analogues.hours.length === 0)
      throw new InputError(`the calibration has no ${hoursOn + 1} hours in a row, which one period needs`);
  }

  nodesFrom(minuteOfHour: number): Float64Array {
    const { steps, periodMinutes } = this;
    let nodes = this.nodes.get(minuteOfHour);
    if (nodes) return nodes;
    nodes = new Float64Array(this.analogues.hours.length * (steps + 1) * NODE.size);
    let at = 0;
    for (const { history, hour } of this.analogues.hours)
      for (let node = 0; node <= steps; node++, at += NODE.size)
        writeNode(nodes, at, this.histories[history], hour + (minuteOfHour + (node * periodMinutes) / steps) / 60);
    this.nodes.set(minuteOfHour, nodes);
    return nodes;
  }
}

export interface Scenarios {
  readonly count: number;
  /** By node: the forecast, as a line with no bearing meets it. */
  readonly forecast: readonly Weather[];
  /** By node: the most that a past error of the sun is scaled by is this over the node's own `sun`. */
  readonly sunScale: readonly number[];
  readonly nodes: Float64Array;
  /** By scenario: where its nodes start, what scales their wind terms, and what turns their direction. */
  readonly start: Int32Array;
  readonly lowWindScale: Float64Array;
  readonly highWindScale: Float64Array;
  readonly turnCos: Float64Array;
  readonly turnSin: Float64Array;
}

export class StationScenarios {
  private readonly hourly: HourlyWeather;
  private readonly firstHourUtc: number;
  /** By past hour: what takes its outlook out of its actual wind. */
  private readonly unscaled: ReturnType<typeof anchor>[];
  private last?: { readonly period: number; readonly scenarios: Scenarios };

  constructor(
    private readonly station: Station,
    private readonly past: Past,
    private readonly caseData: Case,
    private readonly risk: number,
  ) {
    const hours = Math.floor((caseData.periods * caseData.periodMinutes) / 60) + 1;
    const readings = Array.from({ length: hours }, (_, hour) => weatherAt(station, 60 * hour));
    this.hourly = {
      airTemperatureC: readings.map(({ airTemperatureC }) => airTemperatureC),
      windSpeedMPerS: readings.map(({ windSpeedMPerS }) => windSpeedMPerS),
      windDirectionDeg: readings.map((_, hour) => windDirectionAt(station, (60 * hour) / station.stepMinutes)),
    };
    this.firstHourUtc = caseData.start === undefined ? 0 : (Date.parse(caseData.start) / 3_600_000) % 24;
    this.unscaled = past.analogues.hours.map(({ outlook }) => anchor(outlook));
  }

  of(period: number): Scenarios {
    if (this.last?.period !== period) this.last = { period, scenarios: this.build(period) };
    return this.last.scenarios;
  }

  private build(period: number): Scenarios {
    const { analogues, likeness, steps } = this.past;
    const { periodMinutes } = this.caseData;
    const minute = period * periodMinutes;
    const outlook = outlookAt(this.hourly, Math.floor(minute / 60), this.firstHourUtc, likeness.byDirection);
    const count = analogues.countFor(this.risk);
    const start = analogues.nearest(outlook, count);
    const [lowWindScale, highWindScale, turnCos, turnSin] = Array.from({ length: 4 }, () => new Float64Array(count));
    const now = anchor(outlook);
    for (let scenario = 0; scenario < count; scenario++) {
      const then = this.unscaled[start[scenario]];
      lowWindScale[scenario] = now.lowWind / then.lowWind;
      highWindScale[scenario] = now.highWind / then.highWind;
      // With no direction to go by, the wind is taken to lie along every span.
      turnCos[scenario] = likeness.byDirection ? now.north * then.north + now.east * then.east : Number.NaN;
      turnSin[scenario] = now.east * then.north - now.north * then.east;
      start[scenario] *= (steps + 1) * NODE.size;
    }
    const forecast = Array.from({ length: steps + 1 }, (_, node) =>
      weatherAt(this.station, minute + (node * periodMinutes) / steps),
    );
    const sunScale = forecast.map(({ irradianceWPerM2 }) => irradianceWPerM2 + SUN_OFFSET_W_PER_M2);
    const nodes = this.past.nodesFrom(Math.floor(minute % 60));
    return { count, forecast, sunScale, nodes, start, lowWindScale, highWindScale, turnCos, turnSin };
  }
}

function anchor({ windMPerS, directionRad }: Outlook): Record<'lowWind' | 'highWind' | 'north' | 'east', number> {
  const wind = windMPerS + WIND_OFFSET_M_PER_S;
  return { lowWind: wind ** 0.52, highWind: wind ** 0.6, north: Math.cos(directionRad), east: Math.sin(directionRad) };
}
