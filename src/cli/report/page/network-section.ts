import type { Case } from '../../../model/case.ts';
import { decimal, timeSpan } from '../../wording/quantities.ts';
import { left, right } from '../../wording/tables.ts';
import { statePhrase } from '../../wording/verdict.ts';
import type { RunData } from '../report-data.ts';
import { LOADING, OVER_LIMIT, scaleLegend, shade } from './colors.ts';
import type { Diagram } from './diagram.ts';
import { button, chooser, controls, element, labelled, note, replaceContent, section, tableFigure } from './dom.ts';
import type { Flows } from './flows.ts';
import type { ShowLine } from './lines-section.ts';

const LISTED_BRANCHES = 10;
const OVERLOADED = 1.005;

const loadingText = (loading: number): string => `${decimal(100 * loading, 0)}%`;

function busiestPeriod(caseData: Case, loading: Float32Array): number {
  const stress = new Float64Array(caseData.periods);
  // The fourth power lets the branches near their limits decide.
  for (const [at, value] of loading.entries()) stress[at % caseData.periods] += value ** 4;
  return stress.reduce((best, value, period) => (value > stress[best] ? period : best), 0);
}

function paintBranch(path: SVGPathElement, loading: number, tooltip: string): void {
  path.style.stroke = loading > OVERLOADED ? OVER_LIMIT : shade(LOADING, loading).fill;
  path.style.strokeWidth = `calc(2px * var(--mark) + ${(4.5 * Math.min(1, loading) ** 3).toFixed(2)}px)`;
  path.firstElementChild?.replaceChildren(tooltip);
}

export function networkSection(
  caseData: Case,
  run: RunData,
  flows: Flows,
  diagram: Diagram,
  showLine: ShowLine,
): HTMLElement {
  const slider = element('input', { id: 'period', type: 'range', min: 0, max: caseData.periods - 1 });
  slider.value = String(busiestPeriod(caseData, flows.worstLoading));
  const time = element('span', { id: 'period-time' });
  const caption = element('figcaption');
  const list = element('div');
  const hasOutages = (caseData.contingencies?.length ?? 0) > 0;
  let overOutages = hasOutages;

  const paint = (): void => {
    const period = Number(slider.value);
    const table = overOutages ? flows.worstLoading : flows.baseLoading;
    const loading = caseData.branches.map((_, branch) => table[branch * caseData.periods + period]);
    for (const [branch, path] of diagram.branches.entries()) {
      const state = overOutages ? flows.worstMvaState[branch * caseData.periods + period] : 0;
      const tooltip = `${caseData.branches[branch].id}: ${loadingText(loading[branch])} ${statePhrase(flows.contingencyOf(state))}`;
      paintBranch(path, loading[branch], tooltip);
      path.onclick = (): void => showLine(branch, period);
    }
    time.textContent = timeSpan(period, caseData.periodMinutes);
    slider.setAttribute('aria-valuetext', time.textContent);
    caption.textContent = `Loading at ${time.textContent}, ${overOutages ? 'the worst over all outages' : 'in the base case'}`;
    const top = [...loading.keys()].sort((a, b) => loading[b] - loading[a]).slice(0, LISTED_BRANCHES);
    const rows = top.map((branch) => [caseData.branches[branch].id, loadingText(loading[branch])]);
    replaceContent(list, [
      tableFigure('loading', { title: 'Most loaded', columns: [left('branch'), right('loading')], rows }, rows.length),
    ]);
  };
  slider.addEventListener('input', paint);
  paint();

  const scope = chooser(
    'scope',
    [
      [1, 'worst over all outages'],
      [0, 'base case'],
    ],
    (value) => {
      overOutages = value === 1;
      paint();
    },
  );
  const measure =
    run.options.rating === 'heat-balance' && run.schedule.peakTemperatureC !== null
      ? "Loading is the flow over the period's ampacity. The heat balance can allow more than 100%."
      : 'Loading is the flow over its rating.';
  return section(
    'network',
    'Network',
    note(`${measure} Squares are buses with units. Positions follow the connections, and not the map.`),
    controls(
      caseData.periods > 1 && labelled('Time', slider),
      time,
      hasOutages && labelled('State', scope),
      element(
        'span',
        {},
        button('Zoom in', () => diagram.zoomBy(2)),
        ' ',
        button('Zoom out', () => diagram.zoomBy(0.5)),
      ),
    ),
    element(
      'div',
      { class: 'beside' },
      element('figure', {}, caption, scaleLegend(LOADING, '0%', '100%', { 'over 100%': OVER_LIMIT }), diagram.svg),
      list,
    ),
  );
}
