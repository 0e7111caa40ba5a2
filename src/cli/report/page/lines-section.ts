import type { Case } from '../../../model/case.ts';
import { overheats } from '../../../model/schedule-figures.ts';
import { overheadLines } from '../../../model/thermal/overhead-line.ts';
import { celsius, decimal, timeSpan } from '../../wording/quantities.ts';
import { bindingOutagesTable, hottestLinesTable } from '../../wording/tables.ts';
import { stateName, statePhrase } from '../../wording/verdict.ts';
import type { RunData } from '../report-data.ts';
import type { Chosen } from './chosen.ts';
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
type ShowLine = (branch: number, period: number | null) => void;

/** The scale runs from this far under a line's limit up to it. */
const SCALE_SPAN_K = 60;
const WHOLE_HORIZON = -1;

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
    heatMap(caseData, { id: 'temperatures', title, rowTitle: 'line', rowNames, cell, onChoose, digits: 3 }),
  );
}

/** Lists that choose a branch, a period and a state, over their charts. */
function lineExplorer(
  caseData: Case,
  run: RunData,
  flows: Flows,
  order: readonly number[],
  chosen: Chosen,
): HTMLElement {
  const lines = order.map((branch): Choice => [branch, caseData.branches[branch].id]);
  const times = Array.from({ length: caseData.periods }, (_, at): Choice => [at, timeSpan(at, caseData.periodMinutes)]);
  const lineList = chooser('line', lines, (branch) => chosen.set({ branch, state: null }));
  const timeList = chooser('line-period', [[WHOLE_HORIZON, 'all'], ...times], (period) =>
    chosen.set({ period: period === WHOLE_HORIZON ? null : period }),
  );
  const stateList = chooser('outage', [], (state) => chosen.set({ state }));
  const scope = element('span', { class: 'note' });
  const charts = element('div');
  const { now } = chosen;
  now.branch ??= order[0];
  chosen.watch(['branch', 'period', 'state'], () => {
    const [branch, period] = [now.branch ?? 0, now.period];
    const states = flows.statesOf(branch);
    const state = states.find((kept) => kept.state === now.state)?.state ?? flows.worstState(branch, period);
    const texts = states.map(
      (kept): Choice => [kept.state, `${stateName(flows.contingencyOf(kept.state))} (${decimal(kept.peakMva, 0)} MVA)`],
    );
    lineList.value = String(branch);
    timeList.value = String(period ?? WHOLE_HORIZON);
    setChoices(stateList, texts, state);
    const partial = states.length > 0 && states.length <= (caseData.contingencies?.length ?? 0);
    scope.textContent = partial ? "The report holds only this line's worst outages." : '';
    replaceContent(
      charts,
      stateList.value === ''
        ? [note('The run has no flows for this line.')]
        : lineCharts(caseData, run.options, flows, { branch, state, period }),
    );
  });
  const outages = Boolean(caseData.contingencies?.length) && labelled('Outage', stateList);
  const lists = controls(labelled('Line', lineList), labelled('Time', timeList), outages, scope);
  return element('div', { id: 'explorer' }, lists, charts);
}

export function linesSection(caseData: Case, run: RunData, flows: Flows, chosen: Chosen): HTMLElement {
  const indexes = new Map(caseData.branches.map(({ id }, branch) => [id, branch]));
  const { hottestLines } = run.schedule;
  const hottest = hottestLines.flatMap(({ id }) => indexes.get(id) ?? []);
  const loading = caseData.branches.map((_, branch) =>
    flows.ofBranch(flows.worstLoading, branch).reduce((a, b) => Math.max(a, b)),
  );
  const order = [...new Set([...hottest, ...[...loading.keys()].sort((a, b) => loading[b] - loading[a])])];
  const explorer = lineExplorer(caseData, run, flows, order, chosen);
  const showLine: ShowLine = (branch, period) => {
    chosen.set({ branch, period, state: null });
    // By keyboard the focus is in the table, which must stay in view.
    if (!document.activeElement?.matches(':focus-visible'))
      requestAnimationFrame(() => explorer.scrollIntoView({ block: 'nearest' }));
  };
  return section(
    'lines',
    'Lines',
    hottest.length > 0 &&
      note(
        'Temperatures come from the full IEEE 738 heat balance on the final flows. The first period includes the starting temperature. Choose a line or a cell to see its day.',
      ),
    hottest.length > 0 && temperatureMap(caseData, flows, hottest, showLine),
    explorer,
    columns(
      tableFigure('hottest-lines', hottestLinesTable(hottestLines, caseData)),
      tableFigure(
        'binding-outages',
        bindingOutagesTable(run.schedule.bindingContingencies, run.options.network, caseData.periodMinutes),
      ),
    ),
  );
}
