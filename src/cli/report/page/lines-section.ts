import type { Case } from '../../../model/case.ts';
import { overheats } from '../../../model/schedule-figures.ts';
import { overheadLines } from '../../../model/thermal/overhead-line.ts';
import { celsius, decimal } from '../../wording/quantities.ts';
import { bindingOutagesTable, hottestLinesTable } from '../../wording/tables.ts';
import { stateName, statePhrase } from '../../wording/verdict.ts';
import type { RunData } from '../report-data.ts';
import { HEAT, OVER_LIMIT, scaleLegend, shade } from './colors.ts';
import {
  type Choice,
  chooser,
  columns,
  controls,
  element,
  figure,
  labelled,
  note,
  replaceContent,
  section,
  setChoices,
  tableFigure,
} from './dom.ts';
import type { Flows } from './flows.ts';
import { type Cell, heatMap } from './heat-map.ts';
import { lineCharts } from './line-charts.ts';

/** Shows a branch's charts, in its worst state of one period or of all. */
export type ShowLine = (branch: number, period: number | null) => void;

/** The scale runs from this far under a line's limit up to it. */
const SCALE_SPAN_K = 60;

function temperatureMap(caseData: Case, flows: Flows, branches: readonly number[], showLine: ShowLine): HTMLElement {
  const lines = overheadLines(caseData);
  const cell = (row: number, period: number): Cell => {
    const at = branches[row] * caseData.periods + period;
    const temperatureC = flows.worstTemperatureC[at];
    const state = flows.worstTemperatureState[at];
    const limitC = lines[branches[row]]?.[state > 0 ? 'emergencyLimitC' : 'limitC'] ?? Number.NaN;
    const colour = overheats({ temperatureC, limitC })
      ? { fill: OVER_LIMIT, dark: true }
      : shade(HEAT, 1 + (temperatureC - limitC) / SCALE_SPAN_K);
    const detail = `${celsius(temperatureC)} ${statePhrase(flows.contingencyOf(state))}, limit ${celsius(limitC)}`;
    return { text: decimal(temperatureC, 0), detail, ...colour };
  };
  const title = `Highest temperature${caseData.contingencies?.length ? ' over all outages' : ''} (°C)`;
  const rowNames = branches.map((branch) => caseData.branches[branch].id);
  const onChoose = (row: number, period: number | null): void => showLine(branches[row], period);
  return figure(
    title,
    scaleLegend(HEAT, `${SCALE_SPAN_K} K under its limit`, 'at its limit', { 'over its limit': OVER_LIMIT }),
    heatMap(caseData, { id: 'temperatures', title, rowTitle: 'line', rowNames, cell, onChoose }),
  );
}

/** Two lists that choose a branch and a state, over their charts. */
function lineExplorer(
  caseData: Case,
  run: RunData,
  flows: Flows,
  order: readonly number[],
): { view: HTMLElement; choose: ShowLine } {
  const charts = element('div');
  const draw = (): void => {
    const missing = [note('The run has no flows for this line.')];
    const [branch, state] = [Number(lineList.value), Number(stateList.value)];
    replaceContent(charts, stateList.value === '' ? missing : lineCharts(caseData, run.options, flows, branch, state));
  };
  const choose: ShowLine = (branch, period) => {
    const states = flows.statesOf(branch);
    const texts = states.map(
      ({ state, peakMva }): Choice => [state, `${stateName(flows.contingencyOf(state))} (${decimal(peakMva, 0)} MVA)`],
    );
    lineList.value = String(branch);
    setChoices(stateList, texts, flows.worstState(branch, period));
    const partial = states.length > 0 && states.length <= (caseData.contingencies?.length ?? 0);
    scope.textContent = partial ? "The report holds only this line's worst outages." : '';
    draw();
  };
  const lineList = chooser(
    'line',
    order.map((branch): Choice => [branch, caseData.branches[branch].id]),
    (branch) => choose(branch, null),
  );
  const stateList = chooser('outage', [], draw);
  const scope = element('span', { class: 'note' });
  return {
    view: element(
      'div',
      { class: 'explorer' },
      controls(
        labelled('Line', lineList),
        Boolean(caseData.contingencies?.length) && labelled('Outage', stateList),
        scope,
      ),
      charts,
    ),
    choose,
  };
}

export function linesSection(caseData: Case, run: RunData, flows: Flows): { view: HTMLElement; showLine: ShowLine } {
  const indexes = new Map(caseData.branches.map(({ id }, branch) => [id, branch]));
  const { hottestLines } = run.schedule;
  const hottest = hottestLines.flatMap(({ id }) => indexes.get(id) ?? []);
  const loading = caseData.branches.map((_, branch) =>
    flows.ofBranch(flows.worstLoading, branch).reduce((a, b) => Math.max(a, b)),
  );
  const order = [...new Set([...hottest, ...[...loading.keys()].sort((a, b) => loading[b] - loading[a])])];
  const explorer = lineExplorer(caseData, run, flows, order);
  explorer.choose(order[0], null);
  const showLine: ShowLine = (branch, period) => {
    explorer.choose(branch, period);
    requestAnimationFrame(() => explorer.view.scrollIntoView({ block: 'nearest' }));
  };
  const view = section(
    'lines',
    'Lines',
    hottest.length > 0 &&
      note(
        'Temperatures come from the full IEEE 738 heat balance on the final flows. Choose a line or a cell to see its day.',
      ),
    hottest.length > 0 && temperatureMap(caseData, flows, hottest, showLine),
    explorer.view,
    columns(
      tableFigure('hottest-lines', hottestLinesTable(hottestLines, caseData.periodMinutes)),
      tableFigure(
        'binding-outages',
        bindingOutagesTable(run.schedule.bindingContingencies, run.options.network, caseData.periodMinutes),
      ),
    ),
  );
  return { view, showLine };
}
