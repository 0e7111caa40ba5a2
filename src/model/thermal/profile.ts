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
  /** By period: the place in `spans` of the one that sets the inner cap. */
  readonly weakestSpan: Int32Array;
  /** By span, then period: a flow that is surely under its inner cap. */
  private readonly floorsMva: Float64Array[];
  /** By period, the places in `spans` from the lowest floor up. */
  private readonly lowestFirst: number[][];

  constructor(
    line: Pick<OverheadLine, 'spans'>,
    limitC: number,
    readonly periods: number,
    readonly stepsPerPeriod: number,
    stepMinutes: number,
  ) {
    const spans = line.spans.map((span) => new SpanProfile(span, limitC, periods, stepsPerPeriod, stepMinutes));
    this.spans = spans;
    this.innerMva = new Float64Array(periods).fill(Number.POSITIVE_INFINITY);
    this.outerMva = this.innerMva.slice();
    this.weakestSpan = new Int32Array(periods);
    this.floorsMva = spans.map((span) => this.innerMva.map((_, period) => span.floorMva(period)));
    this.lowestFirst = Array.from({ length: periods }, (_, period) =>
      [...spans.keys()].sort((a, b) => this.floorsMva[a][period] - this.floorsMva[b][period] || 0),
    );
    // One span has all its steps worked out in any case, so it has the headroom of a whole idle day.
    let idleK = spans[0].initialHeadroomK;
    for (let period = 0; period < periods; period++) {
      for (const index of this.lowestFirst[period]) {
        if (this.floorsMva[index][period] >= this.innerMva[period]) break;
        const capMva = spans[index].capMva(period, period === 0 ? idleK : 0);
        if (capMva >= this.innerMva[period]) continue;
        this.innerMva[period] = capMva;
        this.weakestSpan[period] = index;
      }
      const weakest = spans[this.weakestSpan[period]];
      this.outerMva[period] = weakest.capMva(period, spans.length === 1 ? idleK : weakest.mostHeadroomK(period));
      if (spans.length === 1) idleK = weakest.headroomAfterK(period, idleK, 0);
    }
  }

  /** By span, at the horizon's start. */
  initialHeadroomsK(): Float64Array {
    return new Float64Array(this.spans.length).fill(this.spans[0].initialHeadroomK);
  }

  /** The most that a period can carry from these headrooms. Negative where the weather alone overheats the line. */
  capMva(period: number, headroomsK: Float64Array): number {
    let capMva = Number.POSITIVE_INFINITY;
    for (const index of this.lowestFirst[period]) {
      const span = this.spans[index];
      if (headroomsK[index] < 0 || this.floorsMva[index][period] < capMva)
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
      if (this.floorsMva[index].every((capMva, period) => flowsMva[period] < capMva)) continue;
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
