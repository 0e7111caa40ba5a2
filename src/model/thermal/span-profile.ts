import { type HeadroomSteps, LazySteps, lowestTemperatureC } from './headroom.ts';
import { ampacityA } from './ieee738.ts';
import type { OverheadSpan } from './overhead-line.ts';
import { startingC } from './overhead-line.ts';
import { worstWeather } from './weather.ts';

/** `Σ weights[k]·flow[firstPeriod + k] ≤ limitMva`, in apparent power. The weights sum to 1. */
export interface HeatTangent {
  readonly step: number;
  readonly firstPeriod: number;
  readonly weights: number[];
  readonly limitMva: number;
}

export function lastPeriodOf({ firstPeriod, weights }: HeatTangent): number {
  return firstPeriod + weights.length - 1;
}

/** A period's share of the heat at a later step is dropped below this, which only relaxes a tangent. */
const NEGLIGIBLE_WEIGHT = 1e-6;

/** What the headroom recursion of one span allows of its flows, which are in MVA and hold for a period each. */
export class SpanProfile {
  readonly squaredAmpsPerMva: number;
  readonly initialHeadroomK: number;
  private readonly lazySteps: LazySteps;
  private isWhole = false;

  constructor(
    private readonly span: OverheadSpan,
    readonly limitC: number,
    readonly periods: number,
    readonly stepsPerPeriod: number,
    private readonly stepMinutes: number,
  ) {
    this.lazySteps = new LazySteps(span, limitC, stepMinutes, periods * stepsPerPeriod);
    this.squaredAmpsPerMva = span.ampsPerMva ** 2;
    this.initialHeadroomK = limitC - startingC(span, limitC > span.limitC);
  }

  get steps(): HeadroomSteps {
    for (let period = 0; !this.isWhole && period < this.periods; period++) this.stepsOf(period);
    this.isWhole = true;
    return this.lazySteps;
  }

  private stepsOf(period: number): HeadroomSteps {
    return this.lazySteps.workOut(period * this.stepsPerPeriod, (period + 1) * this.stepsPerPeriod);
  }

  /** The ampacity in the period's worst weather, which no cap from any headroom is under. It needs no steps. */
  floorMva(period: number): number {
    const { span, limitC } = this;
    const minutes = this.stepsPerPeriod * this.stepMinutes;
    const currentA = ampacityA(
      span,
      worstWeather(span.station, period * minutes, (period + 1) * minutes).calmest,
      limitC,
    );
    const factor = span.heatFactor?.(limitC, (period + 0.5) * minutes) ?? 1;
    return currentA > 0 && this.initialHeadroomK >= 0
      ? (factor * currentA) / span.ampsPerMva
      : Number.NEGATIVE_INFINITY;
  }

  /** No flows leave more headroom at the period's start: the one before begins as cold as can be, and is idle. */
  mostHeadroomK(period: number): number {
    if (period === 0) return this.initialHeadroomK;
    return this.headroomAfterK(
      period - 1,
      period === 1 ? this.initialHeadroomK : this.limitC - lowestTemperatureC(this.span),
      0,
    );
  }

  /** The most that a period, or its first steps, can carry from this headroom. Negative where the weather alone overheats the line. */
  capMva(period: number, startHeadroomK: number, mostSteps = Number.POSITIVE_INFINITY): number {
    const { decay, gainK, lossKPerA2 } = this.stepsOf(period);
    let idleK = startHeadroomK;
    let lossK = 0;
    let squaredAmps = Number.POSITIVE_INFINITY;
    const first = period * this.stepsPerPeriod;
    for (let step = first; step < first + Math.min(this.stepsPerPeriod, mostSteps); step++) {
      idleK = decay[step] * idleK + gainK[step];
      lossK = decay[step] * lossK + lossKPerA2[step];
      squaredAmps = Math.min(squaredAmps, idleK / lossK);
    }
    return Math.sign(squaredAmps) * Math.sqrt(Math.abs(squaredAmps) / this.squaredAmpsPerMva);
  }

  headroomAfterK(period: number, startHeadroomK: number, flowMva: number): number {
    const { decay, gainK, lossKPerA2 } = this.stepsOf(period);
    const squaredAmps = flowMva * flowMva * this.squaredAmpsPerMva;
    let headroomK = startHeadroomK;
    for (let step = period * this.stepsPerPeriod; step < (period + 1) * this.stepsPerPeriod; step++) {
      headroomK = decay[step] * headroomK + gainK[step] - lossKPerA2[step] * squaredAmps;
    }
    return headroomK;
  }

  /** The headroom at the end of each step. */
  headroomsK(flowsMva: ArrayLike<number>): Float64Array {
    const { decay, gainK, lossKPerA2 } = this.steps;
    const headrooms = new Float64Array(decay.length);
    let headroomK = this.initialHeadroomK;
    for (let step = 0; step < decay.length; step++) {
      const flowMva = flowsMva[Math.floor(step / this.stepsPerPeriod)];
      headroomK = decay[step] * headroomK + gainK[step] - lossKPerA2[step] * flowMva * flowMva * this.squaredAmpsPerMva;
      headrooms[step] = headroomK;
    }
    return headrooms;
  }

  /** The limit at a step, as the ellipsoid Σ heatKPerMva2·flow² ≤ idleK over the periods up to it. */
  private ellipsoid(step: number): { heatKPerMva2: Float64Array; idleK: number } {
    const { decay, gainK, lossKPerA2 } = this.steps;
    const heatKPerMva2 = new Float64Array(Math.floor(step / this.stepsPerPeriod) + 1);
    let idleK = 0;
    let surviving = 1;
    for (let earlier = step; earlier >= 0; earlier--) {
      idleK += surviving * gainK[earlier];
      heatKPerMva2[Math.floor(earlier / this.stepsPerPeriod)] +=
        surviving * lossKPerA2[earlier] * this.squaredAmpsPerMva;
      surviving *= decay[earlier];
    }
    return { heatKPerMva2, idleK: idleK + surviving * this.initialHeadroomK };
  }

  /** By Cauchy-Schwarz all of the ellipsoid has Σ heat·f·flow ≤ √(idle·Σ heat·f²): its tangent in the direction of f. */
  tangentAt(step: number, flowsMva: ArrayLike<number>): HeatTangent {
    const { heatKPerMva2, idleK } = this.ellipsoid(step);
    const slopes = Array.from(heatKPerMva2, (heat, period) => heat * flowsMva[period]);
    const total = slopes.reduce((sum, slope) => sum + slope, 0);
    if (total === 0) return { step, firstPeriod: slopes.length - 1, weights: [1], limitMva: Math.sign(idleK) };
    const heatK = slopes.reduce((sum, slope, period) => sum + slope * flowsMva[period], 0);
    const firstPeriod = slopes.findIndex((slope) => slope > NEGLIGIBLE_WEIGHT * total);
    return {
      step,
      firstPeriod,
      weights: slopes.slice(firstPeriod).map((slope) => slope / total),
      limitMva: (Math.sign(idleK) * Math.sqrt(Math.abs(idleK) * heatK)) / total,
    };
  }

  /** The largest Σ weight·flow that the limit at a step allows, with the weights by period. */
  largestWeightedFlow(step: number, weights: ReadonlyMap<number, number>): number {
    const { heatKPerMva2, idleK } = this.ellipsoid(step);
    let sum = 0;
    for (const [period, weight] of weights) sum += (weight * weight) / heatKPerMva2[period];
    return Math.sqrt(Math.max(0, idleK) * sum);
  }
}
