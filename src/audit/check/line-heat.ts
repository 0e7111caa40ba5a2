import type { OverheadLine, OverheadSpan } from '../../model/thermal/overhead-line.ts';
import type { WeatherSteps } from '../../model/thermal/transient.ts';
import { type HeatTables, type LineRecords, type Overheating, SpanHeat } from './span-heat.ts';

/** One line's temperatures over all states: those of its hottest span at each time. */
export class LineHeat implements LineRecords {
  readonly spanCount: number;
  readonly hottestStartC: Float64Array;
  hottestEnd: LineRecords['hottestEnd'] = { state: 0 };
  /** At the horizon's end, in the base case. */
  baseEndC = Number.NaN;
  private readonly spans: SpanHeat[];

  /** `quietMva` is period by branch: in a contingency, a current up to this matters to no span. */
  constructor(
    readonly line: OverheadLine,
    readonly branch: number,
    weatherOf: (span: OverheadSpan) => WeatherSteps,
    private readonly periods: number,
    private readonly tables: HeatTables & { readonly quietMva: Float64Array },
  ) {
    this.spanCount = line.spans.length;
    this.hottestStartC = new Float64Array(periods + 1).fill(-Infinity);
    this.spans = line.spans.map((span) => new SpanHeat(span, branch, weatherOf(span), periods, tables, this));
  }

  get hottestEndC(): number {
    return this.hottestStartC[this.periods];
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
    if (state === 0) this.baseEndC = this.hottestEndC;
    // The records that the hottest spans set first then spare the others.
    if (state === 0) this.putHottestFirst();
    for (let period = 0; period < this.periods; period++) {
      let mva = Number.POSITIVE_INFINITY;
      for (const span of this.spans) mva = Math.min(mva, span.quietMva[period]);
      quietMva[period * branches + this.branch] = mva;
    }
    return worst && { ...worst, minutes };
  }

  private putHottestFirst(): void {
    const { baseSpan, branches } = this.tables;
    const leads = new Map<number | undefined, number>();
    for (let at = this.branch; at < baseSpan.length; at += branches)
      leads.set(baseSpan[at], (leads.get(baseSpan[at]) ?? 0) + 1);
    this.spans.sort((a, b) => (leads.get(b.span.index) ?? 0) - (leads.get(a.span.index) ?? 0));
  }
}
