import type { OverheadLine, OverheadSpan } from '../../model/thermal/overhead-line.ts';
import type { WeatherSteps } from '../../model/thermal/transient.ts';
import { type HeatTables, type Overheating, SpanHeat } from './span-heat.ts';

/** One line's temperatures over all states: those of its hottest span at each time. */
export class LineHeat {
  private readonly spans: SpanHeat[];

  /** `quietMva` is period by branch: in a contingency, a current up to this matters to no span. */
  constructor(
    readonly line: OverheadLine,
    readonly branch: number,
    weatherOf: (span: OverheadSpan) => WeatherSteps,
    private readonly periods: number,
    private readonly tables: HeatTables & { readonly quietMva: Float64Array },
  ) {
    this.spans = line.spans.map((span) => new SpanHeat(span, branch, weatherOf(span), periods, tables));
  }

  /** The span that is hottest at the horizon's end, in any state. */
  get hottestAtEnd(): SpanHeat {
    return this.spans.reduce((hottest, span) => (span.hottestEndC > hottest.hottestEndC ? span : hottest));
  }

  /** Takes one state's currents, period by branch, into the records. */
  add(state: number, currentMva: Float64Array): Overheating | null {
    const { quietMva, branches } = this.tables;
    let worst: Overheating | null = null;
    let minutes = 0;
    for (const span of this.spans) {
      const overheating = span.add(state, currentMva);
      if (!overheating) continue;
      minutes = Math.max(minutes, overheating.minutes);
      if (!worst || overheating.temperatureC > worst.temperatureC) worst = overheating;
    }
    for (let period = 0; period < this.periods; period++) {
      let mva = Number.POSITIVE_INFINITY;
      for (const span of this.spans) mva = Math.min(mva, span.quietMva[period]);
      quietMva[period * branches + this.branch] = mva;
    }
    return worst && { ...worst, minutes };
  }
}
