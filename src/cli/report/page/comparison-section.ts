import type { Comparison } from '../../../benders/compare.ts';
import type { Case } from '../../../model/case.ts';
import { overheats } from '../../../model/schedule-figures.ts';
import { comparisonTable, sensorsTable, unprovenNote, upratingsTable } from '../../wording/comparison.ts';
import type { RunData } from '../report-data.ts';
import { type Curve, chart, DOTTED, periodChart, timeAxis } from './charts.ts';
import { RATING_COLORS } from './colors.ts';
import { columns, note, section, tableFigure } from './dom.ts';
import type { Flows } from './flows.ts';
import { limitCurve } from './line-charts.ts';
import { LineHistory } from './line-history.ts';

/** The line that the comparison turns on: the one most overheated, or else the one that gains the most. */
function decidingLine({ ratings, sensors }: Comparison): string | undefined {
  const hottest = ratings.flatMap(({ hottestLine }) => hottestLine ?? []);
  hottest.sort((a, b) => b.temperatureC - b.limitC - (a.temperatureC - a.limitC));
  return hottest.find(overheats)?.id ?? sensors[0]?.id ?? hottest[0]?.id;
}

function modeCharts(
  grid: Case,
  branch: number,
  runs: readonly RunData[],
  flows: readonly (Flows | null)[],
): HTMLElement[] {
  const modes = runs.flatMap(({ options }, at) => {
    const ofRun = flows[at];
    if (!ofRun || ofRun.statesOf(branch).length === 0) return [];
    const state = ofRun.worstState(branch);
    const flowsMva = ofRun.mva(branch, state);
    const history = LineHistory.of(grid, options, branch, state, flowsMva);
    const { rating } = options;
    const style = { label: rating, color: RATING_COLORS[rating], dash: rating === 'ambient' ? DOTTED : undefined };
    return history ? { style, flowsMva, history } : [];
  });
  if (modes.length === 0) return [];
  const line = `Line ${grid.branches[branch].id}${grid.contingencies?.length ? ' in its worst outage' : ''}`;
  const temperatures: Curve[] = modes.map(({ style, history }) => ({ ...style, values: history.trueC }));
  const { history } = modes[modes.length - 1];
  return [
    chart({
      id: 'mode-temperatures',
      title: `${line}: true temperature`,
      x: timeAxis(history.minutes),
      yLabel: 'Temperature (°C)',
      digits: 1,
      curves: [...temperatures, limitCurve(history)],
    }),
    periodChart(grid, {
      id: 'mode-flows',
      title: `${line}: flow`,
      yLabel: 'Flow (MVA)',
      digits: 1,
      curves: modes.map(({ style, flowsMva }) => ({ ...style, values: flowsMva })),
    }),
  ];
}

export function comparisonSection(
  grid: Case,
  comparison: Comparison,
  runs: readonly RunData[],
  flows: readonly (Flows | null)[],
): HTMLElement {
  const line = decidingLine(comparison);
  const branch = grid.branches.findIndex(({ id }) => id === line);
  return section(
    'comparison',
    'Comparison',
    tableFigure('modes', comparisonTable(comparison)),
    note(unprovenNote(comparison)),
    branch >= 0 && columns(...modeCharts(grid, branch, runs, flows)),
    columns(tableFigure('sensors', sensorsTable(comparison)), tableFigure('upratings', upratingsTable(comparison))),
  );
}
