import type { Case } from '../../model/case.ts';
import { TRAITS } from '../../model/network/traits.ts';
import { RATINGS } from '../../model/options.ts';
import type { Comparison } from '../../studies/compare.ts';
import {
  bestSentence,
  comparisonTable,
  savingNotes,
  sensorsTable,
  upratingsTable,
  warningSentences,
} from '../wording/comparison.ts';
import { exposureSentence } from '../wording/exposure.ts';
import { caseSize, unmodelledCaveat } from '../wording/verdict.ts';
import { forecastSentences } from '../wording/weather.ts';
import { joinSections, paragraph, tableSection } from './sections.ts';
import { safeText, table } from './text.ts';

const MOST_ROWS = 5;

/** What `compare` prints for a person. */
export function comparisonSummary(caseData: Case, comparison: Comparison): string[] {
  const { columns, rows } = comparisonTable(comparison);
  const shown = comparison.ratings.find(({ rating }) => rating === (comparison.best ?? 'heat-balance'));
  const exposure = exposureSentence(caseData, shown?.exposure, { ...comparison.options, rating: shown?.rating });
  return joinSections([
    [safeText(caseData.name), `${caseSize(caseData)}, under ${TRAITS[comparison.options.network].equations}`],
    [...table(columns, rows, ''), ...savingNotes(comparison).flatMap(paragraph)],
    [
      bestSentence(comparison) + unmodelledCaveat(caseData),
      ...warningSentences(comparison, caseData.periodMinutes),
      ...forecastSentences(caseData, RATINGS),
    ].flatMap(paragraph),
    exposure ? paragraph(`${shown?.rating}: ${exposure}`) : [],
    tableSection(sensorsTable(comparison), MOST_ROWS),
    tableSection(upratingsTable(comparison), MOST_ROWS),
  ]);
}
