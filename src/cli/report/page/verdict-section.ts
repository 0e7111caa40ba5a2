import type { Case } from '../../../model/case.ts';
import { RATINGS } from '../../../model/options.ts';
import { overheats } from '../../../model/schedule-figures.ts';
import type { Comparison } from '../../../studies/compare.ts';
import { bestSentence, rangePhrase, warningSentences } from '../../wording/comparison.ts';
import { celsius, money, NO_VALUE, percent, timeSpan } from '../../wording/quantities.ts';
import { statePhrase } from '../../wording/verdict.ts';
import { forecastSentences } from '../../wording/weather.ts';
import type { RunData } from '../report-data.ts';
import type { Child } from './dom.ts';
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
  const detail = `${line.id} ${where}; its limit is ${celsius(line.limitC)}`;
  return card('hottest', 'Hottest line', celsius(line.temperatureC), detail, overheats(line) ? 'bad' : '');
}

function savingCard({ ratings, best }: Comparison): HTMLElement {
  const saving = ratings.find(({ rating }) => rating === best)?.saving;
  if (!saving)
    return card('saving', 'Saving', NO_VALUE, best === 'static' ? 'static costs the least' : 'nothing to compare');
  const detail = `${percent(saving.fraction)} against static ratings, ${saving.proven ? 'proven' : 'not proven'}; range ${rangePhrase(saving)}`;
  return card('saving', 'Saving', money(saving.amount), detail);
}

function sentences(caseData: Case, run: RunData, comparison: Comparison | null): HTMLElement[] {
  if (!comparison) return [element('p', { id: 'headline', class: run.safe ? '' : 'warning' }, run.headline)];
  return [
    element('p', { id: 'headline' }, bestSentence(comparison)),
    ...warningSentences(comparison, caseData.periodMinutes).map((text) => element('p', { class: 'warning' }, text)),
  ];
}

function exposureLine({ exposure: text, schedule: { exposure } }: RunData): Child {
  return exposure && element('p', { id: 'exposure', class: overheats(exposure) ? 'warning' : '' }, text);
}

export function verdictSection(caseData: Case, run: RunData, comparison: Comparison | null): HTMLElement {
  const cards = [
    card('security', 'Verdict', run.verdict, run.equations, run.safe ? 'good' : 'bad'),
    costCard(run),
    comparison && savingCard(comparison),
    hottestCard(caseData, run),
  ];
  return element(
    'section',
    { id: 'verdict', 'aria-label': 'Verdict' },
    element('dl', { class: 'cards' }, ...cards),
    ...sentences(caseData, run, comparison),
    exposureLine(run),
    ...forecastSentences(caseData, comparison ? RATINGS : [run.options.rating]).map((text) => element('p', {}, text)),
  );
}
