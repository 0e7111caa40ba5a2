// The immediate stage of outages that may strike at any minute, by the nonlinear heat balance. Temperature rises with
// the current, so few of a line's states can be its hottest, and only in periods where they pass its ampacity.

import type { Case } from '../../../model/case.ts';
import { stepDividing } from '../../../model/response.ts';
import type { Exposure } from '../../../model/schedule.ts';
import { type OverheadLine, overheadLines } from '../../../model/thermal/overhead-line.ts';
import { TOLERANCE } from '../findings.ts';
import { Ampacities, type Peak, SpanOnsets, type Ticks, ticksOf } from './span-onsets.ts';
import { isCovered, type Series, WorstFlows } from './worst-flows.ts';

/** A line that cannot reach its limit is tried at onsets this far apart, unless it is the nearest of all. */
const COARSE_MINUTES = 5;
/** Keeps a loading finite where the weather alone overheats the line. */
const LEAST_AMPACITY_MVA = 1e-9;

export interface StagePeak extends Peak {
  readonly state: number;
  readonly branch: number;
  readonly limitC: number;
  /** Its place in the branch's `spans`. */
  readonly span?: number;
}

/** A line in one outage, with its highest flow as a share of its emergency ampacity. */
export interface Strain extends Series {
  readonly branch: number;
  readonly loading: number;
}

/** Period by branch: each monitored line's least ampacity at its emergency limit and the tolerance, or else Infinity. */
export function emergencyAmpacitiesMva(grid: Case): Float64Array {
  const byPeriod = ticksOf(grid, grid.periodMinutes);
  const table = new Float64Array(grid.periods * grid.branches.length).fill(Infinity);
  overheadLines(grid).forEach((line, branch) => {
    for (const span of grid.branches[branch].monitored === false ? [] : (line?.spans ?? [])) {
      const ampacities = new Ampacities(span, byPeriod);
      for (let period = 0, at = branch; period < grid.periods; period++, at += grid.branches.length)
        table[at] = Math.min(table[at], ampacities.leastMva(period, span.emergencyLimitC + TOLERANCE.temperatureK));
    }
  });
  return table;
}

const hotter = (one: StagePeak | null, other: StagePeak | null): StagePeak | null =>
  one && (!other || one.temperatureC - one.limitC >= other.temperatureC - other.limitC) ? one : other;

/** The outages that have one response time. Give it every state's currents before asking it anything. */
export class Onsets {
  /** The branches that have a conductor and a limit. */
  readonly lines = new Map<number, OverheadLine>();
  private readonly flows: WorstFlows;
  private readonly reach: number;
  private readonly byPeriod: Ticks;
  private readonly fine: Ticks;
  private readonly coarse: Ticks;
  private readonly spans = new Map<number, SpanOnsets[]>();
  private baseMva: Float64Array | null = null;

  /** `ampacitiesMva` is from `emergencyAmpacitiesMva`. */
  constructor(
    private readonly grid: Case,
    readonly responseMinutes: number,
    private readonly ampacitiesMva: Float64Array,
  ) {
    this.reach = Math.ceil(responseMinutes / grid.periodMinutes);
    this.flows = new WorstFlows(grid.contingencies?.length ?? 0, grid.branches.length, ampacitiesMva, this.reach);
    [this.byPeriod, this.fine, this.coarse] = [
      grid.periodMinutes,
      stepDividing(grid, [responseMinutes], 1),
      stepDividing(grid, [responseMinutes], COARSE_MINUTES),
    ].map((minutes) => ticksOf(grid, minutes));
    overheadLines(grid).forEach((line, branch) => {
      if (line && grid.branches[branch].monitored !== false) this.lines.set(branch, line);
    });
  }

  /** Period by branch, as MVA at 1 p.u. State 0 is the base case. */
  add(state: number, currentMva: Float64Array): void {
    if (state === 0) this.baseMva = currentMva.slice();
    else this.flows.add(state, currentMva);
  }

  /** The line that comes nearest to its limit, or passes it furthest. */
  exposure(): Exposure | null {
    const ranked = [...this.lines].map(([branch, line]) => ({ branch, line, ...this.highestOf(branch) }));
    let worst: StagePeak | null = null;
    const recordFor = ({ emergencyLimitC }: OverheadLine): number =>
      worst ? emergencyLimitC + worst.temperatureC - worst.limitC : -Infinity;
    // The most loaded come first, so that the record soon rules out the rest.
    for (const { branch, line, mva, loadings } of ranked.sort((a, b) => b.most - a.most)) {
      if (this.staysUnder(line, mva, loadings, recordFor(line))) continue;
      for (const period of [...loadings.keys()].sort((a, b) => loadings[b] - loadings[a]))
        worst = hotter(worst, this.peakAbove(this.fine, branch, period, recordFor(line)));
    }
    if (!worst) return null;
    const { branch, state, onsetMinute, temperatureC, limitC } = worst;
    const [id, contingency] = [this.grid.branches[branch].id, this.grid.contingencies?.[state - 1].id ?? ''];
    return { responseMinutes: this.responseMinutes, id, contingency, onsetMinute, temperatureC, limitC };
  }

  /** The hottest stage that begins in a period, or null where none can pass this temperature. */
  hottest(branch: number, period: number, recordC: number): StagePeak | null {
    const limitC = this.lines.get(branch)?.emergencyLimitC ?? Infinity;
    return this.peakAbove(this.fine, branch, period, limitC) ?? this.peakAbove(this.coarse, branch, period, recordC);
  }

  /** One for each state that takes a line past its limit and the tolerance, given the peaks of `hottest` that do. */
  overheatings(branch: number, peaks: readonly StagePeak[]): StagePeak[] {
    const found = new Map<number, StagePeak>();
    for (const worst of peaks.toSorted((a, b) => b.temperatureC - a.temperatureC)) {
      const period = Math.floor(worst.onsetMinute / this.grid.periodMinutes + 1e-9);
      const safe: Series[] = [];
      if (!found.has(worst.state)) found.set(worst.state, worst);
      for (const series of this.flows.loud[branch].toSorted((a, b) => b.mva[period] - a.mva[period])) {
        if (found.has(series.state) || isCovered(series, safe, period, this.reach)) continue;
        const peak = this.peakOf(this.fine, branch, period, series, this.spansOf(branch));
        if (peak && peak.temperatureC > peak.limitC + TOLERANCE.temperatureK) found.set(series.state, peak);
        else safe.push(series);
      }
    }
    return [...found.values()];
  }

  /** The least time until the line passes its limit and the tolerance, after any outage in this period, and that state. */
  timeInHand(branch: number, period: number, mostMinutes: number): { minutes: number; state: number } {
    const least = { minutes: Infinity, state: 0 };
    const reach = Math.ceil(mostMinutes / this.grid.periodMinutes);
    const thresholdC = (this.lines.get(branch)?.emergencyLimitC ?? Infinity) + TOLERANCE.temperatureK;
    const leaders = leadersOf(this.flows.loud[branch], period, reach);
    for (const span of this.spansThatCanPass(branch, period, reach, leaders, thresholdC)) {
      for (const { state, mva } of leaders) {
        const minutes = span.minutesUnder(this.fine, period, Math.min(mostMinutes, least.minutes + 1), mva, thresholdC);
        if (minutes < least.minutes) Object.assign(least, { minutes, state });
      }
    }
    return least;
  }

  /** Of the flows that it has kept, the highest first. Without `all`, only those that can be a line's hottest or overheat it. */
  strains(all: boolean): Strain[] {
    const strains = [...this.lines.keys()].flatMap((branch) =>
      this.flows.kept(branch, all).map(({ state, mva }) => {
        const loading = mva.reduce((most, flow, period) => Math.max(most, this.loadingOf(branch, period, flow)), 0);
        return { state, mva, branch, loading };
      }),
    );
    return strains.sort((a, b) => b.loading - a.loading);
  }

  private loadingOf(branch: number, period: number, mva: number): number {
    return mva / Math.max(LEAST_AMPACITY_MVA, this.ampacitiesMva[period * this.grid.branches.length + branch]);
  }

  /** By period: its highest flow in any state, the base case included, and that as a share of its ampacity. */
  private highestOf(branch: number): { mva: Float32Array; loadings: Float32Array; most: number } {
    const mva = this.flows.column(this.baseMva ?? this.ampacitiesMva, branch);
    this.flows.leaders[branch].forEach((leaders, period) => {
      for (const leader of leaders) mva[period] = Math.max(mva[period], leader.mva[period]);
    });
    const loadings = mva.map((flow, period) => this.loadingOf(branch, period, flow));
    return { mva, loadings, most: loadings.reduce((a, b) => Math.max(a, b)) };
  }

  /** Whether it starts under a temperature, and no such flow ever heats it past that. */
  private staysUnder(line: OverheadLine, mva: Float32Array, loadings: Float32Array, temperatureC: number): boolean {
    if (line.initialC > temperatureC) return false;
    const isOverLimit = temperatureC >= line.emergencyLimitC + TOLERANCE.temperatureK;
    return line.spans.every((span) => {
      const ampacities = new Ampacities(span, this.byPeriod);
      const isLight = (period: number): boolean => isOverLimit && loadings[period] > 0 && loadings[period] <= 1;
      return mva.every((flow, period) => isLight(period) || flow <= ampacities.leastMva(period, temperatureC));
    });
  }

  private spansOf(branch: number): SpanOnsets[] {
    const { baseMva, flows, byPeriod } = this;
    const spans =
      this.spans.get(branch) ??
      (baseMva &&
        this.lines.get(branch)?.spans.map((span) => new SpanOnsets(span, byPeriod, flows.column(baseMva, branch)))) ??
      [];
    this.spans.set(branch, spans);
    return spans;
  }

  private spansThatCanPass(
    branch: number,
    first: number,
    reach: number,
    kept: readonly Series[],
    temperatureC: number,
  ): SpanOnsets[] {
    return (kept.length > 0 ? this.spansOf(branch) : []).filter((span) => {
      if (!(span.basePeaksC[first] <= temperatureC)) return true;
      for (let period = first; period <= first + reach && period < this.grid.periods; period++) {
        const ampacityMva = span.leastMva(period, temperatureC);
        if (kept.some(({ mva }) => mva[period] > ampacityMva)) return true;
      }
      return false;
    });
  }

  private peakAbove(ticks: Ticks, branch: number, period: number, temperatureC: number): StagePeak | null {
    const leaders = this.flows.leaders[branch][period] ?? [];
    const spans = this.spansThatCanPass(branch, period, this.reach, leaders, temperatureC);
    return leaders.reduce<StagePeak | null>(
      (worst, series) => hotter(worst, this.peakOf(ticks, branch, period, series, spans)),
      null,
    );
  }

  private peakOf(ticks: Ticks, branch: number, period: number, series: Series, spans: SpanOnsets[]): StagePeak | null {
    return spans.reduce<StagePeak | null>((worst, span) => {
      const { emergencyLimitC: limitC, index } = span.of;
      const peak = span.peak(ticks, period, this.responseMinutes, series.mva, limitC + TOLERANCE.temperatureK);
      return hotter(worst, { ...peak, state: series.state, branch, limitC, span: index });
    }, null);
  }
}

/** Those that no other covers in these periods. */
function leadersOf(kept: readonly Series[], period: number, reach: number): Series[] {
  const leaders: Series[] = [];
  for (const series of kept.toSorted((a, b) => b.mva[period] - a.mva[period] || a.state - b.state))
    if (!isCovered(series, leaders, period, reach)) leaders.push(series);
  return leaders;
}
