import type { Case } from '../../../model/case.ts';
import { TRAITS } from '../../../model/network/traits.ts';
import type { ModelOptions, Rating } from '../../../model/options.ts';
import { celsius, decimal, timeSpan } from '../../wording/quantities.ts';
import { statePhrase } from '../../wording/verdict.ts';
import { type Curve, chart, DASHED, DOTTED, periodChart, periodMark, timeAxis } from './charts.ts';
import { BLUE, GREEN, GREY, INK, ORANGE, RATING_COLORS, SKY, VERMILION } from './colors.ts';
import { type Child, columns, element } from './dom.ts';
import type { Flows } from './flows.ts';
import { LineHistory, ratingMva } from './line-history.ts';

/** One branch in one state, with the period that its charts mark. */
export interface LineChoice {
  readonly branch: number;
  readonly state: number;
  readonly period: number | null;
}

export function limitCurve(history: LineHistory): Curve {
  return { label: 'limit', color: INK, dash: DASHED, width: 1.5, values: history.minutes.map(() => history.limitC) };
}

function thermalCharts(caseData: Case, history: LineHistory, period: number | null): HTMLElement[] {
  const x = timeAxis(history.minutes, caseData.periodMinutes);
  const mark = period === null ? undefined : periodMark(caseData, period, history.sampleToRead(period));
  const modelC = history.modelC();
  const terms = history.heatTerms();
  const term = (key: keyof (typeof terms)[number], label: string, color: string, dash?: number[]): Curve => ({
    label,
    color,
    dash,
    values: terms.map((instant) => instant[key]),
  });
  const temperatures = [
    { label: 'air', color: GREY, values: history.airC() },
    limitCurve(history),
    { label: 'linear model', color: ORANGE, dash: DOTTED, values: modelC },
    { label: 'true', color: BLUE, values: history.trueC },
  ];
  const heat = [
    term('ohmic', 'current heats', VERMILION),
    term('solar', 'sun heats', ORANGE),
    term('convection', 'convection cools', SKY, DASHED),
    term('radiation', 'radiation cools', GREEN, DOTTED),
  ];
  const excess = [
    { label: 'linear model above true', color: ORANGE, values: modelC.map((value, at) => value - history.trueC[at]) },
  ];
  return [
    chart({
      id: 'line-temperature',
      title: 'Temperature',
      x,
      mark,
      yLabel: 'Temperature (°C)',
      digits: 1,
      curves: temperatures,
    }),
    chart({
      id: 'line-heat',
      title: 'Heat terms',
      x,
      mark,
      yLabel: 'Heat (W/m)',
      digits: 1,
      fromZero: true,
      curves: heat,
    }),
    chart({
      id: 'line-error',
      title: "The model's error",
      x,
      mark,
      yLabel: 'Excess (K)',
      digits: 2,
      fromZero: true,
      curves: excess,
    }),
  ];
}

function flowChart(
  caseData: Case,
  options: ModelOptions,
  { branch, state, period }: LineChoice,
  flowsMva: number[],
): HTMLElement {
  const { conductor, dynamicRating } = caseData.branches[branch];
  const modes: Rating[] =
    conductor === undefined || dynamicRating === false ? ['static'] : ['static', 'ambient', 'ampacity'];
  const ratings = modes.map((rating) => ({
    label: `${rating} rating`,
    color: RATING_COLORS[rating],
    dash: rating === 'ambient' ? DOTTED : DASHED,
    width: 1.5,
    values: ratingMva(caseData, branch, rating, options.ampacityMarginK, state > 0),
  }));
  const curves = [
    ...ratings.filter(({ values }) => values.some(Number.isFinite)),
    { label: 'flow', color: BLUE, values: flowsMva },
  ];
  const yLabel = TRAITS[options.network].exact && conductor !== undefined ? 'Current (MVA at 1 p.u.)' : 'Flow (MVA)';
  const mark = period === null ? undefined : periodMark(caseData, period, period);
  const title = 'Flow and ratings';
  return periodChart(caseData, { id: 'line-flow', title, yLabel, digits: 1, fromZero: true, curves, mark });
}

/** A sentence on one branch in one state, and its charts. */
export function lineCharts(caseData: Case, options: ModelOptions, flows: Flows, choice: LineChoice): Child[] {
  const { branch, state, period } = choice;
  const { id, from, to } = caseData.branches[branch];
  const flowsMva = flows.mva(branch, state);
  const history = LineHistory.of(caseData, options, branch, state, flowsMva);
  const flow =
    period === null
      ? `up to ${decimal(
          flowsMva.reduce((a, b) => Math.max(a, b)),
          1,
        )} MVA`
      : `at ${timeSpan(period, caseData.periodMinutes)}, ${decimal(flowsMva[period], 1)} MVA`;
  const heat = history
    ? ` and ${celsius(history.trueC[history.hottestSample(period)])}, against a limit of ${celsius(history.limitC)}`
    : '';
  const summary = `${id}, from bus ${from} to bus ${to}, ${statePhrase(flows.contingencyOf(state))}: ${flow}${heat}.`;
  const [temperature, ...others] = history ? thermalCharts(caseData, history, period) : [];
  return [
    element('p', { id: 'line-summary' }, summary),
    columns(temperature, flowChart(caseData, options, choice, flowsMva), ...others),
  ];
}
