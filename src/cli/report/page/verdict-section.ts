import type { Case } from '../../../model/case.ts';
import { overheats } from '../../../model/schedule-figures.ts';
import type { Comparison } from '../../../studies/compare.ts';
import { bestSentence, warningSentences } from '../../wording/comparison.ts';
import { celsius, money, NO_VALUE, percent, timeSpan } from '../../wording/quantities.ts';
import { overheatingSentence, startsAtLimit, statePhrase } from '../../wording/verdict.ts';
import type { RunData } from '../report-data.ts';
import { element } from './dom.ts';

function card(id: string, title: string, value: string, detail: string, tone = ''): HTMLElement {
  return element(
    'div',
    { class: `card ${tone}` },
    element('dt', {}, title),
    element('dd', { id, class: 'value' }, value),
    element('dd', { class: 'detail' }, detail),
  );
}

function costCard({ schedule: { cost, lowerBound, gap } }: RunData): HTMLElement {
  const bound =
    lowerBound === null ? 'no lower bound is proven' : `lower bound ${money(lowerBound)}, gap ${percent(gap)}`;
  return card('cost', 'Cost', money(cost), bound);
}

function hottestCard(caseData: Case, { schedule }: RunData): HTMLElement {
  const [line] = schedule.hottestLines;
  if (!line) return card('hottest', 'Hottest line', NO_VALUE, 'no conductor temperatures');
  const where = `${statePhrase(line.contingency)} at ${timeSpan(line.period, caseData.periodMinutes)}`;
  const detail = startsAtLimit(line)
    ? `${line.id} is taken to start at its limit`
    : `${line.id} ${where}; its limit is ${celsius(line.limitC)}`;
  return card('hottest', 'Hottest line', celsius(line.temperatureC), detail, overheats(line) ? 'bad' : '');
}

function savingCard({ ratings, best }: Comparison): HTMLElement {
  const saving = ratings.find(({ rating }) => rating === best)?.saving;
  if (!saving)
    return card('saving', 'Saving', NO_VALUE, best === 'static' ? 'static costs the least' : 'nothing to compare');
  const detail = `${percent(saving.fraction)} against static ratings, ${saving.proven ? 'proven' : 'not proven'}`;
  return card('saving', 'Saving', money(saving.amount), detail);
}

function sentences(caseData: Case, run: RunData, comparison: Comparison | null): HTMLElement[] {
  const warnings = comparison
    ? warningSentences(comparison, caseData.periodMinutes)
    : [overheatingSentence(run.schedule.hottestLines[0], caseData.periodMinutes) ?? []].flat();
  return [
    element('p', { id: 'headline' }, comparison ? bestSentence(comparison) : run.headline),
    ...warnings.map((text) => element('p', { class: 'warning' }, text)),
  ];
}

export function verdictSection(caseData: Case, run: RunData, comparison: Comparison | null): HTMLElement {
  const hot = run.schedule.hottestLines.some(overheats);
  const word = run.secure && hot ? 'Unsafe' : run.verdict;
  const detail = `${run.secure && hot ? 'overheats a line, though secure ' : ''}${run.equations}`;
  const cards = [
    card('security', 'Verdict', word, detail, run.secure && !hot ? 'good' : 'bad'),
    costCard(run),
    comparison && savingCard(comparison),
    hottestCard(caseData, run),
  ];
  return element(
    'section',
    { id: 'verdict', 'aria-label': 'Verdict' },
    element('dl', { class: 'cards' }, ...cards),
    ...sentences(caseData, run, comparison),
  );
}
