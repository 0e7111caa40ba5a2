import type { Case } from '../../model/case.ts';
import type { Schedule } from '../../model/schedule.ts';
import { curtailedMwh } from '../../model/schedule-figures.ts';
import { decimal, money, percent, shortList } from '../wording/quantities.ts';
import {
  bindingOutagesTable,
  costRows,
  cutOffTable,
  faultsTable,
  hottestLinesTable,
  left,
  lineValuesTable,
  obstaclesTable,
  right,
  unsecurableTable,
} from '../wording/tables.ts';
import { caseSize, headline, ownViolations, stateName, unmodelledCaveat } from '../wording/verdict.ts';
import { forecastSentences } from '../wording/weather.ts';
import { exposureParagraph } from './exposure-paragraph.ts';
import { joinSections, paragraph, tableSection } from './sections.ts';
import { safeText, table } from './text.ts';
import { unitChart } from './unit-chart.ts';

const MOST_ROWS = 5;
const MOST_FAULTS = 12;

function costSection(caseData: Case, schedule: Schedule): string[] {
  const { cost, costParts, lowerBound, gap, renewables, relaxationMvar } = schedule;
  const rows: string[][] = [];
  if (costParts) rows.push(['Cost', money(cost)], ...costRows(costParts).map(([name, value]) => [`  ${name}`, value]));
  if (lowerBound !== null) rows.push(['Lower bound', money(lowerBound)]);
  if (costParts) rows.push(['Gap', gap === null ? 'not proven' : percent(gap)]);
  if (renewables?.length) rows.push(['Curtailed', decimal(curtailedMwh(schedule, caseData.periodMinutes), 1), 'MWh']);
  if (relaxationMvar !== undefined)
    rows.push(['Absorbed', decimal(relaxationMvar, 1), 'Mvar at most, by the relaxed cosine and by no real line']);
  return table([left(''), right(''), left('')], rows, '');
}

function cutCheckSection({ invalidCuts, options }: Schedule): string[] {
  if (!invalidCuts) return [];
  if (invalidCuts.length === 0) return paragraph(`No cut of strategy "${options.cuts}" removes the known schedule.`);
  const rows = invalidCuts.map(({ pass, contingency, periods, excess }) => [
    String(pass),
    stateName(contingency),
    shortList(periods.map(String), 3),
    decimal(excess, 2),
  ]);
  const title = `INVALID: cuts of strategy "${options.cuts}" that remove the known schedule`;
  const columns = [right('Pass'), left('State'), left('Periods'), right('Broken by')];
  return tableSection({ title, columns, rows }, MOST_FAULTS);
}

/** What `solve` prints for a person. */
export function scheduleSummary(caseData: Case, schedule: Schedule): string[] {
  return joinSections([
    [safeText(caseData.name), caseSize(caseData)],
    paragraph(headline(schedule, caseData.periodMinutes) + unmodelledCaveat(caseData)),
    forecastSentences(caseData, [schedule.options.rating]).flatMap(paragraph),
    exposureParagraph(caseData, schedule.exposure, schedule.options),
    tableSection(faultsTable(ownViolations(schedule), caseData.periodMinutes), MOST_FAULTS),
    tableSection(obstaclesTable(schedule, caseData.periodMinutes), MOST_ROWS),
    tableSection(unsecurableTable(schedule.unsecurable, caseData.periodMinutes), MOST_FAULTS),
    tableSection(cutOffTable(schedule.cutOff, caseData.periodMinutes), MOST_ROWS),
    cutCheckSection(schedule),
    costSection(caseData, schedule),
    unitChart(caseData, schedule.units),
    tableSection(hottestLinesTable(schedule.hottestLines.slice(0, MOST_ROWS), caseData), MOST_ROWS),
    tableSection(
      bindingOutagesTable(schedule.bindingContingencies, schedule.options.network, caseData.periodMinutes),
      MOST_ROWS,
    ),
    tableSection(lineValuesTable(schedule.lineValues), MOST_ROWS),
  ]);
}
