import { settlingPeriods } from '../../../audit/check/temperatures.ts';
import type { Case } from '../../../model/case.ts';
import { indexOfLargest } from '../../../model/lists.ts';
import { overheadLines } from '../../../model/thermal/overhead-line.ts';
import { FLOW_LEVELS, type PackedFlows } from '../report-data.ts';

function decode(base64: string): ArrayBuffer {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes.buffer;
}

/** A run's flows and temperatures, unpacked. `PackedFlows` describes the tables. */
export class Flows {
  readonly worstTemperatureC: Float32Array;
  readonly worstLoading: Float32Array;
  readonly baseLoading: Float32Array;
  readonly worstTemperatureState: Int32Array;
  readonly worstMvaState: Int32Array;
  private readonly firstSeries: Int32Array;
  private readonly seriesState: Int32Array;
  private readonly seriesPeakMva: Float32Array;
  private readonly levels: Uint16Array;

  constructor(
    private readonly caseData: Case,
    packed: PackedFlows,
  ) {
    this.worstTemperatureC = new Float32Array(decode(packed.worstTemperatureC));
    this.worstLoading = new Float32Array(decode(packed.worstLoading));
    this.baseLoading = new Float32Array(decode(packed.baseLoading));
    this.worstTemperatureState = new Int32Array(decode(packed.worstTemperatureState));
    this.worstMvaState = new Int32Array(decode(packed.worstMvaState));
    this.firstSeries = new Int32Array(decode(packed.firstSeries));
    this.seriesState = new Int32Array(decode(packed.seriesState));
    this.seriesPeakMva = new Float32Array(decode(packed.seriesPeakMva));
    this.levels = new Uint16Array(decode(packed.levels));
  }

  ofBranch(table: Float32Array, branch: number): Float32Array {
    return table.subarray(branch * this.caseData.periods, (branch + 1) * this.caseData.periods);
  }

  contingencyOf(state: number): string | null {
    return this.caseData.contingencies?.[state - 1]?.id ?? null;
  }

  /** The states whose flows on this branch are in the report: the base case, then the highest flow first. */
  statesOf(branch: number): { state: number; peakMva: number }[] {
    const first = this.firstSeries[branch];
    const states = this.seriesState.subarray(first, this.firstSeries[branch + 1]);
    return Array.from(states, (state, at) => ({ state, peakMva: this.seriesPeakMva[first + at] }))
      .filter(({ peakMva }) => Number.isFinite(peakMva))
      .sort((a, b) => Number(b.state === 0) - Number(a.state === 0) || b.peakMva - a.peakMva);
  }

  /** The state that heats the branch most, or with no conductor loads it most: in one period, or over all. */
  worstState(branch: number, period: number | null = null): number {
    const heats = this.caseData.branches[branch].conductor !== undefined;
    const peaks = this.ofBranch(heats ? this.worstTemperatureC : this.worstLoading, branch);
    // The starting temperature is the same in every state, so a peak that is only that tells none apart.
    const startC =
      overheadLines({ ...this.caseData, branches: [this.caseData.branches[branch]] })[0]?.initialC ?? -Infinity;
    const settled = settlingPeriods(this.caseData.periodMinutes);
    const skipped = peaks.length > settled && Math.max(...peaks.subarray(0, settled)) < startC + 1e-3 ? settled : 0;
    const at = period ?? skipped + indexOfLargest(peaks.subarray(skipped));
    return (heats ? this.worstTemperatureState : this.worstMvaState)[branch * this.caseData.periods + at];
  }

  /** For each period, in one of the states of `statesOf`. */
  mva(branch: number, state: number): number[] {
    const series = this.seriesState.indexOf(state, this.firstSeries[branch]);
    const levels = this.levels.subarray(series * this.caseData.periods, (series + 1) * this.caseData.periods);
    return Array.from(levels, (level) => (level / FLOW_LEVELS) * this.seriesPeakMva[series]);
  }
}
