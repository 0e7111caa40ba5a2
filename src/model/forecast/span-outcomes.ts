// A span's limit in each scenario of a period. There are thousands, so this takes the integrator's form of the heat terms.
import {
  AIR,
  AIR_FOURTH_POWER,
  HeatRate,
  HIGH_WIND,
  INSTANT_SIZE,
  LOW_WIND,
  SUN,
  WIND_COS,
  WIND_SIN,
} from '../thermal/heat-rate.ts';
import { resistanceOhmPerM, ZERO_CELSIUS_K } from '../thermal/ieee738.ts';
import type { OverheadSpan } from '../thermal/overhead-line.ts';
import { RADIANS_PER_DEGREE } from '../thermal/wind.ts';
import { NODE, type Scenarios } from './scenarios.ts';

const TANGENT_SPAN_K = 0.5;

export class SpanOutcomes {
  private readonly rate: HeatRate;
  private readonly instant = new Float64Array(INSTANT_SIZE);
  private readonly squaredAmpsPerKelvinPerSecond: number;
  private readonly north: number;
  private readonly east: number;
  private scenarios!: Scenarios;
  /** By node, for a span with no bearing: the cosine of the forecast's angle, which has no known error. */
  private along: number[] | undefined;

  constructor(
    private readonly span: OverheadSpan,
    private readonly limitC: number,
  ) {
    this.rate = new HeatRate(span);
    this.rate.currentA2 = 0;
    this.squaredAmpsPerKelvinPerSecond = span.conductor.heatCapacityJPerMK / resistanceOhmPerM(span.conductor, limitC);
    this.north = Math.cos((span.station.bearingDeg ?? 0) * RADIANS_PER_DEGREE);
    this.east = Math.sin((span.station.bearingDeg ?? 0) * RADIANS_PER_DEGREE);
  }

  enter(scenarios: Scenarios): void {
    this.scenarios = scenarios;
    if (this.span.station.bearingDeg === undefined)
      this.along = scenarios.forecast.map(({ windAngleDeg }) => Math.cos(windAngleDeg * RADIANS_PER_DEGREE));
  }

  /** The square of the ampacity in the worst weather between two nodes that are at most an hour apart. */
  steadyA2(scenario: number, fromNode: number, toNode: number): number {
    this.writeWorst(scenario, fromNode, toNode);
    return -this.rate.kelvinPerSecond(this.instant, 0, this.limitC) * this.squaredAmpsPerKelvinPerSecond;
  }

  /** The square of the period's cap under the headroom recursion, whose slope is a tangent at the limit. */
  transientA2(scenario: number, stepMinutes: number, startHeadroomK: number): number {
    const { rate, instant, limitC } = this;
    const steps = this.scenarios.forecast.length - 1;
    let idleK = startHeadroomK;
    let lossSeconds = 0;
    let least = Number.POSITIVE_INFINITY;
    let stillPerSecond = 0;
    for (let step = 0; step < steps; step++) {
      if (step === 0) {
        this.writeWorst(scenario, 0, 1);
        instant[LOW_WIND] = instant[HIGH_WIND] = 0;
        stillPerSecond = this.slopePerSecond(rate.kelvinPerSecond(instant, 0, limitC));
      }
      this.writeWorst(scenario, step, step + 1);
      const warming = rate.kelvinPerSecond(instant, 0, limitC);
      const perSecond = Math.max(stillPerSecond, this.slopePerSecond(warming));
      const decay = Math.exp(-60 * stepMinutes * perSecond);
      idleK = decay * idleK - ((1 - decay) * warming) / perSecond;
      lossSeconds = decay * lossSeconds + (1 - decay) / perSecond;
      least = Math.min(least, idleK / lossSeconds);
    }
    return least * this.squaredAmpsPerKelvinPerSecond;
  }

  private slopePerSecond(warmingAtLimit: number): number {
    return (this.rate.kelvinPerSecond(this.instant, 0, this.limitC - TANGENT_SPAN_K) - warmingAtLimit) / TANGENT_SPAN_K;
  }

  private writeWorst(scenario: number, fromNode: number, toNode: number): void {
    const { instant, scenarios } = this;
    const { nodes, forecast } = scenarios;
    const from = scenarios.start[scenario] + fromNode * NODE.size;
    const to = scenarios.start[scenario] + toNode * NODE.size;
    const airC = Math.max(
      forecast[fromNode].airTemperatureC + nodes[from + NODE.airErrorK],
      forecast[toNode].airTemperatureC + nodes[to + NODE.airErrorK],
    );
    const squared = (airC + ZERO_CELSIUS_K) * (airC + ZERO_CELSIUS_K);
    instant[AIR] = airC;
    instant[AIR_FOURTH_POWER] = squared * squared;
    instant[SUN] = Math.max(0, this.sunAt(fromNode, from), this.sunAt(toNode, to));
    const calmer = nodes[from + NODE.lowWind] < nodes[to + NODE.lowWind] ? from : to;
    instant[LOW_WIND] = scenarios.lowWindScale[scenario] * nodes[calmer + NODE.lowWind];
    instant[HIGH_WIND] = scenarios.highWindScale[scenario] * nodes[calmer + NODE.highWind];
    const along = this.along ? Math.max(this.along[fromNode], this.along[toNode]) : this.mostAlong(scenario, from, to);
    instant[WIND_COS] = along;
    instant[WIND_SIN] = Math.sqrt(1 - along * along);
  }

  private sunAt(node: number, at: number): number {
    const { nodes, forecast, sunScale } = this.scenarios;
    const share = Math.min(1, sunScale[node] / nodes[at + NODE.sun]);
    return forecast[node].irradianceWPerM2 + share * nodes[at + NODE.sunError];
  }

  /** The cosine of the least angle: 1 where the wind passes through the axis, or its direction is not known. */
  private mostAlong(scenario: number, from: number, to: number): number {
    const { nodes, turnCos, turnSin } = this.scenarios;
    // The span's bearing, turned back into the analogue's own compass.
    const north = this.north * turnCos[scenario] + this.east * turnSin[scenario];
    const east = this.east * turnCos[scenario] - this.north * turnSin[scenario];
    const acrossFrom = nodes[from + NODE.east] * north - nodes[from + NODE.north] * east;
    const acrossTo = nodes[to + NODE.east] * north - nodes[to + NODE.north] * east;
    if (!(acrossFrom * acrossTo > 0)) return 1;
    return Math.sqrt(Math.max(0, 1 - Math.min(acrossFrom * acrossFrom, acrossTo * acrossTo)));
  }
}
