import type { Case } from '../../../model/case.ts';
import type { ModelOptions, Rating } from '../../../model/options.ts';
import { celsius, decimal } from '../../wording/quantities.ts';
import { statePhrase } from '../../wording/verdict.ts';
import { type Curve, chart, DASHED, DOTTED, periodChart, timeAxis } from './charts.ts';
import { BLUE, GREEN, GREY, INK, ORANGE, RATING_COLORS, SKY, VERMILION } from './colors.ts';
import { type Child, columns, element } from './dom.ts';
import type { Flows } from './flows.ts';
import { LineHistory, ratingMva } from './line-history.ts';

const largest = (values: readonly number[]): number => values.reduce((a, b) => Math.max(a, b));

export function limitCurve(history: LineHistory): Curve {
  return { label: 'limit', color: INK, dash: DASHED, width: 1.5, values: history.minutes.map(() => history.limitC) };
}

function thermalCharts(history: LineHistory): HTMLElement[] {
  const x = timeAxis(history.minutes);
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
      yLabel: 'Temperature (°C)',
      digits: 1,
      curves: temperatures,
    }),
    chart({ id: 'line-heat', title: 'Heat terms', x, yLabel: 'Heat (W/m)', digits: 1, fromZero: true, curves: heat }),
    chart({
      id: 'line-error',
      title: "The model's error",
      x,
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
  branch: number,
  state: number,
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
  const yLabel = options.network === 'ac' && conductor !== undefined ? 'Current (MVA at 1 p.u.)' : 'Flow (MVA)';
  return periodChart(caseData, {
    id: 'line-flow',
    title: 'Flow and ratings',
    yLabel,
    digits: 1,
    fromZero: true,
    curves,
  });
}

/** A sentence on one branch in one state, and its charts. */
export function lineCharts(
  caseData: Case,
  options: ModelOptions,
  flows: Flows,
  branch: number,
  state: number,
): Child[] {
  const { id, from, to } = caseData.branches[branch];
  const flowsMva = flows.mva(branch, state);
  const history = LineHistory.of(caseData, options, branch, state, flowsMva);
  const heat = history ? ` and ${celsius(largest(history.trueC))}, against a limit of ${celsius(history.limitC)}` : '';
  const peak = `${decimal(largest(flowsMva), 1)} MVA${heat}`;
  const summary = `${id}, from bus ${from} to bus ${to}, ${statePhrase(flows.contingencyOf(state))}: up to ${peak}.`;
  const [temperature, ...others] = history ? thermalCharts(history) : [];
  return [
    element('p', { id: 'line-summary' }, summary),
    columns(temperature, flowChart(caseData, options, branch, state, flowsMva), ...others),
  ];
}
