// One line's temperatures over all states. Temperature rises with the start temperature and with the current. So a
// current that sets no record from the hottest start seen so far sets none from any, and nor does a lower one. Most
// states are passed over on that ground, with one comparison a period.
import type { OverheadLine } from '../../model/thermal/overhead-line.ts';
import { Transient, type WeatherSteps } from '../../model/thermal/transient.ts';
import { TOLERANCE } from './findings.ts';
import type { Records } from './kept-flows.ts';

/** A state that is hotter than the record by less than this may be passed over. */
const RECORD_MARGIN_K = 0.002;

/** A state's time over the limit and its tolerance. */
export interface Overheating {
  minutes: number;
  temperatureC: number;
  limitC: number;
  period: number;
}

/** Where a line reads and writes in tables that are period by branch. */
export interface HeatTables extends Records {
  readonly branches: number;
  readonly baseC: Float64Array;
  readonly worstC: Float64Array;
  /** In a contingency, a current up to this sets no record and breaks no limit. */
  readonly quietMva: Float64Array;
}

export class LineHeat {
  private readonly transient: Transient;
  /** At each period's start, and at the horizon's end. */
  private readonly hottestStartC: Float64Array;
  /** The state in which the line is hottest at the horizon's end. */
  hottestEndState = 0;

  constructor(
    readonly line: OverheadLine,
    readonly branch: number,
    weather: WeatherSteps,
    private readonly periods: number,
    private readonly tables: HeatTables,
  ) {
    this.transient = new Transient(line, weather);
    this.hottestStartC = new Float64Array(periods + 1).fill(-Infinity);
    this.hottestStartC[0] = line.initialC;
  }

  get hottestEndC(): number {
    return this.hottestStartC[this.periods];
  }

  /** Takes one state's currents, period by branch, into the records. */
  add(state: number, currentMva: Float64Array): Overheating | null {
    const { line, transient, hottestStartC } = this;
    const { branches, baseC, worstC, worstState, quietMva } = this.tables;
    const limitC = state === 0 ? line.limitC : line.emergencyLimitC;
    const thresholdC = limitC + TOLERANCE.temperatureK;
    let overheating: Overheating | null = null;
    let reached = 0;
    let startC = line.initialC;
    let raisedStart = false;
    for (let period = 0, at = this.branch; period < this.periods; period++, at += branches) {
      const mva = currentMva[at];
      const holdsStart = reached === period && startC >= hottestStartC[period] - RECORD_MARGIN_K;
      if (state !== 0 && !raisedStart && (mva <= quietMva[at] || (!holdsStart && this.provesQuiet(period, mva))))
        continue;
      for (; reached < period; reached++) {
        this.run(reached, startC, currentMva[reached * branches + this.branch], thresholdC);
        startC = transient.endC;
      }
      this.run(period, startC, mva, thresholdC);
      const { peakC, endC } = transient;
      if (state === 0) baseC[at] = peakC;
      if (!(peakC <= worstC[at])) {
        worstC[at] = peakC;
        worstState[at] = this.tables.lastRecordState[this.branch] = state;
      }
      if (peakC > thresholdC) {
        overheating ??= { minutes: 0, temperatureC: peakC, limitC, period };
        overheating.minutes += transient.minutesOver;
        if (peakC > overheating.temperatureC) Object.assign(overheating, { temperatureC: peakC, period });
      }
      if (raisedStart) quietMva[at] = -1;
      if (startC >= hottestStartC[period] - RECORD_MARGIN_K && this.staysWithinLimit())
        quietMva[at] = Math.max(quietMva[at], mva);
      raisedStart = endC > hottestStartC[period + 1] + RECORD_MARGIN_K;
      if (raisedStart) hottestStartC[period + 1] = endC;
      if (raisedStart && period + 1 === this.periods) this.hottestEndState = state;
      startC = endC;
      reached = period + 1;
    }
    return overheating;
  }

  private run(period: number, startC: number, mva: number, thresholdC: number): void {
    const currentA = mva * this.line.ampsPerMva;
    this.transient.run(period, startC, currentA * currentA, thresholdC);
  }

  private staysWithinLimit(): boolean {
    return this.transient.peakC <= this.line.emergencyLimitC + TOLERANCE.temperatureK;
  }

  private provesQuiet(period: number, mva: number): boolean {
    const at = period * this.tables.branches + this.branch;
    this.run(period, this.hottestStartC[period], mva, Infinity);
    const quiet =
      this.staysWithinLimit() &&
      this.transient.peakC <= this.tables.worstC[at] + RECORD_MARGIN_K &&
      this.transient.endC <= this.hottestStartC[period + 1] + RECORD_MARGIN_K;
    if (quiet) this.tables.quietMva[at] = mva;
    return quiet;
  }
}
