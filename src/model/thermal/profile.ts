import type { OverheadLine } from './overhead-line.ts';
import { type HeatTangent, SpanProfile } from './span-profile.ts';

export { type HeatTangent, lastPeriodOf } from './span-profile.ts';

/**
 * What the heat balance of one line allows of its flows, which are in MVA and hold for a period each. Every span has
 * its own headroom, and none may run out of it. A tangent's `step` counts on through the spans, so it names both.
 */
export class ThermalProfile {
  readonly spans: readonly SpanProfile[];
  /** By period: what is safe whatever earlier periods carried, and what no earlier flows make safe. */
  readonly innerMva: Float64Array;
  readonly outerMva: Float64Array;
  /** By period, the places in `spans` from the lowest inner cap up. */
  private readonly weakestFirst: number[][];

  constructor(
    line: Pick<OverheadLine, 'spans'>,
    limitC: number,
    readonly periods: number,
    readonly stepsPerPeriod: number,
    stepMinutes: number,
  ) {
    const spans = line.spans.map((span) => new SpanProfile(span, limitC, periods, stepsPerPeriod, stepMinutes));
    const least = (caps: 'innerMva' | 'outerMva'): Float64Array =>
      spans[0][caps].map((_, period) => spans.reduce((mva, span) => Math.min(mva, span[caps][period]), Infinity));
    this.spans = spans;
    this.innerMva = least('innerMva');
    this.outerMva = least('outerMva');
    this.weakestFirst = Array.from({ length: periods }, (_, period) =>
      [...spans.keys()].sort((a, b) => spans[a].innerMva[period] - spans[b].innerMva[period]),
    );
  }

  /** The place in `spans` of the one that sets the inner cap. */
  weakestSpan(period: number): number {
    return this.weakestFirst[period][0];
  }

  /** By span, at the horizon's start. */
  initialHeadroomsK(): Float64Array {
    return new Float64Array(this.spans.length).fill(this.spans[0].initialHeadroomK);
  }

  /** The most that a period can carry from these headrooms. Negative where the weather alone overheats the line. */
  capMva(period: number, headroomsK: Float64Array): number {
    let capMva = Number.POSITIVE_INFINITY;
    for (const index of this.weakestFirst[period]) {
      const span = this.spans[index];
      if (headroomsK[index] < 0 || span.innerMva[period] < capMva)
        capMva = Math.min(capMva, span.capMva(period, headroomsK[index]));
    }
    return capMva;
  }

  /** Takes the headrooms to the end of a period with this flow. None ends under `leastK`. */
  carry(period: number, headroomsK: Float64Array, flowMva: number, leastK = Number.NEGATIVE_INFINITY): void {
    for (let index = 0; index < headroomsK.length; index++)
      headroomsK[index] = Math.max(leastK, this.spans[index].headroomAfterK(period, headroomsK[index], flowMva));
  }

  /** For each period that these flows overheat, the tangent that they break the most. */
  brokenTangents(flowsMva: ArrayLike<number>): HeatTangent[] {
    const { stepsPerPeriod } = this;
    const worst = new Array<{ index: number; step: number; headroomK: number } | undefined>(this.periods);
    for (const [index, span] of this.spans.entries()) {
      if (span.innerMva.every((capMva, period) => flowsMva[period] < capMva)) continue;
      const headroomsK = span.headroomsK(flowsMva);
      for (let step = 0; step < headroomsK.length; step++) {
        const period = Math.floor(step / stepsPerPeriod);
        if (headroomsK[step] < (worst[period]?.headroomK ?? 0))
          worst[period] = { index, step, headroomK: headroomsK[step] };
      }
    }
    return worst.flatMap((hottest) => {
      if (!hottest) return [];
      const tangent = this.spans[hottest.index].tangentAt(hottest.step, flowsMva);
      return { ...tangent, step: hottest.index * this.periods * stepsPerPeriod + hottest.step };
    });
  }

  /** The largest Σ weight·flow that the limit at a tangent's step allows, with the weights by period. */
  largestWeightedFlow(step: number, weights: ReadonlyMap<number, number>): number {
    const steps = this.periods * this.stepsPerPeriod;
    return this.spans[Math.floor(step / steps)].largestWeightedFlow(step % steps, weights);
  }
}
