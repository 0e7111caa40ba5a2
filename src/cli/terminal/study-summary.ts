import type { Case } from '../../model/case.ts';
import { TRAITS } from '../../model/network/traits.ts';
import { isSecure } from '../../model/schedule-figures.ts';
import type { Study, StudyProgress } from '../../studies/rolling/study.ts';
import { decimal } from '../wording/quantities.ts';
import {
  MOST_LISTED_DAYS,
  partLength,
  partsTable,
  studiedLinesTable,
  studyHeadline,
  studyNotes,
  studyScope,
  studyTable,
  trialTables,
} from '../wording/study.ts';
import { caseSize, unmodelledCaveat } from '../wording/verdict.ts';
import { forecastSentences } from '../wording/weather.ts';
import { joinSections, paragraph, tableSection } from './sections.ts';
import { safeText, table } from './text.ts';

const MOST_LINES = 5;

function duration(seconds: number): string {
  if (seconds < 100) return `${decimal(seconds, 0)} s`;
  return seconds < 6000 ? `${decimal(seconds / 60, 0)} min` : `${decimal(seconds / 3600, 1)} h`;
}

export function studyProgressLine({ stage, done, total, secondsLeft, day }: StudyProgress): string {
  return [
    `${stage}: ${done} of ${total} solves`,
    secondsLeft !== null && done < total && `about ${duration(secondsLeft)} left`,
    day && `${day.date} ${day.rating}${isSecure(day) ? '' : ': no secure schedule'}`,
  ]
    .filter(Boolean)
    .join('  ');
}

/** What `study` prints for a person. `caseData` is its first day. */
export function studySummary(caseData: Case, study: Study): string[] {
  const { columns, rows } = studyTable(study);
  const modes = study.ratings.map(({ rating }) => rating);
  return joinSections([
    [
      safeText(caseData.name),
      `${caseSize(caseData)}, under ${TRAITS[study.options.network].equations}`,
      studyScope(study),
    ],
    paragraph(studyHeadline(study) + unmodelledCaveat(caseData)),
    [
      ...table(columns, rows, ''),
      ...[...studyNotes(caseData, study), ...forecastSentences(caseData, modes)].flatMap(paragraph),
    ],
    tableSection(partsTable(study, partLength(study)), MOST_LISTED_DAYS),
    ...[studiedLinesTable(study), ...trialTables(study)].map((each) => tableSection(each, MOST_LINES)),
  ]);
}
