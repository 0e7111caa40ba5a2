// One span's true temperature after an outage that strikes at any tick, from what the base case has made it by then.
import type { Case } from '../../../model/case.ts';
import { HeatRate, INSTANT_SIZE } from '../../../model/thermal/heat-rate.ts';
import type { OverheadSpan } from '../../../model/thermal/overhead-line.ts';
import { sharedWeatherSteps, Transient, type WeatherSteps } from '../../../model/thermal/transient.ts';

/** A division of the horizon, with the weather that spans share on it. */
export interface Ticks {
  readonly minutes: number;
  readonly perPeriod: number;
  readonly weatherOf: (span: OverheadSpan) => WeatherSteps;
}

export function ticksOf({ periodMinutes }: Case, minutes: number): Ticks {
  return { minutes, perPeriod: Math.round(periodMinutes / minutes), weatherOf: sharedWeatherSteps(minutes) };
}

/** The hottest stage of some onsets. */
export interface Peak {
  readonly temperatureC: number;
  readonly onsetMinute: number;
  /** In which it is reached. */
  readonly period: number;
  /** Of that stage, over the threshold. */
  readonly minutesOver: number;
}

/** The least ampacity of each period at a temperature, as MVA at 1 p.u. Under it, no conductor passes that temperature. */
export class Ampacities {
  private readonly rate: HeatRate;
  private readonly weather: WeatherSteps;

  constructor(
    private readonly span: OverheadSpan,
    byPeriod: Ticks,
  ) {
    this.weather = byPeriod.weatherOf(span);
    this.rate = new HeatRate(span, (span.station.bearingDeg ?? 0) - (this.weather.station.bearingDeg ?? 0));
  }

  /** Negative where the weather alone heats it further. */
  leastMva(period: number, temperatureC: number): number {
    const { rate } = this;
    const instants = this.weather.instants(period, 0);
    rate.currentA2 = this.span.ampsPerMva ** 2;
    const atOneMva = rate.kelvinPerSecond(instants, 0, temperatureC);
    rate.currentA2 = 0;
    let warmest = rate.kelvinPerSecond(instants, 0, temperatureC);
    const perMva2 = atOneMva - warmest;
    for (let at = INSTANT_SIZE; at < instants.length; at += INSTANT_SIZE)
      warmest = Math.max(warmest, rate.kelvinPerSecond(instants, at, temperatureC));
    return -Math.sign(warmest) * Math.sqrt(Math.abs(warmest) / perMva2);
  }
}

/** Flows are by period, as MVA at 1 p.u. */
export class SpanOnsets extends Ampacities {
  /** The base case's, by period. */
  private readonly startsC: Float64Array;
  readonly basePeaksC: Float64Array;
  private readonly transients = new Map<Ticks, Transient>();

  constructor(
    readonly of: OverheadSpan,
    byPeriod: Ticks,
    private readonly baseMva: ArrayLike<number>,
  ) {
    super(of, byPeriod);
    this.startsC = new Float64Array(baseMva.length + 1).fill(of.initialC);
    this.basePeaksC = new Float64Array(baseMva.length);
    for (let period = 0; period < baseMva.length; period++) {
      const { peakC, endC } = this.run(byPeriod, period, this.startsC[period], baseMva);
      this.basePeaksC[period] = peakC;
      this.startsC[period + 1] = endC;
    }
  }

  private run(
    ticks: Ticks,
    tick: number,
    startC: number,
    flowsMva: ArrayLike<number>,
    thresholdC = Infinity,
  ): Transient {
    const transient = this.transients.get(ticks) ?? new Transient(this.of, ticks.weatherOf(this.of));
    this.transients.set(ticks, transient);
    const currentA = flowsMva[Math.floor(tick / ticks.perPeriod)] * this.of.ampsPerMva;
    transient.run(tick, startC, currentA * currentA, thresholdC);
    return transient;
  }

  /** Each of a period's ticks, with the base case's temperature at its start. */
  private *onsetsIn(ticks: Ticks, period: number): Generator<[onset: number, startC: number]> {
    let startC = this.startsC[period];
    for (let onset = period * ticks.perPeriod; onset < (period + 1) * ticks.perPeriod; onset++) {
      yield [onset, startC];
      startC = this.run(ticks, onset, startC, this.baseMva).endC;
    }
  }

  /** The tick after a stage's last. It stops at the horizon's end. */
  private endOf(ticks: Ticks, onset: number, minutes: number): number {
    return Math.min(onset + Math.round(minutes / ticks.minutes), this.baseMva.length * ticks.perPeriod);
  }

  /** Over the stages of this many minutes that begin in a period. */
  peak(ticks: Ticks, period: number, minutes: number, flowsMva: ArrayLike<number>, thresholdC: number): Peak {
    const hottest = { temperatureC: -Infinity, onsetMinute: 0, period, minutesOver: 0 };
    for (const [onset, startC] of this.onsetsIn(ticks, period)) {
      let minutesOver = 0;
      for (let tick = onset, nowC = startC, end = this.endOf(ticks, onset, minutes); tick < end; tick++) {
        const step = this.run(ticks, tick, nowC, flowsMva, thresholdC);
        nowC = step.endC;
        minutesOver += step.minutesOver;
        if (step.peakC <= hottest.temperatureC) continue;
        hottest.temperatureC = step.peakC;
        hottest.onsetMinute = onset * ticks.minutes;
        hottest.period = Math.floor(tick / ticks.perPeriod);
      }
      hottest.minutesOver = Math.max(hottest.minutesOver, minutesOver);
    }
    return hottest;
  }

  /** The least time, from an onset in this period, that it stays under a temperature. Infinity if that is over `most`. */
  minutesUnder(ticks: Ticks, period: number, most: number, flowsMva: ArrayLike<number>, thresholdC: number): number {
    let least = Infinity;
    for (const [onset, startC] of this.onsetsIn(ticks, period)) {
      const end = this.endOf(ticks, onset, Math.min(most, least + ticks.minutes));
      for (let tick = onset, nowC = startC; tick < end; tick++) {
        const step = this.run(ticks, tick, nowC, flowsMva, thresholdC);
        nowC = step.endC;
        if (step.peakC <= thresholdC) continue;
        least = Math.min(least, (tick + 1 - onset) * ticks.minutes - step.minutesOver);
        break;
      }
    }
    return least;
  }
}
