import type { AuditReport, Verdict } from '../../audit/certify.ts';
import type { Case } from '../../model/case.ts';
import { TRAITS } from '../../model/network/traits.ts';
import { counted, decimal, money, shortList } from '../wording/quantities.ts';
import { costRows, cutOffTable, faultsTable, hottestLinesTable, left, right } from '../wording/tables.ts';
import { caseSize, cutOffCaveat, stateName, unmodelledCaveat } from '../wording/verdict.ts';
import { exposureParagraph } from './exposure-paragraph.ts';
import { joinSections, paragraph, tableSection } from './sections.ts';
import { safeText, table } from './text.ts';

export const VERDICT_NAMES: Record<Verdict, string> = {
  secure: 'Secure',
  violated: 'Violated',
  'not-shown-secure': 'Not shown secure',
};

const MOST_FAULTS = 20;
const MOST_LINES = 5;
const MOST_STATES = 12;

function statesOf({ states }: AuditReport, verdict: Verdict): string[] {
  const names = states.filter((state) => state.verdict === verdict).map(({ contingency }) => stateName(contingency));
  return names.length === 0 ? [] : paragraph(`${VERDICT_NAMES[verdict]}: ${shortList(names, MOST_STATES)}`);
}

export function auditSummary(caseData: Case, report: AuditReport): string[] {
  const { verdict, options, violations, violationCount, peakTemperatureC, minutesOverLimit, relaxationMvar } = report;
  const name = verdict === 'secure' ? VERDICT_NAMES[verdict] : VERDICT_NAMES[verdict].toUpperCase();
  const heat = peakTemperatureC === null ? '' : ' and the nonlinear heat balance';
  const notes = [
    violationCount > violations.length && `There are ${counted(violationCount, 'violation')} in all.`,
    minutesOverLimit > 0 &&
      `The longest time that a line spends over its limit is ${counted(Math.ceil(minutesOverLimit), 'minute')}.`,
    relaxationMvar !== undefined &&
      `The relaxed cosine absorbs up to ${decimal(relaxationMvar, 1)} Mvar that no line absorbs.`,
  ].filter(Boolean);
  return joinSections([
    [safeText(caseData.name), caseSize(caseData)],
    [
      `${name} under ${TRAITS[options.network].equations}${heat}.`,
      ...paragraph(report.statement + cutOffCaveat(report.cutOff) + unmodelledCaveat(caseData)),
    ],
    exposureParagraph(caseData, report.exposure, options),
    [...statesOf(report, 'violated'), ...statesOf(report, 'not-shown-secure')],
    tableSection(faultsTable(violations, caseData.periodMinutes), MOST_FAULTS),
    tableSection(cutOffTable(report.cutOff, caseData.periodMinutes), MOST_LINES),
    [`Cost ${money(report.cost)}`, ...table([left(''), right('')], costRows(report.costParts))],
    tableSection(hottestLinesTable(report.hottestLines.slice(0, MOST_LINES), caseData), MOST_LINES),
    notes.length > 0 ? paragraph(notes.join(' ')) : [],
  ]);
}
