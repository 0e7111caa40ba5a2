import type { Case } from '../../model/case.ts';
import { TRAITS } from '../../model/network/traits.ts';
import type { Comparison } from '../../studies/compare.ts';
import {
  bestSentence,
  comparisonTable,
  sensorsTable,
  unprovenNote,
  upratingsTable,
  warningSentences,
} from '../wording/comparison.ts';
import { caseSize } from '../wording/verdict.ts';
import { joinSections, paragraph, tableSection } from './sections.ts';
import { safeText, table } from './text.ts';

const MOST_ROWS = 5;

/** What `compare` prints for a person. */
export function comparisonSummary(grid: Case, comparison: Comparison): string[] {
  const { columns, rows } = comparisonTable(comparison);
  const note = unprovenNote(comparison);
  return joinSections([
    [safeText(grid.name), `${caseSize(grid)}, under ${TRAITS[comparison.options.network].equations}`],
    [...table(columns, rows, ''), ...(note ? [note] : [])],
    [bestSentence(comparison), ...warningSentences(comparison, grid.periodMinutes)].flatMap(paragraph),
    tableSection(sensorsTable(comparison), MOST_ROWS),
    tableSection(upratingsTable(comparison), MOST_ROWS),
  ]);
}
