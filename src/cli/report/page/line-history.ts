// One line's day in one state, worked out in the page from its flows, by the code that the solver and the audit use.

import { branchLimitsMva } from '../../../audit/check/limits.ts';
import { settlingPeriods } from '../../../audit/check/temperatures.ts';
import type { Case } from '../../../model/case.ts';
import type { ModelOptions, Rating } from '../../../model/options.ts';
import { headroomSteps } from '../../../model/thermal/headroom.ts';
import { convectionWPerM, radiationWPerM, resistanceOhmPerM, solarWPerM } from '../../../model/thermal/ieee738.ts';
import {
  type OverheadLine,
  type OverheadSpan,
  overheadLines,
  startingC,
} from '../../../model/thermal/overhead-line.ts';
import { temperatureTrace } from '../../../model/thermal/transient.ts';
import { weatherAt } from '../../../model/thermal/weather.ts';

const MOST_SAMPLES = 3000;

function onlyBranch(caseData: Case, branch: number): Case {
  return { ...caseData, branches: [caseData.branches[branch]] };
}

/** For each period. Infinity where the mode sets no limit, or the case lacks the weather that it assumes. */
export function ratingMva(
  caseData: Case,
  branch: number,
  rating: Rating,
  ampacityMarginK: number,
  emergency: boolean,
): number[] {
  const { conductor, ratingMva: given, dynamicRating } = caseData.branches[branch];
  const mode = dynamicRating === false ? 'static' : rating;
  const needsWeather = conductor !== undefined && (mode === 'ambient' || (mode === 'static' && given === undefined));
  if (needsWeather && !caseData.staticWeather) return new Array(caseData.periods).fill(Infinity);
  return Array.from(branchLimitsMva(onlyBranch(caseData, branch), { rating, ampacityMarginK }, emergency).nominal);
}

function highest(traces: readonly ArrayLike<number>[]): number[] {
  return Array.from(traces[0], (_, at) => Math.max(...traces.map((trace) => trace[at])));
}

export class LineHistory {
  /** The instants of every series here. Each thermal step ends at one. */
  readonly minutes: number[];
  /** Of the hottest span at each instant. */
  readonly trueC: number[];
  readonly hottestSpans: OverheadSpan[];
  readonly limitC: number;
  private readonly stepsPerPeriod: number;
  private readonly samplesPerStep: number;

  private constructor(
    private readonly caseData: Case,
    private readonly line: OverheadLine,
    private readonly flowsMva: readonly number[],
    emergency: boolean,
    thermalStepMinutes: number,
  ) {
    this.limitC = emergency ? line.emergencyLimitC : line.limitC;
    this.stepsPerPeriod = Math.max(1, Math.round(caseData.periodMinutes / thermalStepMinutes));
    const stepMinutes = caseData.periodMinutes / this.stepsPerPeriod;
    this.samplesPerStep = Math.ceil(Math.min(stepMinutes, MOST_SAMPLES / caseData.periods / this.stepsPerPeriod));
    const sampleMinutes = stepMinutes / this.samplesPerStep;
    const currentsA = flowsMva.map((mva) => mva * line.ampsPerMva);
    const traces = line.spans.map((span) => temperatureTrace(span, currentsA, caseData.periodMinutes, sampleMinutes));
    this.trueC = highest(traces);
    this.hottestSpans = this.trueC.map((value, at) => line.spans[traces.findIndex((trace) => trace[at] === value)]);
    this.minutes = this.trueC.map((_, sample) => sample * sampleMinutes);
  }

  /** Null for a branch with no conductor. */
  static of(
    caseData: Case,
    options: ModelOptions,
    branch: number,
    state: number,
    flowsMva: readonly number[],
  ): LineHistory | null {
    const [line] = overheadLines(onlyBranch(caseData, branch));
    if (!line) return null;
    const initialC = startingC(line, state > 0);
    const started = { ...line, initialC, spans: line.spans.map((span) => ({ ...span, initialC })) };
    return new LineHistory(caseData, started, flowsMva, state > 0, options.thermalStepMinutes);
  }

  /** The hottest sample of a period, or of all. As in the hottest lines, mere cooling in the first hour is left out. */
  hottestSample(period: number | null): number {
    const { trueC, caseData, line } = this;
    const perPeriod = this.stepsPerPeriod * this.samplesPerStep;
    const hottestOf = (first: number, last: number): number => {
      let hottest = first;
      for (let sample = first; sample <= last; sample++) if (trueC[sample] > trueC[hottest]) hottest = sample;
      return hottest;
    };
    if (period !== null) return hottestOf(period * perPeriod, (period + 1) * perPeriod);
    const settled = Math.min(caseData.periods, settlingPeriods(caseData.periodMinutes)) * perPeriod;
    const onlyCools = hottestOf(0, settled) === 0 && line.initialC <= line.limitC;
    return hottestOf(onlyCools ? settled : 0, trueC.length - 1);
  }

  /** A period's hottest sample, or the one before where that already has the next period's flow. */
  sampleToRead(period: number): number {
    return Math.min(this.hottestSample(period), (period + 1) * this.stepsPerPeriod * this.samplesPerStep - 1);
  }

  /** The linear heat balance of the optimisation, with each step's exponential followed through the step. */
  modelC(): number[] {
    return highest(this.line.spans.map((span) => this.spanModelC(span)));
  }

  private spanModelC(span: OverheadSpan): number[] {
    const { caseData, line, limitC, stepsPerPeriod, samplesPerStep } = this;
    const steps = headroomSteps(
      span,
      limitC,
      caseData.periodMinutes / stepsPerPeriod,
      caseData.periods * stepsPerPeriod,
    );
    let headroomK = limitC - line.initialC;
    const temperaturesC = [line.initialC];
    for (const [step, decay] of steps.decay.entries()) {
      const currentA = this.flowsMva[Math.floor(step / stepsPerPeriod)] * line.ampsPerMva;
      const steadyK = (steps.gainK[step] - steps.lossKPerA2[step] * currentA ** 2) / (1 - decay);
      for (let sample = 0; sample < samplesPerStep; sample++) {
        headroomK = steadyK + (headroomK - steadyK) * decay ** (1 / samplesPerStep);
        temperaturesC.push(limitC - headroomK);
      }
    }
    return temperaturesC;
  }

  airC(): number[] {
    return this.minutes.map((minute, sample) => weatherAt(this.hottestSpans[sample].station, minute).airTemperatureC);
  }

  /** In W/m, at the true temperature. */
  heatTerms(): { ohmic: number; solar: number; convection: number; radiation: number }[] {
    const { caseData, line } = this;
    return this.minutes.map((minute, sample) => {
      const span = this.hottestSpans[sample];
      const weather = weatherAt(span.station, minute);
      const temperatureC = this.trueC[sample];
      const period = Math.min(Math.floor(sample / this.samplesPerStep / this.stepsPerPeriod), caseData.periods - 1);
      return {
        ohmic: (this.flowsMva[period] * line.ampsPerMva) ** 2 * resistanceOhmPerM(line.conductor, temperatureC),
        solar: solarWPerM(line.conductor, weather),
        convection: convectionWPerM(span, weather, temperatureC),
        radiation: radiationWPerM(line.conductor, weather, temperatureC),
      };
    });
  }
}
