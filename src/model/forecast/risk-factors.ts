// Lowers each line's limits to those that the actual weather falls short of in a given share of hours.
import { type Branch, type Case, RISK_FACTOR_KEYS, type Station } from '../case.ts';
import type { ModelOptions } from '../options.ts';
import { type OverheadLine, overheadLines } from '../thermal/overhead-line.ts';
import { branchRatings } from '../thermal/ratings.ts';
import { nthLeast } from './analogues.ts';
import { type Calibration, type History, hoursNeeded, pairedHours } from './calibration.ts';
import { Past, type Scenarios, StationScenarios } from './scenarios.ts';
import { SpanOutcomes } from './span-outcomes.ts';

export type ForecastRating = keyof typeof RISK_FACTOR_KEYS;

export interface RiskSettings extends Pick<ModelOptions, 'thermalStepMinutes' | 'ampacityMarginK'> {
  readonly risk: number;
  readonly ratings: readonly ForecastRating[];
}

/** Shorter steps would change a factor by far less than its own error. */
const SHORTEST_STEP_MINUTES = 2.5;
const LEAST_FACTOR = 0.001;

type ScenarioSource = (station: Station, period: number) => Scenarios;

/** A station learns from the history of its own name where that is long enough, and else from all of them. */
function scenarioSource(caseData: Case, { stations }: Calibration, risk: number, steps: number): ScenarioSource {
  const pasts = new Map<string, Past>();
  const byStation = new Map<string, StationScenarios>();
  const pastOf = ({ id, windDirectionDeg }: Station): Past => {
    const isOwn = (history: History): boolean =>
      history.id.toLowerCase() === id.replace(/@[\d.]+$/, '').toLowerCase() &&
      pairedHours(history) >= hoursNeeded(risk);
    const own = stations.findIndex(isOwn);
    const histories = own < 0 ? stations : [stations[own]];
    const likeness = {
      byDirection:
        windDirectionDeg !== undefined &&
        histories.every(({ forecast, actual }) => forecast.windDirectionDeg && actual.windDirectionDeg),
      byTime: caseData.start !== undefined && histories.every(({ firstHourUtc }) => firstHourUtc !== undefined),
    };
    const key = `${own} ${likeness.byDirection}`;
    const past = pasts.get(key) ?? new Past(histories, likeness, caseData.periodMinutes, steps);
    pasts.set(key, past);
    return past;
  };
  return (station, period) => {
    const scenarios = byStation.get(station.id) ?? new StationScenarios(station, pastOf(station), caseData, risk);
    byStation.set(station.id, scenarios);
    return scenarios.of(period);
  };
}

/** One line under one rating and limit. In each scenario its weakest span counts. */
class LineRisk {
  readonly factors: number[] = [];
  private readonly spans: SpanOutcomes[];
  private readonly initialHeadroomK: number;

  constructor(
    private readonly line: OverheadLine,
    private readonly rating: ForecastRating,
    limitC: number,
    private readonly forecastMva: Float64Array,
  ) {
    this.spans = line.spans.map((span) => new SpanOutcomes(span, limitC));
    this.initialHeadroomK = limitC - line.initialC;
  }

  /** Periods must come in order. */
  add(period: number, source: ScenarioSource, risk: number, steps: number, periodMinutes: number): void {
    let count = Number.POSITIVE_INFINITY;
    for (const [index, { station }] of this.line.spans.entries()) {
      const scenarios = source(station, period);
      this.spans[index].enter(scenarios);
      count = Math.min(count, scenarios.count);
    }
    // One more outcome is as likely to fall in any of the gaps between these.
    const place = Math.max(0, Math.round(risk * (count + 1)) - 1);
    const squaredAmps =
      this.rating === 'ampacity'
        ? nthLeast(this.weakest(this.spans.map((span) => steadyA2(span, count, 0, 1))), place)
        : this.transientA2(count, place, steps, periodMinutes, period === 0 ? this.initialHeadroomK : 0);
    const forecastA = this.forecastMva[period] * this.line.ampsPerMva;
    const factor = forecastA > 0 ? Math.sqrt(Math.max(0, squaredAmps)) / forecastA : 1;
    this.factors.push(Math.max(LEAST_FACTOR, Math.floor(1e5 * Math.min(1, factor)) / 1e5));
  }

  private weakest(bySpan: readonly Float64Array[]): Float64Array {
    const least = bySpan[0].slice();
    for (const values of bySpan.slice(1))
      for (let at = 0; at < least.length; at++) least[at] = Math.min(least[at], values[at]);
    return least;
  }

  /** The ampacity in a period's worst weather is a floor under its cap, so only the lowest need the recursion. */
  private transientA2(count: number, place: number, steps: number, periodMinutes: number, headroomK: number): number {
    const stride = Math.max(1, Math.min(steps, Math.floor((60 * steps) / periodMinutes)));
    const floors = this.spans.map((span) => steadyA2(span, count, steps, stride));
    const lineFloors = this.weakest(floors);
    const caps = new Float64Array(count).fill(Number.POSITIVE_INFINITY);
    const workOutUpTo = (highest: number): number => {
      for (let scenario = 0; scenario < count; scenario++) {
        if (lineFloors[scenario] > highest || caps[scenario] < Number.POSITIVE_INFINITY) continue;
        for (const [index, span] of this.spans.entries())
          if (floors[index][scenario] < caps[scenario])
            caps[scenario] = Math.min(caps[scenario], span.transientA2(scenario, periodMinutes / steps, headroomK));
      }
      return nthLeast(caps.slice(), place);
    };
    return workOutUpTo(workOutUpTo(nthLeast(lineFloors.slice(), Math.min(count - 1, 2 * place + 1))));
  }
}

/** By scenario, over the nodes from 0 to `lastNode`. */
function steadyA2(span: SpanOutcomes, count: number, lastNode: number, stride: number): Float64Array {
  const values = new Float64Array(count);
  for (let scenario = 0; scenario < count; scenario++) {
    let least = span.steadyA2(scenario, 0, Math.min(stride, lastNode));
    for (let node = stride; node < lastNode; node += stride)
      least = Math.min(least, span.steadyA2(scenario, node, Math.min(node + stride, lastNode)));
    values[scenario] = least;
  }
  return values;
}

function withoutFactors(branch: Branch): Branch {
  const bare = { ...branch };
  for (const key of Object.values(RISK_FACTOR_KEYS).flat()) delete bare[key];
  return bare;
}

/** The case's branches, with the factors of these ratings on each line that has a forecast. */
export function branchesAtRisk(caseData: Case, calibration: Calibration, settings: RiskSettings): Branch[] {
  const { periods, periodMinutes } = caseData;
  const branches = caseData.branches.map(withoutFactors);
  const bare = { ...caseData, branches };
  const lines = overheadLines(bare);
  // Lines that are alike share their limits, and so their factors.
  const risks = new Map<Float64Array, LineRisk>();
  const hasEmergency = lines.some((line) => line && line.emergencyLimitC > line.limitC);
  for (const rating of settings.ratings)
    for (const emergency of hasEmergency ? [false, true] : [false])
      for (const [index, { innerMva }] of branchRatings(bare, { ...settings, rating }, emergency).entries()) {
        const [line, branch] = [lines[index], branches[index]];
        if (!line || branch.dynamicRating === false || line.spans.every(({ station }) => station.id === '')) continue;
        if (emergency && line.emergencyLimitC === line.limitC) continue;
        const marginK = rating === 'ampacity' ? settings.ampacityMarginK : 0;
        const limitC = (emergency ? line.emergencyLimitC : line.limitC) - marginK;
        const risk = risks.get(innerMva) ?? new LineRisk(line, rating, limitC, innerMva);
        risks.set(innerMva, risk);
        branch[RISK_FACTOR_KEYS[rating][Number(emergency)]] = risk.factors;
      }
  const stepMinutes = Math.min(60, Math.max(SHORTEST_STEP_MINUTES, settings.thermalStepMinutes));
  const steps = Math.ceil(periodMinutes / stepMinutes - 1e-9);
  const source = scenarioSource(caseData, calibration, settings.risk, steps);
  for (let period = 0; period < periods; period++)
    for (const risk of risks.values()) risk.add(period, source, settings.risk, steps, periodMinutes);
  return branches;
}
