import type { Case } from '../../model/case.ts';
import type { Rating } from '../../model/options.ts';
import type { HotLine, LineEnd } from '../../model/schedule.ts';
import { overheadLines } from '../../model/thermal/overhead-line.ts';
import { sharedWeatherSteps } from '../../model/thermal/transient.ts';
import { type Findings, figure, TOLERANCE } from './findings.ts';
import { ratingOf } from './limits.ts';
import { LineHeat } from './line-heat.ts';
import type { Onsets, StagePeak } from './onsets/onsets.ts';
import type { HeatTables, Overheating } from './span-heat.ts';
import type { State } from './states.ts';

/** A conductor has all but forgotten its starting temperature after an hour: this many periods. */
export function settlingPeriods(periodMinutes: number): number {
  return Math.ceil(60 / periodMinutes);
}

/** The true temperatures of every line with a conductor. Tables are period by branch. */
export class Temperatures implements HeatTables {
  readonly branches: number;
  readonly baseC: Float64Array;
  readonly worstC: Float64Array;
  readonly worstState: Int32Array;
  readonly baseSpan: Int32Array;
  readonly worstSpan: Int32Array;
  readonly lastRecordState: Int32Array;
  readonly quietMva: Float64Array;
  readonly lines: LineHeat[] = [];
  minutesOverLimit = 0;
  private readonly loud: Uint8Array;

  constructor(
    private readonly findings: Findings,
    private readonly grid: Case,
    private readonly rating: Rating,
    /** Whether temperature also limits the lines that keep a static rating. */
    private readonly everyLine: boolean,
  ) {
    this.branches = grid.branches.length;
    const size = this.branches * grid.periods;
    this.baseC = new Float64Array(size).fill(Number.NaN);
    this.worstC = new Float64Array(size).fill(Number.NaN);
    this.worstState = new Int32Array(size);
    this.baseSpan = new Int32Array(size);
    this.worstSpan = new Int32Array(size);
    this.quietMva = new Float64Array(size).fill(-1);
    this.lastRecordState = new Int32Array(this.branches);
    this.loud = new Uint8Array(this.branches);
    const weatherOf = sharedWeatherSteps(grid.periodMinutes);
    overheadLines(grid).forEach((line, branch) => {
      if (line) this.lines.push(new LineHeat(line, branch, weatherOf, grid.periods, this));
    });
  }

  /** Takes a whole state's currents, period by branch, as MVA at 1 p.u. */
  add(state: State, currentMva: Float64Array): void {
    if (this.lines.length === 0) return;
    const { loud, quietMva, branches } = this;
    loud.fill(state.index === 0 ? 1 : 0);
    for (let offset = 0; offset < currentMva.length; offset += branches)
      for (let branch = 0; branch < branches; branch++)
        if (!(currentMva[offset + branch] <= quietMva[offset + branch])) loud[branch] = 1;
    for (const heat of this.lines) {
      const overheating = loud[heat.branch] ? heat.add(state.index, currentMva) : null;
      if (overheating) this.report(state, heat.branch, overheating);
    }
  }

  /** Whether its temperature limits a branch. */
  limits(branch: number): boolean {
    return this.everyLine || ratingOf(this.grid.branches[branch], this.rating) === 'heat-balance';
  }

  /** Takes immediate stages into the records, once every other state is in. */
  addOnsets(onsets: Onsets): void {
    const { worstC, worstState, worstSpan, branches, grid } = this;
    for (const branch of onsets.lines.keys()) {
      const over: StagePeak[] = [];
      for (let period = 0; period < grid.periods; period++) {
        const peak = onsets.hottest(branch, period, worstC[period * branches + branch]);
        if (!peak) continue;
        if (peak.temperatureC > peak.limitC + TOLERANCE.temperatureK) over.push(peak);
        const at = peak.period * branches + branch;
        if (peak.temperatureC > worstC[at])
          [worstC[at], worstState[at], worstSpan[at]] = [peak.temperatureC, peak.state, peak.span ?? 0];
      }
      // Where its temperature is no limit, no state is at fault, and the hottest stages say it all.
      for (const peak of this.limits(branch) ? onsets.overheatings(branch, over) : over) {
        const contingency = grid.contingencies?.[peak.state - 1].id ?? null;
        const onset = ` after an onset at minute ${figure(peak.onsetMinute)}`;
        this.report({ contingency, stage: 'immediate' }, branch, { ...peak, minutes: peak.minutesOver }, onset);
      }
    }
  }

  private report(
    { contingency, stage }: Pick<State, 'contingency' | 'stage'>,
    index: number,
    { minutes, temperatureC, limitC, period, span }: Overheating,
    onset = '',
  ): void {
    const branch = this.grid.branches[index];
    if (branch.monitored === false) return;
    this.minutesOverLimit = Math.max(this.minutesOverLimit, minutes);
    if (!this.limits(index)) return;
    const where = span === undefined || branch.spans?.length === 1 ? '' : ` in span ${span}`;
    const describe = (): string =>
      `line "${branch.id}" reaches ${figure(temperatureC, 1)} °C${where}${onset}, and is over its limit of ${figure(limitC, 1)} °C ` +
      `for ${figure(Math.ceil(minutes), 0)} min`;
    this.findings.add('temperature', { contingency, period, id: branch.id, stage }, temperatureC - limitC, describe);
  }

  /** The smallest margin first. A line's cooling from its initial temperature says nothing of the schedule, and is left out. */
  hottestLines(): HotLine[] {
    const lines = this.lines.flatMap((heat) => {
      if (this.grid.branches[heat.branch].monitored === false) return [];
      const first = this.firstTellingPeriod(heat);
      return (first < this.grid.periods ? this.closestToLimit(heat, first) : this.atEnd(heat)) ?? [];
    });
    return lines.sort((a, b) => marginK(a) - marginK(b));
  }

  /** The first hour is left out for a line that starts within its limit and gets no hotter in it. */
  private firstTellingPeriod({ line, branch }: LineHeat): number {
    const settled = Math.min(this.grid.periods, settlingPeriods(this.grid.periodMinutes));
    for (let period = 0; period < settled; period++)
      if (!(this.worstC[period * this.branches + branch] <= Math.min(line.initialC, line.limitC))) return 0;
    return settled;
  }

  private atEnd({ line, branch, hottestEndC, hottestEnd }: LineHeat): HotLine {
    const contingency = this.grid.contingencies?.[hottestEnd.state - 1]?.id ?? null;
    const limitC = contingency === null ? line.limitC : line.emergencyLimitC;
    const { id } = this.grid.branches[branch];
    return {
      id,
      temperatureC: hottestEndC,
      limitC,
      contingency,
      period: this.grid.periods - 1,
      ...this.named(branch, hottestEnd.span),
    };
  }

  private named(branch: number, span: number | undefined): Pick<HotLine, 'span'> {
    return this.grid.branches[branch].spans ? { span } : {};
  }

  /** With an emergency limit, the base case can be nearer to its limit than a hotter contingency. */
  private closestToLimit({ line, branch }: LineHeat, firstPeriod: number): HotLine | null {
    const { id } = this.grid.branches[branch];
    let closest: HotLine | null = null;
    for (let period = firstPeriod; period < this.grid.periods; period++) {
      const at = period * this.branches + branch;
      const outage = this.grid.contingencies?.[this.worstState[at] - 1];
      const candidates: HotLine[] = [
        {
          id,
          temperatureC: this.baseC[at],
          limitC: line.limitC,
          contingency: null,
          period,
          ...this.named(branch, this.baseSpan[at]),
        },
      ];
      if (outage)
        candidates.push({
          id,
          temperatureC: this.worstC[at],
          limitC: line.emergencyLimitC,
          contingency: outage.id,
          period,
          ...this.named(branch, this.worstSpan[at]),
        });
      for (const candidate of candidates)
        if (marginK(candidate) < (closest ? marginK(closest) : Infinity)) closest = candidate;
    }
    return closest;
  }

  lineEnds(): LineEnd[] {
    return this.lines
      .filter(({ baseEndC }) => Number.isFinite(baseEndC))
      .map(({ branch, baseEndC, hottestEndC }) => ({
        id: this.grid.branches[branch].id,
        temperatureC: baseEndC,
        hottestC: hottestEndC,
      }));
  }

  /** A starting temperature counts only where the case gives it. */
  peakC(): number | null {
    let peak = -Infinity;
    for (const heat of this.lines) {
      const isAssumed = this.grid.branches[heat.branch].initialTemperatureC === undefined;
      const first = isAssumed ? this.firstTellingPeriod(heat) : 0;
      peak = Math.max(peak, heat.hottestEndC);
      for (let at = first * this.branches + heat.branch; at < this.worstC.length; at += this.branches)
        if (this.worstC[at] > peak) peak = this.worstC[at];
    }
    return peak === -Infinity ? null : peak;
  }
}

function marginK({ limitC, temperatureC }: HotLine): number {
  return limitC - temperatureC;
}
