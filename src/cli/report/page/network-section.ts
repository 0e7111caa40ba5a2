import type { Case } from '../../../model/case.ts';
import { decimal, timeSpan } from '../../wording/quantities.ts';
import { left, right } from '../../wording/tables.ts';
import { statePhrase } from '../../wording/verdict.ts';
import type { RunData } from '../report-data.ts';
import type { Choices, Chosen } from './chosen.ts';
import { LOADING, OVER_LIMIT, scaleLegend } from './colors.ts';
import {
  type Choice,
  chooser,
  controls,
  element,
  keepInPlace,
  labelled,
  note,
  replaceContent,
  section,
  tableFigure,
} from './dom.ts';
import type { Flows } from './flows.ts';
import type { BranchMark, NetworkMap } from './map/network-map.ts';

const LISTED_BRANCHES = 10;
const OVERLOADED = 1.005;
const CONGESTED = 0.99;
const [BASE_CASE, WORST, CONGESTION] = [0, 1, 2];

/** One way to colour the map. */
interface Layer {
  readonly caption: string;
  readonly legend: HTMLElement;
  readonly listTitle: string;
  readonly quantity: string;
  readonly marks: readonly (BranchMark & { readonly figure: string })[];
}

function busiestPeriod(caseData: Case, loading: Float32Array): number {
  const stress = new Float64Array(caseData.periods);
  // The fourth power lets the branches near their limits decide.
  for (const [at, value] of loading.entries()) stress[at % caseData.periods] += value ** 4;
  return stress.reduce((best, value, period) => (value > stress[best] ? period : best), 0);
}

function loadingLayer({ branches, periods, periodMinutes }: Case, flows: Flows, period: number, worst: boolean): Layer {
  const marks = branches.map((_, branch) => {
    const at = branch * periods + period;
    const share = (worst ? flows.worstLoading : flows.baseLoading)[at];
    const state = share > flows.baseLoading[at] ? flows.worstMvaState[at] : 0;
    const figure = `${decimal(100 * share, 0)}%`;
    return { share, over: share > OVERLOADED, figure, text: `${figure} ${statePhrase(flows.contingencyOf(state))}` };
  });
  return {
    caption: `Loading at ${timeSpan(period, periodMinutes)}, ${worst ? 'the worst over all outages' : 'in the base case'}`,
    legend: scaleLegend(LOADING, '0%', '100%', { 'over 100%': OVER_LIMIT }),
    listTitle: 'Most loaded',
    quantity: 'loading',
    marks,
  };
}

function congestionLayer({ branches, periodMinutes }: Case, flows: Flows): Layer {
  const counts = branches.map(
    (_, branch) => flows.ofBranch(flows.worstLoading, branch).filter((loading) => loading >= CONGESTED).length,
  );
  const most = counts.reduce((a, b) => Math.max(a, b), 1);
  const hours = (count: number): string => `${Number(((count * periodMinutes) / 60).toFixed(2))} h`;
  return {
    caption: `Congestion: the time at ${100 * CONGESTED}% loading or more, in any state`,
    legend: scaleLegend(LOADING, 'never', hours(most), {}),
    listTitle: 'Most congested',
    quantity: 'time',
    marks: counts.map((count) => ({
      share: count / most,
      figure: hours(count),
      text: `congested for ${hours(count)}`,
    })),
  };
}

function highestBranches({ branches }: Case, { listTitle, quantity, marks }: Layer): HTMLElement | null {
  const top = [...marks.keys()].filter((at) => marks[at].share > 0).sort((a, b) => marks[b].share - marks[a].share);
  const rows = top.slice(0, LISTED_BRANCHES).map((branch) => [branches[branch].id, marks[branch].figure]);
  return tableFigure('loading', { title: listTitle, columns: [left('branch'), right(quantity)], rows }, rows.length);
}

export function networkSection(
  caseData: Case,
  run: RunData,
  flows: Flows,
  map: NetworkMap,
  chosen: Chosen,
): HTMLElement {
  const { now } = chosen;
  const hasOutages = (caseData.contingencies?.length ?? 0) > 0;
  now.busiestPeriod ??= busiestPeriod(caseData, flows.worstLoading);
  now.layer ??= hasOutages ? WORST : BASE_CASE;
  const slider = element('input', { id: 'period', type: 'range', min: 0, max: caseData.periods - 1 });
  const time = element('span', { id: 'period-time' });
  const [heading, list] = [element('div'), element('div')];
  const found = element('p', { id: 'found-line', role: 'status' });
  // The line's charts lie above, and may change their height.
  const choose = (change: Partial<Choices>): void => keepInPlace(slider, () => chosen.set({ ...change, state: null }));
  slider.addEventListener('input', () => choose({ period: Number(slider.value) }));
  map.onChoose = (branch: number): void =>
    choose({ branch, period: now.layer === CONGESTION ? null : Number(slider.value) });

  const layers: Choice[] = [
    ...(hasOutages ? [[WORST, 'worst over all outages'] as const] : []),
    [BASE_CASE, 'base case'],
    [CONGESTION, 'congestion, all hours'],
  ];
  const scope = chooser('scope', layers, (layer) => chosen.set({ layer }));
  scope.value = String(now.layer);
  chosen.watch(['branch', 'period', 'layer'], () => {
    const [branch, period] = [now.branch ?? 0, now.period ?? now.busiestPeriod ?? 0];
    slider.value = String(period);
    slider.disabled = now.layer === CONGESTION || caseData.periods === 1;
    time.textContent = timeSpan(period, caseData.periodMinutes);
    slider.setAttribute('aria-valuetext', time.textContent);
    const layer =
      now.layer === CONGESTION
        ? congestionLayer(caseData, flows)
        : loadingLayer(caseData, flows, period, now.layer === WORST);
    map.paint(layer.marks);
    map.highlight(branch);
    const { id, from, to } = caseData.branches[branch];
    const link = element('a', { href: '#explorer' }, 'See its charts');
    replaceContent(found, [`${id}, from bus ${from} to bus ${to}: ${layer.marks[branch].text}. `, link]);
    replaceContent(heading, [element('h3', {}, layer.caption), layer.legend]);
    replaceContent(list, [highestBranches(caseData, layer)]);
  });

  const measure =
    run.options.rating === 'heat-balance' && run.schedule.peakTemperatureC !== null
      ? "Loading is the flow over the period's ampacity. The heat balance can allow more than 100%."
      : 'Loading is the flow over its rating.';
  return section(
    'network',
    'Network',
    note(measure),
    controls(labelled('Time', slider), time, labelled('Show', scope)),
    element('div', { class: 'beside' }, element('figure', {}, heading, map.view, found), list),
  );
}
