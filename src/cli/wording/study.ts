// A study in words and tables, for the terminal and the report.

import type { Case } from '../../model/case.ts';
import { worstExposure } from '../../model/schedule-figures.ts';
import type { Study } from '../../studies/rolling/study.ts';
import type { StudiedRating, StudyDay } from '../../studies/rolling/summary.ts';
import { addSaving, NO_SAVING, type SavingRange } from '../../studies/saving.ts';
import { rangePhrase, savingNotes } from './comparison.ts';
import { exposureSentence } from './exposure.ts';
import { counted, decimal, NO_VALUE, percent, shortList } from './quantities.ts';
import { left, right, type TextTable } from './tables.ts';

/** A study's sums are too large, and too uncertain, for cents. */
export const amount = (value: number | null): string => decimal(value, Math.abs(value ?? 0) < 100 ? 2 : 0);
const withUnit = (value: number | null, unit: string): string =>
  value === null ? NO_VALUE : `${decimal(value, 0)} ${unit}`;
const range = (saving: SavingRange | null): string => (saving ? rangePhrase(saving, amount) : NO_VALUE);

export interface StudyPart {
  /** A date, or a month such as `2020-07`. */
  readonly label: string;
  /** By mode. Null where it has no day that compares. */
  readonly savings: (SavingRange | null)[];
  readonly baselineCost: number;
  readonly curtailedMwh: number[];
  readonly minutesOverLimit: number[];
}

/** A longer study is shown by month. */
export const MOST_LISTED_DAYS = 45;

export function partLength({ options }: Study): 'day' | 'month' {
  return options.days > MOST_LISTED_DAYS ? 'month' : 'day';
}

export function studyParts({ ratings }: Study, by: 'day' | 'month'): StudyPart[] {
  const labelOf = ({ date }: StudyDay): string => (by === 'day' ? date : date.slice(0, -3));
  return [...new Set(ratings[0].days.map(labelOf))].map((label) => {
    const modes = ratings.map(({ days }) => days.filter((day) => labelOf(day) === label));
    const totals = (key: 'cost' | 'curtailedMwh' | 'minutesOverLimit'): number[] =>
      modes.map((days) => days.reduce((sum, day) => sum + (day[key] ?? 0), 0));
    const savings = modes.map((days) =>
      days.reduce<SavingRange | null>((sum, { saving }) => (saving ? addSaving(sum ?? NO_SAVING, saving) : sum), null),
    );
    return {
      label,
      savings,
      baselineCost: totals('cost')[0],
      curtailedMwh: totals('curtailedMwh'),
      minutesOverLimit: totals('minutesOverLimit'),
    };
  });
}

export function studyScope({ options: { from, days, lookAheadHours } }: Study): string {
  return `${counted(days, 'day')} from ${from}, each with a look-ahead of ${counted(lookAheadHours, 'hour')}`;
}

function meanGap({ days }: StudiedRating): number | null {
  const gaps = days.flatMap(({ gap }) => gap ?? []);
  return gaps.length > 0 ? gaps.reduce((sum, gap) => sum + gap) / gaps.length : null;
}

export function studyTable({ ratings }: Study): TextTable {
  const titles = ['cost', 'mean gap', 'saving', 'its range', 'over limit', 'curtailed', 'secure days'];
  return {
    title: 'Rating modes',
    columns: [left('rating'), ...titles.map(right)],
    rows: ratings.map((mode) => {
      const { saving, days } = mode;
      return [
        mode.rating,
        amount(mode.cost),
        percent(meanGap(mode)),
        saving ? `${amount(saving.amount)} (${percent(saving.fraction)})${saving.proven ? '' : ' *'}` : NO_VALUE,
        range(saving),
        withUnit(mode.minutesOverLimit, 'min'),
        withUnit(mode.curtailedMwh, 'MWh'),
        `${days.filter(({ cost }) => cost !== null).length} of ${days.length}`,
      ];
    }),
  };
}

export function studyHeadline({ ratings, complete, options }: Study): string {
  const [first, last] = [ratings[0], ratings[ratings.length - 1]];
  const stopped = complete
    ? ''
    : `Interrupted with ${first.days.length} of ${counted(options.days, 'day')} whole. Run it again with the same --out to go on. `;
  const { saving } = last;
  if (!saving)
    return (
      stopped +
      (ratings.length > 1
        ? 'No day has secure schedules to compare.'
        : `Under ${first.rating} ratings the cost is ${amount(first.cost)}.`)
    );
  const size = `${amount(Math.abs(saving.amount))} (${percent(Math.abs(saving.fraction))}) ${saving.amount < 0 ? 'more' : 'less'}`;
  const days = counted(last.days.filter((day) => day.saving).length, 'day');
  return `${stopped}Over ${days}, ${last.rating} costs ${size} than ${first.rating}${saving.proven ? '' : ' (not proven)'}.`;
}

/** Of the last mode, on its worst day. */
function exposureNotes(caseData: Case, { ratings, options }: Study): string[] {
  const { rating, days } = ratings[ratings.length - 1];
  const exposure = worstExposure(days.map((day) => day.exposure ?? null));
  const day = days.find((each) => each.exposure === exposure);
  return day ? [`${rating}, on ${day.date}: ${exposureSentence(caseData, day.exposure, { ...options, rating })}`] : [];
}

export function studyNotes(caseData: Case, study: Study): string[] {
  const { ratings, options } = study;
  const weather = options.actualWeather ? 'the weather that came' : 'the weather that the days were planned for';
  const survivable = ratings.map((mode) => `${mode.rating} ${mode.survivable}`).join(', ');
  const failures = ratings.flatMap(({ rating, days }) => {
    const failed = days.filter(({ cost }) => cost === null);
    const dates = shortList(
      failed.map(({ date }) => date),
      5,
    );
    return failed.length > 0
      ? `${rating} has no secure schedule on ${dates}, which its sums and savings leave out. ${failed[0].statement}`
      : [];
  });
  return [
    ...savingNotes(study),
    `Minutes over the limit are each day's longest on any one line in any one state, in ${weather}.`,
    ...(ratings[0].setAside > 0
      ? [
          `Every mode sets aside the same unsecurable outages, ${ratings[0].setAside} when counted day by day. Each could survive this many of them: ${survivable}.`,
        ]
      : []),
    ...exposureNotes(caseData, study),
    ...failures,
  ];
}

export function partsTable(study: Study, by: 'day' | 'month'): TextTable {
  const others = study.ratings.slice(1);
  return {
    title: `Saving by ${by}`,
    columns: [
      left(by),
      right(`${study.ratings[0].rating} cost`),
      ...others.flatMap(({ rating }) => [right(rating), right('its range')]),
    ],
    rows: studyParts(study, by).map(({ label, baselineCost, savings }) => [
      label,
      amount(baselineCost || null),
      ...savings.slice(1).flatMap((saving) => [amount(saving?.amount ?? null), range(saving)]),
    ]),
  };
}

export function studiedLinesTable({ ratings, lines }: Study): TextTable {
  return {
    title: 'Lines',
    note: "Each one's estimated share of the saving, and its hours within 1% of a limit in some state.",
    columns: [
      left('line'),
      right('saving'),
      right(`${ratings[0].rating}, per MVA`),
      ...ratings.map(({ rating }) => right(`${rating} hours`)),
    ],
    rows: lines.map(({ id, saving, perMva, congestedHours }) => [
      id,
      amount(saving),
      amount(perMva),
      ...ratings.map(({ rating }) => decimal(congestedHours[rating] ?? null, 0)),
    ]),
  };
}

/** Sensors, upratings, and lines equipped. They have no rows where no trials were made. */
export function trialTables({
  sensors = [],
  upratings = [],
  equipped = [],
  trialDates = [],
  options,
}: Study): TextTable[] {
  const scaled = trialDates.length < options.days ? `, scaled from trial solves on ${shortList(trialDates, 4)}` : '';
  const tableOf = (title: string, change: string, first: string, rows: [string, SavingRange | null][]): TextTable => ({
    title,
    note: `The saving with ${change}${scaled}.`,
    columns: [left(first), right('saving'), right('its range')],
    rows: rows.map(([name, saving]) => [name, saving ? amount(saving.amount) : 'not solved', range(saving)]),
  });
  return [
    tableOf(
      'Where a sensor pays most',
      'that line alone rated dynamically',
      'line',
      sensors.map(({ id, saving }) => [id, saving]),
    ),
    tableOf(
      'Where an uprating pays most',
      `${upratings[0]?.addedMva} MVA more on that line's static rating`,
      'line',
      upratings.map(({ id, saving }) => [id, saving]),
    ),
    tableOf(
      'Saving by lines equipped',
      'sensors on the best lines, and last on all',
      'lines',
      equipped.map(({ count, saving }) => [String(count), saving]),
    ),
  ];
}
