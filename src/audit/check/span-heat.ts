// One span's temperatures over all states. Temperature rises with the start temperature and with the current. So a
// current that sets no record from the hottest start seen so far sets none from any, and nor does a lower one. Most
// states are passed over on that ground, with one comparison a period.

import type { OverheadSpan } from '../../model/thermal/overhead-line.ts';
import { startingC } from '../../model/thermal/overhead-line.ts';
import { Transient, type WeatherSteps } from '../../model/thermal/transient.ts';
import { TOLERANCE } from './findings.ts';
import type { Records } from './kept-flows.ts';

/** A state that is hotter than the record by less than this may be passed over. */
const RECORD_MARGIN_K = 0.002;
const AHEAD = 1.2;

/** A state's time over the limit and its tolerance. */
export interface Overheating {
  minutes: number;
  temperatureC: number;
  limitC: number;
  period: number;
  span?: number;
}

/** Where a span reads and writes in tables that are period by branch. */
export interface HeatTables extends Records {
  readonly branches: number;
  readonly baseC: Float64Array;
  readonly worstC: Float64Array;
  /** The span that has each of those temperatures, as its place in the branch's `spans`. */
  readonly baseSpan: Int32Array;
  readonly worstSpan: Int32Array;
}

/** What the spans of one line share. */
export interface LineRecords {
  readonly spanCount: number;
  /** At each period's start, and at the horizon's end: the hottest that any span has been. */
  readonly hottestStartC: Float64Array;
  /** Who is hottest at the horizon's end. */
  hottestEnd: { readonly state: number; readonly span?: number };
}

export class SpanHeat {
  /** By period. In a contingency, a current up to this sets no record and breaks no limit. */
  readonly quietMva: Float64Array;
  private readonly transient: Transient;
  /** At each period's start, and at the horizon's end: no state so far is hotter. */
  private readonly hottestStartC: Float64Array;
  /** By period: whether to try a higher current than is asked, which a span far cooler than its line's hottest can prove. */
  private readonly triesAhead: Uint8Array;

  constructor(
    readonly span: OverheadSpan,
    private readonly branch: number,
    weather: WeatherSteps,
    private readonly periods: number,
    private readonly tables: HeatTables,
    private readonly line: LineRecords,
  ) {
    this.transient = new Transient(span, weather);
    this.quietMva = new Float64Array(periods).fill(-1);
    this.hottestStartC = new Float64Array(periods + 1).fill(-Infinity);
    this.hottestStartC[0] = startingC(span, true);
    this.triesAhead = new Uint8Array(periods).fill(Number(line.spanCount > 1));
  }

  /** Takes one state's currents, period by branch, into the records. */
  add(state: number, currentMva: Float64Array): Overheating | null {
    const { span, transient, hottestStartC, quietMva } = this;
    const { branches, baseC, worstC, worstState, baseSpan, worstSpan } = this.tables;
    const limitC = state === 0 ? span.limitC : span.emergencyLimitC;
    const thresholdC = limitC + TOLERANCE.temperatureK;
    let overheating: Overheating | null = null;
    let reached = 0;
    let startC = startingC(span, state !== 0);
    let raisedStart = false;
    for (let period = 0, at = this.branch; period < this.periods; period++, at += branches) {
      const mva = currentMva[at];
      const holdsStart = reached === period && startC >= hottestStartC[period] - RECORD_MARGIN_K;
      if (state !== 0 && !raisedStart && (mva <= quietMva[period] || (!holdsStart && this.provesQuiet(period, mva))))
        continue;
      for (; reached < period; reached++) {
        this.run(reached, startC, currentMva[reached * branches + this.branch], thresholdC);
        startC = transient.endC;
      }
      this.run(period, startC, mva, thresholdC);
      const { peakC, endC } = transient;
      if (state === 0 && !(peakC <= baseC[at])) {
        baseC[at] = peakC;
        baseSpan[at] = span.index ?? 0;
      }
      if (!(peakC <= worstC[at])) {
        worstC[at] = peakC;
        worstSpan[at] = span.index ?? 0;
        worstState[at] = this.tables.lastRecordState[this.branch] = state;
      }
      if (peakC > thresholdC) {
        overheating ??= { minutes: 0, temperatureC: peakC, limitC, period, span: span.index };
        overheating.minutes += transient.minutesOver;
        if (peakC > overheating.temperatureC) Object.assign(overheating, { temperatureC: peakC, period });
      }
      if (raisedStart) quietMva[period] = -1;
      if (startC >= hottestStartC[period] - RECORD_MARGIN_K && this.staysWithinLimit())
        quietMva[period] = Math.max(quietMva[period], mva);
      raisedStart = endC > hottestStartC[period + 1] + RECORD_MARGIN_K;
      if (raisedStart) hottestStartC[period + 1] = endC;
      if (endC > this.line.hottestStartC[period + 1] + RECORD_MARGIN_K) {
        this.line.hottestStartC[period + 1] = endC;
        if (period + 1 === this.periods) this.line.hottestEnd = { state, span: span.index };
      }
      startC = endC;
      reached = period + 1;
    }
    return overheating;
  }

  private run(period: number, startC: number, mva: number, thresholdC: number): void {
    const currentA = mva * this.span.ampsPerMva;
    this.transient.run(period, startC, currentA * currentA, thresholdC);
  }

  private staysWithinLimit(): boolean {
    return this.transient.peakC <= this.span.emergencyLimitC + TOLERANCE.temperatureK;
  }

  private provesQuiet(period: number, mva: number): boolean {
    if (this.triesAhead[period] && this.setsNoRecord(period, AHEAD * mva)) return true;
    this.triesAhead[period] = 0;
    return this.setsNoRecord(period, mva);
  }

  /** A span that ends hotter than it has, but cooler than another has, only raises the start that it must allow for next. */
  private setsNoRecord(period: number, mva: number): boolean {
    const { transient, hottestStartC, quietMva } = this;
    this.run(period, hottestStartC[period], mva, Infinity);
    const quiet =
      this.staysWithinLimit() &&
      transient.peakC <= this.tables.worstC[period * this.tables.branches + this.branch] + RECORD_MARGIN_K &&
      transient.endC <= this.line.hottestStartC[period + 1] + RECORD_MARGIN_K;
    if (!quiet) return false;
    quietMva[period] = mva;
    if (transient.endC > hottestStartC[period + 1] + RECORD_MARGIN_K) {
      hottestStartC[period + 1] = transient.endC;
      if (period + 1 < this.periods) quietMva[period + 1] = -1;
    }
    return true;
  }
}
