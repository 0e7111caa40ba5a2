import type { Case } from '../../../model/case.ts';
import { overheats } from '../../../model/schedule-figures.ts';
import type { Comparison } from '../../../studies/compare.ts';
import { comparisonTable, savingNotes, sensorsTable, upratingsTable } from '../../wording/comparison.ts';
import type { TextTable } from '../../wording/tables.ts';
import type { RunData } from '../report-data.ts';
import { type Curve, chart, DOTTED, periodChart, timeAxis } from './charts.ts';
import { RATING_COLORS } from './colors.ts';
import { columns, note, section, tableFigure } from './dom.ts';
import type { Flows } from './flows.ts';
import { limitCurve } from './line-charts.ts';
import { LineHistory } from './line-history.ts';

const HOT_WINDOW_K = 15;

/** The line that the comparison turns on: the one most overheated, or else the one that gains the most. */
function decidingLine({ ratings, sensors }: Comparison): string | undefined {
  const hottest = ratings.flatMap(({ hottestLine }) => hottestLine ?? []);
  hottest.sort((a, b) => b.temperatureC - b.limitC - (a.temperatureC - a.limitC));
  return hottest.find(overheats)?.id ?? sensors[0]?.id ?? hottest[0]?.id;
}

/** The samples around the hottest moment in which some mode has the line near its peak. There the modes differ. */
function hotWindow(histories: readonly LineHistory[]): [first: number, end: number] {
  const hottestC = histories[0].trueC.map((_, sample) => Math.max(...histories.map(({ trueC }) => trueC[sample])));
  // A line may start at its limit by assumption, which says nothing of the modes.
  const settled = Math.floor(hottestC.length / 48);
  const peak = hottestC.reduce(
    (best, value, sample) => (sample > settled && value > hottestC[best] ? sample : best),
    settled,
  );
  const isCool = (value: number): boolean => value < hottestC[peak] - HOT_WINDOW_K;
  const coolAfter = hottestC.slice(peak).findIndex(isCool);
  return [
    Math.max(0, hottestC.slice(0, peak).findLastIndex(isCool)),
    coolAfter < 0 ? hottestC.length : peak + coolAfter + 1,
  ];
}

function modeCharts(
  caseData: Case,
  branch: number,
  runs: readonly RunData[],
  flows: readonly (Flows | null)[],
): HTMLElement[] {
  const modes = runs.flatMap(({ options }, at) => {
    const ofRun = flows[at];
    if (!ofRun || ofRun.statesOf(branch).length === 0) return [];
    const state = ofRun.worstState(branch);
    const flowsMva = ofRun.mva(branch, state);
    const history = LineHistory.of(caseData, options, branch, state, flowsMva);
    const { rating } = options;
    const style = { label: rating, color: RATING_COLORS[rating], dash: rating === 'ambient' ? DOTTED : undefined };
    return history ? { style, flowsMva, history } : [];
  });
  if (modes.length === 0) return [];
  const line = `Line ${caseData.branches[branch].id}${caseData.contingencies?.length ? ' in its worst outage' : ''}`;
  const temperatures: Curve[] = modes.map(({ style, history }) => ({ ...style, values: history.trueC }));
  const { history } = modes[modes.length - 1];
  const hot = hotWindow(modes.map((mode) => mode.history));
  return [
    chart({
      id: 'mode-temperatures',
      title: `${line}: true temperature around its peak`,
      x: timeAxis(history.minutes.slice(...hot), caseData.periodMinutes),
      yLabel: 'Temperature (°C)',
      digits: 1,
      curves: [...temperatures, limitCurve(history)].map((curve) => ({ ...curve, values: curve.values.slice(...hot) })),
    }),
    periodChart(caseData, {
      id: 'mode-flows',
      title: `${line}: flow`,
      yLabel: 'Flow (MVA)',
      digits: 1,
      curves: modes.map(({ style, flowsMva }) => ({ ...style, values: flowsMva })),
    }),
  ];
}

/** On a narrow screen only the first columns are in view. */
function verdictSecond(table: TextTable): TextTable {
  const moved = <Cell>([name, ...rest]: readonly Cell[]): Cell[] => [name, ...rest.slice(-1), ...rest.slice(0, -1)];
  return { ...table, columns: moved(table.columns), rows: table.rows.map(moved) };
}

export function comparisonSection(
  caseData: Case,
  comparison: Comparison,
  runs: readonly RunData[],
  flows: readonly (Flows | null)[],
): HTMLElement {
  const line = decidingLine(comparison);
  const branch = caseData.branches.findIndex(({ id }) => id === line);
  return section(
    'comparison',
    'Comparison',
    tableFigure('modes', verdictSecond(comparisonTable(comparison))),
    ...savingNotes(comparison).map(note),
    branch >= 0 && columns(...modeCharts(caseData, branch, runs, flows)),
    columns(tableFigure('sensors', sensorsTable(comparison)), tableFigure('upratings', upratingsTable(comparison))),
  );
}
