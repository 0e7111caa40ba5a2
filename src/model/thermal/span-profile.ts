import { type HeadroomSteps, headroomSteps } from './headroom.ts';
import type { OverheadSpan } from './overhead-line.ts';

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
  readonly steps: HeadroomSteps;
  readonly squaredAmpsPerMva: number;
  readonly initialHeadroomK: number;
  /** By period: the cap from no headroom, and from that of an idle day. The first period starts as it must. */
  readonly innerMva: Float64Array;
  readonly outerMva: Float64Array;

  constructor(
    span: OverheadSpan,
    limitC: number,
    readonly periods: number,
    readonly stepsPerPeriod: number,
    stepMinutes: number,
  ) {
    this.steps = headroomSteps(span, limitC, stepMinutes, periods * stepsPerPeriod);
    this.squaredAmpsPerMva = span.ampsPerMva ** 2;
    this.initialHeadroomK = limitC - span.initialC;
    this.innerMva = new Float64Array(periods);
    this.outerMva = new Float64Array(periods);
    for (let period = 0, idleK = this.initialHeadroomK; period < periods; period++) {
      this.innerMva[period] = this.capMva(period, period === 0 ? idleK : 0);
      this.outerMva[period] = this.capMva(period, idleK);
      idleK = this.headroomAfterK(period, idleK, 0);
    }
  }

  /** The most that a period, or its first steps, can carry from this headroom. Negative where the weather alone overheats the line. */
  capMva(period: number, startHeadroomK: number, mostSteps = Number.POSITIVE_INFINITY): number {
    const { decay, gainK, lossKPerA2 } = this.steps;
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
    const { decay, gainK, lossKPerA2 } = this.steps;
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
